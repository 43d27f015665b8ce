/** The client that the commands use, over any backend. */
import { NotFoundError } from "../common/errors.ts";
import { listed } from "../common/wording.ts";
import { findCase } from "../grading/case-name.ts";
import { Run } from "../runs/run.ts";
import { everySuite, readRuns, readSuite, statusOf } from "../runs/suite-state.ts";
import { cancelRun, startRun } from "../runs/transitions.ts";
import type { Host } from "../store/backend.ts";
import { hasAny } from "../store/bucket-reader.ts";
import { readOperation } from "../store/control.ts";
import { listArchives, suiteNames } from "../store/inputs.ts";
import { checkName, isManaged, LOOSE_SUITE, suiteFolder } from "../store/keys.ts";
import { Snapshot } from "../store/snapshot.ts";
import { StoredFiles } from "../store/stored-files.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import { Assessment } from "./assessment.ts";
import { download } from "./download.ts";
import { changeRun, operate, runStatus } from "./operations.ts";
import { retry } from "./retry.ts";
import { routeOf } from "./routes.ts";
import { submit } from "./submissions.ts";
import type { Client } from "./types.ts";
import { upload } from "./upload.ts";
import { detailFor, SuiteView, TABLE } from "./views.ts";
import { waitFor } from "./wait.ts";
import { watchOperation, watchRun, watchSuite } from "./watches.ts";

export function clientOf(host: Host): Client {
  const { backend } = host;
  const { bucket } = backend;
  const suites = () => suiteNames(bucket, "inputs");

  /** Returns the name. `remains` are the other prefixes under which something counts as the suite. */
  async function known(suite: string, ...remains: Parameters<typeof suiteFolder>[0][]): Promise<string> {
    if (suite === LOOSE_SUITE && (await suites()).includes(suite)) return suite;
    if (suite !== LOOSE_SUITE && !suite.includes("/")) {
      for (const prefix of ["inputs", ...remains] as const)
        if (await hasAny(bucket, suiteFolder(prefix, suite))) return suite;
      if (isManaged(suite) && (await listArchives(bucket, suite)).length > 0) return suite;
    }
    const others = await suites();
    const hint = others.length > 0 ? `there are ${listed(others)}` : "none is uploaded here";
    throw new NotFoundError(`there is no suite "${suite}"; ${hint}`);
  }

  const openRun = async (suite: string, name: string) => Run.open(bucket, await known(suite), name);

  const layoutOf = async (suite: string) => StoredFiles.list(new SuiteIndex(bucket, await known(suite)));

  async function instancesOf(suite: string, asked: readonly string[]): Promise<string[]> {
    const { cases } = (await layoutOf(suite)).layout;
    const names = cases.map(({ name }) => name);
    const chosen = new Set(asked.map((name) => findCase(names, name)));
    return cases.filter(({ name }) => chosen.has(name)).map(({ instance }) => instance);
  }

  return {
    suites,
    status: async (suite) => statusOf(await readSuite(bucket, await known(suite))),
    upload: (path, options = {}) => upload(backend, path, options),
    async wait(suite, options = {}) {
      const { run, all } = options;
      if (run !== undefined) return waitFor(host, watchRun(bucket, await openRun(suite, run)), options);
      await waitFor(host, watchSuite(bucket, await known(suite)), options);
      if (!all || !isManaged(suite)) return;
      const operation = await readOperation(bucket, suite);
      if (operation) await waitFor(host, watchOperation(bucket, suite, operation.id), options);
      for (const each of await Run.all(bucket, suite))
        if (!each.manifest.tally) await waitFor(host, watchRun(bucket, each), options);
    },
    async results(suite, { run } = {}) {
      const view = await SuiteView.of(bucket, await known(suite), "whole");
      const overview = view.overview(await view.sideOf(run));
      return { ...overview, cases: [...overview.cases] };
    },
    async overview(suite, { run } = {}) {
      const view = await SuiteView.of(bucket, await known(suite), detailFor(TABLE, run));
      return view.overview(await view.sideOf(run));
    },
    async result(suite, name, { run } = {}) {
      const snapshot = await Snapshot.ofCase(bucket, await known(suite), (names) => findCase(names, name));
      const view = new SuiteView(snapshot, await snapshot.claims());
      return view.viewAt(0, (await view.sideOf(run))(0));
    },
    download: (results, folder, options = {}) => download(bucket, results, folder, options),
    route: (result) => routeOf(bucket, result),
    async retry(suite) {
      let queued = 0;
      for (const each of suite === undefined ? await everySuite(bucket) : [await known(suite, "suites")])
        queued += await retry(backend, each);
      return queued;
    },
    async delete(suite, options = {}) {
      checkName("suite", await known(suite, "runs", "results", "routes", "submissions"));
      await operate(host, suite, { kind: "delete" }, options);
    },

    async regrade(suite, { name, only, cases, timeLimit, seed } = {}) {
      const inputs = cases && (await instancesOf(suite, cases));
      const run = await startRun(backend, await known(suite), { name, only, inputs, timeLimit, seed });
      return run.status(await run.progress());
    },
    async runs(suite) {
      const operation = isManaged(await known(suite)) ? await readOperation(bucket, suite) : undefined;
      return (await readRuns(bucket, suite)).map(({ run, progress }) => run.status(progress, operation));
    },
    run: async (suite, name) => runStatus(bucket, await known(suite), name),
    diff: async (suite, name, base, options) =>
      (await Assessment.of(bucket, await known(suite), detailFor([], name, base))).diff(name, base, options),
    apply: async (suite, run, options = {}) =>
      changeRun(host, await known(suite), { kind: "apply", run, force: options.force }, options),
    undo: async (suite, run, options = {}) => changeRun(host, await known(suite), { kind: "undo", run }, options),
    async cancel(suite, name) {
      await cancelRun(backend, await openRun(suite, name));
      return runStatus(bucket, suite, name);
    },
    async deleteRun(suite, run, options = {}) {
      await operate(host, await known(suite, "runs"), { kind: "delete", run }, options);
    },

    async submit(suite, path, { prune = false } = {}) {
      const { files, layout } = await layoutOf(suite);
      const etags = new Map(layout.cases.map(({ name, instance }) => [name, files.get(instance)?.etag]));
      return submit(bucket, suite, layout, path, prune, (name) => etags.get(name));
    },
    scoreboard: async (suite, { against = "solver", run } = {}) =>
      (await Assessment.of(bucket, await known(suite), detailFor(TABLE, run))).scoreboard(against, run),
    report: async (suite, { run } = {}) => (await Assessment.of(bucket, await known(suite), "whole")).report(run),
    work: () => host.work(),
    isAttended: () => host.othersWork(),
    close: () => host.close(),
  };
}
