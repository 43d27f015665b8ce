/** A folder that a download writes into without losing anything. It remembers which files a download created. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, resolve, sep } from "node:path";
import { readClaim } from "../grading/verdict.ts";

/** The hash of each file that a download created, by its path. */
export type Created = Record<string, string>;

export interface Replaced {
  path: string;
  /** Where its old content is now. */
  keptAs: string;
}

const hashOf = (bytes: Uint8Array | string) => createHash("sha256").update(bytes).digest("hex").slice(0, 16);

export function bytesOf(path: string): Buffer | null {
  return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(path) : null;
}

export class DownloadFolder {
  readonly created = new Map<string, string>();
  readonly replaced: Replaced[] = [];
  private readonly made = new Set<string>();

  constructor(
    private readonly root: string,
    private readonly earlier: ReadonlyMap<string, string>,
  ) {}

  /** Null for a path that would lead out of the folder, as a backslash can on Windows. */
  placeOf(path: string): string | null {
    const place = resolve(this.root, `./${path}`);
    return place.startsWith(this.root.endsWith(sep) ? this.root : this.root + sep) ? place : null;
  }

  /**
   * A file that says the same stays as it is. Any other is copied aside first, unless it is a route that a download
   * created and nobody has edited. Returns the old content if that was kept.
   */
  write(path: string, bytes: Buffer, kind: "answer" | "other"): Buffer | null {
    const place = this.prepare(path);
    const old = bytesOf(place);
    const isOwn = old === null || this.earlier.get(path) === hashOf(old);
    const isSame = old !== null && (kind === "answer" ? readClaim(old) === readClaim(bytes) : old.equals(bytes));
    const isKept = old !== null && !isSame && (kind === "answer" || !isOwn);
    if (isKept) this.keep(path, old);
    if (!isSame) {
      // A link is replaced, and what it leads to stays.
      if (old !== null || fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) fs.unlinkSync(place);
      fs.writeFileSync(place, bytes);
    }
    if (isOwn) this.created.set(path, hashOf(isSame ? old : bytes));
    return isKept ? old : null;
  }

  /** Copies a file's old content to a name under `replaced/` that is free, or that holds the same. */
  keep(path: string, old: Buffer): void {
    for (let number = 1; ; number++) {
      const keptAs = `replaced/${path}.old${number > 1 ? number : ""}`;
      const place = this.prepare(keptAs);
      if (!fs.existsSync(place)) fs.writeFileSync(place, old, { flag: "wx" });
      if (bytesOf(place)?.equals(old)) return void this.replaced.push({ path, keptAs });
    }
  }

  /** Goes on counting as created what the last download created. */
  keepEarlier(): void {
    for (const [path, hash] of this.earlier) if (!this.created.has(path)) this.created.set(path, hash);
  }

  /** Removes what the last download created and this one has not written, unless it was edited since. */
  removeOutdated(): void {
    for (const [path, hash] of this.earlier) {
      const place = this.created.has(path) ? null : this.placeOf(path);
      const bytes = place === null ? null : bytesOf(place);
      if (place !== null && bytes !== null && hashOf(bytes) === hash) fs.rmSync(place);
    }
  }

  private prepare(path: string): string {
    const place = this.placeOf(path);
    if (place === null) throw Object.assign(new Error(`${path} leads out of the folder`), { code: "EINVAL" });
    if (!this.made.has(dirname(place))) fs.mkdirSync(dirname(place), { recursive: true });
    this.made.add(dirname(place));
    return place;
  }
}
