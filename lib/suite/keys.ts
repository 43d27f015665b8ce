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
  if (!/^in/i.test(text)) return text;
  return (text.startsWith("IN") ? "OUT" : text.startsWith("In") ? "Out" : "out") + text.slice(2);
}

/** The `out/` that matches a folder's `in/`, or the folder itself. */
function keyFolder(folder: string): string {
  const side = SIDE_FOLDER.exec(folder);
  return side ? `${side[1]}${toOutput(side[2])}/${folder.slice(side[0].length)}` : folder;
}

/** Every place where the key of this case may be, the likeliest first. */
export function keyPlaces(name: string, instance: string): string[] {
  return [...eachKeyPlace(name, instance)];
}

/** Lazy, because there are up to thirty, and the first is nearly always right. */
export function* eachKeyPlace(name: string, instance: string): Iterable<string> {
  const declared = declaredKeyOf(instance);
  // A declared key that is named like an instance is stored with `.ans` added.
  if (declared !== null) return yield* [declared, `${declared}.ans`];
  const extension = withoutGzip(declaredPathOf(instance)).slice(name.length).toLowerCase();
  if (extension === ".in" && KATTIS_DATA.test(name)) return yield `${name}.ans`;
  const folder = folderOf(name);
  const stem = name.slice(folder.length);
  if (extension === "" && NUMBERED_INSTANCE.test(stem))
    return yield `${folder}${stem[0] === "I" ? "O" : "o"}${stem.slice(1)}`;

  const isBare = extension === "" || extension === ".txt";
  const isPrefixed = /^input(?![a-z])/i.test(stem);
  const otherFolder = keyFolder(folder);
  const isApartFirst = isBare || otherFolder !== folder;
  if (!isApartFirst) yield* withEndings(name, KEY_EXTENSIONS);
  if (otherFolder !== folder || isPrefixed) {
    for (const twin of isPrefixed ? [otherFolder + toOutput(stem), otherFolder + stem] : [otherFolder + stem]) {
      if (twin === name) continue;
      yield twin + (isBare ? extension : ".out");
      yield* withEndings(twin, [".txt", ...KEY_EXTENSIONS]);
    }
    if (isPrefixed && isBare) yield folder + toOutput(stem) + extension;
  } else if (isBare) yield `${name}.a`;
  if (isApartFirst) yield* withEndings(name, KEY_EXTENSIONS);
}

function* withEndings(stem: string, endings: readonly string[]): Iterable<string> {
  for (const ending of endings) yield stem + ending;
}

/** Gives the index in `paths` of the key at the first of some places. An exact path wins over another case or a `.gz`. */
export function keyFinder(paths: readonly string[]): (places: Iterable<string>) => number | undefined {
  const exact = new Map<string, number>();
  const folded = new Map<string, number>();
  paths.forEach((path, at) => {
    exact.set(path, at);
    const place = fold(path);
    if (place !== path && !(paths[folded.get(place) ?? at] < path)) folded.set(place, at);
  });
  return (places) => {
    for (const place of places) {
      const plain = fold(place);
      const found = exact.get(place) ?? (plain === place ? undefined : exact.get(plain)) ?? folded.get(plain);
      if (found !== undefined) return found;
    }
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
