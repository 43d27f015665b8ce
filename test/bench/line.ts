/** The line solver: beside the native baseline, on deserts and hard rows, over many rules, and at ten times the size. */
import { execFileSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { solve } from "../../dist/index.js";
import { fileChunks } from "../../lib/cli/files.ts";
import { makeInstance } from "../../lib/generate/shapes.ts";
import { BOUNDS } from "../../lib/problem/limits.ts";
import { solveLine } from "../../lib/solver/line/solve.ts";
import { randomSource } from "../../lib/solver/random.ts";
import { never } from "../../lib/solver/stop.ts";
import { desertLine, desertRecipes, loweredTuning, sweepRecipes } from "../solver/line/recipes.ts";
import { readCases } from "../support/cases.ts";
import { ROOT } from "../support/paths.ts";
import {
  checkAgainst,
  emptyNode,
  fixed,
  gapOf,
  instanceFile,
  isProven,
  median,
  printTable,
  printTarget,
  quickest,
  solveFile,
  timed,
  total,
  WORK,
} from "./measure.ts";

const rowsOf = (...tiers) => readCases("line").filter(({ tier }) => tiers.includes(tier));
const rulesOf = (rules) =>
  [rules.standardFuel, rules.standardMinutes, rules.efficiencyMinutes, rules.swimMinutes].join(" ");
const widestGap = (rows) => Math.max(...rows.map((row) => (isProven(row) ? 0 : 100 * (row.time / row.lowerBound - 1))));

/** Full lines with S and the times drawn evenly from the statement's range, and fuel of every shape and size in it. */
export function drawnRows(count, seed) {
  const random = randomSource(seed);
  return Array.from({ length: count }, (_, index) => {
    const [standardFuel, standardMinutes, efficiencyMinutes, swimMinutes] = [0, 0, 0, 0].map(() =>
      random(0, BOUNDS.rule),
    );
    const high = random(1, BOUNDS.fuel);
    const fuels = [
      `uniform:0:${BOUNDS.fuel}`,
      `uniform:${random(0, 1)}:${high}`,
      `uniform:1:${Math.min(high, 2 * standardFuel + 1)}`,
      `zeros:${random(1, 90)}:${high}`,
      `blocks:${random(1, 1000)}:${high}`,
      `rising:${high}`,
      `falling:${high}`,
      `spikes:${random(1, 50)}`,
    ];
    const rules = { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes };
    const recipe = {
      islands: BOUNDS.islands,
      ...rules,
      fuel: fuels[index % fuels.length],
      shape: "line",
      seed: random(1, 1e9),
    };
    return { name: `${rulesOf(rules)} ${recipe.fuel}`, tier: "drawn", recipe };
  });
}

/** A drawn line can take the baseline minutes. It is then stopped, and this is counted as its time. */
const BASELINE_SECONDS = 8;

function compileBaseline() {
  const program = join(WORK, "baseline");
  execFileSync(process.env.CXX ?? "g++", ["-O2", "-o", program, join(ROOT, "test/bench/baseline.cpp")]);
  const runOnce = (path) => {
    const input = openSync(path, "r");
    try {
      const { stdout, seconds } = timed(program, [], {
        stdio: [input, "pipe", "pipe"],
        timeout: 1000 * BASELINE_SECONDS,
      });
      return { optimum: Number(stdout) < 0 ? Infinity : Number(stdout), seconds };
    } catch (error) {
      if (error.code !== "ETIMEDOUT") throw error;
      return { optimum: null, seconds: BASELINE_SECONDS };
    } finally {
      closeSync(input);
    }
  };
  return (path) => {
    const first = runOnce(path);
    return first.seconds > 0.5 ? first : quickest(3, (_, run) => (run > 0 ? runOnce(path) : first));
  };
}

/** In this process, which has solved other lines before, as a handler on Lambda has. It reads the file too. */
async function warmSeconds(path) {
  let least = Infinity;
  for (let run = 0; run < 3; run++) {
    const start = performance.now();
    await solve(fileChunks(path));
    least = Math.min(least, (performance.now() - start) / 1000);
  }
  return least;
}

/** Short lines, sent through the code for long ones. */
function checkLowered(runBaseline, seed) {
  const random = randomSource(seed);
  const lines = [...sweepRecipes(42, 1000, seed).map(makeInstance), ...desertRecipes(20, 3000, seed).map(desertLine)];
  const differing = lines.filter((line) => {
    const { optimum } = runBaseline(instanceFile(line));
    const { time, lowerBound } = solveLine(line, never, loweredTuning(random));
    return time !== optimum || lowerBound !== optimum;
  });
  printTarget(`of ${lines.length} lines with lowered thresholds, differ from the baseline`, differing.length, {
    atMost: 0,
  });
  if (differing.length > 0) throw new Error("the solver and the baseline disagree");
}

export async function baseline(seed, cases = [...drawnRows(24, seed), ...rowsOf("ordinary", "heavy")]) {
  const runBaseline = compileBaseline();
  const startUp = emptyNode().seconds;
  const rows = [];
  for (const { name, tier, optimum = null, recipe } of cases) {
    const path = instanceFile(makeInstance(recipe));
    const ours = quickest(3, () => solveFile(path));
    const native = runBaseline(path);
    for (const known of [optimum, native.optimum]) checkAgainst(name, known, ours);
    rows.push({
      ...ours,
      name,
      tier,
      cold: ours.seconds - startUp,
      warm: await warmSeconds(path),
      native: native.seconds,
    });
  }
  printTable(
    ["case", "tier", "status", "new s", "warm s", "baseline s", "new ratio", "warm ratio", "MB"],
    rows.map(({ name, tier, status, cold, warm, native, megabytes }) => [
      name,
      tier,
      status,
      ...[cold, warm, native].map((seconds) => fixed(seconds, 3)),
      fixed(cold / native),
      fixed(warm / native),
      Math.round(megabytes),
    ]),
  );
  for (const [which, tiers] of [
    ["ordinary rows", ["drawn", "ordinary"]],
    ["  the drawn ones alone", ["drawn"]],
    ["  the table's alone", ["ordinary"]],
  ]) {
    const medianOf = (kind) =>
      median(rows.filter(({ tier }) => tiers.includes(tier)).map((row) => row[kind] / row.native));
    printTarget(`${which}, median solve / baseline in a new process`, medianOf("cold"), { atMost: 1.5 });
    printTarget(`${which}, median solve / baseline in a warm one`, medianOf("warm"), { atMost: 0.8 });
  }
  const [ours, native] = ["cold", "native"].map((kind) => total(rows.map((row) => row[kind])));
  printTarget("all rows, total solve / baseline in a new process", ours / native, { atMost: 0.5 });
  printTarget("peak MB", Math.max(...rows.map(({ megabytes }) => megabytes)), { atMost: 150 });
  printTarget("rows unproven", rows.filter((row) => !isProven(row)).length, { atMost: 0 });
  checkLowered(runBaseline, seed);
}

export function deserts(seed, recipes = desertRecipes(100, 200_000, seed)) {
  const rows = recipes.map((recipe) => ({ recipe, ...solveFile(instanceFile(desertLine(recipe))) }));
  const slowest = rows.toSorted((a, b) => b.seconds - a.seconds);
  printTable(
    ["slowest or unproven: S TS TE TW", "empty islands", "the others", "status", "gap", "s", "MB"],
    slowest
      .filter((row, rank) => rank < 5 || !isProven(row))
      .map(({ recipe, ...row }) => [
        rulesOf(recipe),
        `${recipe.start + 1} to ${recipe.start + recipe.length}`,
        `${recipe.low} to ${recipe.high}`,
        row.status,
        gapOf(row),
        fixed(row.seconds),
        Math.round(row.megabytes),
      ]),
  );
  console.log(`median seconds: ${fixed(median(rows.map(({ seconds }) => seconds)))}`);
  console.log(`peak MB: ${Math.round(Math.max(...rows.map(({ megabytes }) => megabytes)))}`);
  printTarget("proven, %", (100 * rows.filter(isProven).length) / rows.length, { atLeast: 95 });
  printTarget("widest gap, %", widestGap(rows), { atMost: 0.1 });
}

export function hardLines() {
  const rows = rowsOf("hard").map(({ name, optimum, proof, recipe }) => {
    const path = instanceFile(makeInstance(recipe));
    const first = solveFile(path);
    const last = isProven(first) ? first : solveFile(path, "--time-limit", "60");
    for (const outcome of [first, last]) checkAgainst(name, optimum, outcome);
    return { name, proof, first, last };
  });
  printTable(
    ["case", "in 10 s", "gap", "in 60 s", "time", "listed proof", "s", "MB"],
    rows.map(({ name, proof, first, last }) => [
      name,
      first.status,
      gapOf(first),
      last.status,
      last.time,
      proof,
      fixed(last.seconds),
      Math.round(last.megabytes),
    ]),
  );
  printTarget("widest gap in 10 s, %", widestGap(rows.map(({ first }) => first)), { atMost: 0.1 });
  printTarget("rows unproven in 60 s", rows.filter(({ last }) => !isProven(last)).length, { atMost: 0 });
}

export function sweep(seed) {
  const recipes = sweepRecipes(200, 200_000, seed);
  const left = recipes
    .map((recipe) => ({ ...recipe, ...solveFile(instanceFile(makeInstance(recipe))), seed: recipe.seed }))
    .filter((row) => !isProven(row));
  printTable(
    ["unproven", "S", "TS", "TE", "TW", "seed", "gap"],
    left.map((row) => [
      row.fuel,
      row.standardFuel,
      row.standardMinutes,
      row.efficiencyMinutes,
      row.swimMinutes,
      row.seed,
      gapOf(row),
    ]),
  );
  printTarget("proven, %", 100 * (1 - left.length / recipes.length), { atLeast: 99 });
}

export function scaling(seed, cases = drawnRows(8, seed)) {
  const empty = emptyNode();
  const rows = cases.map(({ name, recipe }) => {
    const [small, large] = [1, 10].map((factor) => {
      const path = instanceFile(makeInstance({ ...recipe, islands: factor * recipe.islands }));
      return quickest(2, () => solveFile(path, "--time-limit", "60"));
    });
    const growth = (unit) => (large[unit] - empty[unit]) / (small[unit] - empty[unit]);
    return { name, large, time: growth("seconds"), memory: growth("megabytes") };
  });
  printTable(
    ["case", "at 9,999,990", "s", "MB", "time ratio", "memory ratio"],
    rows.map(({ name, large, time, memory }) => [
      name,
      large.status,
      fixed(large.seconds),
      Math.round(large.megabytes),
      fixed(time),
      fixed(memory),
    ]),
  );
  // A line whose times would not be exact is refused.
  const exact = rows.filter(({ large }) => large.status !== "invalid");
  printTarget("worst time ratio", Math.max(...exact.map(({ time }) => time)), { atMost: 12 });
  printTarget("worst memory ratio", Math.max(...exact.map(({ memory }) => memory)), { atMost: 12 });
}
