/** Tells what a file is from its first bytes, whatever it is called. */
import { constants, gunzipSync } from "node:zlib";
import { InputError } from "../../common/errors.ts";
import { type ByteSource, joined, slice } from "./bytes.ts";

export type Format = "zip" | "tar" | "tar.gz" | "other";

/** Deflate expands at most a thousandfold, so this much is safe to unpack in memory. */
const HEAD_BYTES = 8192;

const UNREAD_ARCHIVES = [
  ["Rar!\x1a\x07", "a RAR"],
  ["7z\xbc\xaf\x27\x1c", "a 7-Zip"],
  ["\xfd7zXZ\0", "an xz"],
  ["BZh", "a bzip2"],
  ["\x28\xb5\x2f\xfd", "a Zstandard"],
];

/** A tar header holds the sum of its own bytes, counting that field as spaces. An empty tar is all zeros. */
function isTar(head: Buffer): boolean {
  if (head.length < 512) return false;
  const sum = head.subarray(0, 512).reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 32 : byte), 0);
  const isSummed = sum === Number.parseInt(head.toString("latin1", 148, 156), 8) && head.subarray(0, 512).includes(0);
  return isSummed || sum === 8 * 32 || head.toString("latin1", 257, 262) === "ustar";
}

export async function formatOf(source: ByteSource): Promise<Format> {
  const head = await joined(slice(source, 0, HEAD_BYTES));
  const start = head.toString("latin1", 0, 8);
  if (isTar(head)) return "tar";
  if (start.startsWith("PK")) return "zip";
  if (start.startsWith("\x1f\x8b"))
    return isTar(gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH })) ? "tar.gz" : "other";
  const unread = UNREAD_ARCHIVES.find(([magic]) => start.startsWith(magic));
  if (unread)
    throw new InputError(`it is ${unread[1]} archive. Unpack it and give the folder, or pack it as zip or tar.gz`);
  return "other";
}
