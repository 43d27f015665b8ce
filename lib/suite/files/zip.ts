/** Lists a zip from its directory, and unpacks its entries from a stream. */
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { crc32, createInflateRaw, inflateRawSync } from "node:zlib";
import yauzl from "yauzl";
import { InputError } from "../../common/errors.ts";
import { alongSpans, type ByteSource, Cursor, joined, slice } from "./bytes.ts";
import type { Archive, Entry } from "./entries.ts";
import { decodeName, type EntryNames, entryRefusal } from "./names.ts";
import { SUITE_LIMITS, type Tally } from "./tally.ts";

const UNICODE_PATH_FIELD = 0x7075;
const DIRECTORY_SIGNATURE = "PK\x01\x02";
const LOCAL_HEADER = { signature: "PK\x03\x04", bytes: 30, nameLengthAt: 26, extraLengthAt: 28 };
const FILE_TYPE = { mask: 0o170000, link: 0o120000, folder: 0o040000 };
/** Most entries are a few bytes, and streams would cost them several times what reading them whole does. */
const SMALL_BYTES = 2 ** 16;
const UNPACK_IT = "Unpack it and give the folder";

/** Its span runs from its local header to the next entry's. */
interface ZipEntry extends Entry {
  outline: string;
  packedSize: number;
  isDeflated: boolean;
  checksum: number;
}

/** yauzl reads the directory a few bytes at a time, which this serves from one stream. */
class DirectoryReader extends yauzl.RandomAccessReader {
  private cursor: Cursor | null = null;

  constructor(private readonly source: ByteSource) {
    super();
  }

  async bytes(start: number, length: number): Promise<Buffer> {
    if (this.cursor === null || start < this.cursor.position) {
      await this.finish();
      this.cursor = new Cursor(slice(this.source, start, this.source.size), start);
    }
    return this.cursor.bytes(start, start + length);
  }

  override read(into: Buffer, at: number, length: number, start: number, done: (error: Error | null) => void): void {
    // Outside the promise, so that a fault in yauzl's callback is not taken for a fault in reading.
    this.bytes(start, length).then(
      (bytes) => process.nextTick(done, null, bytes.copy(into, at)),
      (error) => process.nextTick(done, error),
    );
  }

  async finish(): Promise<void> {
    await this.cursor?.close();
  }
}

/** Windows tools write a name in their code page, and some add its UTF-8 form in an extra field. */
function rawName({ fileNameRaw, extraFields }: yauzl.Entry): Buffer {
  const unicode = extraFields.find(({ id }) => id === UNICODE_PATH_FIELD)?.data;
  const isCurrent = unicode && unicode.length > 5 && unicode.readUInt32LE(1) === crc32(fileNameRaw);
  return isCurrent ? unicode.subarray(5) : fileNameRaw;
}

const typeOf = (record: yauzl.Entry) => (record.externalFileAttributes >>> 16) & FILE_TYPE.mask;

function isFolder(record: yauzl.Entry): boolean {
  const isMarked = typeOf(record) === FILE_TYPE.folder || /[/\\]$/.test(record.fileNameRaw.toString("latin1"));
  return isMarked && record.uncompressedSize === 0;
}

/** What a name is in any code page. Some tools write its two copies in different ones. */
function asciiOutline(name: Buffer): string {
  return name
    .toString("latin1")
    .replace(/[\x80-\xff]+/g, "?")
    .replaceAll("\\", "/");
}

async function* inflated(entry: ZipEntry, packed: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  if (Math.max(entry.packedSize, entry.size) <= SMALL_BYTES) {
    yield inflateRawSync(await joined(packed), { maxOutputLength: SMALL_BYTES });
    return;
  }
  const inflate = createInflateRaw({ chunkSize: 2 ** 17 });
  // A fault destroys `inflate`, which is how it reaches the reader.
  const feeding = pipeline(Readable.from(packed, { highWaterMark: 1 }), inflate).catch(() => {});
  yield* inflate;
  await feeding;
}

/** One changed digit would be another instance, and one changed letter no instance at all. */
async function* unpack(entry: ZipEntry, cursor: Cursor): AsyncIterable<Buffer> {
  const damaged = (why: string) => entryRefusal(entry.path, `is damaged: ${why}`);
  const nameStart = entry.start + LOCAL_HEADER.bytes;
  const header = await cursor.bytes(entry.start, nameStart);
  if (header.toString("latin1", 0, 4) !== LOCAL_HEADER.signature) throw damaged("it has no header");
  const nameEnd = nameStart + header.readUInt16LE(LOCAL_HEADER.nameLengthAt);
  const start = nameEnd + header.readUInt16LE(LOCAL_HEADER.extraLengthAt);
  if (start + entry.packedSize > entry.end) throw damaged("it runs into the next");
  if (asciiOutline(await cursor.bytes(nameStart, nameEnd)) !== entry.outline)
    throw damaged("the two copies of its name differ");

  const packed = cursor.chunks(start, start + entry.packedSize);
  let checksum = 0;
  let size = 0;
  for await (const chunk of entry.isDeflated && entry.packedSize > 0 ? inflated(entry, packed) : packed) {
    checksum = crc32(chunk, checksum);
    size += chunk.length;
    if (size > entry.size) break;
    yield chunk;
  }
  if (checksum !== entry.checksum || size !== entry.size) throw damaged("its size or checksum is wrong");
}

export async function zipEntries(source: ByteSource, tally: Tally, names: EntryNames): Promise<Entry[]> {
  const archive: Archive = { source, isUnchecked: true, unpack };
  const entries: ZipEntry[] = [];
  const links: ZipEntry[] = [];
  const reader = new DirectoryReader(source);
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, source.size, { decodeStrings: false });
    tally.expectEntries(zip.entryCount);
    for await (const record of zip.eachEntry()) {
      const raw = rawName(record);
      const size = record.uncompressedSize;
      tally.count(raw.length, size);
      if (isFolder(record)) {
        names.addFolder(raw);
        continue;
      }
      const path = names.addFile(raw);
      if (record.isEncrypted()) throw entryRefusal(path, `needs a password. ${UNPACK_IT}`);
      if (!record.canDecodeFileData())
        throw entryRefusal(path, `is packed by a method other than deflate. ${UNPACK_IT}`);
      const entry = {
        archive,
        path,
        size,
        start: record.relativeOffsetOfLocalHeader,
        end: source.size,
        outline: asciiOutline(record.fileNameRaw),
        packedSize: record.compressedSize,
        isDeflated: record.isCompressed(),
        checksum: record.crc32,
      };
      entries.push(entry);
      if (typeOf(record) === FILE_TYPE.link) links.push(entry);
    }
    // Tools without Zip64 let the count wrap round at 65,536, and yauzl reads no more entries than it says.
    const following = await reader.bytes(Number(zip.readEntryCursor), DIRECTORY_SIGNATURE.length);
    if (following.toString("latin1") === DIRECTORY_SIGNATURE)
      throw new InputError(`it holds more entries than it says it does. ${UNPACK_IT}`);
  } finally {
    await reader.finish();
  }

  entries.sort((a, b) => a.start - b.start);
  for (let at = 1; at < entries.length; at++) entries[at - 1].end = entries[at].start;
  for await (const [entry, cursor] of alongSpans(source, links)) {
    if (entry.size > SUITE_LIMITS.pathBytes) throw entryRefusal(entry.path, "is a link to a path that is too long");
    tally.countPath(entry.size);
    entry.link = { target: decodeName(await joined(unpack(entry, cursor))), isHard: false };
  }
  return entries;
}
