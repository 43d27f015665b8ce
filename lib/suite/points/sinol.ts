/** The sinol format, as the SIO2 judge scores it: `in/abc2b.in` is in group 2, and a group is all or nothing. */
import { z } from "zod";
import { groupBy } from "../group-by.ts";
import { JUDGE_FILES, SCORING_WORDS } from "../scoring-files.ts";
import { nameSchema, pointsSchema } from "./config.ts";
import type { Group } from "./formula.ts";
import { allOrNothing, requiredCasesAmong } from "./groups.ts";
import { anyKey, type Judge, type Package } from "./judge.ts";

const FILE = "config.yml";
const EXAMPLES = 0;
const KNOWN = anyKey("scores subtask_dependencies sinol_total_score sinol_expected_scores");

const groupSchema = z.string().regex(/^\d+$/, "expected the number of a group");
const configSchema = z.looseObject({
  scores: z.record(groupSchema, pointsSchema).nullish(),
  subtask_dependencies: z.record(groupSchema, z.array(nameSchema)).nullish(),
  sinol_task_id: nameSchema.nullish(),
  sinol_contest_type: z.string().nullish(),
  sinol_total_score: pointsSchema.default(100),
});

/** Whole points, as equal as they can be. The last groups get what is left over. */
function equalScores(groups: readonly number[], total: number): Map<number, number> {
  const each = Math.floor(total / groups.length);
  const firstRaised = groups.length - (total - each * groups.length);
  return new Map(groups.map((group, at) => [group, at < firstRaised ? each : each + 1]));
}

function read(pack: Package): Group[] | null {
  const names = pack.cases.map(({ name }) => name).filter((name) => /^in\/[^/]*\d/.test(name.slice(pack.root.length)));
  if (names.length === 0) return null;
  const config = pack.settings(FILE, configSchema);
  const id = config.sinol_task_id ?? "";
  const byGroup = groupBy(names, (name) => {
    const stem = name.slice(`${pack.root}in/`.length);
    const test = /^[a-z]*(\d+)([a-z0-9]*)$/i.exec(stem.startsWith(id) ? stem.slice(id.length) : stem);
    return test && (test[2].includes("ocen") ? EXAMPLES : Number(test[1]));
  });
  const found = [...byGroup.keys()].filter((group) => group !== null).sort((a, b) => a - b);
  if (found.length === 0) return null;
  pack.warnOfKeys(FILE, config, KNOWN, SCORING_WORDS);
  if (config.sinol_contest_type?.toLowerCase() === "icpc") return [allOrNothing("all cases", 1, names)];

  const declared = new Map(Object.entries(config.scores ?? {}).map(([group, points]) => [Number(group), points]));
  const scored = found.filter((group) => group !== EXAMPLES);
  const scores = declared.size > 0 ? declared : equalScores(scored, config.sinol_total_score);
  const label = (group: number | string) => `group ${group}`;
  const groups = [...new Set([...found.filter((group) => group === EXAMPLES), ...scores.keys()])];
  // Dependencies are not transitive here, so the groups are listed without theirs.
  const requiredCases = requiredCasesAmong(
    groups.map((group) => ({ name: label(group), cases: byGroup.get(group) ?? [], requires: [] })),
  );
  if (scores.get(EXAMPLES)) pack.warn(FILE, "group 0 holds the examples, and earns no points");
  return groups.map((group) => {
    const name = label(group);
    const required = requiredCases({ name, requires: config.subtask_dependencies?.[group]?.map(label) ?? [] });
    return allOrNothing(name, group === EXAMPLES ? 0 : (scores.get(group) ?? 0), byGroup.get(group) ?? [], required);
  });
}

/** The cases that are named as sinol names a group's second case, which no other convention does. */
export const namedAsSinol = (names: readonly string[]) => names.filter((name) => /(?:^|\/)in\/[a-z]+\d+b$/.test(name));

export const sinol: Judge = { files: JUDGE_FILES.sinol, read };
