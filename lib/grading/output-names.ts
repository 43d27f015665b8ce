/** Tells which case an output file answers. O(the length of a path × its depth) for each case and each file. */
import { basename } from "node:path";
import { withoutGzip } from "../suite/naming.ts";
import { loosely, shortNames, tailsOf } from "./case-name.ts";

const ENDINGS = [/\.out(?:put)?(?:\.txt)?$/i, /\.(?:ans|answer|a)(?:\.txt)?$/i, /\.txt$/i];
/** On the file's own name, or on the first folder of the case's. */
const PREFIXES = [/(?<=^|\/)output_(?=[^/]*$)/i, /(?<=^|\/)output_/i];
/** What `solve < $file > $file.out` leaves in a name. */
const INSTANCE_ENDING = /\.(?:in|dat|txt)$/i;
/** What browsers and file managers add to the name of a second file: `x (1)`, `x - Copy`, `x copy 2`, `Copy of x`. */
const COPY_MARKS =
  / ?\(\d+\)(?=[./]|$| - | ?\()|(?: -)? (?:copy|copie|copia|kopie)(?: \d+)?(?=[./]|$| \()|(?<=^|\/)copy of /gi;
/** `cmsExportSubmissions` puts the submission's number first. */
export const CMS_SUBMISSION = /(?<=^|\/)\d+\.(?=output_[^/]*$)/;

export const withoutCopyMarks = (path: string) => path.replace(COPY_MARKS, "");

export interface Match {
  /** The cases that the name fits: more than one if it leaves out the folder that tells them apart. */
  cases: readonly string[];
  /** If it is one case's full name, the other cases of which it is a short name. */
  sameNamed: readonly string[];
}

function foldersOf(path: string): string[] {
  return path.normalize().toLowerCase().split("/").slice(0, -1);
}

/** Every name of a case that the path may stand for, the most literal first. */
function spellingsOf(path: string): string[] {
  // Without an ending only a key's own name will do, such as USACO's `O.1`: `tests/01` is an instance.
  if (/(?:^|\/)o\.\d+$/i.test(path)) return [path];
  return ENDINGS.filter((ending) => ending.test(path)).flatMap((ending) => {
    const stem = path.replace(ending, "");
    const isText = ending === ENDINGS.at(-1);
    return [
      stem,
      ...PREFIXES.map((prefix) => stem.replace(prefix, "")),
      isText ? stem : stem.replace(INSTANCE_ENDING, ""),
    ];
  });
}

function add(index: Map<string, string[]>, key: string, name: string): void {
  const names = index.get(key);
  if (!names) index.set(key, [name]);
  else if (names.at(-1) !== name) names.push(name);
}

export class OutputNames {
  private readonly names: ReadonlySet<string>;
  /** From here on names are composed, since macOS decomposes accents. */
  private readonly composed = new Map<string, string>();
  private readonly byShortName = new Map<string, string[]>();
  private readonly byLooseName = new Map<string, string[]>();
  private readonly folders = new Set<string>();

  /** By the file name of a key that follows no convention, as a package may declare it. */
  private readonly byKeyName = new Map<string, string[]>();
  /** Contestants mostly use the same names. */
  private readonly matches = new Map<string, Match | undefined>();

  constructor(caseNames: Iterable<string>, keyOf?: (caseName: string) => string | undefined) {
    this.names = new Set(caseNames);
    for (const name of this.names) {
      this.composed.set(name.normalize(), name);
      for (const short of shortNames(name)) {
        add(this.byShortName, short, name);
        add(this.byLooseName, loosely(short), name);
      }
      for (const folder of foldersOf(name)) this.folders.add(folder);
    }
    for (const name of this.names) {
      const key = keyOf?.(name);
      if (key !== undefined && !this.firstFit(key)) add(this.byKeyName, loosely(basename(key)), name);
    }
  }

  /** Whether a folder of this name belongs among one contestant's outputs. */
  isOutputFolder(name: string): boolean {
    return /^out(?:puts?)?$/i.test(name) || this.folders.has(name.normalize().toLowerCase());
  }

  /** What `path`, taken from a contestant's own folder, answers. */
  match(path: string): Match | undefined {
    if (!this.matches.has(path)) this.matches.set(path, this.bestFit(path));
    return this.matches.get(path);
  }

  private bestFit(path: string): Match | undefined {
    const literal = this.firstFit(path);
    if (literal?.cases.length === 1) return literal;
    const plain = withoutCopyMarks(path).replace(CMS_SUBMISSION, "");
    const cases = this.byKeyName.get(loosely(basename(plain)));
    return this.firstFit(plain) ?? literal ?? (cases && { cases, sameNamed: [] });
  }

  private firstFit(path: string): Match | undefined {
    for (const spelling of new Set(spellingsOf(withoutGzip(path)))) {
      const match = this.longestTail(spelling);
      if (match) return match;
    }
    return undefined;
  }

  /** Drops enclosing folders one by one, but never another case's: `sample/1` does not answer `secret/1`. */
  private longestTail(stem: string): Match | undefined {
    const folders = foldersOf(stem);
    for (const [dropped, tail] of tailsOf(stem).entries()) {
      const composed = tail.normalize();
      const named = this.byShortName.get(composed) ?? this.byLooseName.get(loosely(tail));
      if (!named) continue;
      const above = folders[dropped - 1];
      const fits = this.folders.has(above) ? named.filter((name) => foldersOf(name).includes(above)) : named;
      const exact = this.names.has(tail) ? tail : this.composed.get(composed);
      if (exact !== undefined && fits.includes(exact))
        return { cases: [exact], sameNamed: fits.filter((name) => name !== exact) };
      return fits.length > 0 ? { cases: fits, sameNamed: [] } : undefined;
    }
    return undefined;
  }
}
