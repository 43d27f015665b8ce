/** Parses the judges' scoring files. Every fault is an `InputError` that names the file. */
import { runInNewContext } from "node:vm";
import { parse as parseToml } from "smol-toml";
import { parse as parseYaml } from "yaml";
import { z } from "zod";
import { InputError, messageOf } from "../../common/errors.ts";
import { grouped, printable } from "../../common/text.ts";
import { quoted } from "../../common/wording.ts";

/** Parsed YAML takes some hundred times the memory of its text. */
export const MOST_CONFIG_CHARACTERS = 4 * 2 ** 20;
/** A pattern is the package's own, and a careless one can take exponential time. */
const PATTERN_MILLISECONDS = 2000;

const DECIMAL = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;
const NOT_POINTS = "expected a number of points from 0 to 1000000000, such as 20 or 12.5";

const numberFrom = (least: number) =>
  z.preprocess(
    (value) => (typeof value === "string" && DECIMAL.test(value) ? Number(value) : value),
    z.number(NOT_POINTS).min(least, NOT_POINTS).max(1e9, NOT_POINTS),
  );
export const pointsSchema = numberFrom(0);
export const signedPointsSchema = numberFrom(-1e9);
/** Of cases that a package only counts. Each gets a name, so the count must be one that a suite could have. */
export const MOST_COUNTED_CASES = 2_000_000;
export const countSchema = z.coerce.number().int().min(0).max(MOST_COUNTED_CASES);

/** YAML reads a name such as `1` as a number. */
export const nameSchema = z.union([z.string(), z.number()], "expected a name").transform((name) => `${name}`.trim());

export function broken(path: string, why: string): InputError {
  return new InputError(`${quoted(path)}: ${printable(why.split("\n")[0].replace(/:$/, "").slice(0, 300))}`);
}

/** Text as people save it. The zero bytes and replacement marks are what is left of UTF-16 that was read as UTF-8. */
export function plainText(path: string, text: string): string {
  if (text.length > MOST_CONFIG_CHARACTERS)
    throw broken(path, `it is longer than the limit of ${grouped(MOST_CONFIG_CHARACTERS)} characters`);
  return text
    .replaceAll("\0", "")
    .replaceAll("\x1a", "")
    .replace(/^[\ufeff\ufffd]+/, "")
    .replace(/\r+\n|\r/g, "\n")
    .replaceAll("\u00a0", " ");
}

/** Checks the shape of what `parse` gives. A fault of either kind names the file and the place in it. */
export function readConfig<T>(path: string, schema: z.ZodType<T>, parse: () => unknown): T {
  let result: z.ZodSafeParseResult<T>;
  try {
    result = schema.safeParse(parse());
  } catch (error) {
    throw broken(path, messageOf(error));
  }
  if (result.success) return result.data;
  const [{ path: place, message }] = result.error.issues;
  throw broken(path, place.length > 0 ? `${z.core.toDotPath(place)}: ${message}` : message);
}

/** TOML, JSON or YAML, by the file's name. As in the judges' own parsers, the last of two equal keys counts. */
export function parseSettings(path: string, text: string): unknown {
  if (text.trim() === "") return {};
  if (path.endsWith(".toml")) return parseToml(text);
  if (path.endsWith(".json")) return JSON.parse(text);
  return parseYaml(text, { merge: true, uniqueKeys: false, logLevel: "error" }) ?? {};
}

/** Python's `re.match` of one pattern on each of `texts`. */
export function matchEach(path: string, pattern: string, texts: readonly string[], flags = "") {
  try {
    const expression = new RegExp(`^(?:${pattern.replaceAll("(?P<", "(?<").replace(/\\Z/g, "$")})`, flags);
    const match = () => texts.map((text) => expression.exec(text));
    const timeout = PATTERN_MILLISECONDS + texts.length;
    return runInNewContext("match()", { match }, { timeout }) as (RegExpExecArray | null)[];
  } catch (error) {
    throw broken(path, `the pattern ${pattern.slice(0, 100)}: ${messageOf(error)}`);
  }
}
