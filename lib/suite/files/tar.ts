/** Lists a tar, gzipped or not, in one pass. Its entries are then plain ranges of bytes. */
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { extract } from "tar-stream";
import { type ByteSource, forwardSource, slice } from "./bytes.ts";
import type { Archive, Entry } from "./entries.ts";
import { decodeName, type EntryNames, entryRefusal } from "./names.ts";
import type { Tally } from "./tally.ts";

/** A header, extended headers and padding. Bytes beyond this much an entry count as unpacked. */
const ENTRY_OVERHEAD = 2048;
/** A whole tar ends in at least one block of zeros. */
const END_BLOCK = 512;

/** What tar-stream gives, of which its published types know only a part. */
interface Header {
  name: string;
  linkname: string | null;
  type: string;
  size: number;
  pax: { path?: string; linkpath?: string } | null;
  byteOffset: number;
}

function gunzipped(source: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  // A fault destroys the stream that we return, which is how it reaches the reader.
  return pipeline(Readable.from(source, { highWaterMark: 1 }), createGunzip({ chunkSize: 2 ** 17 }), () => {});
}

async function forEachHeader(source: AsyncIterable<Buffer>, visit: (header: Header) => void): Promise<void> {
  // Latin-1 hands us each byte of a name unchanged. The published types lack these options.
  const archive = extract({ filenameEncoding: "latin1", allowUnknownFormat: true } as object);
  const chunks = Readable.from(source, { highWaterMark: 1 });
  chunks.on("error", (error) => archive.destroy(error)).pipe(archive as unknown as NodeJS.WritableStream);
  try {
    for await (const entry of archive as unknown as AsyncIterable<{ header: Header; resume(): void }>) {
      visit(entry.header);
      entry.resume();
    }
  } finally {
    chunks.destroy();
  }
}

export async function tarEntries(
  packed: ByteSource,
  isGzipped: boolean,
  tally: Tally,
  names: EntryNames,
): Promise<Entry[]> {
  const source = isGzipped ? forwardSource(Infinity, () => gunzipped(slice(packed, 0, packed.size))) : packed;
  const archive: Archive = {
    source,
    isUnchecked: false,
    unpack: ({ start, end }, cursor) => cursor.chunks(start, end),
  };
  const entries: Entry[] = [];
  let bytes = 0;
  let headers = 0;
  let endOfEntries = 0;
  async function* metered(): AsyncIterable<Buffer> {
    const whole = slice(packed, 0, packed.size);
    for await (const chunk of isGzipped ? gunzipped(whole) : whole) {
      bytes += chunk.length;
      tally.expectUnpacked(bytes - headers * ENTRY_OVERHEAD);
      yield chunk;
    }
  }

  await forEachHeader(metered(), ({ name, linkname, type, size: declared, pax, byteOffset: start }) => {
    const rawName = Buffer.from(name, pax?.path ? "utf8" : "latin1");
    const size = type === "file" ? declared : 0;
    tally.count(rawName.length, size);
    headers++;
    endOfEntries = start + size;
    if (type === "directory") return names.addFolder(rawName);
    const entry: Entry = { archive, path: names.addFile(rawName), size, start, end: start + size };
    if (type === "symlink" || type === "link") {
      const rawTarget = Buffer.from(linkname ?? "", pax?.linkpath ? "utf8" : "latin1");
      tally.countPath(rawTarget.length);
      entry.link = { target: decodeName(rawTarget), isHard: type === "link" };
    } else if (type !== "file") throw entryRefusal(entry.path, "is a device or another special file");
    entries.push(entry);
  });
  // Otherwise a tar cut between two entries would pass for a smaller suite.
  if (bytes < endOfEntries + END_BLOCK) throw new Error("it has no end mark");
  return entries;
}
