/** The one way in for a streamed file: unpacks gzip, refuses other binary files, decodes, and bounds the size. */
import { InputError, messageOf } from "../common/errors.ts";
import { grouped } from "../common/text.ts";
import { binaryKind, HEAD_BYTES } from "./file-kind.ts";
import { PlainText } from "./plain-text.ts";

/** A file's bytes in chunks of any size. A source may reuse its buffer once the next chunk is asked for. */
export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export function tooLarge(maxBytes: number): InputError {
  return new InputError(`the file is larger than the limit of ${grouped(maxBytes / 2 ** 20)} MiB`);
}

/** The same bytes, with the first chunk long enough to tell the file's kind. There is always a first chunk. */
async function* withHead(source: ByteSource, maxBytes: number): AsyncGenerator<Buffer, void> {
  let head: Buffer | null = Buffer.alloc(0);
  let size = 0;
  for await (const { buffer, byteOffset, length } of source) {
    size += length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    const chunk = Buffer.from(buffer, byteOffset, length);
    if (head === null || (head.length === 0 && length >= HEAD_BYTES)) {
      head = null;
      yield chunk;
    } else {
      head = Buffer.concat([head, chunk]);
      if (head.length < HEAD_BYTES) continue;
      yield head;
      head = null;
    }
  }
  if (head !== null) yield head;
}

async function* gunzipped(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const [{ createGunzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  async function* copies() {
    yield Buffer.from(head);
    for await (const chunk of rest) yield Buffer.from(chunk);
  }
  try {
    // The pipeline hands any failure to its last stream, which throws it here.
    yield* pipeline(copies(), createGunzip({ chunkSize: 2 ** 16 }), () => {});
  } catch (error) {
    // A fault of the source, such as a cut connection, is not the file's.
    if (!(error as NodeJS.ErrnoException).code?.startsWith("Z_")) throw error;
    throw new InputError(`the gzip file is damaged or cut short (${messageOf(error)})`);
  }
}

/** Calls `take` with each chunk of the file as `PlainText` gives it. */
export async function readText(
  source: ByteSource,
  maxBytes: number,
  take: (text: Buffer) => void,
  mayUnpack = true,
): Promise<void> {
  const chunks = withHead(source, maxBytes);
  try {
    const head = (await chunks.next()).value as Buffer;
    const kind = binaryKind(head);
    if (kind === "gzip file" && mayUnpack) return await readText(gunzipped(head, chunks), maxBytes, take, false);
    if (kind) {
      const hint = kind.endsWith("archive") ? ": unpack it, or give a whole suite to `run`" : "";
      throw new InputError(`the file is a ${kind}, not text${hint}`);
    }
    const text = new PlainText(head);
    take(text.push(head));
    for await (const chunk of chunks) take(text.push(chunk));
    take(text.finish());
  } finally {
    await chunks.return();
  }
}
