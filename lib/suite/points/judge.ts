/** What a judge's reader is, and what it is given. To add one, write it and list it in `judges.ts`. */
import { posix } from "node:path";
import type { z } from "zod";
import { printable } from "../../common/text.ts";
import { quoted, warningFor } from "../../common/wording.ts";
import type { SuiteCase } from "../layout.ts";
import { caseNameOf, declaredPathOf } from "../naming.ts";
import { parseSettings, readConfig } from "./config.ts";
import type { Group } from "./formula.ts";

export interface Judge {
  /** Its scoring files, from `JUDGE_FILES`. */
  files: RegExp;
  /** For files that lie all over a package: where that starts, given one of them. The outermost counts. */
  rootOf?(path: string): string;
  /** Null if the files are another judge's after all. Throws `InputError` if they are broken. */
  read(pack: Package): Group[] | null;
  /** For a judge whose one scoring file names the other files. */
  declare?(path: string, text: string): Declaration;
}

/** All paths are from the scoring file's folder. */
export interface Declaration {
  /** An archive that holds more of the package's files. */
  archive?: string;
  cases(paths: readonly string[]): { instance: string; key?: string }[];
}

const MOST_WARNINGS = 20;

export const normalPath = (declared: string) => posix.normalize(declared.replaceAll("\\", "/"));

/** One package in a suite, and what its reader has to say about it. */
export class Package {
  /** Declared cases that the suite lacks. */
  readonly missing = new Set<string>();
  private readonly notes = new Map<string, Set<string>>();
  private readonly names: Set<string>;
  private readonly byPath: Map<string, string>;

  /**
   * @param root Its folder, with the closing slash, or "".
   * @param texts Its scoring files, by their path from `root`.
   */
  constructor(
    readonly root: string,
    readonly cases: readonly SuiteCase[],
    readonly texts: ReadonlyMap<string, string>,
  ) {
    this.names = new Set(cases.map(({ name }) => name));
    this.byPath = new Map(cases.map(({ name, instance }) => [declaredPathOf(instance), name]));
  }

  /** A file's path in the suite. */
  pathOf(file: string): string {
    return posix.join(this.root, file);
  }

  /** A file that is not there is read as an empty one. */
  settings<T>(file: string, schema: z.ZodType<T>): T {
    return readConfig(this.pathOf(file), schema, () => parseSettings(file, this.texts.get(file) ?? ""));
  }

  /** The case whose instance the package declares at this path, as a list of one, or of none if it is missing. */
  caseAt(file: string): string[] {
    const path = this.root + normalPath(file);
    // An instance that would have shared a name was given another `.in`.
    const name = this.byPath.get(path) ?? this.byPath.get(`${path}.in`) ?? caseNameOf(path) ?? path;
    if (this.names.has(name)) return [name];
    this.missing.add(name);
    return [];
  }

  /** Says that something in a file is not honoured. */
  warn(file: string, text: string): void {
    this.notes.set(text, (this.notes.get(text) ?? new Set<string>()).add(this.pathOf(file)));
  }

  warnOfSetting(file: string, setting: string): void {
    this.warn(file, `${quoted(setting)} may bear on the score, but is not honoured`);
  }

  /** Warns of each key that is not `known`. A file that mostly serves other ends gives `suspect` to narrow that. */
  warnOfKeys(file: string, settings: object, known: RegExp, suspect = /^/): void {
    for (const key of Object.keys(settings)) if (!known.test(key) && suspect.test(key)) this.warnOfSetting(file, key);
  }

  warnings(): string[] {
    const warnings = [...this.notes].flatMap(([text, paths]) => warningFor(printable(text), [...paths]));
    const more = warnings.splice(MOST_WARNINGS).length;
    return more > 0 ? [...warnings, `the scoring files have ${more} more such settings`] : warnings;
  }
}

/** Matches any of the keys in a list, each of which may be a pattern. */
export const anyKey = (keys: string) => new RegExp(`^(?:${keys.trim().split(/\s+/).join("|")})$`);
