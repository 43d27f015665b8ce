/** DMOJ's `init.yml`: a list of cases and batches, or patterns that find them in the files' names. */
import { z } from "zod";
import { groupBy } from "../group-by.ts";
import { compareNames, declaredPathOf } from "../naming.ts";
import { JUDGE_FILES } from "../scoring-files.ts";
import { broken, matchEach, nameSchema, parseSettings, pointsSchema, readConfig } from "./config.ts";
import type { Group } from "./formula.ts";
import { allOrNothing, type Dependent, requiredCasesAmong } from "./groups.ts";
import { anyKey, type Declaration, type Judge, type Package } from "./judge.ts";

const FILE = "init.yml";
/** The last number in a name is its case. A number before it that starts a word is its batch. */
const NUMBERS_IN_NAME = String.raw`.*?(?:\b(?<batch>\d+)\D+|(?<!\d))(?<case>\d+)\D*$`;
const usualPattern = (side: "in" | "out") => `(?=${side}|.*\\.${side})${NUMBERS_IN_NAME}`;
const KNOWN = anyKey(`archive test_cases pretest_test_cases in out points batched dependencies
  input_format output_format case_points
  \\w+_limit output_\\w+_length wall_time_factor binary_data unbuffered hints symlinks short_circuit file_io`);

const caseSchema = z.looseObject({
  in: nameSchema.nullish(),
  out: nameSchema.nullish(),
  points: pointsSchema.nullish(),
});
const entrySchema = caseSchema.extend({
  batched: z.array(caseSchema).optional(),
  dependencies: z.array(nameSchema).nullish(),
});
const patternsSchema = z.looseObject({
  input_format: z.string().nullish(),
  output_format: z.string().nullish(),
  case_points: z.array(pointsSchema).nullish(),
});
const initSchema = z.preprocess(
  // A union of the two forms would not say where in a list the fault is.
  (init) => {
    const { test_cases, ...rest } = init as { test_cases?: unknown };
    return { ...rest, test_cases: Array.isArray(test_cases) ? { list: test_cases } : (test_cases ?? {}) };
  },
  caseSchema.extend({
    archive: nameSchema.nullish(),
    test_cases: patternsSchema.extend({ list: z.array(entrySchema).optional() }),
    pretest_test_cases: z.array(entrySchema).nullish(),
  }),
);
type Entry = z.infer<typeof entrySchema>;
type Patterns = z.infer<typeof patternsSchema>;

/** The files that fit a pattern. A case outside any batch takes a batch's place in the order. */
function placesOf(path: string, pattern: string, files: readonly string[]) {
  const plain = (id: string) => id.replace(/^0+(?=\d+$)/, "");
  return matchEach(path, pattern, files, "i").flatMap((match, at) => {
    const { batch, case: number } = match?.groups ?? {};
    if (number === undefined) return [];
    const id = plain(batch ?? number);
    return [{ file: files[at], isBatched: batch !== undefined, id, place: `${id}/${plain(number)}` }];
  });
}

function entriesByPattern(pack: Package, { input_format, case_points }: Patterns): Entry[] {
  const files = pack.cases.map(({ instance }) => declaredPathOf(instance).slice(pack.root.length));
  const byId = groupBy(placesOf(pack.pathOf(FILE), input_format || NUMBERS_IN_NAME, files), ({ id }) => id);
  const isNumber = (id: string) => Number(/^\d+$/.test(id));
  const ordered = [...byId].sort(([a], [b]) => isNumber(a) - isNumber(b) || compareNames(a, b));
  const counts = `case_points has ${case_points?.length} values for ${ordered.length} batches and single cases`;
  if (case_points?.length && case_points.length < ordered.length) throw broken(pack.pathOf(FILE), counts);
  if (case_points && case_points.length > ordered.length) pack.warn(FILE, counts);
  return ordered.map(([, members], at) => {
    const batched = members.map(({ file }) => ({ in: file }));
    return { ...(members.length > 1 || members[0].isBatched ? { batched } : batched[0]), points: case_points?.[at] };
  });
}

/** The standard checker compares as we do. */
function warnOfKeys(pack: Package, { checker, list: _, ...settings }: Record<string, unknown>): void {
  if (checker != null && checker !== "standard") pack.warnOfSetting(FILE, "checker");
  pack.warnOfKeys(FILE, settings, KNOWN);
}

function read(pack: Package): Group[] {
  const init = pack.settings(FILE, initSchema);
  const pretests = (init.pretest_test_cases ?? []).map((entry) => (entry.batched ? entry : { ...entry, points: 0 }));
  const entries: Entry[] = [...pretests, ...(init.test_cases.list ?? entriesByPattern(pack, init.test_cases))];
  for (const settings of [init, init.test_cases, ...entries, ...entries.flatMap(({ batched }) => batched ?? [])])
    warnOfKeys(pack, settings);

  let batches = 0;
  let singles = 0;
  /** A rejected case of no points ends the judging, so all that follows depends on it. */
  const gates: Dependent[] = [];
  const subtasks = entries.map((entry, at) => {
    const single = () => (at < pretests.length ? `pretest ${at + 1}` : `case ${++singles}`);
    const name = entry.batched ? `batch ${++batches}` : single();
    // What a case leaves out, it has from its batch, or else from the top.
    const members = (entry.batched ?? [entry]).map((member, place) => ({
      cases: pack.caseAt(member.in ?? entry.in ?? init.in ?? `generated case ${place + 1} of ${name}`),
      points: member.points ?? entry.points ?? init.points ?? 1,
    }));
    const dependencies = entry.batched ? (entry.dependencies ?? []).map((batch) => `batch ${batch}`) : [];
    const lastGate = gates.slice(-1).map((gate) => gate.name);
    const free = members.filter(({ points }) => points === 0);
    if (free.length > 0)
      gates.push({ name: `gate ${at}`, cases: free.flatMap(({ cases }) => cases), requires: lastGate });
    if (free.length > 0 && (free.length < members.length || dependencies.length > 0))
      pack.warn(FILE, `a rejected case of no points in ${name} ends the judging here, even where DMOJ would skip it`);
    const points = members.reduce((least, member) => Math.min(least, member.points), members[0]?.points ?? 0);
    return { name, points, cases: members.flatMap(({ cases }) => cases), requires: [...dependencies, ...lastGate] };
  });
  const requiredCases = requiredCasesAmong([...subtasks, ...gates]);
  return subtasks.map((each) =>
    allOrNothing(each.name, each.points, each.cases, each.points ? requiredCases(each) : []),
  );
}

function declare(path: string, text: string): Declaration {
  const init = readConfig(path, initSchema, () => parseSettings(path, text));
  const { list, input_format, output_format } = init.test_cases;
  const listed = [...(init.pretest_test_cases ?? []), ...(list ?? [])].flatMap((entry) =>
    (entry.batched ?? [entry]).flatMap((member) => {
      const instance = member.in ?? entry.in ?? init.in;
      return instance ? [{ instance, key: member.out ?? entry.out ?? init.out ?? undefined }] : [];
    }),
  );
  function byPattern(paths: readonly string[]) {
    const outputs = placesOf(path, output_format || usualPattern("out"), paths);
    const keys = new Map(outputs.map(({ place, file }) => [place, file]));
    const inputs = placesOf(path, input_format || usualPattern("in"), paths);
    // A place that several files share says nothing of whose key is whose.
    const rivals = groupBy(inputs, ({ place }) => place);
    return inputs
      .map(({ place, file }) => ({
        instance: file,
        key: rivals.get(place)?.length === 1 ? keys.get(place) : undefined,
      }))
      .filter(({ instance, key }) => key !== instance && (input_format || key));
  }
  return { archive: init.archive ?? undefined, cases: (paths) => (list ? listed : [...listed, ...byPattern(paths)]) };
}

export const dmoj: Judge = { files: JUDGE_FILES.dmoj, read, declare };
