/**
 * Cuts a listing into chunks by content-defined chunking: a chunk ends at a key whose hash says so. So a reader and a
 * writer agree on the chunks without asking each other, and a new or removed key changes only its own chunk.
 */
import pMap from "p-map";
import type { BucketReader, Listed } from "./bucket-reader.ts";

/** The mean length. It keeps the index's requests at half of the listing's, and a page near 200 KB. */
const MEAN_KEYS = 2048;
const MOST_KEYS = 4 * MEAN_KEYS;
/** A range reads up to one page past its end, so it is only worth its own listing at this many chunks. */
const CHUNKS_A_RANGE = 8;
const MOST_RANGES = 8;

export interface Chunk {
  /** The key that ends it, or "" at the end of the folder. */
  end: string;
  objects: Listed[];
}

/** FNV-1a, mixed once more so that keys that differ in their last digit differ in their low bits. */
function endsChunk(key: string): boolean {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 12) % MEAN_KEYS === 0;
}

export async function* chunksOf(
  pages: AsyncIterable<Iterable<Listed>> | Iterable<Iterable<Listed>>,
  end = "",
): AsyncGenerator<Chunk> {
  let objects: Listed[] = [];
  for await (const page of pages) {
    for (const object of page) {
      if (objects.push(object) < MOST_KEYS && !endsChunk(object.key)) continue;
      yield { end: object.key, objects };
      objects = [];
    }
  }
  if (objects.length > 0) yield { end, objects };
}

const byBytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** The keys after `after`, up to and including `last`. */
export async function* pagesOf(
  bucket: BucketReader,
  prefix: string,
  { shallow, after, last }: { shallow?: boolean; after?: string; last?: string } = {},
): AsyncGenerator<Listed[]> {
  for (let page = await bucket.page(prefix, { shallow, after }); ; ) {
    const { objects, token } = page;
    const isPast = ({ key }: Listed) => last !== undefined && byBytes(key, last) > 0;
    if (objects.length > 0 && isPast(objects[objects.length - 1])) return yield objects.filter((each) => !isPast(each));
    yield objects;
    if (!token) return;
    page = await bucket.page(prefix, { shallow, token });
  }
}

/**
 * Visits every chunk of a folder, in no order. The ranges between `splits` are listed side by side. Any splits give
 * every key once, and the ones returned suit the next listing.
 */
export async function scanFolder(
  bucket: BucketReader,
  prefix: string,
  { shallow, splits = [] }: { shallow?: boolean; splits?: readonly string[] },
  visit: (chunk: Chunk) => void | Promise<void>,
): Promise<string[]> {
  const sorted = splits.toSorted(byBytes);
  const ends: string[] = [];
  const scanRange = (last: string | undefined, at: number) =>
    // The next chunk is listed while one is visited.
    pMap(
      chunksOf(pagesOf(bucket, prefix, { shallow, after: sorted[at - 1], last }), last),
      async (chunk) => {
        if (chunk.end !== "") ends.push(chunk.end);
        await visit(chunk);
      },
      { concurrency: 2 },
    );
  await Promise.all([...sorted, undefined].map(scanRange));
  const ranges = Math.min(MOST_RANGES, Math.floor(ends.length / CHUNKS_A_RANGE));
  ends.sort(byBytes);
  return Array.from({ length: ranges - 1 }, (_, at) => ends[Math.floor(((at + 1) * ends.length) / ranges)]);
}
