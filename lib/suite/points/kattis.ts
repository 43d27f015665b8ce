/** Kattis's problem package format: tells the legacy form from that of 2025-09, and reads the latter. */
import { z } from "zod";
import { JUDGE_FILES, SCORING_WORDS } from "../scoring-files.ts";
import { nameSchema, pointsSchema } from "./config.ts";
import type { Group } from "./formula.ts";
import { allOrNothing, caseByCase, leastOf, requiredCasesAmong, rounded, sharing, sumOf } from "./groups.ts";
import { anyKey, type Judge, type Package } from "./judge.ts";
import { legacyGroups } from "./kattis-legacy.ts";
import { everyCase, everyFolder, type Folder, HARMLESS, PROBLEM_FILE, readTree, settingsOf } from "./kattis-tree.ts";

/** What the format gives to `secret` unless it says otherwise. */
const SECRET_POINTS = 100;
const KNOWN = anyKey(`max_score score_aggregation require_pass ${HARMLESS}`);

const problemSchema = z.looseObject({
  type: z.union([z.string(), z.array(z.string())]).nullish(),
  problem_format_version: nameSchema.default("legacy"),
});

const groupSchema = z.preprocess(
  // The drafts of 2023-07, and the format's own example, have these under `scoring`.
  (settings) => {
    const { scoring, ...rest } = settings as { scoring?: Record<string, unknown> };
    const { score, aggregation, ...others } = scoring ?? {};
    return { max_score: score, score_aggregation: aggregation, ...others, ...rest };
  },
  z.looseObject({
    max_score: z.preprocess((value) => (value === "unbounded" ? null : value), pointsSchema.nullish()),
    score_aggregation: z.enum(["pass-fail", "sum", "min"]).nullish(),
    require_pass: z.union([nameSchema, z.array(nameSchema)]).nullish(),
    static_validation_score: z.unknown().optional(),
  }),
);

/** A folder without settings is no group: its cases belong to the group above. */
function partsOf(folder: Folder): { cases: string[]; groups: Folder[] } {
  const inner = folder.children.filter(({ file }) => file === null).map(partsOf);
  return {
    cases: folder.cases.concat(inner.flatMap(({ cases }) => cases)),
    groups: folder.children.filter(({ file }) => file !== null).concat(inner.flatMap(({ groups }) => groups)),
  };
}

function modernGroups(pack: Package, top: Folder): Group[] {
  const folders = everyFolder(top);
  const settings = new Map(folders.map((folder) => [folder, settingsOf(pack, folder, groupSchema, KNOWN)]));
  const requiresOf = (folder: Folder) => [settings.get(folder)?.require_pass ?? []].flat();
  const requiredCases = requiredCasesAmong(
    folders.map((folder) => ({ name: folder.name, cases: everyCase(folder), requires: requiresOf(folder) })),
  );

  /** @param share What the folder is worth if it names no `max_score`. */
  function groupsOf(folder: Folder, share: number, inherited: string[]): Group[] {
    const { name, file } = folder;
    const { max_score, score_aggregation, static_validation_score } = settings.get(folder) ?? {};
    const points = max_score ?? share;
    const requires = inherited.concat(requiresOf(folder));
    const required = requiredCases({ name, requires });
    const { cases, groups } = partsOf(folder);
    if (file && max_score === null && cases.length > 0) pack.warnOfSetting(file, "max_score: unbounded");
    const aggregation = score_aggregation ?? (name === "secret" || groups.length > 0 ? "sum" : "pass-fail");
    if (aggregation === "pass-fail" || (aggregation === "min" && groups.length === 0))
      return [allOrNothing(name, points, everyCase(folder), required)];
    if (aggregation === "min") {
      const own = cases.length > 0 ? [[allOrNothing(name, points, cases, required)]] : [];
      return [leastOf(name, [...own, ...groups.map((group) => groupsOf(group, points, requires))])];
    }

    // Cases, and groups that name no `max_score`, share what their group has left.
    const named = groups.flatMap((group) => settings.get(group)?.max_score ?? []);
    const left = rounded(points - sumOf(named) - (Number(static_validation_score) || 0));
    if (left < 0 && max_score !== null)
      pack.warn(file ?? PROBLEM_FILE, `the groups of "${name}" add up to more than its ${points} points`);
    const each = Math.max(0, left) / Math.max(1, cases.length + groups.length - named.length);
    return [
      ...(cases.length > 0 ? [caseByCase(name, sharing(cases, each * cases.length), required)] : []),
      ...groups.flatMap((group) => groupsOf(group, each, requires)),
    ];
  }

  if (!top.children.some(({ name }) => name === "secret")) return groupsOf(top, SECRET_POINTS, []);
  return top.children.flatMap((folder) =>
    folder.name === "secret" ? groupsOf(folder, SECRET_POINTS, []) : [allOrNothing(folder.name, 0, everyCase(folder))],
  );
}

function read(pack: Package): Group[] | null {
  if (pack.cases.length === 0) return null;
  const top = readTree(pack);
  const problem = pack.settings(PROBLEM_FILE, problemSchema);
  pack.warnOfKeys(PROBLEM_FILE, problem, anyKey("grading scoring"), SCORING_WORDS);
  const keys = new Set(everyFolder(top).flatMap(({ settings }) => Object.keys(settings)));

  const isScoring = problem.type?.includes("scoring");
  if (["max_score", "score_aggregation", "scoring"].some((key) => keys.has(key))) return modernGroups(pack, top);
  if (keys.has("accept_score")) return legacyGroups(pack, top);
  if (isScoring) return (problem.problem_format_version.startsWith("legacy") ? legacyGroups : modernGroups)(pack, top);
  for (const { file, settings } of everyFolder(top))
    if (file) pack.warnOfKeys(file, settings, anyKey("grading"), SCORING_WORDS);
  return [];
}

export const kattis: Judge = {
  files: JUDGE_FILES.kattis,
  rootOf(path) {
    const folder = path.replace(JUDGE_FILES.kattis, "");
    return path.endsWith("problem.yaml") ? `${folder}data/` : folder.replace(/(?<=^|\/)(?:sample|secret)\/.*/s, "");
  },
  read,
};
