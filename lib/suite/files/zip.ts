/** Unpacks a zip. Its whole directory is held to the limits before any byte is unpacked. */
import { closeSync, openSync, readSync } from "node:fs";
import { crc32, inflateRawSync } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { InputError } from "../../common/errors.ts";
import { type Collector, writeChunks } from "./collector.ts";
import { entryPath, entryRefusal, IS_LINK } from "./names.ts";
import type { Tally } from "./tally.ts";

const UNICODE_PATH_FIELD = 0x7075;
const ENTRY_SIGNATURE = "PK\x01\x02";
const FILE_TYPE = { mask: 0o170000, link: 0o120000, folder: 0o040000 };
/** Most entries are a few bytes, and streams would cost them several times what reading them whole does. */
const SMALL_BYTES = 2 ** 16;
const UNPACK_IT = "Unpack it and give the folder";

/**
 * Calls `visit` for each entry in turn, and returns the offset after the last.
 * Entries are not kept: half a million of them would fill the heap.
 */
async function forEachEntry(path: string, visit: (entry: Entry, zip: ZipFile) => unknown): Promise<number> {
  const zip = await yauzl.openPromise(path, { decodeStrings: false, autoClose: false });
  try {
    for await (const entry of zip.eachEntry()) await visit(entry, zip);
    // The published types call it a boolean.
    return Number(zip.readEntryCursor);
  } finally {
    zip.close();
  }
}

/** Windows tools write a name in their code page, and some add its UTF-8 form in an extra field. */
function rawName({ fileNameRaw, extraFields }: Entry): Buffer {
  const unicode = extraFields.find(({ id }) => id === UNICODE_PATH_FIELD)?.data;
  const isCurrent = unicode && unicode.length > 5 && unicode.readUInt32LE(1) === crc32(fileNameRaw);
  return isCurrent ? unicode.subarray(5) : fileNameRaw;
}

const typeOf = (entry: Entry) => (entry.externalFileAttributes >>> 16) & FILE_TYPE.mask;

function isFolder(entry: Entry): boolean {
  const isMarked = typeOf(entry) === FILE_TYPE.folder || /[/\\]$/.test(entry.fileNameRaw.toString("latin1"));
  return isMarked && entry.uncompressedSize === 0;
}

function bytesAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
}

async function survey(path: string, descriptor: number, tally: Tally): Promise<void> {
  const end = await forEachEntry(path, (entry, zip) => {
    const raw = rawName(entry);
    tally.expectEntries(zip.entryCount);
    tally.count(raw.length, entry.uncompressedSize);
    const name = entryPath(raw);
    if (typeOf(entry) === FILE_TYPE.link) throw entryRefusal(name, IS_LINK);
    if (isFolder(entry)) return;
    if (entry.isEncrypted()) throw entryRefusal(name, `needs a password. ${UNPACK_IT}`);
    if (!entry.canDecodeFileData()) throw entryRefusal(name, `is packed by a method other than deflate. ${UNPACK_IT}`);
  });
  // Tools without Zip64 let the count wrap round at 65,536, and yauzl reads no more entries than it says.
  if (bytesAt(descriptor, end, ENTRY_SIGNATURE.length).toString("latin1") === ENTRY_SIGNATURE)
    throw new InputError(`it holds more entries than it says it does. ${UNPACK_IT}`);
}

/** What a name is in any code page. Some tools write its two copies in different ones. */
function asciiOutline(name: Buffer): string {
  return name
    .toString("latin1")
    .replace(/[\x80-\xff]+/g, "?")
    .replaceAll("\\", "/");
}

function readSmall(entry: Entry, descriptor: number, start: number): Buffer {
  const packed = bytesAt(descriptor, start, entry.compressedSize);
  return entry.isCompressed() && packed.length > 0 ? inflateRawSync(packed, { maxOutputLength: SMALL_BYTES }) : packed;
}

/** yauzl checks sizes only. One changed digit would be another instance, and one changed letter no instance at all. */
async function* checked(entry: Entry, zip: ZipFile, descriptor: number, path: string): AsyncIterable<Buffer> {
  const { fileName, fileDataStart } = await zip.readLocalFileHeaderPromise(entry);
  if (asciiOutline(fileName) !== asciiOutline(entry.fileNameRaw))
    throw entryRefusal(path, "is damaged: the two copies of its name differ");
  const isSmall = Math.max(entry.compressedSize, entry.uncompressedSize) <= SMALL_BYTES;
  const chunks = isSmall ? [readSmall(entry, descriptor, fileDataStart)] : await zip.openReadStreamPromise(entry);
  let checksum = 0;
  let size = 0;
  for await (const chunk of chunks) {
    checksum = crc32(chunk, checksum);
    size += chunk.length;
    yield chunk;
  }
  if (checksum !== entry.crc32 || size !== entry.uncompressedSize)
    throw entryRefusal(path, "is damaged: its size or checksum is wrong");
}

export async function unpackZip(path: string, tally: Tally, collector: Collector): Promise<void> {
  const descriptor = openSync(path, "r");
  try {
    await survey(path, descriptor, tally);
    await forEachEntry(path, async (entry, zip) => {
      if (isFolder(entry)) return;
      const file = collector.reserve(rawName(entry), entry.uncompressedSize);
      await writeChunks(file.diskPath, checked(entry, zip, descriptor, file.path));
    });
  } finally {
    closeSync(descriptor);
  }
}
