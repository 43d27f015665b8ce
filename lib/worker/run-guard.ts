import { Run } from "../runs/run.ts";
import type { Bucket } from "../store/bucket.ts";
import { readRecord } from "../store/bucket-reader.ts";
import type { Codec } from "../store/codecs.ts";
import { keptChanging, ROUNDS } from "../store/update.ts";

/** Keeps a worker from writing into a run that has been cancelled or deleted, or into a new one of the same name. */
export class RunGuard {
  constructor(
    private readonly bucket: Bucket,
    private readonly task: { suite: string; run: string; runId?: string },
  ) {}

  /** The run, if it still takes work. */
  async live(): Promise<Run | null> {
    const run = await Run.find(this.bucket, this.task.suite, this.task.run);
    return run?.owns(this.task) && run.manifest.state !== "cancelled" ? run : null;
  }

  /**
   * Writes a record unless the run has one there already, and returns the one that stands. If the run has ended
   * meanwhile, the write is taken back and the answer is null.
   */
  async putFirst<T extends { runId?: string }>(key: string, codec: Codec<T>, record: T): Promise<T | null> {
    const { bucket } = this;
    for (let round = 0, expected: string | null = null; round < ROUNDS; round++) {
      const written: string | null = await bucket.put(key, codec.encode(record), { expected });
      const held: { etag: string | null; record: T | null } =
        written === null ? await readRecord(bucket, key, codec) : { etag: written, record };
      const run = await this.live();
      if (!run && written !== null) await bucket.delete(key, written);
      if (!run || (held.record && run.owns(held.record))) return run && held.record;
      expected = held.etag;
    }
    throw keptChanging(key);
  }
}
