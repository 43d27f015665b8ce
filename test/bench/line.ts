/** The line solver: beside the native baseline, on the hard rows, over a sweep of rules, and at ten times the size. */
import { execFileSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { makeInstance } from "../../lib/generate/shapes.ts";
import { sweepRecipes } from "../solver/line/recipes.ts";
import { readCases } from "../support/cases.ts";
import { ROOT } from "../support/paths.ts";
import {
  checkAgainst,
  emptyNode,
  fixed,
  gapOf,
  instanceFile,
  isProven,
  printTable,
  printTarget,
  quickest,
  solveFile,
  timed,
  total,
  WORK,
} from "./measure.ts";

const rowsOf = (...tiers) => readCases("line").filter(({ tier }) => tiers.includes(tier));

function compileBaseline() {
  const program = join(WORK, "baseline");
  execFileSync(process.env.CXX ?? "g++", ["-O2", "-o", program, join(ROOT, "test/bench/baseline.cpp")]);
  return (path) => {
    const input = openSync(path, "r");
    const run = timed(program, [], { stdio: [input, "pipe", "pipe"] });
    closeSync(input);
    return run;
  };
}

export function baseline() {
  const runBaseline = compileBaseline();
  const startUp = emptyNode().seconds;
  const rows = rowsOf("ordinary", "heavy").map(({ name, tier, optimum, recipe }) => {
    const path = instanceFile(makeInstance(recipe));
    const ours = quickest(3, () => solveFile(path));
    const native = quickest(3, () => runBaseline(path));
    checkAgainst(name, optimum, ours);
    if (Number(native.stdout) !== (optimum === Infinity ? -1 : optimum))
      throw new Error(`${name}: the baseline says ${native.stdout}`);
    return { ...ours, name, tier, seconds: ours.seconds - startUp, native: native.seconds };
  });
  printTable(
    ["case", "tier", "status", "solve s", "baseline s", "ratio", "MB"],
    rows.map(({ name, tier, status, seconds, native, megabytes }) => [
      name,
      tier,
      status,
      fixed(seconds),
      fixed(native),
      fixed(seconds / native),
      Math.round(megabytes),
    ]),
  );
  const ratioOver = (some) => total(some.map(({ seconds }) => seconds)) / total(some.map(({ native }) => native));
  printTarget("solve / baseline, all rows", ratioOver(rows), { atMost: 1 });
  printTarget("solve / baseline, ordinary rows", ratioOver(rows.filter(({ tier }) => tier === "ordinary")), {
    atMost: 2,
  });
  printTarget("peak MB", Math.max(...rows.map(({ megabytes }) => megabytes)), { atMost: 300 });
  printTarget("rows unproven", rows.filter((row) => !isProven(row)).length, { atMost: 0 });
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
  printTarget(
    "widest gap in 10 s, %",
    Math.max(...rows.map(({ first }) => 100 * (first.time / first.lowerBound - 1))),
    { atMost: 0.1 },
  );
  printTarget("rows unproven in 60 s", rows.filter(({ last }) => !isProven(last)).length, { atMost: 0 });
}

export function sweep(seed) {
  const recipes = sweepRecipes(500, 200_000, seed);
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

export function scaling() {
  const empty = emptyNode();
  const rows = rowsOf("ordinary").map(({ name, recipe }) => {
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
