/** The objects under `suites/SUITE/`, by which commands and functions steer the work on a suite. */
import pMap from "p-map";
import type { Bucket } from "./bucket.ts";
import { type BucketReader, IN_FLIGHT, type Listed, listAll, readRecord } from "./bucket-reader.ts";
import { ARCHIVE_RECORD, type Codec, SUITE_RECORD, UPLOAD_RECORD } from "./codecs.ts";
import { listArchives } from "./inputs.ts";
import { controlKeys, isManaged } from "./keys.ts";
import type { ArchiveRecord, Operation, SuiteRecord, UploadRecord } from "./records.ts";
import { SUFFIX } from "./settings.ts";

export interface Control {
  /** The listing of the folder, by key. */
  objects: Map<string, Listed>;
  record: SuiteRecord;
  uploads: (UploadRecord & Listed)[];
  archive: ArchiveRecord | null;
  /** Whether an archive is still to be unpacked. */
  isUnpacking: boolean;
}

/** The newest archive, unless the record says that it, or one that came after it, is dealt with. */
export function archiveDue([newest]: readonly Listed[], record: ArchiveRecord | null): Listed | undefined {
  if (!newest || !record) return newest;
  const { key, etag, modified } = record.source;
  if (key === newest.key && etag === newest.etag && modified === newest.modified)
    return record.state === "unpacking" ? newest : undefined;
  return newest.modified >= modified ? newest : undefined;
}

export async function readControl(bucket: BucketReader, suite: string): Promise<Control> {
  if (!isManaged(suite))
    return { objects: new Map(), record: { ended: [] }, uploads: [], archive: null, isUnpacking: false };
  const keys = controlKeys(suite);
  const [{ objects }, archives] = await Promise.all([listAll(bucket, keys.folder), listArchives(bucket, suite)]);
  const read = async <T>(key: string, codec: Codec<T>) =>
    objects.has(key) ? (await readRecord(bucket, key, codec)).record : null;
  const readUpload = async (object: Listed) => {
    const upload = object.key.endsWith(SUFFIX.upload) ? await read(object.key, UPLOAD_RECORD) : null;
    return upload ? [{ ...upload, ...object }] : [];
  };
  const [record, archive, uploads] = await Promise.all([
    read(keys.record, SUITE_RECORD),
    read(keys.archive, ARCHIVE_RECORD),
    pMap(objects.values(), readUpload, IN_FLIGHT),
  ]);
  const isUnpacking = archiveDue(archives, archive) !== undefined;
  return { objects, record: record ?? { ended: [] }, uploads: uploads.flat(), archive, isUnpacking };
}

/** The operation that is under way. */
export async function readOperation(bucket: BucketReader, suite: string): Promise<Operation | undefined> {
  return (await readRecord(bucket, controlKeys(suite).record, SUITE_RECORD)).record?.operation;
}

export const deletesSuite = (operation?: Operation) => operation?.kind === "delete" && operation.run === undefined;

/**
 * Asks for a new summary, after a change. The flag is only written if it is missing, and the summary's function removes
 * it before it looks. So any number of changes bring one event, and a look that begins after them all.
 */
export async function raiseFlag(bucket: Bucket, suite: string): Promise<void> {
  if (isManaged(suite)) await bucket.put(controlKeys(suite).flag, "", { expected: null });
}
