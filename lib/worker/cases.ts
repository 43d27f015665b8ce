/** The two ways to work on a case: for an upload, and for a regrade. Both may be repeated without harm. */

import { FAILURE, RESULT } from "../store/codecs.ts";
import { runKeys } from "../store/keys.ts";
import { CaseSlot } from "../store/publish.ts";
import type { RegradeTask, Task } from "../store/tasks.ts";
import { caseNameOf } from "../suite/naming.ts";
import type { Piece } from "./batch.ts";
import { type Job, SMALL_BYTES } from "./job.ts";
import { type StoredCase, solveObject } from "./solve-object.ts";

async function refreshCase(job: Job, stored: StoredCase, again: boolean): Promise<void> {
  const slot = new CaseSlot(job.backend.bucket, stored.suite, stored.path, stored.name);
  let solved = again ? null : await solveObject(job, stored);
  if (solved && (await slot.publishFirst(solved))) return;
  await slot.settle(async (held, inputETag) => {
    if (held) return held;
    if (solved?.inputETag !== inputETag) solved = await solveObject(job, stored);
    return solved;
  });
}

/** The first result that a run gets for a case stands. */
async function regradeCase(job: Job, stored: StoredCase, task: RegradeTask, again: boolean): Promise<void> {
  const { bucket } = job.backend;
  const keys = runKeys(task.suite, task.run);
  const key = keys.on("results", stored.path);
  if (again && (await bucket.etagOf(key)) !== null) return;
  const result = await solveObject(job, stored, { timeLimit: task.timeLimit, seed: task.seed });
  if (result) await bucket.put(key, RESULT.encode(result), { expected: null });
  else await bucket.put(keys.on("removed", stored.path), FAILURE.encode({ reason: "the case has left the suite" }));
}

/** The solve function's work for a task: one piece for each case. */
export function casePieces(task: Task, redelivered: boolean): Piece[] {
  if (task.kind === "plan") throw new Error("a plan reached the solve function");
  const again = redelivered || task.again === true;
  const { suite } = task;
  const [paths, run] = task.kind === "solve" ? [[task.path]] : [task.paths, task.run];
  return paths.flatMap((path) => {
    const name = caseNameOf(path);
    if (name === null) return [];
    const stored = { suite, path, name, run };
    const work = (job: Job) =>
      task.kind === "solve" ? refreshCase(job, stored, again) : regradeCase(job, stored, task, again);
    const isSmall = task.kind === "solve" && !again && (task.bytes ?? Infinity) <= SMALL_BYTES;
    return [{ place: { suite, case: name, run }, isSmall, work }];
  });
}
