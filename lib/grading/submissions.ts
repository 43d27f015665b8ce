/** Finds each contestant's output files in a folder or archive that holds one folder or archive for each. */
import { readdirSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { InputError } from "../common/errors.ts";
import { quoted, warningFor } from "../common/wording.ts";
import { compareNames, folderOf, isClutter } from "../suite/naming.ts";
import { type FileSet, openFiles } from "../suite/source.ts";
import { compareMatches, type Match, OutputNames } from "./output-names.ts";

export interface Submission {
  name: string;
  outputs: { case: string; diskPath: string }[];
}

export interface Submissions {
  contestants: Submission[];
  warnings: string[];
  /** Removes what was unpacked. No `diskPath` may be read after it. */
  close(): Promise<void>;
}

/** What storing contestants' files did. */
export interface Submitted {
  /** The names of those who were stored. */
  contestants: string[];
  warnings: string[];
}

interface File {
  path: string;
  diskPath: string;
}

const ARCHIVE = /\.(?:zip|tar|tgz|tar\.gz|rar|7z)$/i;
const COLLECTION = /^(?:submissions?|contestants|teams)$/i;

const topOf = (path: string) => path.split("/", 1)[0];
const below = ({ path, diskPath }: File): File => ({ path: path.slice(path.indexOf("/") + 1), diskPath });
const isLoose = ({ path }: File) => !path.includes("/") && !ARCHIVE.test(path);

/** A lone top folder is either the only contestant or a wrapper around them all. What it holds tells which. */
function withoutEnclosingFolders(files: File[], names: OutputNames, ownName: string): File[] {
  const owned = files.filter((file) => !isLoose(file));
  const top = topOf(owned[0]?.path ?? "");
  if (owned.length === 0 || !owned.every(({ path }) => path.startsWith(`${top}/`))) return files;
  const inside = owned.map(below);
  const answers = ({ path }: File) => ARCHIVE.test(path) || names.match(path) !== undefined;
  const entries = new Set(inside.filter((file) => !isLoose(file) && answers(file)).map(({ path }) => topOf(path)));
  const entrants = [...entries].filter((entry) => !names.isOutputFolder(entry.replace(ARCHIVE, ""))).length;
  const holdsOutputs = inside.some((file) => isLoose(file) && answers(file));
  const isWrapper = top === ownName || COLLECTION.test(top) ? entrants > 0 : entrants > 1 && !holdsOutputs;
  if (!isWrapper) return files;
  return withoutEnclosingFolders([...files.filter(isLoose), ...inside], names, ownName);
}

/** Contestants who handed in an empty folder, which a list of files does not show. */
function emptyFolders(path: string): string[] {
  if (!statSync(path).isDirectory()) return [];
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !isClutter(`${entry.name}/file`))
    .map(({ name }) => name)
    .filter((name) => readdirSync(resolve(path, name)).every(isClutter));
}

function filesByContestant(files: File[], absent: string[]): Map<string, File[]> {
  const byName = new Map<string, File[]>(absent.map((name) => [name, []]));
  for (const file of files) {
    const inFolder = file.path.includes("/");
    const name = inFolder ? topOf(file.path) : file.path.replace(ARCHIVE, "");
    const own = inFolder ? below(file) : file;
    if (!byName.get(name)?.push(own)) byName.set(name, [own]);
  }
  return byName;
}

/** Puts the contents of each archive in its place. A bad one costs its owner those outputs, and stops nobody else. */
async function unpack(files: File[], names: OutputNames, opened: FileSet[], warnings: string[]): Promise<File[]> {
  const lists = [files.filter(({ path }) => !ARCHIVE.test(path))];
  for (const { path, diskPath } of files.filter((file) => ARCHIVE.test(file.path))) {
    try {
      const archive = await openFiles(diskPath);
      opened.push(archive);
      warnings.push(...archive.warnings);
      // `line.zip` stands for the folder `line/`, if the suite has one.
      const stem = path.replace(ARCHIVE, "");
      const folder = names.isOutputFolder(basename(stem)) ? `${stem}/` : folderOf(path);
      const contents = archive.files.filter((file) => !isClutter(file.path));
      lists.push(contents.map((file) => ({ path: folder + file.path, diskPath: file.diskPath })));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(error.message.replace(quoted(diskPath), () => quoted(path)));
    }
  }
  return lists.flat();
}

function matchOutputs(files: File[], names: OutputNames, warnings: string[]): Submission["outputs"] {
  const strays: string[] = [];
  const ambiguous: string[] = [];
  const doubled: string[] = [];
  const matched: (File & Match)[] = [];
  for (const file of files) {
    const match = names.match(file.path);
    if (typeof match === "object") matched.push({ ...file, ...match });
    else (match === "ambiguous" ? ambiguous : strays).push(file.path);
  }
  const chosen = new Map<string, string>();
  for (const file of matched.sort(compareMatches)) {
    if (chosen.has(file.case)) doubled.push(file.path);
    else chosen.set(file.case, file.diskPath);
  }
  warnings.push(
    ...warningFor("not graded, because no case has this name", strays),
    ...warningFor("not graded, because the name fits several cases (add the case's folder)", ambiguous),
    ...warningFor("not graded, because another file answers the same case", doubled),
  );
  if (chosen.size === 0) warnings.push("no outputs, so every case is missing");
  return [...chosen].map(([name, diskPath]) => ({ case: name, diskPath })).sort((a, b) => compareNames(a.case, b.case));
}

/**
 * The contestants in natural order. The caller must `close` the result. Throws `InputError` if no file is an output.
 *
 * @example
 * const { contestants, close } = await readSubmissions("submissions.zip", ["data/secret/1"]);
 * // [{ name: "team-a", outputs: [{ case: "data/secret/1", diskPath: "…" }] }]
 */
export async function readSubmissions(path: string, caseNames: Iterable<string>): Promise<Submissions> {
  const names = new OutputNames(caseNames);
  const opened = [await openFiles(path)];
  const close = async () => void (await Promise.all(opened.map((each) => each.close())));
  try {
    const absent = emptyFolders(path);
    let files: File[] = opened[0].files.filter((file) => !isClutter(file.path));
    if (absent.length === 0)
      files = withoutEnclosingFolders(files, names, basename(resolve(path)).replace(ARCHIVE, ""));
    const loose = files.filter(isLoose).map((file) => file.path);
    const warnings = [
      ...opened[0].warnings,
      ...warningFor("not graded, because it is in no contestant's folder", loose),
    ];
    const owned = files.filter((file) => !isLoose(file));
    const contestants: Submission[] = [];
    for (const [name, own] of [...filesByContestant(owned, absent)].sort(([a], [b]) => compareNames(a, b))) {
      const notes: string[] = [];
      contestants.push({ name, outputs: matchOutputs(await unpack(own, names, opened, notes), names, notes) });
      warnings.push(...notes.map((note) => `contestant ${quoted(name)}: ${note}`));
    }
    const doubtful = contestants.map(({ name }) => name).filter((name) => names.isOutputFolder(name));
    warnings.push(
      ...warningFor("graded as a contestant, but named like a folder of one contestant's outputs", doubtful),
    );
    if (contestants.every(({ outputs }) => outputs.length === 0)) throw noOutputs(path, warnings);
    return { contestants, warnings, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function noOutputs(path: string, warnings: string[]): InputError {
  const advice = "Give one folder or zip for each contestant, holding CASE.out, CASE.ans, CASE.txt or output_CASE.txt";
  return new InputError(
    [`${quoted(path)} has no outputs for this suite. ${advice}`, ...warnings.slice(0, 3)].join("\n"),
  );
}
