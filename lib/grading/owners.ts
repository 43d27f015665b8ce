/** Sorts the files of a download by contestant, going by their paths alone. O(files × depth²). */
import { basename } from "node:path";
import type { OutputNames } from "./output-names.ts";
import { identityOf, type Person } from "./person.ts";
import {
  ARCHIVE,
  canvasSignature,
  dashedSignature,
  isCommonWord,
  isFullName,
  joinedSignature,
  moodleSignature,
  type Signature,
} from "./signatures.ts";

/** An empty folder is a file whose path ends in a slash. */
export interface File {
  path: string;
  diskPath: string;
}

export interface OwnFile extends File {
  /** What to call it in a message. Its `path` has lost the owner's name, and may be another file's too. */
  label: string;
}

export interface Owner {
  person: Person;
  files: OwnFile[];
  /** The folders, archives and files that are this contestant's, without an archive's extension. */
  entries: string[];
}

export interface Owners {
  owners: Owner[];
  /** The names of the folders that hold contestants. */
  sharedFolders: string[];
  unowned: string[];
}

/** A file, or a folder with the files below it. */
interface Entry {
  name: string;
  isFolder: boolean;
  files: File[];
}

const COLLECTION = /^(?:submissions?|contestants|teams)$/i;

const holdsFiles = ({ name, isFolder }: Entry) => isFolder || ARCHIVE.test(name);
const stemOf = ({ name, isFolder }: Entry) => (isFolder ? name : name.replace(ARCHIVE, ""));

function entriesOf(files: readonly File[]): Entry[] {
  const entries = new Map<string, Entry>();
  for (const { path, diskPath } of files) {
    if (path === "") continue;
    const slash = path.indexOf("/");
    const name = slash < 0 ? path : path.slice(0, slash);
    const entry = entries.get(name) ?? { name, isFolder: slash >= 0, files: [] };
    entries.set(name, entry);
    entry.files.push({ path: path.slice(slash + 1), diskPath });
  }
  return [...entries.values()];
}

class Sorter {
  readonly owners = new Map<string, Owner>();
  readonly sharedFolders: string[] = [];
  readonly unowned: string[] = [];

  constructor(
    private readonly names: OutputNames,
    private readonly ownName: string,
  ) {}

  /** Takes the files of a folder that holds contestants. */
  sort(files: readonly File[], above = ""): void {
    const entries = entriesOf(files);
    const signatures = this.signaturesOf(entries);
    const unsigned = entries.filter((entry) => holdsFiles(entry) && !signatures.has(entry));
    const folders = unsigned.filter(({ isFolder }) => isFolder);
    const shared = new Set(this.sharedAmong(folders, unsigned.length === 1 && signatures.size === 0));
    for (const entry of entries) {
      const signature = signatures.get(entry);
      if (shared.has(entry)) {
        this.sharedFolders.push(entry.name);
        this.sort(entry.files, `${above}${entry.name}/`);
      } else if (signature) this.give(entry, signature);
      else if (holdsFiles(entry)) this.give(entry, { person: { name: stemOf(entry) }, rest: entry.name });
      else this.unowned.push(above + entry.name);
    }
  }

  private give(entry: Entry, { person, rest }: Signature): void {
    const owner = this.owners.get(identityOf(person)) ?? { person, files: [], entries: [] };
    this.owners.set(identityOf(person), owner);
    if (person.late) owner.person = person;
    owner.entries.push(stemOf(entry));
    for (const { path, diskPath } of entry.files) {
      if (!entry.isFolder) owner.files.push({ path: rest, label: entry.name, diskPath });
      else if (path !== "") owner.files.push({ path, label: path, diskPath });
    }
  }

  private signatureOf(name: string, isFolder: boolean): Signature | undefined {
    const bySystem = moodleSignature(name) ?? canvasSignature(name, this.names);
    if (bySystem || isFolder) return bySystem;
    return dashedSignature(name, this.names);
  }

  private signaturesOf(entries: readonly Entry[]): Map<Entry, Signature> {
    const signatures = new Map<Entry, Signature>();
    const joined = new Map<Entry, Signature>();
    for (const entry of entries) {
      const signature = this.signatureOf(entry.name, entry.isFolder);
      const weak = signature || entry.isFolder ? undefined : joinedSignature(entry.name, this.names);
      if (signature) signatures.set(entry, signature);
      if (weak) joined.set(entry, weak);
    }
    // In `a_2024_101_hw.zip` and `b_2024_101_hw.zip` the number is no user's.
    const canvas = [...signatures.values()].map(({ person }) => person).filter(({ system }) => system === "canvas");
    const nameOf = new Map(canvas.map(({ id, name }) => [id, name]));
    const falseIds = new Set(canvas.filter(({ id, name }) => nameOf.get(id) !== name).map(identityOf));
    for (const [entry, { person }] of signatures) if (falseIds.has(identityOf(person))) signatures.delete(entry);

    const isConvention =
      !entries.some(holdsFiles) && new Set([...joined.values()].map(({ person }) => person.name)).size > 1;
    for (const [entry, weak] of joined) if (isConvention || isFullName(weak.person.name)) signatures.set(entry, weak);

    // People type their name anew for each file. A folder's spelling comes first.
    const spellings = new Map(entries.filter(holdsFiles).map((entry) => [typed(stemOf(entry)), stemOf(entry)]));
    for (const { person } of signatures.values()) {
      if (person.id !== undefined) continue;
      person.name = spellings.get(typed(person.name)) ?? person.name;
      spellings.set(typed(person.name), person.name);
    }
    return signatures;
  }

  /** Of folders whose own name has no signature, those that hold contestants and are not one. */
  private sharedAmong(folders: readonly Entry[], isLone: boolean): Entry[] {
    const surveys = folders.map((folder) => this.survey(folder));
    const isClass = ({ people, signed, plain }: (typeof surveys)[number], least: number) =>
      people >= least && signed > plain;
    const least = isLone || surveys.some((survey) => isClass(survey, 2)) ? 1 : 2;
    return folders.filter((folder, at) => {
      const { fromMoodle, signers, plain } = surveys[at];
      if (fromMoodle || isClass(surveys[at], least)) return true;
      if (plain === 0 && signers > 1 && isCommonWord(folder.name)) return true;
      const isCollection = folder.name === this.ownName || COLLECTION.test(folder.name);
      return isLone && ((plain === 0 && signers > (isCollection ? 0 : 1)) || this.isWrapper(folder, isCollection));
    });
  }

  /** Counts a folder's signed files and plain outputs, the signers, and those of them who surely are people. */
  private survey({ files }: Entry) {
    const signers: Person[] = [];
    let plain = 0;
    for (const { path } of files) {
      const segments = path.split("/");
      const file = segments.pop() as string;
      const signature =
        segments.map((folder) => this.signatureOf(folder, true)).find(Boolean) ??
        this.signatureOf(file, false) ??
        joinedSignature(file, this.names);
      if (signature) signers.push(signature.person);
      else if (this.isOutput(path)) plain++;
    }
    const count = (persons: Person[]) => new Set(persons.map(({ name }) => typed(name))).size;
    return {
      fromMoodle: signers.some(({ system }) => system === "moodle"),
      signed: signers.length,
      plain,
      signers: count(signers),
      people: count(signers.filter(({ id, name }) => id !== undefined || isFullName(name))),
    };
  }

  /** The file's own name mostly tells, and is the same for all contestants, so its match is known already. */
  private isOutput(path: string): boolean {
    return (this.names.match(basename(path)) ?? this.names.match(path)) !== undefined;
  }

  /** A lone folder is either the only contestant or a wrapper around them all. What it holds tells which. */
  private isWrapper({ files }: Entry, isCollection: boolean): boolean {
    const answers = ({ path }: File) => ARCHIVE.test(path) || this.isOutput(path);
    const entries = entriesOf(files.filter(answers));
    const entrants = entries
      .filter(holdsFiles)
      .map(stemOf)
      .filter((name) => !this.names.isOutputFolder(name));
    if (isCollection) return entrants.length > 0;
    return entries.every(holdsFiles) && entrants.filter((name) => !isCommonWord(name)).length > 1;
  }
}

function typed(name: string): string {
  return name.normalize().toLowerCase().replace(/\s+/g, " ");
}

/** @param ownName The download's own name, which a folder that only wraps it often has too. */
export function sortByOwner(files: readonly File[], names: OutputNames, ownName: string): Owners {
  const sorter = new Sorter(names, ownName);
  sorter.sort(files);
  return { owners: [...sorter.owners.values()], sharedFolders: sorter.sharedFolders, unowned: sorter.unowned };
}
