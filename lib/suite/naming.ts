/** The naming rules that the command and the worker share. Pure, and linear in the length of a path. */
import { posix } from "node:path";
import { unescape as unescapeQuery } from "node:querystring";

/** A segment that is empty, hidden, or made by macOS. `.` and `..` count as hidden. */
const UNSEEN_SEGMENT = /(?:^|\/)(?:\.|\/|$|__MACOSX\/)/;
const CLUTTER_FILE = /^(?:(?:read_?me|licen[cs]e)(?:\.|$)|(?:thumbs\.db|desktop\.ini|#.*#)$|~\$)/is;

export const ARCHIVE_EXTENSION = /\.(?:zip|kpp|tar|tgz|tar\.gz)$/i;
const INSTANCE_EXTENSION = /\.(?:in|inp|input|dat)(?:\.txt)?$/i;
export const KEY_EXTENSION = /\.(?:ans|answer|out|output|a|sol)(?:\.txt)?$/i;
/** USACO's `I.1`, whose number is no extension. */
export const NUMBERED_INSTANCE = /^i\.\d+$/i;
/** The innermost folder that says whether it holds instances or keys. */
export const SIDE_FOLDER = /^(.*\/|)(in|inputs?|out|outputs?)\//is;

/** What is added to an instance's path where a package declares names that no convention pairs. */
const DECLARED_ENDING = /\.key=([^/=]*)\.in$/;

/** Whether a file is what systems, editors and authors leave beside a suite. */
export function isClutter(path: string): boolean {
  return UNSEEN_SEGMENT.test(path) || path.endsWith("~") || CLUTTER_FILE.test(path.slice(path.lastIndexOf("/") + 1));
}

export function withoutGzip(path: string): string {
  return path.replace(/\.gz$/i, "");
}

/** The folder of a path with its closing slash, or "" at the top. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

/** Every folder that holds a path, from "" inwards. */
export function foldersAbove(path: string): string[] {
  const folders = [""];
  for (let at = path.indexOf("/"); at >= 0; at = path.indexOf("/", at + 1)) folders.push(path.slice(0, at + 1));
  return folders;
}

/**
 * Where to store an instance so that its path alone says that it is one, and which file is its key.
 *
 * @example
 * storedPathOf("a/1.txt", "b/seven.out"); // "a/1.txt.key=..%2Fb%2Fseven.out.in", which is the case "a/1"
 */
export function storedPathOf(instance: string, key?: string): string {
  const relative = key === undefined ? "" : posix.relative(`/${folderOf(instance)}`, `/${key}`);
  return `${instance}.key=${encodeURIComponent(relative)}.in`;
}

/** The path that a stored instance had in its package. */
export function declaredPathOf(instance: string): string {
  return instance.includes("=") ? instance.replace(DECLARED_ENDING, "") : instance;
}

/** The key that a stored instance's path names. Anyone may have written that, so it is held inside the suite. */
export function declaredKeyOf(instance: string): string | null {
  const encoded = instance.includes("=") && DECLARED_ENDING.exec(instance)?.[1];
  if (!encoded) return null;
  const key = posix.join(folderOf(instance), unescapeQuery(encoded));
  return isClutter(key) || key.includes("\\") ? null : key;
}

/**
 * The name of the case, if this path alone could be an instance in any layout.
 *
 * @example
 * caseNameOf("data/secret/1.in"); // "data/secret/1"
 * caseNameOf("tests/01.a"); // null
 */
export function caseNameOf(path: string): string | null {
  const plain = withoutGzip(path);
  if (isClutter(plain)) return null;
  const declared = declaredPathOf(path);
  if (declared !== path) return caseNameOf(declared) ?? withoutGzip(declared).replace(/\.txt$/i, "");
  const extension = INSTANCE_EXTENSION.exec(plain);
  if (extension) return plain.slice(0, extension.index);

  const folder = folderOf(plain);
  const file = plain.slice(folder.length);
  if (NUMBERED_INSTANCE.test(file)) return plain;
  const stem = file.replace(/\.txt$/i, "");
  if (KEY_EXTENSION.test(file) || /^output/i.test(file) || (stem === file && file.includes("."))) return null;
  const side = SIDE_FOLDER.exec(folder)?.[2].toLowerCase();
  if (side?.startsWith("out")) return null;
  return side || /^input(?![a-z])/i.test(stem) || /^\d+$/.test(file)
    ? plain.slice(0, folder.length + stem.length)
    : null;
}

const ZERO = 48;
const isDigit = (code: number) => code >= ZERO && code <= 57;

function endOfDigits(text: string, from: number): number {
  let at = from;
  while (at < text.length && isDigit(text.charCodeAt(at))) at++;
  return at;
}

/** A total order in which numbers count by value, however long: 1, 2, 10. Ties such as `01` and `1` go by `<`. */
export function compareNames(a: string, b: string): number {
  // Names often share a long start, of which only a last number matters.
  let inA = 0;
  while (inA < a.length && a.charCodeAt(inA) === b.charCodeAt(inA)) inA++;
  while (inA > 0 && isDigit(a.charCodeAt(inA - 1))) inA--;
  let inB = inA;
  // Flat, and with no substrings, because sorting a million names calls this twenty million times.
  while (inA < a.length && inB < b.length) {
    const codeA = a.charCodeAt(inA);
    const codeB = b.charCodeAt(inB);
    if (!isDigit(codeA) || !isDigit(codeB)) {
      if (codeA !== codeB) return codeA - codeB;
      inA++;
      inB++;
      continue;
    }
    const endA = endOfDigits(a, inA);
    const endB = endOfDigits(b, inB);
    while (inA < endA && a.charCodeAt(inA) === ZERO) inA++;
    while (inB < endB && b.charCodeAt(inB) === ZERO) inB++;
    let order = endA - inA - (endB - inB);
    while (order === 0 && inA < endA) order = a.charCodeAt(inA++) - b.charCodeAt(inB++);
    if (order !== 0) return order;
  }
  return a.length - inA - (b.length - inB) || (a < b ? -1 : a > b ? 1 : 0);
}
