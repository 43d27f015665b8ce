/** Brings a stored suite in line with the user's files. */
import { createReadStream, readFileSync } from "node:fs";
import pMap from "p-map";
import { InputError, messageOf } from "../common/errors.ts";
import { quoted } from "../common/wording.ts";
import { LIMITS } from "../problem/limits.ts";
import { backUpEvents } from "../runs/transitions.ts";
import { DEFAULT_TIME_LIMIT } from "../solver/solve.ts";
import type { Backend } from "../store/backend.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import { readControl } from "../store/control.ts";
import {
  contentOf,
  type FileContent,
  hashOf,
  pathsToStore,
  SMALL_FILE_BYTES,
  standInFor,
  storeFile,
  surplus,
} from "../store/ingest.ts";
import { checkName, inputKey } from "../store/keys.ts";
import { gainsBy } from "../store/records.ts";
import { checkTimeLimit, LANES } from "../store/settings.ts";
import { Snapshot } from "../store/snapshot.ts";
import { StoredFiles } from "../store/stored-files.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { TaskOf } from "../store/tasks.ts";
import type { SuiteFile } from "../suite/files/collector.ts";
import { caseNameOf } from "../suite/naming.ts";
import { openSuite, type Suite } from "../suite/source.ts";
import type { Upload, UploadOptions } from "./types.ts";
import { asUpload, type Sent } from "./upload-record.ts";

/** A large file is only hashed here, and read again if it has to be sent. */
async function examine({ path, diskPath, size }: SuiteFile): Promise<FileContent> {
  if (size > LIMITS.fileBytes) return standInFor(size);
  const open = () => createReadStream(diskPath, { end: size - 1 });
  try {
    if (size <= SMALL_FILE_BYTES) return contentOf(readFileSync(diskPath));
    return { size, md5: await hashOf("md5", open()), open };
  } catch (error) {
    throw new InputError(`cannot read ${quoted(path)}: ${messageOf(error)}`);
  }
}

/** The unchanged instances that `timeLimit` may prove: those that a shorter one did not, or may yet not. */
async function worthAgain({ bucket }: Backend, stored: Snapshot, paths: string[], timeLimit: number) {
  if (paths.length === 0) return [];
  const { uploads } = await readControl(bucket, stored.suite);
  const mayBeShorter = Math.min(DEFAULT_TIME_LIMIT, ...uploads.map((upload) => upload.timeLimit)) < timeLimit;
  return paths.filter((path) => {
    const at = stored.cases.positionOf(path);
    const result = at < 0 ? null : stored.results.get(at);
    return result ? gainsBy(result, timeLimit) : mayBeShorter;
  });
}

async function send(backend: Backend, source: Suite, suite: string, options: UploadOptions): Promise<Sent<Upload>> {
  const { bucket, queues } = backend;
  const { prune = false, timeLimit, onProgress } = options;
  const { layout } = source;
  const onDisk = new Map(source.files.map((file) => [file.path, file]));
  const { sides, instances } = pathsToStore(suite, layout);
  const paths = new Set([...sides, ...instances]);
  const stored = await Snapshot.take(new SuiteIndex(bucket, suite), ["inputHash", "timeLimit"]);
  const sent = new Set<string>();
  let done = 0;
  const sendOne = async (path: string) => {
    const file = onDisk.get(path) as SuiteFile;
    if (await storeFile(bucket, stored, file, await examine(file), timeLimit)) sent.add(path);
    onProgress?.(++done, paths.size);
  };
  // Keys go first, so that whoever sees a new result sees its new key too.
  await pMap(sides, sendOne, IN_FLIGHT);
  await pMap(instances, sendOne, IN_FLIGHT);
  // Nothing is removed until all is sent, so an upload that is cut off loses no case.
  const { removed, superseded, warnings } = surplus(stored.layout(), layout);
  const unwanted = (prune ? [...stored.files.paths] : superseded).filter((path) => !paths.has(path));
  await bucket.deleteAll(unwanted.map((path) => inputKey(suite, path)));

  const limit = timeLimit ?? DEFAULT_TIME_LIMIT;
  const unchanged = instances.filter((path) => !sent.has(path));
  const again = await worthAgain(backend, stored, unchanged, limit);
  const taskFor = (path: string): TaskOf<"solve"> => ({ kind: "solve", suite, path, again: true });
  await queues.send(again.map((path) => ({ ...taskFor(path), timeLimit: limit })));
  await backUpEvents(backend, suite, () =>
    [...sent, ...unwanted].filter((path) => caseNameOf(path) !== null).map(taskFor),
  );
  const value = {
    suite,
    layout: layout.kind,
    cases: layout.cases.length,
    uploaded: sent.size,
    unchanged: paths.size - sent.size,
    solvedAgain: again.length,
    removed,
    pruned: prune,
    passedOver: layout.passedOver,
    warnings: [...source.warnings, ...layout.warnings, ...(prune ? [] : warnings)],
  };
  const isIntact = async () => {
    const { files } = await StoredFiles.list(new SuiteIndex(bucket, suite));
    return [...paths].every((path) => files.positionOf(path) >= 0);
  };
  return { value, again, isIntact };
}

export async function upload(backend: Backend, path: string, options: UploadOptions): Promise<Upload> {
  const { timeLimit = DEFAULT_TIME_LIMIT } = options;
  checkTimeLimit(timeLimit, LANES.uploads, "an upload");
  const source = await openSuite(path);
  try {
    const { suite = source.name } = options;
    checkName("suite", suite);
    const done = await asUpload(backend.bucket, suite, timeLimit, () => send(backend, source, suite, options));
    await backUpEvents(backend, suite, () => [{ kind: "summarize", suite }]);
    return done;
  } finally {
    await source.close();
  }
}
