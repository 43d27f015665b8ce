/** Asks the stack to apply, undo or delete, and waits for that unless told not to. */
import { WorkFailedError } from "../common/errors.ts";
import { Run } from "../runs/run.ts";
import { beginOperation, type Request } from "../runs/transitions.ts";
import type { RunStatus } from "../runs/types.ts";
import type { Host } from "../store/backend.ts";
import { type BucketReader, readRecord } from "../store/bucket-reader.ts";
import { SUITE_RECORD } from "../store/codecs.ts";
import { readOperation } from "../store/control.ts";
import { controlKeys } from "../store/keys.ts";
import { type Counts, NO_COUNTS } from "../store/records.ts";
import type { OperationOptions, RunChange } from "./types.ts";
import { waitFor } from "./wait.ts";
import { watchOperation } from "./watches.ts";

export async function runStatus(bucket: BucketReader, suite: string, name: string): Promise<RunStatus> {
  const operation = await readOperation(bucket, suite);
  const run = await Run.open(bucket, suite, name);
  return run.status(await run.progress(), operation);
}

/** The counts are 0 if it did not wait. A suite that was deleted has no record left to tell of that. */
export async function operate(host: Host, suite: string, request: Request, options: OperationOptions): Promise<Counts> {
  const { bucket } = host.backend;
  const id = await beginOperation(host.backend, suite, request);
  if (id === null || options.wait === false) return NO_COUNTS;
  const run = request.kind === "delete" ? null : await Run.find(bucket, suite, request.run);
  await waitFor(host, watchOperation(bucket, suite, id, run?.manifest.tally?.done), options);
  const { record } = await readRecord(bucket, controlKeys(suite).record, SUITE_RECORD);
  const { replaced, kept, outdated, error } = { ...NO_COUNTS, ...record?.ended.find((each) => each.id === id) };
  if (error !== undefined)
    throw new WorkFailedError(`the stack gave up the ${request.kind}: ${error}. Give the command again to finish it`);
  return { replaced, kept, outdated };
}

export async function changeRun(
  host: Host,
  suite: string,
  request: Request & { run: string },
  options: OperationOptions,
): Promise<RunChange> {
  const counts = await operate(host, suite, request, options);
  return { run: await runStatus(host.backend.bucket, suite, request.run), ...counts };
}
