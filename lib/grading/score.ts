/**
 * Judges contestants' outputs, and scores and ranks them. O(contestants × (cases + the groups' sizes)).
 *
 * An output that the judge cannot decide neither earns its points nor hands them to other cases. They are counted
 * apart, as `undecided`.
 */
import { compareNames } from "../suite/naming.ts";
import type { Group, Scoring } from "../suite/scoring.ts";
import { type CaseStatus, type CaseView, zeroCounts } from "./case.ts";
import { diffScores, type ScoreChange } from "./diff.ts";
import { labelOf, type Person, personOf } from "./person.ts";
import { pointsOf } from "./points.ts";
import { OUTPUT_VERDICTS, type OutputVerdict, type Standing } from "./standing.ts";
import { type Claim, judgeKey } from "./verdict.ts";

/** `both` is the solver where it has a proof, and else the key, unless the solver has ruled that key out. */
export const JUDGES = ["solver", "key", "both"] as const;
export type Judge = (typeof JUDGES)[number];

export interface Contestant extends Person {
  /** By case name. A case with no output, or with a conflict, has no entry. */
  claims: ReadonlyMap<string, Claim>;
  /** By case name, the files that answer it differently. */
  conflicts?: ReadonlyMap<string, readonly { file: string; claim: Claim }[]>;
}

export interface Scoreboard {
  against: Judge;
  /** What the suite is worth. */
  points: number;
  groups: { name: string; points: number; rule: Group["rule"]; cases: number }[];
  /** By rank, then by name. */
  contestants: Standing[];
  /** Who fares differently: `before` by the keys, `after` by the solver, or by `both` if asked. Empty without keys. */
  corrections: ScoreChange[];
  /** How many cases are judged by their key. */
  casesOnKeys: number;
  /** The cases in which this judge can accept no output, and whether `both` would judge them by their key. */
  undecidedCases: { name: string; status: CaseStatus; hasUsableKey: boolean }[];
  /** The cases whose instance is invalid, whether or not a key decides them. */
  invalidCases: string[];
}

const isProven = ({ status }: CaseView) => status === "optimal" || status === "impossible";

function restsOnKey(view: CaseView, against: Judge): boolean {
  if (against === "solver" || view.expected === undefined || view.expected === null) return false;
  return against === "key" || judgeKey(view, view.expected).verdict === "undecided";
}

type OutputJudge = (claim: Claim) => OutputVerdict;

function judgeOf(view: CaseView, against: Judge): OutputJudge {
  const isOnKey = restsOnKey(view, against);
  return (claim) => {
    if (claim === null) return "unreadable";
    if (isOnKey) return claim === view.expected ? "accepted" : "wrong";
    if (against === "key") return "undecided";
    const { verdict } = judgeKey(view, claim);
    return verdict === "match" ? "accepted" : verdict === "mismatch" ? "wrong" : verdict;
  };
}

function judged({ claims, conflicts }: Contestant, name: string, judge: OutputJudge): Standing["cases"][number] {
  const answer = claims.get(name);
  if (answer !== undefined) return { name, verdict: judge(answer), answer };
  const rivals = conflicts?.get(name);
  if (!rivals) return { name, verdict: "missing" };
  const mayBeRight = rivals.some(({ claim }) => ["accepted", "undecided"].includes(judge(claim)));
  return { name, verdict: mayBeRight ? "undecided" : "wrong", files: rivals.map(({ file }) => file) };
}

/** To six decimals. The noise of the sum goes first, or two equal scores could round to either side of a half. */
function rounded(points: number): number {
  // Formatting is slow, and a suite may have a group for each case.
  if (Number.isInteger(points)) return points;
  return Number(Number(points.toPrecision(12)).toFixed(6));
}

/** Points as people are shown them. The exponent is shifted as text, since 1.005 × 100 falls short of 100.5. */
export function twoDecimals(points: number): number {
  return Number(`${Math.round(Number(`${points.toFixed(6)}e2`))}e-2`);
}

function ranked(standings: Standing[]): Standing[] {
  standings.sort((a, b) => b.score - a.score || compareNames(labelOf(a), labelOf(b)));
  standings.forEach((standing, at) => {
    standing.rank = standings[at - 1]?.score === standing.score ? standings[at - 1].rank : at + 1;
  });
  return standings;
}

/**
 * @example
 * const claims = new Map([["graph-2", 25]]);
 * scoreboard(cases, scoring, [{ name: "team-a", claims }], "solver").contestants[0].score; // 3.75
 */
export function scoreboard(
  cases: readonly CaseView[],
  scoring: Pick<Scoring, "groups">,
  contestants: readonly Contestant[],
  against: Judge,
): Scoreboard {
  const places = new Map(cases.map(({ name }, at) => [name, at]));
  // A case that has left the suite leaves its groups, and a group with no case left is not shown.
  const groups = scoring.groups.map((group) => ({
    ...group,
    cases: [...new Set(group.cases)].filter((name) => places.has(name)),
  }));
  const shown = groups.flatMap((group, at) => (group.cases.length > 0 ? [at] : []));
  const pointsFor = pointsOf({ ...scoring, groups });

  function standingOf(contestant: Contestant, judges: OutputJudge[]): Standing {
    const outputs = cases.map(({ name }, at) => judged(contestant, name, judges[at]));
    const counts = zeroCounts(OUTPUT_VERDICTS);
    for (const { verdict } of outputs) counts[verdict]++;
    const pointsWith = (...verdicts: OutputVerdict[]) =>
      pointsFor((name) => verdicts.includes(outputs[places.get(name) ?? -1]?.verdict));
    const earned = pointsWith("accepted");
    const atBest = counts.undecided > 0 ? pointsWith("accepted", "undecided") : earned;
    // Under some of Kattis's rules, one more accepted case lowers the score.
    const between = (least: number, most: number) => ({
      score: rounded(least),
      undecided: rounded(Math.max(0, most - least)),
    });
    return {
      ...personOf(contestant),
      ...between(earned.total, atBest.total),
      rank: 0,
      counts,
      groups: shown.map((at) => ({ name: groups[at].name, ...between(earned.groups[at], atBest.groups[at]) })),
      cases: outputs,
    };
  }

  function judgedBy(judge: Judge) {
    const judges = cases.map((view) => judgeOf(view, judge));
    return { contestants: ranked(contestants.map((contestant) => standingOf(contestant, judges))) };
  }

  const board = judgedBy(against);
  const corrections = () =>
    against === "key" ? diffScores(board, judgedBy("solver")) : diffScores(judgedBy("key"), board);
  const most = pointsFor(() => true);
  const withoutKey = cases.filter((view) => !restsOnKey(view, against));
  return {
    against,
    points: rounded(most.total),
    groups: shown.map((at) => {
      const { name, rule, cases } = groups[at];
      return { name, points: rounded(most.groups[at]), rule, cases: cases.length };
    }),
    contestants: board.contestants,
    corrections: cases.some(({ expected }) => expected !== undefined) ? corrections() : [],
    casesOnKeys: cases.length - withoutKey.length,
    undecidedCases: withoutKey
      .filter((view) => against === "key" || !isProven(view))
      .map((view) => ({ name: view.name, status: view.status, hasUsableKey: restsOnKey(view, "both") })),
    invalidCases: cases.filter(({ status }) => status === "invalid").map(({ name }) => name),
  };
}
