/**
 * Kattis's legacy form, as the default grader of problemtools scores it. Each folder gets a verdict and a score from
 * those of its cases and folders, in order of name. A submission that is rejected as a whole has no score.
 */
import { z } from "zod";
import { broken, pointsSchema, signedPointsSchema } from "./config.ts";
import { evaluator, type Formula, type Group } from "./formula.ts";
import { allOrNothing, rounded } from "./groups.ts";
import { anyKey, type Package } from "./judge.ts";
import { everyCase, type Folder, HARMLESS, PROBLEM_FILE, settingsOf } from "./kattis-tree.ts";

const KNOWN = anyKey(`accept_score reject_score range on_reject grading grader_flags ${HARMLESS}`);
const COMBINES = ["sum", "avg", "min", "max"] as const;
const VERDICT_MODES = ["worst_error", "no_errors", "first_error", "always_accept"];
const FLAGS = new Set([...COMBINES, ...VERDICT_MODES, "ignore_sample", "accept_if_any_accepted"]);

const scoresShape = {
  accept_score: pointsSchema.optional(),
  reject_score: signedPointsSchema.optional(),
  range: z.unknown().optional(),
};
const settingsSchema = z.looseObject({
  ...scoresShape,
  on_reject: z.enum(["break", "continue"]).optional(),
  grader_flags: z.string().nullish(),
  grading: z.literal("default", "only the default grader is supported").optional(),
});
type Settings = z.infer<typeof settingsSchema>;

/** Old packages set these for every folder at once. */
const overridesSchema = z.looseObject({ ...scoresShape, on_reject: z.string().optional() }).nullish();
const problemSchema = z.object({
  validation: z.string().nullish(),
  grading: overridesSchema,
  scoring: overridesSchema,
});

interface Judged {
  folder: Folder;
  formula: Formula;
  /** In the order of judging. */
  children: Judged[];
}

function readOverrides(pack: Package): Settings {
  const problem = pack.settings(PROBLEM_FILE, problemSchema);
  const { on_reject, objective = "max", show_test_data_groups, ...scores } = { ...problem.grading, ...problem.scoring };
  pack.warnOfKeys(PROBLEM_FILE, scores, KNOWN);
  if (objective !== "max") pack.warnOfSetting(PROBLEM_FILE, `objective: ${objective}`);
  if (/\bscore\b/.test(problem.validation ?? "")) pack.warnOfSetting(PROBLEM_FILE, `validation: ${problem.validation}`);
  if (on_reject === "first_error" || on_reject === "grade")
    return { ...scores, on_reject: on_reject === "grade" ? "continue" : "break" };
  return scores;
}

export function legacyGroups(pack: Package, top: Folder): Group[] {
  const overrides = readOverrides(pack);
  const atBest = evaluator(() => true);
  const unscored: Group[] = [];

  /** Settings pass down the tree one by one. */
  function judge(folder: Folder, inherited: Settings): Judged {
    const own = settingsOf(pack, folder, settingsSchema, KNOWN);
    const settings = { ...inherited, ...own, ...overrides };
    const { accept_score: points = 1, reject_score: rejected, on_reject = "break" } = settings;
    const file = folder.file ?? PROBLEM_FILE;
    const flags = settings.grader_flags?.match(/\S+/g) ?? ([] as string[]);
    for (const flag of flags) if (own.grader_flags && !FLAGS.has(flag)) pack.warnOfSetting(file, flag);
    if ((rejected ?? 0) > points) throw broken(pack.pathOf(file), "reject_score is more than accept_score");

    const all = folder.children.toSorted((a, b) => (a.name < b.name ? -1 : 1)).map((child) => judge(child, settings));
    const ignored = all.filter((child) => flags.includes("ignore_sample") && child.folder.name === "sample");
    const children = all.filter((child) => !ignored.includes(child));
    for (const { folder } of ignored) unscored.push(allOrNothing(folder.name, 0, everyCase(folder)));
    const items = [
      ...folder.cases.map((name) => ({ path: `${name}.ans`, part: { name, points, rejected } })),
      ...children.map((child) => ({ path: pack.root + child.folder.name, part: child.formula })),
    ];
    const isAlwaysAccepted = flags.findLast((flag) => VERDICT_MODES.includes(flag)) === "always_accept";
    const formula: Formula = {
      combine: (flags.findLast((flag) => COMBINES.some((each) => each === flag)) as Formula["combine"]) ?? "sum",
      parts: items.sort((a, b) => (a.path < b.path ? -1 : 1)).map(({ part }) => part),
      stops: on_reject === "break",
      needs: isAlwaysAccepted ? "none" : flags.includes("accept_if_any_accepted") ? "any" : "all",
      requires: on_reject === "break" ? ignored.map((sample) => sample.formula) : [],
    };
    const most = Number(String(own.range).split(/\s+/)[1]);
    if (rounded(atBest(formula).score) > most) pack.warn(file, 'a group can earn more than its "range" allows');
    return { folder, formula, children };
  }

  /** A sum of folders is shown as those folders, each of which counts only if the judging reaches it. */
  function groupsOf({ folder, formula, children }: Judged, requires: Formula[]): Group[] {
    const isSum = formula.combine === "sum" || formula.parts.length === 1;
    if (isSum && folder.cases.length === 0) {
      let reached: Formula = { combine: "sum", parts: [], requires };
      return children.flatMap((child) => {
        const groups = groupsOf(child, [reached]);
        if (formula.stops) reached = { combine: "sum", parts: [child.formula], requires: [reached] };
        return groups;
      });
    }
    const { combine } = formula;
    const isAll = combine === "min" && formula.parts.every((part) => "name" in part && !part.rejected);
    return [
      {
        name: folder.name,
        points: rounded(atBest(formula).score),
        rule: isAll ? "all" : combine === "avg" ? "sum" : combine,
        cases: everyCase(folder),
        formula: { combine: "sum", parts: [formula], requires },
      },
    ];
  }

  const whole = judge(top, {});
  const groups = groupsOf(whole, [whole.formula]);
  if (!forgives(whole) && (groups.filter(({ points }) => points > 0).length > 1 || groups.some(isPartial)))
    pack.warn(
      top.file ?? [...pack.texts.keys()][0],
      'as on Kattis, one rejected case costs all points, since no "grader_flags" above it say "accept_if_any_accepted" or "always_accept"',
    );
  return [...unscored, ...groups];
}

const isPartial = ({ points, rule, cases }: Group) => points > 0 && rule !== "all" && cases.length > 1;

/** Whether a submission can be accepted although one of its secret cases is not. */
function forgives({ folder, formula, children }: Judged): boolean {
  return folder.name !== "sample" && (formula.needs !== "all" || children.some(forgives));
}
