/** The Italian format, as CMS imports it and as task-maker extends it. Cases are known by number. */
import { z } from "zod";
import { JUDGE_FILES, SCORING_WORDS } from "../scoring-files.ts";
import { broken, countSchema, matchEach, nameSchema, pointsSchema, readConfig } from "./config.ts";
import type { Group } from "./formula.ts";
import { type Generation, readGenLines, readGenToml, type Subtask } from "./generation.ts";
import { allOrNothing, caseByCase, sharing } from "./groups.ts";
import { anyKey, type Judge, type Package } from "./judge.ts";

const USUAL_POINTS = 100;
const KNOWN = anyKey("score_type score_type_parameters score_mode score_precision");

const taskSchema = z.looseObject({
  score_type: z.enum(["Sum", "GroupMin", "GroupMul", "GroupThreshold", "sum", "min"]).nullish(),
  score_type_parameters: z.unknown().optional(),
  n_input: countSchema.nullish(),
  total_value: pointsSchema.nullish(),
  score_precision: z.unknown().optional(),
});
type Task = z.infer<typeof taskSchema>;

/** A count of the next cases, a pattern, or a list of names. */
const selectorSchema = z.union([z.string(), z.array(nameSchema), countSchema]);
const parametersSchema = z.array(
  z.preprocess(
    (value) => (Array.isArray(value) ? { max_score: value[0], testcases: value[1], threshold: value[2] } : value),
    z.object({ max_score: pointsSchema, testcases: selectorSchema, threshold: z.unknown().optional() }),
  ),
);

/** CMS's own name for a case. */
const codenameOf = (number: number) => String(number).padStart(3, "0");
const numbersBelow = (count: number) => Array.from({ length: count }, (_, at) => at);

/** The subtasks that `score_type_parameters` gives over `count` cases. */
function subtasksOfParameters(pack: Package, file: string, task: Task, count: number): Subtask[] {
  const path = pack.pathOf(file);
  const read = <T>(schema: z.ZodType<T>) =>
    readConfig(path, z.object({ score_type_parameters: schema }), () => task).score_type_parameters;
  if (task.score_type === "Sum" && !Array.isArray(task.score_type_parameters))
    return [{ points: read(pointsSchema) * count, cases: numbersBelow(count) }];

  const codenames = numbersBelow(count).map(codenameOf).sort();
  let next = 0;
  function select(selector: z.infer<typeof selectorSchema>): string[] {
    if (Array.isArray(selector)) return selector;
    if (typeof selector === "string") {
      const matches = matchEach(path, selector, codenames);
      return codenames.filter((_, at) => matches[at]);
    }
    next += selector;
    if (next > count) pack.warn(file, `the subtasks count more than the ${count} cases that there are`);
    return codenames.slice(next - selector, next);
  }
  return read(parametersSchema).map(({ max_score, testcases, threshold }) => {
    // An accepted case has the outcome 1.
    if (task.score_type === "GroupThreshold" && !(Number(threshold) >= 1)) pack.warnOfSetting(file, "threshold");
    const cases = select(testcases).map(Number);
    if (!cases.every(Number.isInteger)) throw broken(path, "score_type_parameters: a case is named by its number");
    return { points: max_score, cases };
  });
}

function readGeneration(pack: Package): Generation | null {
  if (pack.texts.has("gen/gen.toml")) return readGenToml(pack, "gen/gen.toml");
  const file = ["gen/cases.gen", "gen/GEN"].find((each) => pack.texts.has(each));
  return file ? readGenLines(pack, file) : null;
}

function read(pack: Package): Group[] | null {
  const byNumber = new Map<number, string>();
  for (const { name } of pack.cases) {
    const number = /^(?:input\/)?input_?(\d{1,6})$/i.exec(name.slice(pack.root.length));
    if (number) byNumber.set(Number(number[1]), name);
  }
  if (byNumber.size === 0) return null;

  // task-maker writes `task.yaml` from these. Once it has, that is what CMS imports.
  const original = ["task.toml", "task.yaml.orig"].find((each) => pack.texts.has(each));
  const isWritten = pack.settings("task.yaml", taskSchema).score_type_parameters != null;
  const taskFile = original && !isWritten ? original : "task.yaml";
  const task = pack.settings(taskFile, taskSchema);
  const generation = readGeneration(pack);
  pack.warnOfKeys(taskFile, task, KNOWN, SCORING_WORDS);

  // CMS counts from 0, but the inputs may plainly count from 1.
  const declared = task.n_input ?? (generation?.count || null);
  const first = !byNumber.has(0) && byNumber.has(declared ?? 1) ? 1 : 0;
  const count = declared ?? [...byNumber.keys()].reduce((a, b) => Math.max(a, b)) + 1 - first;
  const namesOf = (numbers: number[]) =>
    numbers.flatMap((number) => byNumber.get(first + number) ?? pack.caseAt(`input/input${first + number}.txt`));

  const hasParameters = task.score_type_parameters != null;
  let subtasks = generation?.subtasks ?? [];
  if (hasParameters && task.score_type) {
    if (subtasks.length > 0 && task.n_input == null)
      pack.warn(taskFile, '"score_type" is honoured, though without "n_input" CMS would go by the "gen" folder');
    subtasks = subtasksOfParameters(pack, taskFile, task, count);
  } else if (hasParameters) pack.warnOfSetting(taskFile, "score_type_parameters");

  // Left to itself, task-maker adds up a lone subtask, where CMS does not.
  const isLone = subtasks.length === 1 && (original === "task.yaml.orig" || pack.texts.has("gen/cases.gen"));
  const isSum = task.score_type ? task.score_type.toLowerCase() === "sum" : isLone || subtasks.length === 0;
  if (subtasks.length === 0) subtasks = [{ points: task.total_value ?? USUAL_POINTS, cases: numbersBelow(count) }];
  const groups = subtasks.map(({ points, cases }, at) => {
    const name = isSum && subtasks.length === 1 ? "all cases" : `subtask ${at + 1}`;
    return isSum ? caseByCase(name, sharing(namesOf(cases), points)) : allOrNothing(name, points, namesOf(cases));
  });
  warnOfRounding(pack, taskFile, task.score_precision, groups);
  return groups;
}

/** CMS rounds a score to this many decimals, and we keep them all. That matters only where there can be more. */
export function warnOfRounding(pack: Package, file: string, decimals: unknown, groups: readonly Group[]): void {
  if (typeof decimals !== "number") return;
  const steps = groups.map(
    ({ points, rule, cases }) => (points * 10 ** decimals) / (rule === "all" ? 1 : cases.length),
  );
  if (steps.some((step) => Math.abs(step - Math.round(step)) > 1e-6)) pack.warnOfSetting(file, "score_precision");
}

export const cms: Judge = { files: JUDGE_FILES.cms, read };
