/** Tells the stack when an upload begins and ends, so that it gives one notice, after the last result. */
import { ConflictError, messageOf, OutageError } from "../common/errors.ts";
import { refuseIfDeleting } from "../runs/transitions.ts";
import type { Bucket } from "../store/bucket.ts";
import { UPLOAD_RECORD } from "../store/codecs.ts";
import { controlKeys } from "../store/keys.ts";
import type { UploadRecord } from "../store/records.ts";
import { UPLOAD_RENEWAL_MS } from "../store/settings.ts";

export interface Sent<T> {
  value: T;
  again: string[];
  /** Whether all that it sent is still stored. */
  isIntact(): Promise<boolean>;
}

export async function asUpload<T>(bucket: Bucket, suite: string, timeLimit: number, send: () => Promise<Sent<T>>) {
  const record: UploadRecord = { id: crypto.randomUUID(), state: "open", timeLimit, beat: 0 };
  const key = () => controlKeys(suite).upload(record.id);
  /** Null once the record is gone. Writes go one after another. */
  let stored = bucket.put(key(), UPLOAD_RECORD.encode(record));
  const write = (change: Partial<UploadRecord>) => {
    stored = stored.then(
      (expected) => expected && bucket.put(key(), UPLOAD_RECORD.encode({ ...record, ...change }), { expected }),
    );
    return stored;
  };
  await stored;
  // A deletion that begins after this look removes the record, which the last write then finds.
  await refuseIfDeleting(bucket, suite).catch(async (error) => {
    if (error instanceof ConflictError) await bucket.delete(key());
    throw error;
  });

  const renewal = setInterval(() => write({ beat: ++record.beat }).catch(() => {}), UPLOAD_RENEWAL_MS).unref();
  const { value, again, isIntact } = await send()
    .finally(() => clearInterval(renewal))
    .catch(async (error) => {
      if (!(error instanceof OutageError)) await write({ state: "failed", error: messageOf(error) }).catch(() => {});
      throw error;
    });
  const closed = { state: "closed" as const, again: again.length > 0 ? again : undefined };
  if (await write(closed).catch(() => null)) return value;

  // Either the suite was deleted, or this process stood still for so long that the upload was taken for dead.
  await refuseIfDeleting(bucket, suite);
  if (!(await isIntact()))
    throw new ConflictError(`the suite "${suite}" was deleted during the upload: upload it again`);
  await bucket.put(key(), UPLOAD_RECORD.encode({ ...record, ...closed }));
  return value;
}
