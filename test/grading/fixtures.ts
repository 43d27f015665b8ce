import { readFileSync } from "node:fs";
import { withKey } from "../../lib/grading/case.ts";
import { diffCases, diffScores } from "../../lib/grading/diff.ts";
import { scoreboard } from "../../lib/grading/score.ts";
import { readClaim } from "../../lib/grading/verdict.ts";
import { readInstance } from "../../lib/problem/read.ts";
import { casesToDraw, sketchRoute } from "../../lib/report/index.ts";
import { randomSource } from "../../lib/solver/random.ts";
import { solveInstance } from "../../lib/solver/solve.ts";
import { readLayout } from "../../lib/suite/layout.ts";
import { readScoring } from "../../lib/suite/scoring.ts";

const view = (name, status, time, lowerBound, key) => withKey({ name, status, time, lowerBound, warnings: [] }, key);

export const optimal = (name, time, key?) => view(name, "optimal", time, time, key);
export const bounded = (name, lowerBound, time, key?) => view(name, "bounded", time, lowerBound, key);
export const unknown = (name, lowerBound, key?) => view(name, "unknown", null, lowerBound, key);
export const withoutRoute = (name, status, key?) => view(name, status, null, null, key);

export const contestant = (name, claims) => ({ name, claims: new Map(Object.entries(claims)) });

/** The scoring of a suite that declares no points. */
export const equalShares = (cases) => readScoring(readLayout(cases.map(({ name }) => `${name}.in`)), async () => "");

export const reportOf = (fields) => ({
  suite: "suite",
  createdAt: "2026-01-15T09:30:00.000Z",
  cases: [],
  sketches: new Map(),
  warnings: [],
  ...fields,
});

export const SAMPLE_ANSWERS = { "graph-1": 6, "graph-2": 25, "line-1": 28, "line-2": 4 };

/** The statement's samples, solved, with the keys that it prints. */
export async function solveSamples() {
  const read = (file) => readFileSync(new URL(`../../examples/samples/${file}`, import.meta.url));
  const cases = [];
  const solved = new Map();
  for (const name of Object.keys(SAMPLE_ANSWERS)) {
    const { instance } = await readInstance([read(`${name}.in`)]);
    const { outcome, route } = solveInstance(instance, { steps: 1e8 });
    cases.push(withKey({ name, ...outcome }, readClaim(read(`${name}.ans`))));
    solved.set(name, [instance, route]);
  }
  return { cases, sketches: new Map(casesToDraw(cases).map(({ name }) => [name, sketchRoute(...solved.get(name))])) };
}

export async function samplesReport() {
  const { cases, sketches } = await solveSamples();
  const contestants = [
    contestant("team-a", SAMPLE_ANSWERS),
    contestant("team-b", { ...SAMPLE_ANSWERS, "graph-2": 27 }),
    contestant("team-c", { "graph-1": 6, "line-1": 30, "line-2": 4 }),
  ];
  const board = scoreboard(cases, await equalShares(cases), contestants, "solver");
  return reportOf({ suite: "samples", cases, sketches, scoreboard: board });
}

/** Case n takes 1,000 + n minutes. Every 100th has a key that is 1 too high, and every 7th was unproven before the run. */
export async function largeReport(caseCount, contestantCount) {
  const random = randomSource(1);
  const numbers = Array.from({ length: caseCount }, (_, at) => at + 1);
  const key = (n) => 1000 + n + Number(n % 100 === 0);
  const nameOf = (n) => `group-${n % 4}/${n}`;
  const facts = (n) => ({ subproblem: 1 + (n % 2), islands: random(2, 999_999), seconds: random(1, 9999) / 1000 });
  const cases = numbers.map((n) => ({ ...optimal(nameOf(n), 1000 + n, key(n)), ...facts(n) }));
  const before = numbers.map((n) => (n % 7 ? cases[n - 1] : bounded(nameOf(n), 900, 1010 + n, key(n))));
  const contestants = Array.from({ length: contestantCount }, (_, at) => ({
    name: `team-${at + 1}`,
    claims: new Map(
      numbers.map((n) => [cases[n - 1].name, random(0, contestantCount) < at ? key(n) + (n % 2) : 1000 + n]),
    ),
  }));
  const scoring = await equalShares(cases);
  const [earlier, board] = [before, cases].map((each) => scoreboard(each, scoring, contestants, "solver"));
  const diff = { cases: diffCases(before, cases), contestants: diffScores(earlier, board) };
  return reportOf({ suite: "finals", cases, scoreboard: board, run: { name: "longer-limit", state: "staged", diff } });
}
