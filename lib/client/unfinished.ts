/** Finds the work that a bucket still needs, from the bucket alone. It serves `retry` and the embedded stack's start. */
import pMap from "p-map";
import { messageOf } from "../common/errors.ts";
import { type RunState, runStates } from "../runs/run-reader.ts";
import { type BucketReader, IN_FLIGHT, listAll } from "../store/bucket-reader.ts";
import { answerKey, LOOSE_SUITE, resultKey, suiteFolder } from "../store/keys.ts";
import { PREFIX } from "../store/settings.ts";
import { isAwaited, type Snapshot, SuiteReader } from "../store/suite-reader.ts";
import type { Task } from "../store/tasks.ts";
import { caseNameOf, compareNames } from "../suite/naming.ts";

/** The suites that have something under these prefixes. */
export async function suiteNames(bucket: BucketReader, ...prefixes: (keyof typeof PREFIX)[]): Promise<string[]> {
  const names = new Set<string>();
  for (const prefix of prefixes) {
    const { objects, folders } = await listAll(bucket, PREFIX[prefix], true);
    for (const folder of folders) if (folder !== LOOSE_SUITE) names.add(folder);
    const loose = [...objects.keys()].map((key) => key.slice(PREFIX[prefix].length));
    if (loose.some((path) => prefix !== "inputs" || caseNameOf(path) !== null)) names.add(LOOSE_SUITE);
  }
  return [...names].sort(compareNames);
}

/** Tasks that clear away the results and answers of instances that were deleted. */
async function leftovers(reader: SuiteReader, { files, results, answers }: Snapshot): Promise<Task[]> {
  const { suite } = reader;
  const names = [...files.keys()].flatMap((path) => caseNameOf(path) ?? []);
  const owned = new Set(names.flatMap((name) => [resultKey(suite, name), answerKey(suite, name)]));
  const strays = [...results.values()].filter(({ key }) => !owned.has(key));
  const paths = new Set(
    (await pMap(strays, (stray) => reader.results.get(stray), IN_FLIGHT)).flatMap((result) => result?.input ?? []),
  );
  for (const path of paths) owned.add(answerKey(suite, caseNameOf(path) ?? path));
  for (const key of answers.keys()) {
    if (!owned.has(key) && key.endsWith(".out"))
      paths.add(`${key.slice(suiteFolder("answers", suite).length, -".out".length)}.in`);
  }
  return [...paths].map((path) => ({ kind: "solve", suite, path, again: true }));
}

export async function unfinishedIn(reader: SuiteReader): Promise<Omit<RunState, "status">> {
  const snapshot = await reader.snapshot();
  const runs = await runStates(reader);
  const open = snapshot.cases.filter(({ settled }) => !settled);
  const tasks = (awaited: boolean) =>
    open.filter((state) => isAwaited(state) === awaited).map((state) => reader.taskFor(state));
  return {
    awaited: [...tasks(true), ...(await leftovers(reader, snapshot)), ...runs.flatMap((run) => run.awaited)],
    abandoned: [...tasks(false), ...runs.flatMap((run) => run.abandoned)],
    marks: [...snapshot.failures.keys(), ...runs.flatMap((run) => run.marks)],
  };
}

export const everySuite = (bucket: BucketReader) => suiteNames(bucket, "inputs", "results", "answers", "runs");

/** All that is awaited. What was given up stays so until `retry`, and a suite that cannot be read stops no other. */
export async function allUnfinished(bucket: BucketReader, onWarning?: (warning: string) => void): Promise<Task[]> {
  const tasks: Task[][] = [];
  for (const suite of await everySuite(bucket)) {
    try {
      tasks.push((await unfinishedIn(new SuiteReader(bucket, suite))).awaited);
    } catch (error) {
      onWarning?.(`cannot resume the suite "${suite}": ${messageOf(error)}`);
    }
  }
  return tasks.flat();
}
