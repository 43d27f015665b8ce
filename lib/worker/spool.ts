/** Holds one file of an archive while it is sent: in memory if it is small, else on disk, so that it can be sent again. */
import { createHash } from "node:crypto";
import { open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { LIMITS } from "../problem/limits.ts";
import { contentOf, type FileContent, SMALL_FILE_BYTES, standInFor } from "../store/ingest.ts";

const CHUNK_BYTES = 2 ** 18;

export type Spooled = FileContent & { close?(): Promise<void> };

export async function spool(bytes: AsyncIterable<Buffer>, size: number): Promise<Spooled> {
  if (size <= SMALL_FILE_BYTES) return contentOf(await buffer(bytes));
  if (size > LIMITS.fileBytes) {
    for await (const _ of bytes);
    return standInFor(size);
  }
  const path = join(tmpdir(), `electric-mail-${crypto.randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  try {
    // It lives on without a name, so a function that is killed leaves nothing on the disk.
    await rm(path);
    const hash = createHash("md5");
    for await (const chunk of bytes) {
      hash.update(chunk);
      await file.appendFile(chunk);
    }
    async function* chunks() {
      for (let position = 0; position < size; position += CHUNK_BYTES) {
        const { buffer, bytesRead } = await file.read({ buffer: Buffer.allocUnsafe(CHUNK_BYTES), position });
        yield buffer.subarray(0, bytesRead);
      }
    }
    const reopen = () => Readable.from(chunks(), { objectMode: false });
    return { size, md5: hash.digest("hex"), open: reopen, close: () => file.close() };
  } catch (error) {
    await file.close();
    throw error;
  }
}
