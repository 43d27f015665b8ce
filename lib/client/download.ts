/** Writes results into a folder: each answer where the suite's layout has its key, each route under `routes/`. */
import { existsSync, mkdirSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import pMap from "p-map";
import { InputError, messageOf } from "../common/errors.ts";
import { jsonPieces } from "../common/json-pieces.ts";
import { quoted, warningFor } from "../common/wording.ts";
import { readClaim } from "../grading/verdict.ts";
import type { BucketReader } from "../store/bucket-reader.ts";
import { parseJson } from "../store/codecs.ts";
import { answerText, FORMAT } from "../store/records.ts";
import { bytesOf, type Created, DownloadFolder, type Replaced } from "./download-folder.ts";
import { routeOf } from "./routes.ts";
import type { CaseResult, DownloadOptions, SuiteResults } from "./types.ts";

const INDEX = "results.json";
/** Faults that one case's name causes. Any other, such as a full disk, ends the download. */
const NAME_FAULTS = ["ENAMETOOLONG", "EISDIR", "ENOTDIR", "EEXIST", "EINVAL", "EILSEQ", "ERR_INVALID_ARG_VALUE"];

/** The first release did not note which files it created. */
type Index = SuiteResults & { format: number; created?: Created; replaced?: Replaced[] };

function indexIn(bytes: Buffer | null): Index | null {
  try {
    const index = parseJson(bytes?.toString() ?? "") as Index | null;
    return index?.format === FORMAT && Array.isArray(index.cases) ? index : null;
  } catch {
    return null;
  }
}

/** A suite may have a folder `unproven/` of its own, with proven answers in it. */
function unprovenFolder(cases: readonly CaseResult[]): string {
  const taken = new Set(cases.map(({ keyPath }) => keyPath.split("/")[0].toLowerCase()));
  let name = "unproven";
  for (let number = 2; taken.has(name); number++) name = `unproven-${number}`;
  return name;
}

/** Answers that the last download wrote or confirmed, that no longer hold, and that it may not remove. */
function staleAnswers(folder: DownloadFolder, last: Index | null, { cases }: SuiteResults): string[] {
  const answered = new Set(cases.filter((each) => answerText(each) !== null).map(({ keyPath }) => keyPath));
  const paths = (last?.cases ?? []).filter((each) => answerText(each) !== null).map(({ keyPath }) => keyPath);
  return paths.filter((path) => !answered.has(path) && existsSync(folder.placeOf(path) ?? ""));
}

async function writeAll(bucket: BucketReader, results: SuiteResults, root: string, options: DownloadOptions) {
  mkdirSync(root, { recursive: true });
  const held = bytesOf(resolve(root, INDEX));
  const index = indexIn(held);
  const last = index?.suite === results.suite ? index : null;
  const folder = new DownloadFolder(root, new Map(Object.entries(last?.created ?? {})));
  const unproven = options.unproven ? unprovenFolder(results.cases) : null;
  const unwritten = new Set<string>();
  const keys = new Map<string, string>();
  const write = (name: string, path: string, content: string | Buffer, kind: "answer" | "other") => {
    try {
      const old = folder.write(path, Buffer.from(content), kind);
      if (old && kind === "answer") keys.set(path, `${readClaim(old) ?? "not a number"}, and is now ${content}`.trim());
    } catch (error) {
      if (!NAME_FAULTS.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      unwritten.add(name);
    }
  };
  const writeCase = async (result: CaseResult) => {
    const { name, keyPath, routeText, time } = result;
    const answer = answerText(result);
    if (answer !== null) write(name, keyPath, answer, "answer");
    else if (unproven !== null && time !== null) write(name, `${unproven}/${keyPath}`, `${time}\n`, "other");
    const route = routeText ?? (await routeOf(bucket, result));
    if (route === null) return;
    write(
      name,
      `routes/${name}.route`,
      typeof route === "string" ? route : await buffer(Readable.from(route)),
      "other",
    );
  };
  await pMap(results.cases, writeCase, { concurrency: 4 });
  if (options.partial) folder.keepEarlier();
  else folder.removeOutdated();
  if (held && !index) folder.keep(INDEX, held);
  const { created, replaced } = folder;
  const fresh: Index = { format: FORMAT, ...results, created: Object.fromEntries(created), replaced };
  await writeFile(resolve(root, INDEX), jsonPieces(fresh));

  const routeless = results.cases.filter(({ status }) => unproven !== null && status === "unknown");
  return [
    ...replaced.map(({ path, keptAs }) => {
      const what = keys.has(path) ? `the key ${quoted(path)}, which was ${keys.get(path)}` : quoted(path);
      return `replaced ${what}; the old file is ${quoted(keptAs)}`;
    }),
    ...warningFor(
      "these are no longer proven, and stay because no download is known to have created them",
      options.partial ? [] : staleAnswers(folder, last, results),
    ),
    ...warningFor(`these cases' names make no file here, so they are only in ${INDEX}`, [...unwritten]),
    ...warningFor(
      "no route is known for these cases, so they have no time",
      routeless.map(({ name }) => name),
    ),
  ];
}

export async function download(
  bucket: BucketReader,
  results: SuiteResults,
  folder: string,
  options: DownloadOptions,
): Promise<string[]> {
  try {
    return await writeAll(bucket, results, resolve(folder), options);
  } catch (error) {
    // A fault of the network has a system call too, but no path.
    const { path, code } = error as NodeJS.ErrnoException;
    throw path || code === "ENOSPC" ? new InputError(`cannot write into ${folder}: ${messageOf(error)}`) : error;
  }
}
