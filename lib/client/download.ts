/** Writes results into a folder: each answer where the suite's layout has its key, each route under `routes/`. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import pMap from "p-map";
import { InputError, messageOf } from "../common/errors.ts";
import { jsonPieces } from "../common/json-pieces.ts";
import { warningFor } from "../common/wording.ts";
import type { BucketReader } from "../store/bucket-reader.ts";
import { parseJson } from "../store/codecs.ts";
import { answerText, FORMAT } from "../store/records.ts";
import { routeOf } from "./routes.ts";
import type { CaseResult, SuiteResults } from "./types.ts";

const INDEX = "results.json";
/** Faults that one case's name causes. Any other, such as a full disk, ends the download. */
const NAME_FAULTS = ["ENAMETOOLONG", "EISDIR", "ENOTDIR", "EEXIST", "EINVAL", "EILSEQ", "ERR_INVALID_ARG_VALUE"];

export const routePath = (name: string) => `routes/${name}.route`;

function textOf(path: string): string | null {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return null;
  }
}

/** Null for a path that would lead out of the folder, as a backslash can on Windows. */
function within(root: string, path: string): string | null {
  const place = resolve(root, `./${path}`);
  return place.startsWith(root.endsWith(sep) ? root : root + sep) ? place : null;
}

/** Removes what the last download of this suite wrote and this one will not. An answer that was edited since stays. */
function removeOutdated(root: string, { suite, cases }: SuiteResults): void {
  const last = parseJson(textOf(resolve(root, INDEX)) ?? "") as Partial<SuiteResults> | null;
  if (last?.suite !== suite || !Array.isArray(last.cases)) return;
  const answered = new Set(cases.filter((each) => answerText(each) !== null).map(({ keyPath }) => keyPath));
  const routed = new Set(cases.filter(({ time }) => time !== null).map(({ name }) => name));
  for (const old of last.cases) {
    const answer = answered.has(old.keyPath) ? null : within(root, old.keyPath);
    if (answer && answerText(old) !== null && textOf(answer) === answerText(old)) rmSync(answer);
    const route = old.time === null || routed.has(old.name) ? null : within(root, routePath(old.name));
    if (route && textOf(route) !== null) rmSync(route);
  }
}

export async function download(bucket: BucketReader, results: SuiteResults, folder: string): Promise<string[]> {
  const root = resolve(folder);
  const made = new Set<string>();
  const unwritten = new Set<string>();
  const write = async (name: string, path: string, put: (place: string) => unknown) => {
    const place = within(root, path);
    if (place === null) return void unwritten.add(name);
    try {
      if (!made.has(dirname(place))) mkdirSync(dirname(place), { recursive: true });
      made.add(dirname(place));
      await put(place);
    } catch (error) {
      if (!NAME_FAULTS.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      unwritten.add(name);
    }
  };
  const writeCase = async (result: CaseResult) => {
    const { name, keyPath, routeText } = result;
    const answer = answerText(result);
    if (answer !== null) await write(name, keyPath, (place) => writeFileSync(place, answer));
    if (routeText !== undefined) return write(name, routePath(name), (place) => writeFileSync(place, routeText));
    const route = await routeOf(bucket, result);
    if (route) await write(name, routePath(name), (place) => writeFile(place, route));
  };

  try {
    mkdirSync(root, { recursive: true });
    removeOutdated(root, results);
    await writeFile(resolve(root, INDEX), jsonPieces({ format: FORMAT, ...results }));
    await pMap(results.cases, writeCase, { concurrency: 8 });
  } catch (error) {
    // A fault of the network has a system call too, but no path.
    const { path, code } = error as NodeJS.ErrnoException;
    throw path || code === "ENOSPC" ? new InputError(`cannot write into ${folder}: ${messageOf(error)}`) : error;
  }
  return warningFor(`these cases' names make no file here, so they are only in ${INDEX}`, [...unwritten]);
}
