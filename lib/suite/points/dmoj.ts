/** DMOJ's `init.yml`: a list of cases and batches, or a pattern that finds them in the files' names. */

import { posix } from "node:path";
import { runInNewContext } from "node:vm";
import { z } from "zod";
import { messageOf } from "../../common/errors.ts";
import { groupBy } from "../group-by.ts";
import { caseNameOf, compareNames } from "../naming.ts";
import { broken, nameSchema, type Package, type PointsReader, pointsSchema, readYaml } from "./config.ts";

/** The last number in a name is its case. A number before it that starts a word is its batch. */
const NUMBERS_IN_NAME = /(?:\b(?<batch>\d+)\D+|(?<!\d))(?<case>\d+)\D*$/;
/** The pattern is the package's own, and a careless one can take exponential time. */
const PATTERN_MILLISECONDS = 2000;

const caseSchema = z.object({ in: nameSchema.optional() });
const entrySchema = caseSchema.extend({
  points: pointsSchema.optional(),
  batched: z.array(caseSchema).optional(),
  dependencies: z.array(nameSchema).default([]),
});
const listSchema = z.object({ test_cases: z.array(entrySchema) });
const patternSchema = z.object({
  test_cases: z
    .object({ input_format: z.string().optional(), case_points: z.array(pointsSchema).optional() })
    .nullish(),
});
const commonSchema = z.object({
  points: pointsSchema.optional(),
  test_cases: z.unknown().optional(),
  pretest_test_cases: z.array(entrySchema).nullish(),
});
type Entry = z.infer<typeof entrySchema>;

function entriesByPattern({ root, cases }: Package, path: string, text: string): Entry[] {
  const { input_format, case_points = [] } = readYaml(path, text, patternSchema).test_cases ?? {};
  const files = cases.map(({ instance }) => instance.slice(root.length));
  let places: (Record<string, string | undefined> | undefined)[];
  try {
    const pattern = input_format ? new RegExp(`^(?:${input_format.replaceAll("(?P<", "(?<")})`, "i") : NUMBERS_IN_NAME;
    const match = () => files.map((file) => pattern.exec(file)?.groups);
    places = runInNewContext("match()", { match }, { timeout: PATTERN_MILLISECONDS + files.length });
  } catch (error) {
    throw broken(path, `input_format: ${messageOf(error)}`);
  }
  const matched = files.flatMap((file, at) => {
    const { batch, case: number } = places[at] ?? {};
    return number === undefined ? [] : [{ in: file, batch, id: (batch ?? number).replace(/^0+(?=\d)/, "") }];
  });
  const ordered = [...groupBy(matched, ({ id }) => id)].sort(([a], [b]) => compareNames(a, b));
  if (case_points.length > 0 && case_points.length !== ordered.length)
    throw broken(path, `case_points has ${case_points.length} values for ${ordered.length} batches and single cases`);
  return ordered.map(([, members], at) => ({
    ...(members.length > 1 || members[0].batch !== undefined ? { batched: members } : members[0]),
    points: case_points[at],
    dependencies: [],
  }));
}

export const readDmoj: PointsReader = (pack) => {
  const [[path, text]] = pack.configs;
  const { points: usualPoints = 1, test_cases, pretest_test_cases } = readYaml(path, text, commonSchema);
  const entries = Array.isArray(test_cases)
    ? readYaml(path, text, listSchema).test_cases
    : entriesByPattern(pack, path, text);

  const casesOf = (entry: Entry) =>
    (entry.batched ?? [entry]).map(({ in: file }) => {
      if (file === undefined) throw broken(path, "a case names no file under `in`");
      const instance = pack.root + posix.normalize(file.replaceAll("\\", "/"));
      return { name: caseNameOf(instance) ?? instance, points: 0 };
    });
  let batches = 0;
  const subtasks = entries.map((entry, at) => {
    const { points = usualPoints, batched, dependencies } = entry;
    const name = batched ? `batch ${++batches}` : `case ${at + 1 - batches}`;
    return { name, points, cases: casesOf(entry), requires: dependencies.map((batch) => `batch ${batch}`) };
  });
  const pretests = (pretest_test_cases ?? []).flatMap((entry) => casesOf(entry));
  return pretests.length > 0 ? [{ name: "pretests", points: 0, cases: pretests, requires: [] }, ...subtasks] : subtasks;
};
