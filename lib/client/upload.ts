/** Brings a stored suite in line with the user's files. */
import { createHash } from "node:crypto";
import { createReadStream, readFileSync } from "node:fs";
import pMap from "p-map";
import { InputError, messageOf } from "../common/errors.ts";
import { quoted, warningFor } from "../common/wording.ts";
import { LIMITS } from "../problem/limits.ts";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import { listInputs } from "../store/inputs.ts";
import { checkName, inputKey, MAX_KEY_BYTES, md5 } from "../store/keys.ts";
import { CaseSlot } from "../store/publish.ts";
import { METADATA } from "../store/records.ts";
import { checkTimeLimit, LANES } from "../store/settings.ts";
import type { SuiteFile } from "../suite/files/collector.ts";
import { type Layout, readLayout } from "../suite/layout.ts";
import { caseNameOf } from "../suite/naming.ts";
import { openSuite, type Suite } from "../suite/source.ts";
import type { Upload, UploadOptions } from "./types.ts";

/** A file up to this size is sent from memory, which the SDK signs and retries by itself. */
const SMALL_BYTES = 2 ** 18;

/** A small file's bytes. A larger one is only hashed here, and read again if it has to be sent. */
async function examine({
  path,
  diskPath,
  size,
}: SuiteFile): Promise<{ hash: string; bytes?: Buffer; isStandIn?: boolean }> {
  if (size > LIMITS.fileBytes) {
    const bytes = Buffer.from(`This stands in for a file of ${size} bytes, which is over the limit.\n`);
    return { hash: md5(bytes), bytes, isStandIn: true };
  }
  try {
    if (size <= SMALL_BYTES) {
      const bytes = readFileSync(diskPath);
      return { hash: md5(bytes), bytes };
    }
    const hash = createHash("md5");
    for await (const chunk of createReadStream(diskPath)) hash.update(chunk);
    return { hash: hash.digest("hex") };
  } catch (error) {
    throw new InputError(`cannot read ${quoted(path)}: ${messageOf(error)}`);
  }
}

/** Whether the file had to be sent. */
async function send(
  bucket: Bucket,
  key: string,
  file: SuiteFile,
  storedETag: string | undefined,
  metadata: Record<string, string>,
): Promise<boolean> {
  const { hash, bytes, isStandIn } = await examine(file);
  if (hash === storedETag) return false;
  if (bytes)
    await bucket.put(key, bytes, { metadata: isStandIn ? { [METADATA.oversize]: String(file.size) } : metadata });
  else await bucket.putFile(key, file.diskPath, file.size, Buffer.from(hash, "hex"), metadata);
  return true;
}

/** How the stored suite goes beyond the upload. */
function surplus(stored: Layout, fresh: Layout) {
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
  return { removed, superseded, lacking };
}

/** A worker would clear the result too, but on the embedded stack none may be running. */
async function remove(bucket: Bucket, suite: string, path: string): Promise<void> {
  await bucket.delete(inputKey(suite, path));
  const name = caseNameOf(path);
  if (name !== null) await new CaseSlot(bucket, suite, path, name).settle(async (held) => held ?? "leave");
}

async function store(bucket: Bucket, source: Suite, options: UploadOptions): Promise<Upload> {
  const { suite = source.name, prune = false, timeLimit, onProgress } = options;
  checkName("suite", suite);
  const { layout } = source;
  const onDisk = new Map(source.files.map((file) => [file.path, file]));
  // Keys go first, so that whoever sees a new result sees its new key too.
  const sides = new Set([...layout.configs, ...layout.cases.flatMap(({ key }) => key ?? [])]);
  const instances = layout.cases.map(({ instance }) => instance);
  const paths = new Set([...sides, ...instances]);
  const tooLong = [...paths].find((path) => Buffer.byteLength(inputKey(suite, path)) > MAX_KEY_BYTES);
  if (tooLong)
    throw new InputError(`${quoted(tooLong)} makes a key longer than S3's ${MAX_KEY_BYTES} bytes: shorten it`);

  const stored = await listInputs(bucket, suite);
  const { removed, superseded, lacking } = surplus(readLayout([...stored.keys()]), layout);
  const metadata: Record<string, string> = timeLimit === undefined ? {} : { [METADATA.timeLimit]: String(timeLimit) };
  let done = 0;
  let uploaded = 0;
  const sendOne = async (path: string) => {
    if (await send(bucket, inputKey(suite, path), onDisk.get(path) as SuiteFile, stored.get(path)?.etag, metadata))
      uploaded++;
    onProgress?.(++done, paths.size);
  };
  await pMap(sides, sendOne, IN_FLIGHT);
  await pMap(instances, sendOne, IN_FLIGHT);
  // Nothing is removed until all is sent, so an upload that is cut off loses no case.
  const unwanted = (prune ? [...stored.keys()] : superseded).filter((path) => !paths.has(path));
  await pMap(unwanted, (path) => remove(bucket, suite, path), IN_FLIGHT);

  const kept = prune
    ? []
    : [
        ...warningFor("these stored cases are not in this upload, and stay until --prune removes them", removed),
        ...warningFor(
          "these stored keys and scoring files are not in this upload, and count until --prune removes them",
          lacking,
        ),
      ];
  return {
    suite,
    layout: layout.kind,
    cases: layout.cases.length,
    uploaded,
    unchanged: paths.size - uploaded,
    removed,
    pruned: prune,
    passedOver: layout.passedOver,
    warnings: [...source.warnings, ...layout.warnings, ...kept],
  };
}

export async function upload(bucket: Bucket, path: string, options: UploadOptions): Promise<Upload> {
  if (options.timeLimit !== undefined) checkTimeLimit(options.timeLimit, LANES.uploads, "an upload");
  const source = await openSuite(path);
  return store(bucket, source, options).finally(source.close);
}
