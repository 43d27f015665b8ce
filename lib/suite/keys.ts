/** Where each convention keeps the key of an instance. Pure; O(1) look-ups an instance. */
import {
  declaredKeyOf,
  declaredPathOf,
  folderOf,
  isClutter,
  KEY_EXTENSION,
  NUMBERED_INSTANCE,
  SIDE_FOLDER,
  withoutGzip,
} from "./naming.ts";

export const KATTIS_DATA = /(?<=^|\/)data\/(?:sample|secret)\//;

const KEY_EXTENSIONS = [".ans", ".out", ".a", ".sol", ".answer", ".output", ".ans.txt", ".out.txt", ".output.txt"];
/** The parts of a key's path that a convention supplies. Only these may differ in case from what we expect. */
const KEY_WORDS = new RegExp(`${KEY_EXTENSION.source}|\\.txt$|(?<=^|/)(?:output|out/|o\\.(?=\\d+$))`, "gi");

function fold(path: string): string {
  if (!/[A-Z]|\.gz$/.test(path)) return path;
  return withoutGzip(path).replace(KEY_WORDS, (word) => word.toLowerCase());
}

/** `input0` as `output0`, and `IN` as `OUT`. */
function toOutput(text: string): string {
  return text.replace(/^in/i, (word) => (word === "IN" ? "OUT" : word === "In" ? "Out" : "out"));
}

/** The `out/` that matches a folder's `in/`, or the folder itself. */
function keyFolder(folder: string): string {
  return folder.replace(SIDE_FOLDER, (_, above, side) => `${above}${toOutput(side)}/`);
}

/** Every place where the key of this case may be, the likeliest first. */
export function keyPlaces(name: string, instance: string): string[] {
  const declared = declaredKeyOf(instance);
  // A declared key that is named like an instance is stored with `.ans` added.
  if (declared !== null) return [declared, `${declared}.ans`];
  const extension = withoutGzip(declaredPathOf(instance)).slice(name.length).toLowerCase();
  if (extension === ".in" && KATTIS_DATA.test(name)) return [`${name}.ans`];
  const folder = folderOf(name);
  const stem = name.slice(folder.length);
  if (extension === "" && NUMBERED_INSTANCE.test(stem))
    return [`${folder}${stem[0] === "I" ? "O" : "o"}${stem.slice(1)}`];

  const beside = KEY_EXTENSIONS.map((keyExtension) => name + keyExtension);
  const isBare = extension === "" || extension === ".txt";
  const isPrefixed = /^input(?![a-z])/i.test(stem);
  const otherFolder = keyFolder(folder);
  if (otherFolder === folder && !isPrefixed) return isBare ? [`${name}.a`, ...beside] : beside;

  const twins = (isPrefixed ? [toOutput(stem), stem] : [stem]).map((twin) => otherFolder + twin);
  const endings = [isBare ? extension : ".out", ".txt", ...KEY_EXTENSIONS];
  const apart = twins.flatMap((twin) => (twin === name ? [] : endings.map((ending) => twin + ending)));
  if (isPrefixed && isBare) apart.push(folder + toOutput(stem) + extension);
  return isBare || otherFolder !== folder ? [...apart, ...beside] : [...beside, ...apart];
}

/** Gives the index in `paths` of the key at a place. An exact path wins over another case or a `.gz`. */
export function keyFinder(paths: readonly string[]): (place: string) => number | undefined {
  const exact = new Map<string, number>();
  const folded = new Map<string, number>();
  paths.forEach((path, at) => {
    exact.set(path, at);
    const place = fold(path);
    if (place !== path && !(paths[folded.get(place) ?? at] < path)) folded.set(place, at);
  });
  return (place) => {
    const found = exact.get(place);
    if (found !== undefined) return found;
    const plain = fold(place);
    return (plain === place ? undefined : exact.get(plain)) ?? folded.get(plain);
  };
}

/** Whether a file is named as a key is. It decides only which strays earn a warning. */
export function looksLikeKey(path: string): boolean {
  const plain = withoutGzip(path);
  if (isClutter(plain)) return false;
  return /\.(?:ans|(?<!(?:^|\/)a\.)out)$|(?:^|\/)(?:\d+\.a|o\.\d+|output[^/]*\.txt|out(?:put)?\/[^/]*\.txt)$/i.test(
    plain,
  );
}
