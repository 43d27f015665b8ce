/** What the readers of the judges' scoring files share. */
import { parse } from "yaml";
import { z } from "zod";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { quoted } from "../../common/wording.ts";
import type { SuiteCase } from "../layout.ts";

/** A group as a package declares it, before its cases and dependencies are looked up. */
export interface Subtask {
  name: string;
  /** The points for passing every case, or null if each case earns its own. */
  points: number | null;
  cases: { name: string; points: number }[];
  /** Names of the subtasks that must be passed first. */
  requires: string[];
}

/** One package in a suite. */
export interface Package {
  /** Its folder, with the closing slash, or "". */
  root: string;
  cases: SuiteCase[];
  /** The text of its scoring files by path, the outermost first. */
  configs: Map<string, string>;
}

/** Gives no subtasks if the package declares no points, and throws `InputError` if it is broken. */
export type PointsReader = (pack: Package) => Subtask[];

const DECIMAL = /^\s*\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;
const NOT_POINTS = "expected a number of points from 0 to 1000000000, such as 20 or 12.5";

export const pointsSchema = z.preprocess(
  (value) => (typeof value === "string" && DECIMAL.test(value) ? Number(value) : value),
  z.number(NOT_POINTS).min(0, NOT_POINTS).max(1e9, NOT_POINTS),
);

/** YAML reads a name such as `1` as a number. */
export const nameSchema = z.union([z.string(), z.number()], "expected a name").transform((name) => `${name}`.trim());

export function broken(path: string, why: string): InputError {
  return new InputError(`${quoted(path)}: ${printable(why.split("\n")[0].replace(/:$/, "").slice(0, 300))}`);
}

/** Parses a file and checks its shape. A fault of either kind names the file and the place in it. */
export function readConfig<T>(path: string, schema: z.ZodType<T>, parseFile: () => unknown): T {
  let result: z.ZodSafeParseResult<T>;
  try {
    result = schema.safeParse(parseFile());
  } catch (error) {
    throw broken(path, messageOf(error));
  }
  if (result.success) return result.data;
  const [{ path: place, message }] = result.error.issues;
  throw broken(path, place.length > 0 ? `${z.core.toDotPath(place)}: ${message}` : message);
}

export function readYaml<T>(path: string, text: string, schema: z.ZodType<T>): T {
  return readConfig(path, schema, () => parse(text, { merge: true, logLevel: "error" }) ?? {});
}

export function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}
