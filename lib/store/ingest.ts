/** Brings a stored suite in line with a set of files. The command and the function that unpacks archives share it. */
import { createHash } from "node:crypto";
import { InputError } from "../common/errors.ts";
import { quoted, warningFor } from "../common/wording.ts";
import type { Layout } from "../suite/layout.ts";
import type { Bucket, StreamedBody } from "./bucket.ts";
import { inputKey, MAX_KEY_BYTES, md5 } from "./keys.ts";
import { METADATA } from "./records.ts";
import type { Snapshot } from "./snapshot.ts";

/** A file up to this size is sent from memory. */
export const SMALL_FILE_BYTES = 2 ** 18;

/** A file's bytes, or the means to stream them. */
export type FileContent = { size: number; md5: string; metadata?: Record<string, string> } & (
  | { bytes: Buffer }
  | StreamedBody
);

export const contentOf = (bytes: Buffer): FileContent => ({ bytes, size: bytes.length, md5: md5(bytes) });

/** What is stored in place of a file that is over the limit, so that its case gets a result that says so. */
export function standInFor(size: number): FileContent {
  const bytes = Buffer.from(`This stands in for a file of ${size} bytes, which is over the limit.\n`);
  return { ...contentOf(bytes), metadata: { [METADATA.oversize]: String(size) } };
}

export async function hashOf(algorithm: "md5" | "sha256", chunks: AsyncIterable<Buffer> | Buffer[]): Promise<string> {
  const hash = createHash(algorithm);
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}

/** The files to store: keys and scoring files, and instances. */
export function pathsToStore(suite: string, layout: Layout): { sides: string[]; instances: string[] } {
  const sides = [...new Set([...layout.configs, ...layout.cases.flatMap(({ key }) => key ?? [])])];
  const instances = layout.cases.map(({ instance }) => instance);
  const tooLong = [...sides, ...instances].find((path) => Buffer.byteLength(inputKey(suite, path)) > MAX_KEY_BYTES);
  if (tooLong)
    throw new InputError(`${quoted(tooLong)} makes a key longer than S3's ${MAX_KEY_BYTES} bytes: shorten it`);
  return { sides, instances };
}

/** The ETag of a multipart upload is no MD5. The result has a hash of the same bytes, however they came. */
async function isStored(stored: Snapshot, path: string, content: FileContent): Promise<boolean> {
  const file = stored.files.get(path);
  if (!file || file.etag === content.md5) return file !== undefined;
  const at = stored.cases.positionOf(path);
  const hash = at < 0 ? undefined : stored.results.get(at)?.inputHash;
  if (hash === undefined || file.size !== content.size) return false;
  return hash === (await hashOf("sha256", "bytes" in content ? [content.bytes] : content.open()));
}

/** Whether the file had to be sent. `stored` must have each result's `inputHash`. */
export async function storeFile(
  bucket: Bucket,
  stored: Snapshot,
  { path, linkTo }: { path: string; linkTo?: string },
  content: FileContent,
  timeLimit?: number,
): Promise<boolean> {
  if (await isStored(stored, path, content)) return false;
  const metadata = { ...content.metadata };
  if (timeLimit !== undefined) metadata[METADATA.timeLimit] = String(timeLimit);
  if (linkTo !== undefined) metadata[METADATA.link] = "yes";
  const key = inputKey(stored.suite, path);
  await ("bytes" in content ? bucket.put(key, content.bytes, { metadata }) : bucket.putStream(key, content, metadata));
  return true;
}

/** How the stored suite goes beyond the fresh files. */
export function surplus(stored: Layout, fresh: Layout) {
  const byName = new Map(fresh.cases.map((each) => [each.name, each]));
  const removed: string[] = [];
  /** Files that the upload has under another name, as `1.in.gz` for `1.in`. Left in place, they would hide it. */
  const superseded: string[] = [];
  const lacking = stored.configs.filter((path) => !fresh.configs.includes(path));
  for (const { name, instance, key } of stored.cases) {
    const twin = byName.get(name);
    if (!twin) removed.push(name);
    else if (twin.instance !== instance) superseded.push(instance);
    if (twin && key !== null && twin.key !== key) (twin.key === null ? lacking : superseded).push(key);
  }
  const warnings = [
    ...warningFor("these stored cases are not in this upload, and stay until --prune removes them", removed),
    ...warningFor(
      "these stored keys and scoring files are not in this upload, and count until --prune removes them",
      lacking,
    ),
  ];
  return { removed, superseded, warnings };
}
