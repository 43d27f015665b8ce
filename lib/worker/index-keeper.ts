import type { Bucket } from "../store/bucket.ts";
import { listAll } from "../store/bucket-reader.ts";
import { indexFolder } from "../store/keys.ts";
import { type IndexKeeper, packPage, readPage, splitsKey } from "../store/suite-index.ts";
import { type Job, NeedsMoreTime } from "./job.ts";

const GZIP = { contentType: "application/gzip" };

/** Writes a suite's index while the suite is read. Each page stands alone, so a look that is cut off still helps. */
export class Keeper implements IndexKeeper {
  /** How many pages it has written. */
  written = 0;
  private readonly bucket: Bucket;
  private readonly used = new Set<string>();
  private readonly freshSplits = new Map<string, string[]>();

  constructor(
    private readonly job: Job,
    private readonly suite: string,
  ) {
    this.bucket = job.backend.bucket;
  }

  async page(key: string, content?: () => Buffer): Promise<void> {
    this.used.add(key);
    if (content) {
      await this.bucket.put(key, content(), GZIP);
      this.written++;
    }
    if (this.job.secondsLeft() <= 0) throw new NeedsMoreTime();
  }

  splits(prefix: string, splits: string[]): void {
    if (splits.length > 0) this.freshSplits.set(prefix, splits);
  }

  /** Removes the pages that the look did not use, but for those of the runs in `spared`, and stores the splits. */
  async finish(spared: readonly string[]): Promise<void> {
    const { bucket, suite, freshSplits } = this;
    const { objects } = await listAll(bucket, indexFolder(suite));
    const key = splitsKey(suite);
    const folders = spared.map((run) => `${indexFolder(suite)}runs/${run}/`);
    const isKept = (page: string) => this.used.has(page) || folders.some((folder) => page.startsWith(folder));
    if (freshSplits.size > 0) {
      const held = objects.has(key) ? await readPage<string[]>(bucket, key) : [];
      await bucket.put(key, packPage(new Map([...held, ...freshSplits])), GZIP);
      this.used.add(key);
    }
    await bucket.deleteAll([...objects.keys()].filter((page) => !isKept(page)));
  }
}
