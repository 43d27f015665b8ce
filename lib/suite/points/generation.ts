/** The files that say how a CMS task's cases are generated, and with that which subtasks they are in. */
import { z } from "zod";
import { SCORING_WORDS } from "../scoring-files.ts";
import { broken, countSchema, MOST_COUNTED_CASES, pointsSchema } from "./config.ts";
import { type Dependent, requiredCasesAmong } from "./groups.ts";
import type { Package } from "./judge.ts";

export interface Subtask {
  points: number;
  /** Numbers from 0, with those of the subtasks that it depends on. */
  cases: number[];
}

export interface Generation {
  count: number;
  subtasks: Subtask[];
}

/** A dependency that stands for every subtask. */
const EVERY = "*";

/** To depend on a set of cases is to include them. */
function withIncluded(subtasks: readonly (Dependent & { points: number })[], others: Dependent[] = []): Subtask[] {
  const all = [...others, ...subtasks];
  const everything = { name: EVERY, cases: all.flatMap(({ cases }) => cases), requires: [] };
  const requiredCases = requiredCasesAmong([...all, everything]);
  return subtasks.map((subtask) => ({
    points: subtask.points,
    cases: [...new Set(subtask.cases.concat(requiredCases(subtask)))].map(Number),
  }));
}

/** `gen/GEN`, whose directives look like `#ST: 40`, or `gen/cases.gen`, whose look like `: SUBTASK 40 name`. */
export function readGenLines(pack: Package, file: string): Generation {
  const directive = file.endsWith("GEN") ? /^#\s*(\w+)\s*:([^#]*)/ : /^:\s*(\w*)([^#]*)/;
  const subtasks: (Dependent & { points: number })[] = [];
  let count = 0;
  for (const [at, line] of (pack.texts.get(file) ?? "").split("\n").entries()) {
    const [found, word = "", rest = ""] = directive.exec(line.trim()) ?? [];
    const command = word.toUpperCase();
    const values = rest.match(/\S+/g) ?? [];
    const current = subtasks.at(-1);
    const isComment = found?.startsWith("#");
    if (command === "COPY" || (command === "RUN" && !isComment) || (!found && /^\s*[^\s#]/.test(line))) {
      current?.cases.push(String(count));
      count++;
    } else if (command === (isComment ? "ST" : "SUBTASK")) {
      const { data: points, error } = pointsSchema.safeParse(values[0]);
      if (error) throw broken(pack.pathOf(file), `line ${at + 1}: ${error.issues[0].message}`);
      const name = (!isComment && values.slice(1).join("")) || `subtask ${subtasks.length + 1}`;
      subtasks.push({ name, points, cases: [], requires: [] });
    } else if (command === "STNAME" && current) current.name = values.join("");
    else if (command === "STDEP" && current) current.requires = current.requires.concat(values);
    else if (
      isComment ? /^ST[A-Z]*$/.test(word) || SCORING_WORDS.test(word) : !/^(?:|GEN|VAL|CONSTRAINT)$/.test(command)
    )
      pack.warnOfSetting(file, word);
  }
  if (count === 0 && subtasks.length === 0) pack.warn(file, "no subtasks come from this file, as it lists no case");
  return { count, subtasks: withIncluded(subtasks) };
}

const setShape = {
  repeat: countSchema.default(1),
  include: z.array(z.string()).default([]),
  copy: z.array(z.unknown()).default([]),
  testcases: z
    .array(z.object({ group_name: z.string().optional(), repeat: countSchema.optional() }).catch({}))
    .default([]),
};
const genSchema = z.object({
  samples: z.preprocess(
    (value) => (typeof value === "number" ? { num: value } : value),
    z.object({ num: countSchema, group_name: z.string().default("samples") }),
  ),
  group: z.record(z.string(), z.object(setShape)).default({}),
  subtask: z.record(z.string(), z.object({ ...setShape, score: pointsSchema })),
});

/** `gen/gen.toml` numbers the samples first, then the groups' cases, then the subtasks'. */
export function readGenToml(pack: Package, file: string): Generation {
  const { samples, group, subtask } = pack.settings(file, genSchema);
  const declared = [...Object.entries(group), ...Object.entries(subtask)];
  // An object lists such keys in rising order, whatever order the file has.
  if (declared.some(([name]) => /^\d+$/.test(name)))
    pack.warn(file, "subtasks and groups that are named by a number are taken in the order of their numbers");
  const sets = new Map<string, Dependent>();
  function setNamed(name: string): Dependent {
    if (!sets.has(name)) sets.set(name, { name, cases: [], requires: [] });
    return sets.get(name) as Dependent;
  }
  let count = 0;
  function add(cases: number, ...names: string[]): void {
    const owners = names.map(setNamed);
    const end = count + cases;
    if (end > MOST_COUNTED_CASES) throw broken(pack.pathOf(file), "it repeats more cases than a suite can have");
    for (; count < end; count++) for (const owner of owners) owner.cases.push(String(count));
  }

  add(samples.num, samples.group_name);
  for (const [name, { repeat, include, copy, testcases }] of declared) {
    setNamed(name).requires = include;
    add(copy.length, name);
    for (const each of testcases) add(each.repeat ?? repeat, name, each.group_name ?? name);
  }
  const subtasks = Object.entries(subtask).map(([name, { score }]) => ({ ...setNamed(name), points: score }));
  return { count, subtasks: withIncluded(subtasks, [...sets.values()]) };
}
