import { search } from "../common/lists.ts";
import { PackedTexts } from "../common/packed-texts.ts";
import type { SuiteCase } from "../suite/layout.ts";
import { compareNames } from "../suite/naming.ts";
import type { StoredFiles } from "./stored-files.ts";

/** A stored suite's cases, as positions in the listing of its files. */
export class CaseTable {
  readonly length: number;
  readonly instanceFiles: Int32Array;
  /** -1 for a case with no key. */
  readonly keyFiles: Int32Array;
  /** By the position of a file. -1 if it is no case's instance. */
  private readonly caseOfFile: Int32Array;
  /** A case's name is the start of its instance's path. */
  private readonly nameLengths: Uint16Array;
  /** Empty where it is the key's own path. */
  private readonly keyPaths: PackedTexts;
  private lastNamed = -1;

  constructor(
    private readonly files: StoredFiles,
    cases: readonly SuiteCase[],
  ) {
    this.length = cases.length;
    this.instanceFiles = new Int32Array(cases.length);
    this.keyFiles = new Int32Array(cases.length);
    this.caseOfFile = new Int32Array(files.paths.length).fill(-1);
    this.nameLengths = new Uint16Array(cases.length);
    cases.forEach(({ name, instance, key }, at) => {
      this.instanceFiles[at] = files.positionOf(instance);
      this.keyFiles[at] = key === null ? -1 : files.positionOf(key);
      this.caseOfFile[this.instanceFiles[at]] = at;
      this.nameLengths[at] = name.length;
    });
    this.keyPaths = new PackedTexts(cases.length, (at) =>
      cases[at].keyPath === cases[at].key ? "" : cases[at].keyPath,
    );
  }

  instance(at: number): string {
    return this.files.paths.at(this.instanceFiles[at]);
  }

  name(at: number): string {
    return this.instance(at).slice(0, this.nameLengths[at]);
  }

  get(at: number): SuiteCase {
    const key = this.keyFiles[at] < 0 ? null : this.files.paths.at(this.keyFiles[at]);
    return { name: this.name(at), instance: this.instance(at), key, keyPath: this.keyPaths.at(at) || (key as string) };
  }

  /** -1 if no case has the name. */
  named(name: string): number {
    this.lastNamed = search(this.length, (at) => compareNames(this.name(at), name), this.lastNamed);
    return this.lastNamed;
  }

  /** -1 if the path is the instance of no case. */
  positionOf(instance: string): number {
    return this.caseOfFile[this.files.positionOf(instance)] ?? -1;
  }
}
