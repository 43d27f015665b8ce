/** The function behind apply, undo and delete. Every write of a suite's record brings it here. */
import { changeOperation, endOperation, moveRun, pagesLeft } from "../runs/operation.ts";
import { Run } from "../runs/run.ts";
import { raiseFlag, readOperation } from "../store/control.ts";
import { controlKeys } from "../store/keys.ts";
import type { Exchange } from "../store/records.ts";
import type { Task } from "../store/tasks.ts";
import { carryOutDeletion, queueLatecomers } from "./deletion.ts";
import { exchangePage } from "./exchange.ts";
import { type Job, misrouted, type Step } from "./job.ts";
import { sweepRoutes } from "./sweep.ts";

/** The summary's function ends the operation once each page is done, and after it has updated the index. */
async function queuePages({ backend: { bucket, queues } }: Job, suite: string, operation: Exchange): Promise<void> {
  const manifest = await moveRun(bucket, suite, operation, "start");
  if (!manifest || manifest.state === "cancelled") {
    await endOperation(bucket, suite, operation, { error: `the run was ${manifest ? "cancelled" : "deleted"}` });
    return raiseFlag(bucket, suite);
  }
  const pages = (await new Run(bucket, suite, manifest).plan()).length;
  await queues.send(pagesLeft(suite, { ...operation, pages }));
  await changeOperation(bucket, suite, operation, (held) =>
    held.pages === undefined ? { ...held, pages } : undefined,
  );
}

async function operate(job: Job, suite: string, again = false): Promise<void> {
  const { bucket } = job.backend;
  const operation = await readOperation(bucket, suite);
  if (operation?.kind === "delete") return carryOutDeletion(job, suite, operation);
  // Once they are queued, the pages may all be done before the record says how many there are.
  if (operation) return operation.pages === undefined ? queuePages(job, suite, operation) : raiseFlag(bucket, suite);
  if (!again) return;
  // An earlier delivery may have ended the operation, and died before what follows that.
  await ((await bucket.etagOf(controlKeys(suite).record)) === null
    ? queueLatecomers(job, suite)
    : raiseFlag(bucket, suite));
}

export function operationSteps(task: Task): Step[] {
  const { kind, suite } = task;
  const place = { suite };
  if (kind === "operate") return [{ place, work: (job) => operate(job, suite, task.again) }];
  if (kind === "exchange")
    return [{ place: { suite, run: task.run }, changesSuite: true, work: (job) => exchangePage(job, task) }];
  if (kind !== "sweep") throw misrouted(task);
  const work = async ({ backend, telemetry }: Job) =>
    telemetry.did(place, "swept routes", { routes: await sweepRoutes(backend.bucket, suite) });
  return [{ place, work }];
}
