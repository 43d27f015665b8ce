/** The IOI's Task Preparation System, as a working folder or as it is exported to CMS. A subtask is all or nothing. */
import { z } from "zod";
import { groupBy } from "../group-by.ts";
import { JUDGE_FILES, SCORING_WORDS } from "../scoring-files.ts";
import { warnOfRounding } from "./cms.ts";
import { nameSchema, pointsSchema } from "./config.ts";
import type { Group } from "./formula.ts";
import { allOrNothing, caseByCase, type Dependent, requiredCasesAmong, sharing } from "./groups.ts";
import { anyKey, type Judge, type Package } from "./judge.ts";

const USUAL_POINTS = 100;
const KNOWN = anyKey("subtasks score index testcases \\w*validators? score_type score_mode score_precision");

const subtasksSchema = z.looseObject({
  subtasks: z.record(z.string(), z.looseObject({ score: pointsSchema, index: z.coerce.number().optional() })),
});
const exportedSchema = z.looseObject({ score: pointsSchema, testcases: z.array(nameSchema) });
const problemSchema = z.looseObject({});

const wordsByLine = (text: string) =>
  text.split("\n").flatMap((line) => (/\S/.test(line) ? [line.trim().split(/\s+/)] : []));

/** The tests that `gen/data` makes for each subtask, under the names that TPS gives them. */
function generatedTests(text: string, isOutputOnly: boolean): Map<string, string[]> {
  const sets: Dependent[] = [];
  const padded = (number: number) => String(number).padStart(2, "0");
  let subtasks = 0;
  let tests = 0;
  let prefix = "";
  for (const [command, ...values] of wordsByLine(text)) {
    const current = sets.at(-1);
    if (command === "@subtask" || command === "@testset") {
      sets.push({ name: values[0] ?? "", cases: [], requires: [] });
      prefix = command === "@subtask" ? String(subtasks++) : values[0];
    } else if (current && command === "@include") current.requires = current.requires.concat(values);
    else if (current && !/^[#@]/.test(command))
      current.cases.push(isOutputOnly ? padded(++tests) : `${prefix}-${padded(current.cases.length + 1)}`);
  }
  const requiredCases = requiredCasesAmong(sets);
  return new Map(sets.map((set) => [set.name, set.cases.concat(requiredCases(set))]));
}

/** By subtask, from the best file that there is, or null if there is none. */
function mappedTests(pack: Package, isOutputOnly: boolean): Map<string, string[]> | null {
  const [mapping, data] = ["tests/mapping", "gen/data"].map((file) => pack.texts.get(file));
  if (mapping === undefined) return data === undefined ? null : generatedTests(data, isOutputOnly);
  const bySubtask = groupBy(wordsByLine(mapping), ([subtask]) => subtask);
  return new Map([...bySubtask].map(([subtask, lines]) => [subtask, lines.flatMap((words) => words.slice(1))]));
}

function readSubtasks(pack: Package, tests: readonly string[], isOutputOnly: boolean) {
  const file = "subtasks.json";
  const settings = pack.settings(file, subtasksSchema);
  const subtasks = Object.entries(settings.subtasks).sort(([, a], [, b]) => (a.index ?? 0) - (b.index ?? 0));
  for (const each of [settings, ...Object.values(settings.subtasks)]) pack.warnOfKeys(file, each, KNOWN, SCORING_WORDS);
  const mapped = mappedTests(pack, isOutputOnly);
  if (!mapped)
    pack.warn(file, 'without "tests/mapping" or "gen/data", a subtask has only the tests named after its index');
  const byIndex = groupBy(tests, (test) => Number.parseInt(test, 10));
  return subtasks.map(([name, { score, index }], at) => ({
    name,
    score,
    testcases: (mapped ? mapped.get(name) : byIndex.get(index ?? at)) ?? [],
  }));
}

function readExported(pack: Package) {
  const files = [...pack.texts.keys()].filter((file) => file.startsWith("subtasks/")).sort();
  return files.map((file) => {
    const subtask = pack.settings(file, exportedSchema);
    pack.warnOfKeys(file, subtask, KNOWN, SCORING_WORDS);
    return { ...subtask, name: file.replace(/^subtasks\/(?:\d+-)?|\.json$/g, "") };
  });
}

function read(pack: Package): Group[] | null {
  const folder = `${pack.root}tests/`;
  const names = pack.cases.map(({ name }) => name).filter((name) => name.startsWith(folder));
  if (names.length === 0) return null;
  const problem = pack.settings("problem.json", problemSchema);
  const tests = names.map((name) => name.slice(folder.length));
  const subtasks = pack.texts.has("subtasks.json")
    ? readSubtasks(pack, tests, problem.type === "OutputOnly")
    : readExported(pack);
  if (subtasks.length === 0 && problem.task_type === undefined) return null;

  pack.warnOfKeys("problem.json", problem, KNOWN, SCORING_WORDS);
  if ((problem.score_type ?? "GroupMin") !== "GroupMin") pack.warnOfSetting("problem.json", "score_type");
  const groups = subtasks.map(({ name, score, testcases }) => {
    const cases = testcases.flatMap((test) => pack.caseAt(`tests/${test}.in`));
    return allOrNothing(name, score, cases);
  });
  if (groups.length === 0) groups.push(caseByCase("all cases", sharing(names, USUAL_POINTS)));
  warnOfRounding(pack, "problem.json", problem.score_precision, groups);
  return groups;
}

export const tps: Judge = { files: JUDGE_FILES.tps, read };
