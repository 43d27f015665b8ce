/** From the bytes that name a file in a folder or an archive to a relative path. */
import { isUtf8 } from "node:buffer";
import { InputError } from "../../common/errors.ts";
import { quoted, warningFor } from "../../common/wording.ts";

/** A name as text. Its code page cannot be known, so if it is not UTF-8 its other bytes are spelled as in `%EEle`. */
export function decodeName(raw: Buffer): string {
  if (isUtf8(raw)) return raw.toString();
  const segments = raw.toString("latin1").split("/");
  return segments.map((segment) => spell(Buffer.from(segment, "latin1"))).join("/");
}

/** Shift JIS and GBK use the byte of a backslash as the second half of a letter, so there it separates nothing. */
function spell(segment: Buffer): string {
  if (isUtf8(segment)) return segment.toString();
  const escaped = (byte: string) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`;
  return segment.toString("latin1").replace(/[\x80-\xff]|(?<=[\x80-\xff])\\/g, escaped);
}

export const isAbsolute = (path: string) => /^(?:[a-z]:)?[/\\]/i.test(path);

/** The path of an archive's entry, which must stay inside the archive. */
function entryPath(raw: Buffer): string {
  const name = decodeName(raw);
  const segments = name.split(/[/\\]/).filter((segment) => segment !== "" && segment !== ".");
  if (isAbsolute(name) || segments.includes(".."))
    throw new InputError(`the entry ${quoted(name)} points outside the archive`);
  return segments.join("/");
}

export function entryRefusal(path: string, why: string): InputError {
  return new InputError(`the entry ${quoted(path)} ${why}`);
}

export function nameTwice(path: string): InputError {
  return new InputError(`it holds the name ${quoted(path)} twice`);
}

/** The names that one archive has given so far. */
export class EntryNames {
  readonly folders: string[] = [];
  /** Paths that were not UTF-8. */
  readonly respelled: string[] = [];
  private readonly files = new Set<string>();

  addFolder(raw: Buffer): void {
    this.folders.push(entryPath(raw));
  }

  /** Returns its path. */
  addFile(raw: Buffer): string {
    const path = entryPath(raw);
    if (this.files.has(path)) throw nameTwice(path);
    if (!isUtf8(raw)) this.respelled.push(path);
    this.files.add(path);
    return path;
  }
}

export function respelledWarning(paths: readonly string[]): string[] {
  return warningFor("these names are not UTF-8, so some bytes are shown as %XX", paths);
}

export function brokenLinksWarning(paths: readonly string[]): string[] {
  return warningFor("passed over as broken links or special files", paths);
}
