/** The solve function: a case for an upload or for a regrade. Both may be repeated without harm. */
import type { Run } from "../runs/run.ts";
import { readRecord } from "../store/bucket-reader.ts";
import { FAILURE, RESULT } from "../store/codecs.ts";
import { CaseSlot } from "../store/publish.ts";
import { type Failure, gainsBy, type StoredResult } from "../store/records.ts";
import { strongest } from "../store/strongest.ts";
import type { Task, TaskOf } from "../store/tasks.ts";
import { caseNameOf } from "../suite/naming.ts";
import { type Job, misrouted, SMALL_BYTES, type Step } from "./job.ts";
import { RunGuard } from "./run-guard.ts";
import { solveObject, type Unpublished } from "./solve-object.ts";

async function refreshCase(job: Job, { suite, path, again, timeLimit }: TaskOf<"solve">, name: string): Promise<void> {
  const slot = new CaseSlot(job.backend.bucket, suite, path, name);
  const solutions: Unpublished[] = [];
  async function solve(): Promise<StoredResult | null> {
    const solution = await solveObject(job, { suite, path, name }, { timeLimit });
    if (solution) solutions.push(solution);
    return solution?.result ?? null;
  }
  async function choose(held: StoredResult | null, inputETag: string): Promise<StoredResult | null> {
    if (held && !gainsBy(held, timeLimit ?? 0)) return held;
    const fresh = solutions.find(({ result }) => result.inputETag === inputETag)?.result ?? (await solve());
    return held && fresh?.inputETag === inputETag ? { ...strongest(held, fresh), timeLimit } : fresh;
  }
  const first = again ? null : await solve();
  const stored = first && (await slot.publishFirst(first)) ? first : await slot.settle(choose, true);
  if (stored !== "left") for (const solution of solutions) await solution.settleRoute(stored);
}

/** The first result that a run gets for a case stands. False if the run has ended. */
async function regradeCase(job: Job, task: TaskOf<"regrade">, run: Run, path: string, name: string): Promise<boolean> {
  const { bucket, queues } = job.backend;
  const { suite, timeLimit, seed, again } = task;
  const runId = run.manifest.id;
  const guard = new RunGuard(bucket, { suite, run: run.name, runId });
  const key = run.keys.of("results", path);
  const held = again ? (await readRecord(bucket, key, RESULT)).record : null;
  if (held && run.owns(held)) return true;
  const solution = await solveObject(job, { suite, path, name, run: run.name, runId }, { timeLimit, seed });
  if (!solution) {
    const mark: Failure = { reason: "the case has left the suite", runId };
    return (await guard.putFirst(run.keys.of("removed", path), FAILURE, mark)) !== null;
  }
  const stored = await guard.putFirst(key, RESULT, solution.result);
  if (stored) await solution.settleRoute(stored);
  // The run may have been applied before it was deleted, so only a sweep can tell whether the route is in use.
  else if (solution.result.route) await queues.send([{ kind: "sweep", suite }]);
  return stored !== null;
}

function regradeSteps(task: TaskOf<"regrade">): Step[] {
  /** Each case ends with a look at the run, which serves the next. */
  let live: Run | null | undefined;
  return task.paths.flatMap((path) => {
    const name = caseNameOf(path);
    if (name === null) return [];
    const work = async (job: Job) => {
      if (live === undefined) live = await new RunGuard(job.backend.bucket, task).live();
      if (live && !(await regradeCase(job, task, live, path, name))) live = null;
    };
    const later = task.paths.length > 1 ? { ...task, paths: [path] } : undefined;
    return [{ place: { suite: task.suite, case: name, run: task.run }, changesSuite: true, later, work }];
  });
}

function uploadSteps(task: TaskOf<"solve">): Step[] {
  const name = caseNameOf(task.path);
  if (name === null) return [];
  return [
    {
      place: { suite: task.suite, case: name },
      changesSuite: true,
      isSmall: !task.again && !task.alone && (task.bytes ?? Infinity) <= SMALL_BYTES,
      later: task.alone ? undefined : { ...task, alone: true, again: true },
      work: (job) => refreshCase(job, task, name),
    },
  ];
}

export function solveSteps(task: Task): Step[] {
  const { kind, suite } = task;
  const quick = { place: { suite }, changesSuite: true, isSmall: true };
  if (kind === "solve") return uploadSteps(task);
  if (kind === "regrade") return regradeSteps(task);
  if (kind === "touch") return [{ ...quick, work: async () => {} }];
  if (kind === "archive")
    return [{ ...quick, work: ({ backend }) => backend.queues.send([{ kind: "unpack", suite }]) }];
  throw misrouted(task);
}
