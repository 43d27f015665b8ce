/** Tells which case an output file answers. O(the length of a path × its depth) for each case and each file. */
import { withoutGzip } from "../suite/naming.ts";
import { shortNames, tailsOf } from "./case-name.ts";

/** In order of preference. `.txt` is last, because in some layouts the instance itself is `CASE.txt`. */
const ENDINGS = [/\.out(?:put)?(?:\.txt)?$/i, /\.(?:ans|answer|a)(?:\.txt)?$/i, /\.txt$/i];
/** On the file's own name, or on the first folder of the case's. */
const PREFIXES = [/(?<=^|\/)output_(?=[^/]*$)/i, /(?<=^|\/)output_/i];
/** What `solve < $file > $file.out` leaves in a name. */
const INSTANCE_ENDING = /\.(?:in|dat|txt)$/i;
const AMBIGUOUS = Symbol("ambiguous");

export interface Match {
  case: string;
  /** Of two files for one case, the one that comes first by `compareMatches` is graded. */
  doubts: number[];
}

export function compareMatches(a: Match, b: Match): number {
  return a.doubts.map((doubt, at) => doubt - b.doubts[at]).find((order) => order !== 0) ?? 0;
}

function foldersOf(path: string): string[] {
  return path.normalize().split("/").slice(0, -1);
}

/** The path without each ending that it has, and that ending's place in `ENDINGS`. */
function stemsOf(path: string): [stem: string, ending: number][] {
  // Without an ending only a key's own name will do, such as USACO's `O.1`: `tests/01` is an instance.
  if (/(?:^|\/)o\.\d+$/i.test(path)) return [[path, 0]];
  return ENDINGS.flatMap((ending, at) => (ending.test(path) ? [[path.replace(ending, ""), at]] : []));
}

export class OutputNames {
  private readonly names: ReadonlySet<string>;
  /** From here on names are composed, since macOS decomposes accents. */
  private readonly composed = new Map<string, string>();
  /** Every trailing part of a case's name and of its key's. */
  private readonly tails = new Map<string, string | typeof AMBIGUOUS>();
  private readonly folders = new Set<string>();

  constructor(caseNames: Iterable<string>) {
    this.names = new Set(caseNames);
    for (const name of this.names) {
      this.composed.set(name.normalize(), name);
      for (const tail of shortNames(name)) this.tails.set(tail, this.tails.has(tail) ? AMBIGUOUS : name);
      for (const folder of foldersOf(name)) this.folders.add(folder);
    }
  }

  /** Whether a folder of this name belongs among one contestant's outputs. */
  isOutputFolder(name: string): boolean {
    return /^out(?:puts?)?$/i.test(name) || this.folders.has(name.normalize());
  }

  /** The case that `path`, taken from a contestant's own folder, answers. */
  match(path: string): Match | "ambiguous" | undefined {
    for (const [stem, ending] of stemsOf(withoutGzip(path))) {
      const isText = ending === ENDINGS.length - 1;
      const spellings = [
        stem,
        ...PREFIXES.map((prefix) => stem.replace(prefix, "")),
        isText ? stem : stem.replace(INSTANCE_ENDING, ""),
      ];
      for (const spelling of new Set(spellings)) {
        const found = this.longestTail(spelling);
        if (found === undefined) continue;
        if (found.name === AMBIGUOUS) return "ambiguous";
        const mayBeInstance = isText && `/${stem}`.endsWith(`/${found.name}`);
        const matched = stem.split("/").length - found.dropped;
        return { case: found.name, doubts: [Number(mayBeInstance), -matched, found.dropped, ending] };
      }
    }
    return undefined;
  }

  /** Drops enclosing folders one by one, but never another case's: `sample/1` does not answer `secret/1`. */
  private longestTail(stem: string): { name: string | typeof AMBIGUOUS; dropped: number } | undefined {
    const folders = foldersOf(stem);
    for (const [dropped, tail] of tailsOf(stem).entries()) {
      const composed = tail.normalize();
      const name = this.names.has(tail) ? tail : (this.composed.get(composed) ?? this.tails.get(composed));
      if (name === undefined) continue;
      const above = folders[dropped - 1];
      const isElsewhere = name !== AMBIGUOUS && this.folders.has(above) && !foldersOf(name).includes(above);
      return isElsewhere ? undefined : { name, dropped };
    }
    return undefined;
  }
}
