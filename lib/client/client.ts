/** The client that the commands use, over any backend. */

import { InputError } from "../common/errors.ts";
import { listed } from "../common/wording.ts";
import { CASE_STATUSES, zeroCounts } from "../grading/case.ts";
import { RunReader, runStates } from "../runs/run-reader.ts";
import type { Host } from "../store/backend.ts";
import { inputKey, LOOSE_SUITE } from "../store/keys.ts";
import { isAwaited, type Snapshot, SuiteReader } from "../store/suite-reader.ts";
import type { Task } from "../store/tasks.ts";
import { Assessment } from "./assessment.ts";
import { download } from "./download.ts";
import { markDeadLetters, retry } from "./failures.ts";
import { applyRun, startRun, undoRun } from "./regrade.ts";
import { routeOf } from "./routes.ts";
import { submit } from "./submissions.ts";
import type { Client, SuiteStatus } from "./types.ts";
import { suiteNames } from "./unfinished.ts";
import { upload } from "./upload.ts";
import { resultsOf } from "./views.ts";
import { unlessDenied, waitFor, watchRun, watchSuite } from "./wait.ts";

export function clientOf(host: Host): Client {
  const { backend } = host;
  const { bucket } = backend;
  const suites = () => suiteNames(bucket, "inputs");
  /** The suite last used, with all that has been read of it. */
  let last: SuiteReader | undefined;

  async function open(suite: string): Promise<SuiteReader> {
    if (last?.suite === suite) return last;
    const isThere = async () => {
      if (suite === LOOSE_SUITE) return (await suites()).includes(suite);
      const { objects, token } = await bucket.page(inputKey(suite, ""), { most: 1 });
      return objects.length > 0 || token !== undefined;
    };
    if (suite.includes("/") || !(await isThere())) {
      const known = await suites();
      throw new InputError(
        `there is no suite "${suite}"; ${known.length > 0 ? `there are ${listed(known)}` : "none is uploaded here"}`,
      );
    }
    last = new SuiteReader(bucket, suite);
    return last;
  }

  const openRun = async (suite: string, run: string) => new RunReader(await open(suite), run);

  /** Looks again if some of what was awaited turns out to be dead letters. */
  async function upToDate<State>(look: () => Promise<State>, awaitedIn: (state: State) => Task[]): Promise<State> {
    const state = await look();
    const awaited = awaitedIn(state);
    return awaited.length > 0 && (await markDeadLetters(backend, awaited).catch(unlessDenied)) > 0 ? look() : state;
  }

  const snapshotOf = (reader: SuiteReader): Promise<Snapshot> =>
    upToDate(
      () => reader.snapshot(),
      ({ cases }) => cases.filter(isAwaited).map((state) => reader.taskFor(state)),
    );

  const runsOf = (reader: SuiteReader) =>
    upToDate(
      () => runStates(reader),
      (states) => states.flatMap(({ awaited }) => awaited),
    );

  async function assess(suite: string): Promise<Assessment> {
    const reader = await open(suite);
    return Assessment.of(reader, await snapshotOf(reader));
  }

  async function status(suite: string): Promise<SuiteStatus> {
    const reader = await open(suite);
    const { cases } = await snapshotOf(reader);
    const runs = await runsOf(reader);
    const statuses = zeroCounts(CASE_STATUSES);
    for (const { result, failure } of cases)
      statuses[failure === undefined ? (result?.status ?? "pending") : "failed"]++;
    return {
      suite,
      total: cases.length,
      statuses,
      failures: cases.flatMap(({ name, failure }) => (failure === undefined ? [] : [{ name, error: failure }])),
      runs: runs.map((run) => run.status),
      finished: !cases.some(isAwaited) && runs.every(({ awaited }) => awaited.length === 0),
    };
  }

  async function run(suite: string, name: string) {
    const reader = await openRun(suite, name);
    const state = await upToDate(
      () => reader.state(),
      ({ awaited }) => awaited,
    );
    return state.status;
  }

  return {
    suites,
    status,
    run,
    upload: (path, options = {}) => upload(bucket, path, options),
    async wait(suite, options = {}) {
      const reader = await open(suite);
      const watch = options.run === undefined ? watchSuite(reader) : watchRun(new RunReader(reader, options.run));
      await waitFor(host, watch, options);
    },
    async results(suite, options = {}) {
      const reader = await open(suite);
      return resultsOf(reader, await snapshotOf(reader), options.run);
    },
    async result(suite, name, options = {}) {
      const reader = await open(suite);
      const [result] = (await resultsOf(reader, await reader.snapshot(name), options.run)).cases;
      if (!result) throw new InputError(`the suite "${suite}" has no case "${name}"`);
      return result;
    },
    runs: async (suite) => (await runsOf(await open(suite))).map(({ status }) => status),
    download: (results, folder) => download(bucket, results, folder),
    route: (result) => routeOf(bucket, result),
    retry: async (suite) => retry(backend, suite === undefined ? suite : (await open(suite)).suite),
    regrade: async (suite, options = {}) => run(suite, await startRun(backend, await open(suite), options)),
    diff: async (suite, name, base) => (await assess(suite)).diff(name, base),
    apply: async (suite, name, progress = {}) => applyRun(bucket, await openRun(suite, name), progress),
    undo: async (suite, name, progress = {}) => undoRun(bucket, await openRun(suite, name), progress),
    async submit(suite, path, { prune = false } = {}) {
      const { layout, cases } = await (await open(suite)).snapshot();
      const etags = new Map(cases.map(({ name, inputETag }) => [name, inputETag]));
      return submit(bucket, suite, layout, path, prune, (name) => etags.get(name));
    },
    scoreboard: async (suite, options = {}) =>
      (await assess(suite)).scoreboard(options.against ?? "solver", options.run),
    report: async (suite, options = {}) => (await assess(suite)).report(options.run),
    work: () => host.work(),
    isAttended: () => host.othersWork(),
    close: () => host.close(),
  };
}
