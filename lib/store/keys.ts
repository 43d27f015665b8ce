/** Where everything lives in the bucket. */
import { createHash } from "node:crypto";
import { InputError } from "../common/errors.ts";
import { PREFIX, SUFFIX } from "./settings.ts";

export const MAX_KEY_BYTES = 1024;
const MAX_NAME_BYTES = 200;

/** Files put straight under `inputs/` are solved too, as the suite with the empty name. */
export const LOOSE_SUITE = "";

export const sha256 = (data: string | Uint8Array) => createHash("sha256").update(data).digest("hex");

/** What S3 gives as the ETag of a small object that is not under KMS. */
export const md5 = (data: string | Uint8Array) => createHash("md5").update(data).digest("hex");

/** A key that would pass S3's limit keeps its start and ends in a hash, so that every input can have a result. */
export function fitted(folder: string, name: string, extension: string): string {
  const key = folder + name + extension;
  if (Buffer.byteLength(key) <= MAX_KEY_BYTES) return key;
  const tail = `~${sha256(key).slice(0, 32)}${extension}`;
  const start = Buffer.from(key).toString("utf8", 0, MAX_KEY_BYTES - tail.length);
  return start.replace(/\ufffd+$/, "") + tail;
}

/**
 * Finds which of `count` names a key of the form `fitted(folder, name, extension)` is for, or gives -1. `find` looks up a
 * name that stands whole in its key. Only the few that may have been cut are held. A character takes at most 3 bytes.
 */
export function keyReader(
  [folder, extension]: [string, string],
  count: number,
  nameAt: (at: number) => string,
  find: (name: string) => number,
): (key: string) => number {
  const longest = MAX_KEY_BYTES / 3 - folder.length - extension.length;
  const cut = new Map<string, number>();
  for (let at = 0; at < count; at++)
    if (nameAt(at).length > longest) cut.set(fitted(folder, nameAt(at), extension), at);
  return (key) => cut.get(key) ?? (key.endsWith(extension) ? find(key.slice(folder.length, -extension.length)) : -1);
}

export function suiteFolder(prefix: keyof typeof PREFIX, suite: string): string {
  return suite === LOOSE_SUITE ? PREFIX[prefix] : `${PREFIX[prefix]}${suite}/`;
}

export const inputKey = (suite: string, path: string) => suiteFolder("inputs", suite) + path;
export const resultKey = (suite: string, name: string) => fitted(suiteFolder("results", suite), name, ".json");
export const answerKey = (suite: string, name: string) => fitted(suiteFolder("answers", suite), name, ".out");
export const failureKey = (suite: string, path: string) => fitted(suiteFolder("failures", suite), path, ".json");
/** Named by content, so a route is never overwritten while an earlier result still points to it. */
export const routeKey = (suite: string, hash: string) => fitted(suiteFolder("routes", suite), hash, ".route.gz");
export const submissionKey = (suite: string, name: string) =>
  fitted(suiteFolder("submissions", suite), sha256(name).slice(0, 32), ".json");

export const summaryKey = (suite: string) => `${PREFIX.summaries}${suite}.json`;
export const indexFolder = (suite: string) => `${PREFIX.index}${suite}/`;

/** The keys by which commands and functions steer the work on a suite. One listing of `folder` shows them all. */
export function controlKeys(suite: string) {
  const folder = `${PREFIX.suites}${suite}/`;
  return {
    folder,
    record: folder + SUFFIX.record,
    flag: folder + SUFFIX.flag,
    archive: `${folder}archive.json`,
    retried: `${folder}retried.json`,
    upload: (id: string) => `${folder}uploads/${id}${SUFFIX.upload}`,
    done: `${folder}done/`,
    donePage: (operation: string, page: number) => `${folder}done/${operation}/${page}.json`,
  };
}

/** Loose files, and a suite whose name leaves no room in a key, are solved but have no index, summary or runs. */
export const isManaged = (suite: string) => suite !== LOOSE_SUITE && Buffer.byteLength(suite) <= MAX_NAME_BYTES;

/** The suite that an archive straight under `inputs/` becomes, or null if the file is no such archive. */
export function suiteOfArchive(file: string): string | null {
  const name = /^([^/.][^/]*?)\.(?:zip|tgz|tar\.gz)$/i.exec(file)?.[1];
  return name !== undefined && isManaged(name) ? name : null;
}

/** Keys in events and listings are form-encoded. */
export function decodeKey(encoded: string): string {
  return decodeURIComponent(encoded.replaceAll("+", " "));
}

export function splitInputKey(key: string): { suite: string; path: string } | null {
  if (!key.startsWith(PREFIX.inputs)) return null;
  const rest = key.slice(PREFIX.inputs.length);
  const slash = rest.indexOf("/");
  return slash <= 0 ? { suite: LOOSE_SUITE, path: rest } : { suite: rest.slice(0, slash), path: rest.slice(slash + 1) };
}

export const runsFolder = (suite: string) => `${PREFIX.runs}${suite}/`;

/**
 * What a run keeps for a case: its result, a mark that it was given up, a mark that it had left the suite by its turn,
 * or the result that applying the run replaced.
 */
export type RunPart = "results" | "failures" | "removed" | "before";

/** The keys of one regrade. Its cases go by the path of their instance. */
export function runKeys(suite: string, run: string) {
  const folder = `${runsFolder(suite)}${run}/`;
  return {
    folder,
    manifest: folder + SUFFIX.manifest,
    plan: `${folder}plan/`,
    page: (page: number) => `${folder}plan/${String(page).padStart(6, "0")}.json`,
    planFailure: `${folder}failures/plan`,
    part: (part: RunPart) => `${folder}${part}/`,
    of: (part: RunPart, path: string) => fitted(`${folder}${part}/`, path, ".json"),
  };
}

/** The name of a suite or run is one segment of a key. */
export function checkName(what: "suite" | "run", name: string): void {
  const refuse = (why: string) => new InputError(`"${name}" cannot name a ${what}: ${why}`);
  if (name === "" || name === "." || name === "..") throw refuse("it is empty or only dots");
  if (/[/\\\p{Cc}\p{Cs}]/u.test(name)) throw refuse("it has a slash or a control character");
  if (Buffer.byteLength(name) > MAX_NAME_BYTES) throw refuse(`it is longer than ${MAX_NAME_BYTES} bytes`);
}
