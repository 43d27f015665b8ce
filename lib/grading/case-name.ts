/** The names by which a case may be asked for. */
import { InputError, NotFoundError } from "../common/errors.ts";
import { listed, quoted } from "../common/wording.ts";
import { keyPlaces } from "../suite/keys.ts";

/** `a/b/c`, `b/c`, `c`. */
export function tailsOf(path: string): string[] {
  return path.split("/").map((_, at, segments) => segments.slice(at).join("/"));
}

/** What the layout calls the key of a case, without the extension: `output/output0` for `input/input0`. */
function keyStem(name: string): string {
  const [place] = keyPlaces(name, name);
  return place === `${name}.a` ? name : place;
}

/** CMS asks for `output_003.txt`, whether the instance is `input3.txt`, `input003.txt` or `input_003.txt`. */
function cmsStem(name: string): string {
  return name.replace(/^(?:.*\/)?input_?(\d+)$/s, (_, number) => `output_${number.padStart(3, "0")}`);
}

/** Every trailing part of a case's name and of its key's. They are composed, since macOS decomposes accents. */
export function shortNames(name: string): Set<string> {
  return new Set([name, keyStem(name), cmsStem(name)].flatMap((stem) => tailsOf(stem.normalize())));
}

/**
 * A name without what people vary: capitals, leading zeros, and the sign between words. A course system takes no
 * folders, so there `graph/1` is handed in as `graph_1`.
 */
export function loosely(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s/_-]+/g, "-")
    .replace(/(?<!\d)0+(?=\d)/g, "");
}

/**
 * The case with this full or short name. An exact spelling comes before a loose one. O(the names' total length).
 *
 * @example
 * findCase(["data/secret/graph/1", "data/secret/line/1"], "graph/1"); // "data/secret/graph/1"
 */
export function findCase(names: readonly string[], asked: string): string {
  if (names.includes(asked)) return asked;
  const composed = asked.normalize();
  const loose = loosely(asked);
  const near = names.filter((name) => [...shortNames(name)].some((short) => loosely(short) === loose));
  const fits = [
    near.filter((name) => name.normalize() === composed),
    near.filter((name) => shortNames(name).has(composed)),
    near,
  ].find((found) => found.length > 0);
  if (!fits) throw new NotFoundError(`the suite has no case ${quoted(asked)}`);
  if (fits.length > 1) throw new InputError(`${quoted(asked)} fits several cases: ${listed(fits)}`);
  return fits[0];
}
