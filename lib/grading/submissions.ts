/** Reads a download of contestants' files: a folder or archive, as a judge, a course system or a teacher made it. */
import { readdirSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { InputError } from "../common/errors.ts";
import { quoted, warningFor } from "../common/wording.ts";
import { compareNames, folderOf, isClutter } from "../suite/naming.ts";
import { type FileSet, openFiles } from "../suite/source.ts";
import { CMS_SUBMISSION, OutputNames } from "./output-names.ts";
import { aboutContestant, type ContentOf, findOutputs, type Outputs } from "./outputs.ts";
import { type File, type Owner, type OwnFile, sortByOwner } from "./owners.ts";
import { labelOf, type Person } from "./person.ts";
import { ARCHIVE, moodleSignature } from "./signatures.ts";

export interface Submission extends Person, Outputs, Pick<Owner, "entries"> {}

export interface Submissions {
  contestants: Submission[];
  /** The names of the folders that hold contestants. */
  sharedFolders: string[];
  warnings: string[];
  /** Removes what was unpacked. No `diskPath` may be read after it. */
  close(): Promise<void>;
}

interface CaseFacts {
  contentOf?: ContentOf;
  /** The path of the case's key in the suite. */
  keyOf?: (caseName: string) => string | undefined;
}

/** What storing contestants' files did. */
export interface Submitted {
  /** The names of those who were stored. */
  contestants: string[];
  warnings: string[];
}

/** No file of a download answers a case. The message has several lines, and every name in it is safe to print. */
export class NoOutputsError extends InputError {
  override name = "NoOutputsError";

  constructor(path: string, warnings: readonly string[]) {
    const advice =
      "Give one folder or zip for each contestant, holding CASE.out, CASE.ans, CASE.txt or output_CASE.txt";
    super([`${quoted(path)} has no outputs for this suite. ${advice}`, ...warnings.slice(0, 3)].join("\n"));
  }
}

const CMS_HINT =
  "CMS's default file names number the submissions, not the people: export with --filename '{user}/{file}{ext}' --unique";

/** Contestants who handed in an empty folder, which a list of files does not show. */
function emptyFolders(path: string): File[] {
  if (!statSync(path).isDirectory()) return [];
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !isClutter(`${entry.name}/file`))
    .map(({ name }) => ({ path: `${name}/`, diskPath: resolve(path, name) }))
    .filter(({ diskPath }) => readdirSync(diskPath).every(isClutter));
}

/** Puts the contents of each archive in its place. A bad one costs its owner those outputs, and stops nobody else. */
async function unpack(files: OwnFile[], names: OutputNames, opened: FileSet[], warnings: string[]): Promise<OwnFile[]> {
  const lists = [files.filter(({ path }) => !ARCHIVE.test(path))];
  for (const { path, label, diskPath } of files.filter((file) => ARCHIVE.test(file.path))) {
    try {
      const archive = await openFiles(diskPath);
      opened.push(archive);
      warnings.push(...archive.warnings);
      // `line.zip` stands for the folder `line/`, if the suite has one.
      const stem = path.replace(ARCHIVE, "");
      const folder = names.isOutputFolder(basename(stem)) ? `${stem}/` : folderOf(path);
      const source = files.length > 1 ? `${label}/` : "";
      const contents = archive.files.filter((file) => !isClutter(file.path));
      lists.push(
        contents.map((file) => ({ path: folder + file.path, label: source + file.path, diskPath: file.diskPath })),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(error.message.replace(quoted(diskPath), () => quoted(label)));
    }
  }
  return lists.flat();
}

/**
 * The contestants in natural order. The caller must `close` the result.
 *
 * @example
 * const { contestants, close } = await readSubmissions("submissions.zip", ["data/secret/1"]);
 * // [{ name: "team-a", outputs: [{ case: "data/secret/1", diskPath: "…" }], conflicts: [], entries: ["team-a"] }]
 */
export async function readSubmissions(
  path: string,
  caseNames: Iterable<string>,
  { contentOf = () => undefined, keyOf }: CaseFacts = {},
): Promise<Submissions> {
  const names = new OutputNames(caseNames, keyOf);
  const opened = [await openFiles(path)];
  const close = async () => void (await Promise.all(opened.map((each) => each.close())));
  try {
    const files = [...opened[0].files.filter((file) => !isClutter(file.path)), ...emptyFolders(path)];
    const { owners, sharedFolders, unowned } = sortByOwner(files, names, basename(resolve(path)).replace(ARCHIVE, ""));
    const isNumbered = [...unowned, ...owners.flatMap(({ entries }) => entries)].some((file) =>
      CMS_SUBMISSION.test(file),
    );
    const warnings = [
      ...(isNumbered ? [CMS_HINT] : []),
      ...opened[0].warnings,
      ...warningFor("not graded, because it is in no contestant's folder", unowned),
    ];
    const contestants: Submission[] = [];
    owners.sort((a, b) => compareNames(labelOf(a.person), labelOf(b.person)));
    for (const { person, files, entries } of owners) {
      const notes: string[] = [];
      const own = await unpack(files, names, opened, notes);
      if (person.id === undefined && own.some((file) => moodleSignature(file.path)))
        notes.push("this is a whole download from Moodle, so give it to grade by its own path");
      const { warnings: more, ...found } = findOutputs(person, own, names, contentOf);
      contestants.push({ ...person, ...found, entries });
      warnings.push(...[...notes, ...more].map((note) => aboutContestant(person, note)));
    }
    const doubtful = contestants.map(({ name }) => name).filter((name) => names.isOutputFolder(name));
    warnings.push(
      ...warningFor("graded as a contestant, but named like a folder of one contestant's outputs", doubtful),
    );
    if (contestants.every(({ outputs, conflicts }) => outputs.length + conflicts.length === 0))
      throw new NoOutputsError(path, warnings);
    return { contestants, sharedFolders, warnings, close };
  } catch (error) {
    await close();
    throw error;
  }
}
