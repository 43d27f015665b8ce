/**
 * Lists a suite and queues a run's cases. Lambda ends a chain of about 16 invocations as a loop, so one invocation
 * takes page after page, and hands over to another only when its time is nearly up.
 */
import pMap from "p-map";
import { regradeTasks } from "../runs/regrade-tasks.ts";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT, listAll, readRecord } from "../store/bucket-reader.ts";
import { type Codec, MANIFEST, PAGE } from "../store/codecs.ts";
import { inputKey, runKeys } from "../store/keys.ts";
import type { PlanPage } from "../store/records.ts";
import type { PlanTask, Task } from "../store/tasks.ts";
import type { Piece } from "./batch.ts";
import type { Job } from "./job.ts";
import { type Selection, selectionOf } from "./selection.ts";

async function required<T>(bucket: Bucket, key: string, codec: Codec<T>): Promise<T> {
  const { record } = await readRecord(bucket, key, codec);
  if (!record) throw new Error(`${key} is missing or damaged`);
  return record;
}

async function listPage(
  bucket: Bucket,
  suite: string,
  after: string | undefined,
  selects: Selection,
): Promise<PlanPage> {
  const folder = inputKey(suite, "");
  let listing = await bucket.page(folder, { after });
  while (listing.objects.length === 0 && listing.token) listing = await bucket.page(folder, { token: listing.token });
  const { objects, token } = listing;
  const paths = objects.map(({ key }) => key.slice(folder.length));
  const taken = await pMap(objects, ({ etag }, at) => selects(paths[at], etag), IN_FLIGHT);
  return { inputs: paths.filter((_, at) => taken[at]), next: token ? objects[objects.length - 1].key : null };
}

async function plan({ backend: { bucket, queues }, telemetry, secondsLeft }: Job, task: PlanTask): Promise<void> {
  const { suite, run } = task;
  const keys = runKeys(suite, run);
  const manifest = await required(bucket, keys.manifest, MANIFEST);
  // A page is written before it is queued, and queued before the next is written. So only the last is in doubt.
  const written = (await listAll(bucket, keys.plan)).objects.size;
  let number = Math.max(task.page, written - 1);
  let after = number === 0 ? undefined : (await required(bucket, keys.page(number - 1), PAGE)).next;
  const selects = await selectionOf(bucket, suite, manifest.only);

  while (after !== null) {
    const key = keys.page(number);
    const listed: PlanPage = await listPage(bucket, suite, after, selects);
    const isNew = (await bucket.put(key, PAGE.encode(listed), { expected: null })) !== null;
    const page: PlanPage = isNew ? listed : await required(bucket, key, PAGE);
    await queues.send(regradeTasks(suite, manifest, page.inputs, !isNew));
    telemetry.planned({ suite, run }, number++, page.inputs.length);
    after = page.next;
    if (after !== null && secondsLeft() <= 0) return queues.send([{ ...task, page: number }]);
  }
}

/** The fan-out function's work for a task. */
export function planPieces(task: Task): Piece[] {
  if (task.kind !== "plan") throw new Error("a case reached the fan-out function");
  return [{ place: { suite: task.suite, run: task.run }, work: (job) => plan(job, task) }];
}
