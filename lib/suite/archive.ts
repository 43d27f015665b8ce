/** Opens an archive that lies elsewhere as a suite, by the rules of `openSuite`. Nothing is written to disk. */
import type { Readable } from "node:stream";
import { arrange } from "./arrange.ts";
import type { ByteSource } from "./files/bytes.ts";
import { type ListedFile, readContents } from "./files/entries.ts";
import { FetchFault, reading, readingFault } from "./files/faults.ts";
import { listArchive } from "./files/listing.ts";
import { SUITE_LIMITS, Tally } from "./files/tally.ts";
import { groupBy } from "./group-by.ts";
import type { Layout } from "./layout.ts";

export interface ByteRanges {
  size: number;
  /** `end` is exclusive. A stream may be destroyed before its end. */
  open(start: number, end: number): Readable;
}

export interface ArchivedSuite {
  /** It has warnings of its own, which `warnings` does not repeat. */
  layout: Layout;
  warnings: string[];
  /** Of the files that are links to one another, all but one have that one's path in `linkTo`. */
  files: { path: string; size: number; linkTo?: string }[];
  /**
   * Streams the wanted files in the archive's order. Wanted paths that share content come in one call.
   * `take` must read `bytes` to the end. If it throws, `read` stops and rejects with the same error.
   */
  read(
    wanted: ReadonlySet<string>,
    take: (file: { paths: string[]; size: number }, bytes: AsyncIterable<Buffer>) => Promise<void>,
  ): Promise<void>;
}

/** S3 sends about this much in the time that it takes to start on another request. */
const GAP_BYTES = 8 * 2 ** 20;

function sourceOfRanges(ranges: ByteRanges): ByteSource {
  async function* chunks(start: number, end: number): AsyncIterable<Buffer> {
    try {
      let missing = end - start;
      for await (const chunk of ranges.open(start, end)) {
        missing -= chunk.length;
        yield chunk;
      }
      if (missing > 0) throw new Error(`the archive's stream ended ${missing} bytes early`);
    } catch (cause) {
      throw new FetchFault("cannot fetch the archive", { cause });
    }
  }
  return { size: ranges.size, gap: GAP_BYTES, chunks };
}

/** Reads what has a checksum, so that a damaged archive is refused before any of it is stored. */
async function check(files: readonly ListedFile[]): Promise<void> {
  const contents = files.map(({ content }) => content);
  const unchecked = contents.filter((content) => typeof content !== "string" && content.archive.isUnchecked);
  for await (const [, bytes] of readContents(unchecked)) for await (const _ of bytes);
}

async function* withReadingFaults<T>(fileName: string, items: AsyncIterable<T>): AsyncIterable<T> {
  try {
    yield* items;
  } catch (error) {
    throw readingFault(fileName, error);
  }
}

/**
 * Reads the archive through once, to refuse it whole with an `InputError` or not at all.
 * A failure of `ranges` is passed on as it is.
 */
export async function openArchive(fileName: string, ranges: ByteRanges): Promise<ArchivedSuite> {
  const tally = new Tally(SUITE_LIMITS, ranges.size);
  const listing = await reading(fileName, () => listArchive(sourceOfRanges(ranges), tally));
  const { files, layout, warnings } = await arrange(fileName, listing, tally);
  await reading(fileName, () => check(files));
  return {
    layout,
    warnings,
    files: files.map(({ path, size, linkTo }) => (linkTo === undefined ? { path, size } : { path, size, linkTo })),
    async read(wanted, take) {
      const chosen = files.filter(({ path }) => wanted.has(path));
      const byContent = groupBy(chosen, ({ content }) => content);
      for await (const [content, bytes] of withReadingFaults(fileName, readContents(byContent.keys()))) {
        const twins = byContent.get(content) as ListedFile[];
        await take({ paths: twins.map(({ path }) => path), size: twins[0].size }, withReadingFaults(fileName, bytes));
      }
    },
  };
}
