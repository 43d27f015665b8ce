/** All that is known of a suite at one look: its status, and the work that it still needs. From the bucket alone. */
import pMap from "p-map";
import { messageOf } from "../common/errors.ts";
import { warningFor } from "../common/wording.ts";
import { CASE_STATUSES, zeroCounts } from "../grading/case.ts";
import type { BucketReader } from "../store/bucket-reader.ts";
import { type Control, readControl } from "../store/control.ts";
import { suiteNames } from "../store/inputs.ts";
import { isManaged } from "../store/keys.ts";
import { gainsBy } from "../store/records.ts";
import { Snapshot } from "../store/snapshot.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { Task, TaskOf } from "../store/tasks.ts";
import { ARCHIVE_EXTENSION, isClutter } from "../suite/naming.ts";
import { pagesLeft } from "./operation.ts";
import { Run, type RunProgress } from "./run.ts";
import type { SuiteStatus } from "./types.ts";

/** Cases go by their position, as a million tasks would not fit in memory beside the suite. */
export interface CaseWork {
  awaited: number[];
  abandoned: number[];
  taskFor(at: number): TaskOf<"solve">;
}

export interface SuiteState {
  control: Control;
  snapshot: Snapshot;
  cases: CaseWork;
  runs: { run: Run; progress: RunProgress }[];
}

/** The cases that are not settled, and the unproven ones that an upload has asked to have solved for longer. */
export async function caseWork(snapshot: Snapshot, { uploads }: Control): Promise<CaseWork> {
  const longer = new Map<number, number>();
  for (const { again = [], timeLimit, modified } of uploads.toSorted((a, b) => a.timeLimit - b.timeLimit)) {
    for (const at of again.map((path) => snapshot.cases.positionOf(path))) {
      if (at < 0 || snapshot.instance(at).modified > modified) continue;
      const result = snapshot.results.get(at);
      if (!result || gainsBy(result, timeLimit)) longer.set(at, timeLimit);
    }
  }
  const open = (await snapshot.unsettled()).filter((at) => !longer.has(at)).concat([...longer.keys()]);
  return {
    awaited: open.filter((at) => !snapshot.failures.has(at)),
    abandoned: open.filter((at) => snapshot.failures.has(at)),
    taskFor: (at) => ({ ...snapshot.taskFor(at), timeLimit: longer.get(at) }),
  };
}

export async function readRuns(bucket: BucketReader, suite: string): Promise<SuiteState["runs"]> {
  const read = async (run: Run) => ({ run, progress: await run.progress() });
  return pMap(await Run.all(bucket, suite), read, { concurrency: 4 });
}

/** The control is read first: an upload that it shows as closed has all its files in the listing. */
export async function readCases(index: SuiteIndex): Promise<Omit<SuiteState, "runs">> {
  const control = await readControl(index.bucket, index.suite);
  const snapshot = await Snapshot.take(index, ["timeLimit"]);
  return { control, snapshot, cases: await caseWork(snapshot, control) };
}

export async function readSuite(bucket: BucketReader, suite: string): Promise<SuiteState> {
  return { ...(await readCases(new SuiteIndex(bucket, suite))), runs: await readRuns(bucket, suite) };
}

export function statusOf({ control, snapshot, cases, runs }: SuiteState): SuiteStatus {
  const { operation } = control.record;
  const statuses = zeroCounts(CASE_STATUSES);
  const abandoned = new Set(cases.abandoned);
  for (let at = 0; at < snapshot.cases.length; at++)
    statuses[abandoned.has(at) ? "failed" : (snapshot.results.get(at)?.status ?? "pending")]++;
  const isBusy = cases.awaited.length > 0 || runs.some(({ progress }) => progress.awaited.length > 0);
  return {
    suite: snapshot.suite,
    total: snapshot.cases.length,
    statuses,
    failures: cases.abandoned.map((at) => ({
      name: snapshot.cases.name(at),
      error: snapshot.failures.get(at) as string,
    })),
    runs: runs.map(({ run, progress }) => run.status(progress, operation)),
    finished: !isBusy && !operation && !control.isUnpacking,
    error: control.isUnpacking ? undefined : control.archive?.error,
  };
}

/** What is odd about a suite's stored files. */
export function fileWarnings({ outline }: Snapshot): string[] {
  const archives = outline.passedOver.filter((path) => ARCHIVE_EXTENSION.test(path) && !isClutter(path));
  return [
    ...outline.warnings,
    ...warningFor("not unpacked, as only an archive put at inputs/NAME.zip, .tar.gz or .tgz is", archives),
  ];
}

/** Tasks that clear away the results and answers of instances that were deleted. */
export function strayTasks({ suite, strays }: Snapshot): Task[] {
  return [...strays].map((path) => ({ kind: "solve", suite, path, again: true }));
}

/** What would carry on with the suite's operation and its archive, and then bring its summary up to date. */
export function controlTasks(suite: string, { record: { operation }, objects, isUnpacking }: Control): Task[] {
  const tasks: Task[] = isUnpacking ? [{ kind: "unpack", suite, again: true }] : [];
  if (operation && operation.kind !== "delete" && operation.pages !== undefined)
    tasks.push(...pagesLeft(suite, operation, objects));
  else if (operation) tasks.push({ kind: "operate", suite });
  return isManaged(suite) ? [...tasks, { kind: "summarize", suite, due: true }] : tasks;
}

/** All the work that is expected, but for `controlTasks`. */
export function awaitedTasks({ snapshot, cases, runs }: SuiteState): Task[] {
  return [
    ...cases.awaited.map(cases.taskFor),
    ...strayTasks(snapshot),
    ...runs.flatMap(({ progress }) => progress.awaited),
  ];
}

export const everySuite = (bucket: BucketReader) =>
  suiteNames(bucket, "inputs", "results", "answers", "runs", "suites");

/** What was given up stays so until `retry`, and a suite that cannot be read stops no other. */
export async function allUnfinished(bucket: BucketReader, onWarning?: (warning: string) => void): Promise<Task[]> {
  const tasks: Task[][] = [];
  for (const suite of await everySuite(bucket)) {
    try {
      const state = await readSuite(bucket, suite);
      tasks.push(awaitedTasks(state), controlTasks(suite, state.control));
    } catch (error) {
      onWarning?.(`cannot resume the suite "${suite}": ${messageOf(error)}`);
    }
  }
  return tasks.flat();
}
