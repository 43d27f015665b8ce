import { describe, expect, test } from "vitest";
import { makeInstance } from "../../../lib/generate/shapes.ts";
import { replay } from "../../../lib/problem/replay.ts";
import { solveLine } from "../../../lib/solver/line/solve.ts";
import { TUNING } from "../../../lib/solver/line/tuning.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { afterSteps, never } from "../../../lib/solver/stop.ts";
import { readCases } from "../../support/cases.ts";
import { exhaustiveOptimum } from "../../support/exhaustive.ts";
import { expectProven, ROUNDS } from "./proven.ts";
import { SWEEP_ONLY, sweepRecipes, tinyLine } from "./recipes.ts";
import { plainOptimum } from "./recurrence.ts";

/** Scarce fuel with free or nearly free swimming: where the frontier is widest and the cuts matter most. */
function scarceRecipes(count, islands, seed) {
  const random = randomSource(seed);
  return sweepRecipes(count, islands, seed).map((recipe, index) => {
    const standardFuel = index % 3 ? random(100, 999) : random(2, 9);
    const high = Math.round((standardFuel * random(120, 220)) / 100);
    const fuels = [`uniform:1:${high}`, `falling:${2 * high}`, `rising:${2 * high}`, `desert:${islands >> 4}:${high}`];
    const minutes = { standardMinutes: 100, efficiencyMinutes: index % 5 ? 700 : 0, swimMinutes: random(0, 1) };
    return { ...recipe, ...minutes, standardFuel, fuel: fuels[index % 4] };
  });
}

describe("the line solver", () => {
  test("agrees with exhaustive search over the literal rules, and so does the plain recurrence", () => {
    const random = randomSource(1);
    for (let round = 0; round < 4000 * ROUNDS; round++) {
      const line = tinyLine(random, 9);
      const optimum = exhaustiveOptimum(line);
      expectProven(line, optimum, line);
      expect(plainOptimum(line)).toBe(optimum);
    }
  });

  test("agrees with the plain recurrence on short lines, where the ends matter most", () => {
    const random = randomSource(2);
    for (let round = 0; round < 20_000 * ROUNDS; round++) {
      const line = tinyLine(random, round % 10 ? 30 : 200);
      expectProven(line, plainOptimum(line), line);
    }
  });

  test.for([
    ["every shape and rule", [...sweepRecipes(700, 200, 3), ...sweepRecipes(21, 3000, 4)]],
    ["scarce fuel and quick swims", [...scarceRecipes(120, 300, 5), ...scarceRecipes(12, 1000, 6)]],
  ])("agrees with the plain recurrence on %s", ([, recipes]) => {
    for (const recipe of recipes) expectProven(makeInstance(recipe), plainOptimum(makeInstance(recipe)), recipe);
  });

  test("counting burns agrees with the sweep on lines long enough for its bounds to cut", () => {
    for (const recipe of scarceRecipes(24, 8000, 7)) {
      const line = makeInstance({ ...recipe, efficiencyMinutes: 700, swimMinutes: 0 });
      expectProven(line, solveLine(line, never, SWEEP_ONLY).time, recipe, { ...TUNING, stepsBeforeCounting: 0 });
    }
  });

  test("wherever it is stopped, its route replays and its bound holds", () => {
    const random = randomSource(8);
    let unproven = 0;
    for (const recipe of [...sweepRecipes(600, 700, 9), ...scarceRecipes(400, 1500, 10)]) {
      const line = makeInstance(recipe);
      const optimum = solveLine(line, never).time;
      const { route, time, lowerBound } = solveLine(line, afterSteps(random(0, 2 ** random(0, 19))));
      expect(route ? replay(line, route) : Infinity).toBe(time);
      expect(lowerBound <= optimum && optimum <= time, JSON.stringify(recipe)).toBe(true);
      expect(route === null).toBe(optimum === Infinity);
      if (lowerBound < time) unproven++;
    }
    expect(unproven).toBeGreaterThan(200);
  });

  test("proves a short line even with no time at all", () => {
    const random = randomSource(19);
    for (let round = 0; round < 300; round++) {
      const { time, lowerBound } = solveLine(tinyLine(random, 30), afterSteps(1));
      expect(lowerBound).toBe(time);
    }
  });

  test("its bound holds against exhaustive search when it is stopped at once", () => {
    const random = randomSource(11);
    for (let round = 0; round < 3000; round++) {
      const line = tinyLine(random, 8);
      expect(solveLine(line, afterSteps(0)).lowerBound, JSON.stringify(line)).toBeLessThanOrEqual(
        exhaustiveOptimum(line),
      );
    }
  });

  test("loses no optimum when every cut is tried on every island", () => {
    const random = randomSource(13);
    const steps = [0, 0];
    for (const recipe of [...scarceRecipes(400 * ROUNDS, 200, 14), ...sweepRecipes(400 * ROUNDS, 200, 15)]) {
      const rules = { efficiencyMinutes: random(90, 130), standardMinutes: 100, swimMinutes: random(0, 3) };
      const line = makeInstance({ ...recipe, ...rules });
      const optimum = plainOptimum(line);
      for (const eagerCuts of [false, true])
        steps[+eagerCuts] += expectProven(line, optimum, { ...recipe, ...rules }, { ...SWEEP_ONLY, eagerCuts }).steps;
    }
    expect(steps[1]).toBeLessThan(0.95 * steps[0]);
  });

  test("passes over rich stretches, and agrees with the plain recurrence where they meet poor ones", () => {
    const random = randomSource(17);
    let quick = 0;
    for (let round = 0; round < 150 * ROUNDS; round++) {
      const line = { ...tinyLine(random, 0), standardFuel: random(1, 40) };
      const [high, rarity] = [line.standardFuel * random(2, 12), 2 ** random(4, 11)];
      line.fuel = Int32Array.from({ length: random(60, 900) }, () => (random(0, rarity) ? random(1, high) : 0));
      const start = random(0, line.fuel.length);
      line.fuel.fill(0, start, start + random(0, 30));
      if (expectProven(line, plainOptimum(line), line).steps < 4 * (line.fuel.length - 1)) quick++;
    }
    expect(quick).toBeGreaterThan(50);
  });

  test("is exact with values far above the statement's bounds", () => {
    const random = randomSource(18);
    for (let round = 0; round < 500; round++) {
      const small = tinyLine(random, 60);
      const scaled = (value) => value * 70_000_000 + (value > 0 ? random(0, 9) : 0);
      const line = { fuel: small.fuel.map(scaled), edges: null };
      for (const rule of ["standardFuel", "standardMinutes", "efficiencyMinutes", "swimMinutes"])
        line[rule] = scaled(small[rule]);
      expectProven(line, plainOptimum(line), line, { ...TUNING, stepsBeforeBand: 0, stepsBeforeCounting: 0 });
    }
  });

  test.for([1, 9])("gives one leg for a long run in one mode, with TE = %i", (efficiencyMinutes) => {
    const rules = { standardFuel: 3, standardMinutes: 5, efficiencyMinutes, swimMinutes: 7 };
    const line = { ...rules, fuel: new Int32Array(100_001).fill(4), edges: null };
    const { route } = expectProven(line, 100_000 * Math.min(5, efficiencyMinutes), rules);
    expect([...route.islands]).toEqual([100_000]);
  });

  const rows = [...readCases("line"), ...readCases("small")].filter(({ recipe }) => recipe.shape === "line");
  test.for(rows.filter(({ tier, recipe }) => tier !== "hard" || recipe.islands < 1e5))("proves $name", (row) => {
    expectProven(makeInstance(row.recipe), row.optimum, row.name);
  });
});
