import type { Bucket } from "./bucket.ts";
import { readRecord } from "./bucket-reader.ts";
import type { Codec } from "./codecs.ts";

/** Each round lost is a write by someone else. Past this many, the work goes back to its queue. */
export const ROUNDS = 12;

export const keptChanging = (key: string) => new Error(`${key} kept changing while it was being written`);

/**
 * Changes a record by compare-and-swap. `change` gets what is stored, and returns what is to be, or undefined to leave
 * it. Whatever it looks at is read after the record's ETag, so the write fails if the record has moved since.
 * Returns what is stored in the end.
 */
export async function update<T>(
  bucket: Bucket,
  key: string,
  codec: Codec<T>,
  change: (held: T | null) => T | undefined | Promise<T | undefined>,
): Promise<T | null> {
  for (let round = 0; round < ROUNDS; round++) {
    const { etag, record } = await readRecord(bucket, key, codec);
    const wanted = await change(record);
    if (wanted === undefined) return record;
    if ((await bucket.put(key, codec.encode(wanted), { expected: etag })) !== null) return wanted;
  }
  throw keptChanging(key);
}
