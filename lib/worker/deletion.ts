/**
 * Deletes a run or a suite. One function at a time does it, under a lease in the suite's record: a second one could
 * still be deleting after the operation has ended, and hit what was uploaded since. What tells other workers to stop
 * goes first, and they take back what they write after that.
 */
import { changeOperation, endOperation } from "../runs/operation.ts";
import { Run } from "../runs/run.ts";
import { readCases } from "../runs/suite-state.ts";
import type { Bucket } from "../store/bucket.ts";
import { pagesOf } from "../store/chunks.ts";
import { raiseFlag } from "../store/control.ts";
import { listArchives } from "../store/inputs.ts";
import { controlKeys, indexFolder, runKeys, suiteFolder, summaryKey } from "../store/keys.ts";
import type { Deletion, RunManifest } from "../store/records.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { Task } from "../store/tasks.ts";
import { holds, isFree, type Job } from "./job.ts";
import { sweepRoutes } from "./sweep.ts";

/** False if the time ran out first. */
async function deleteFolders({ backend: { bucket }, secondsLeft }: Job, folders: string[], spared?: string) {
  for (const folder of folders) {
    for await (const objects of pagesOf(bucket, folder)) {
      await bucket.deleteAll(objects.map(({ key }) => key).filter((key) => key !== spared));
      if (secondsLeft() <= 0) return false;
    }
  }
  return true;
}

async function routesOf(bucket: Bucket, suite: string, name: string): Promise<Set<string>> {
  const routes = new Set<string>();
  const run = new Run(bucket, suite, { name } as RunManifest);
  for (const part of ["results", "before"] as const)
    await run.scan(new SuiteIndex(bucket, suite), part, ({ route }) => route && routes.add(route));
  return routes;
}

async function deleteRun(job: Job, suite: string, name: string): Promise<boolean> {
  const { bucket } = job.backend;
  const keys = runKeys(suite, name);
  await bucket.deleteAll([keys.manifest]);
  await sweepRoutes(bucket, suite, await routesOf(bucket, suite, name));
  return deleteFolders(job, [keys.folder, `${indexFolder(suite)}runs/${name}/`]);
}

async function deleteSuite(job: Job, suite: string): Promise<boolean> {
  const { bucket } = job.backend;
  const control = controlKeys(suite);
  const archives = (await listArchives(bucket, suite)).map(({ key }) => key);
  await bucket.deleteAll([...archives, ...(await Run.all(bucket, suite)).map(({ keys }) => keys.manifest)]);
  const prefixes = ["inputs", "runs", "results", "answers", "failures", "routes", "submissions", "index"] as const;
  const folders = [control.folder, ...prefixes.map((prefix) => suiteFolder(prefix, suite))];
  if (!(await deleteFolders(job, folders, control.record))) return false;
  await bucket.deleteAll([summaryKey(suite)]);
  return true;
}

/** Another S3 client may put files while the suite is being deleted. They stay, and their results may have gone. */
export async function queueLatecomers({ backend: { bucket, queues } }: Job, suite: string): Promise<void> {
  const { control, snapshot, cases } = await readCases(new SuiteIndex(bucket, suite));
  const tasks: Task[] = cases.awaited.map((at) => ({ ...cases.taskFor(at), again: true }));
  if (control.isUnpacking) tasks.push({ kind: "archive", suite });
  if (snapshot.files.paths.length + control.uploads.length > 0) tasks.push({ kind: "touch", suite });
  await queues.send(tasks);
}

export async function carryOutDeletion(job: Job, suite: string, operation: Deletion): Promise<void> {
  const { backend, telemetry, lease } = job;
  const { bucket } = backend;
  const take = (held: Deletion) => (isFree(held.lease, lease) ? { ...held, lease } : undefined);
  if (!holds((await changeOperation(bucket, suite, operation, take))?.lease, lease)) return;
  const { run } = operation;
  if (!(await (run === undefined ? deleteSuite(job, suite) : deleteRun(job, suite, run)))) {
    // The event of this write brings the function that goes on.
    await changeOperation(bucket, suite, operation, (held) => ({ ...held, lease: undefined }));
    return;
  }
  telemetry.did({ suite, run }, "deleted");
  const { record } = controlKeys(suite);
  if (run !== undefined) {
    await endOperation(bucket, suite, operation);
    return raiseFlag(bucket, suite);
  }
  await bucket.delete(record, (await bucket.etagOf(record)) ?? undefined);
  await queueLatecomers(job, suite);
}
