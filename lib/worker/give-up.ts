/**
 * The function that consumes dead letters. It turns each into a mark in the bucket, which outlasts the queue and shows
 * to those who may only read. A letter is about the attempt that sent its message, so it marks nothing that has been
 * uploaded or retried since.
 */
import pMap from "p-map";
import { endOperation } from "../runs/operation.ts";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT, listOne, readRecord } from "../store/bucket-reader.ts";
import { ARCHIVE_RECORD, FAILURE } from "../store/codecs.ts";
import { archiveDue, readControl } from "../store/control.ts";
import { isAfter } from "../store/failures.ts";
import { listArchives } from "../store/inputs.ts";
import { controlKeys, failureKey, inputKey, isManaged } from "../store/keys.ts";
import type { Failure } from "../store/records.ts";
import { MAX_RECEIVES } from "../store/settings.ts";
import type { Task, TaskOf } from "../store/tasks.ts";
import { update } from "../store/update.ts";
import type { Job, Step } from "./job.ts";
import { RunGuard } from "./run-guard.ts";

const REASON = `its worker failed ${MAX_RECEIVES} times; the function's log says why`;

async function isRetried({ backend, sentAt }: Job, suite: string): Promise<boolean> {
  const retried = await listOne(backend.bucket, controlKeys(suite).retried);
  return retried !== undefined && isAfter(retried, sentAt);
}

/** `retry` notes its time and then removes the marks. So a mark that is written too late for that is taken back here. */
async function mark(job: Job, suite: string, key: string, about: Partial<Failure>, stands: () => Promise<boolean>) {
  const { backend, sentAt } = job;
  const { bucket } = backend;
  const isDue = async () => !(isManaged(suite) && (await isRetried(job, suite))) && (await stands());
  const failure = { reason: REASON, ...about, sentAt };
  await update(bucket, key, FAILURE, async (held) =>
    (held?.sentAt ?? 0) <= sentAt && (await isDue()) ? failure : undefined,
  );
  if (await isDue()) return;
  const { etag, record } = await readRecord(bucket, key, FAILURE);
  if (etag !== null && record?.sentAt === sentAt) await bucket.delete(key, etag);
}

function failCase(job: Job, { suite, path, inputETag }: TaskOf<"solve">): Promise<void> {
  const stands = async () => {
    const instance = await listOne(job.backend.bucket, inputKey(suite, path));
    return instance !== undefined && (inputETag ?? instance.etag) === instance.etag && !isAfter(instance, job.sentAt);
  };
  return mark(job, suite, failureKey(suite, path), { inputETag }, stands);
}

async function failRun(job: Job, task: TaskOf<"plan" | "regrade">): Promise<void> {
  const { bucket } = job.backend;
  const guard = new RunGuard(bucket, task);
  const run = await guard.live();
  if (!run || run.manifest.tally) return;
  const stands = async () => {
    const manifest = await listOne(bucket, run.keys.manifest);
    return manifest !== undefined && !isAfter(manifest, job.sentAt) && (await guard.live()) !== null;
  };
  const keys = task.kind === "plan" ? [run.keys.planFailure] : task.paths.map((path) => run.keys.of("failures", path));
  await pMap(keys, (key) => mark(job, task.suite, key, {}, stands), IN_FLIGHT);
}

/** Whether the letter's work is still what the operation waits for. */
async function failOperation({ backend: { bucket }, lease, sentAt }: Job, task: TaskOf<"operate" | "exchange">) {
  const { suite } = task;
  const keys = controlKeys(suite);
  const { record, objects } = await readControl(bucket, suite);
  const { operation } = record;
  if (!operation) return;
  const isOwn = () => {
    if (task.kind === "exchange")
      return operation.id === task.operation && !objects.has(keys.donePage(operation.id, task.page));
    if (operation.kind === "delete" && operation.lease) return operation.lease.message === lease.message;
    const stored = objects.get(keys.record);
    return !("pages" in operation) && stored !== undefined && !isAfter(stored, sentAt);
  };
  if (isOwn()) await endOperation(bucket, suite, operation, { error: REASON });
}

async function failArchive(job: Job, bucket: Bucket, suite: string): Promise<void> {
  await update(bucket, controlKeys(suite).archive, ARCHIVE_RECORD, async (held) => {
    const due = archiveDue(await listArchives(bucket, suite), held);
    const holder = held?.lease?.message;
    const isOwn = holder === undefined ? due && !isAfter(due, job.sentAt) : holder === job.lease.message;
    if (!due || !isOwn || (await isRetried(job, suite))) return undefined;
    const source = { key: due.key, etag: due.etag, modified: due.modified };
    return { id: crypto.randomUUID(), source, state: "failed" as const, error: REASON };
  });
}

async function giveUp(job: Job, task: Task): Promise<void> {
  const { bucket } = job.backend;
  const { kind, suite } = task;
  if (kind === "solve") await failCase(job, task);
  else if (kind === "plan" || kind === "regrade") await failRun(job, task);
  else if (kind === "operate" || kind === "exchange") await failOperation(job, task);
  else if (kind === "archive" || kind === "unpack") await failArchive(job, bucket, suite);
  // Asking for the summary again could go round for ever. With the flag down, the next change asks for it.
  else if (kind === "summarize") await bucket.delete(controlKeys(suite).flag);
  job.telemetry.gaveUp({ suite, run: "run" in task ? task.run : undefined }, kind);
}

export function deadLetterSteps(task: Task): Step[] {
  const changesSuite = task.kind !== "summarize";
  return [{ place: { suite: task.suite }, isSmall: true, changesSuite, work: (job) => giveUp(job, task) }];
}
