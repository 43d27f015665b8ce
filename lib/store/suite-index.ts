/**
 * A suite's index: a cache of what its small objects say, by their ETag, with one page for each chunk of a listing.
 * A reader lists, takes what the page has for each ETag, and fetches the rest. So a page that is late, lost or damaged
 * costs requests, and can never show a stale result.
 */
import { gunzipSync, gzipSync } from "node:zlib";
import pMap from "p-map";
import { type BucketReader, IN_FLIGHT, type Listed, listOne, readRecord } from "./bucket-reader.ts";
import { type Chunk, scanFolder } from "./chunks.ts";
import { type Codec, parseJson } from "./codecs.ts";
import { fitted, indexFolder, isManaged, LOOSE_SUITE, sha256, suiteFolder } from "./keys.ts";
import { FORMAT } from "./records.ts";

/** What an object says, with the ETag that it then had. Undefined if it is gone. */
export type Load<T> = (object: Listed) => Promise<[etag: string, value: T] | undefined>;

/** Whoever keeps the index is told what each page should hold. */
export interface IndexKeeper {
  /** `content` is absent if the page is right as it is. */
  page(key: string, content?: () => Buffer): Promise<void>;
  splits(prefix: string, splits: string[]): void;
}

/** A single object costs one request either way. */
const FEWEST_ROWS = 2;

export const splitsKey = (suite: string) => `${indexFolder(suite)}splits.json.gz`;

export function packPage(rows: Iterable<[string, unknown]>): Buffer {
  return gzipSync(JSON.stringify({ format: FORMAT, rows: [...rows] }), { level: 1 });
}

export async function readPage<T>(bucket: BucketReader, key: string): Promise<Map<string, T>> {
  const object = await bucket.read(key);
  try {
    const page = parseJson(gunzipSync(object?.bytes ?? "").toString()) as { format: number; rows: [string, T][] };
    return new Map(page.format === FORMAT ? page.rows : []);
  } catch {
    return new Map();
  }
}

export class SuiteIndex {
  private splits: Promise<Map<string, string[]>> | undefined;

  constructor(
    readonly bucket: BucketReader,
    readonly suite: string,
    private readonly keeper?: IndexKeeper,
  ) {}

  /** Lists one of the suite's folders. */
  async scan(prefix: string, visit: (chunk: Chunk) => void | Promise<void>): Promise<void> {
    const { bucket, suite } = this;
    this.splits ??= isManaged(suite) ? readPage(bucket, splitsKey(suite)) : Promise.resolve(new Map());
    const options = { shallow: suite === LOOSE_SUITE, splits: (await this.splits).get(prefix) };
    const splits = await scanFolder(bucket, prefix, options, visit);
    this.keeper?.splits(prefix, splits);
  }

  /** Every record of a folder, in no order. A damaged one is null. `section` is the index's name for the folder. */
  records<T>(prefix: string, section: string, codec: Codec<T>, visit: (record: T | null, object: Listed) => void) {
    const load: Load<T | null> = async ({ key }) => {
      const { etag, record } = await readRecord(this.bucket, key, codec);
      return etag === null ? undefined : [etag, record];
    };
    return this.scan(prefix, (chunk) => this.read(section, chunk, load, visit));
  }

  /** What the objects of one chunk say. */
  async read<T>(section: string, chunk: Chunk, load: Load<T>, visit: (value: T, object: Listed) => void) {
    const key = `${indexFolder(this.suite)}${section}/${sha256(chunk.end).slice(0, 32)}.json.gz`;
    const isIndexed = isManaged(this.suite) && chunk.objects.length >= FEWEST_ROWS;
    const cached = isIndexed ? await readPage<T>(this.bucket, key) : new Map<string, T>();
    const rows = new Map<string, T>();
    const missed: Listed[] = [];
    for (const object of chunk.objects) {
      const value = cached.get(object.etag);
      if (value === undefined) missed.push(object);
      else {
        rows.set(object.etag, value);
        visit(value, object);
      }
    }
    const hits = rows.size;
    const fetch = async (object: Listed) => {
      const row = rows.has(object.etag) ? ([object.etag, rows.get(object.etag) as T] as const) : await load(object);
      if (!row) return;
      rows.set(...row);
      visit(row[1], object);
    };
    await pMap(missed, fetch, IN_FLIGHT);
    const isRight = rows.size === hits && hits === cached.size;
    if (isIndexed) await this.keeper?.page(key, isRight ? undefined : () => packPage(rows));
  }
}

/** Shows only one case's object in each folder, so that reading it costs nothing of the others. */
export class OneCaseIndex extends SuiteIndex {
  constructor(
    bucket: BucketReader,
    suite: string,
    private readonly only: { name: string; instance: string },
  ) {
    super(bucket, suite);
  }

  override async scan(prefix: string, visit: (chunk: Chunk) => void | Promise<void>): Promise<void> {
    const { name, instance } = this.only;
    const key = fitted(prefix, prefix === suiteFolder("results", this.suite) ? name : instance, ".json");
    const object = await listOne(this.bucket, key);
    if (object) await visit({ end: "", objects: [object] });
  }
}
