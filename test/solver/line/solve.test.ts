import { describe, expect, test } from "vitest";
import { makeInstance } from "../../../lib/generate/shapes.ts";
import { replay } from "../../../lib/problem/replay.ts";
import { costFloor } from "../../../lib/solver/line/bound.ts";
import { makeCourse } from "../../../lib/solver/line/course.ts";
import { Debts } from "../../../lib/solver/line/debts.ts";
import { followPlan } from "../../../lib/solver/line/plan.ts";
import { solveLine } from "../../../lib/solver/line/solve.ts";
import { Sweep } from "../../../lib/solver/line/sweep.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { afterSteps, never } from "../../../lib/solver/stop.ts";
import { readCases } from "../../support/cases.ts";
import { exhaustiveOptimum } from "../../support/exhaustive.ts";
import { sweepRecipes, tinyLine } from "./recipes.ts";
import { plainOptimum } from "./recurrence.ts";

function expectProven(line, optimum, label) {
  const { route, time, lowerBound } = solveLine(line, never);
  const replayed = route ? replay(line, route) : Infinity;
  expect([time, lowerBound, replayed], JSON.stringify(label)).toEqual([optimum, optimum, optimum]);
}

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
    for (let round = 0; round < 4000; round++) {
      const line = tinyLine(random, 9);
      const optimum = exhaustiveOptimum(line);
      expectProven(line, optimum, line);
      expect(plainOptimum(line)).toBe(optimum);
    }
  });

  test("agrees with the plain recurrence on short lines, where the ends matter most", () => {
    const random = randomSource(2);
    for (let round = 0; round < 20_000; round++) {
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
      const course = makeCourse(line);
      const optimum = course.ceiling[0] < 0 ? Infinity : followPlan(line, course, new Sweep(course).run(never)).time;
      expectProven(line, optimum, recipe);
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

  test("its bound holds against exhaustive search when it is stopped at once", () => {
    const random = randomSource(11);
    for (let round = 0; round < 3000; round++) {
      const line = tinyLine(random, 8);
      expect(solveLine(line, afterSteps(0)).lowerBound, JSON.stringify(line)).toBeLessThanOrEqual(
        exhaustiveOptimum(line),
      );
    }
  });

  test("after a desert its bound holds from every island, and knows that long swims cannot be put off", () => {
    const random = randomSource(16);
    let close = 0;
    for (let round = 0; round < 600; round++) {
      const [islands, standardFuel] = [random(4, 120), random(2, 30)];
      const high = standardFuel + random(1, standardFuel);
      const fuel = `desert:${random(0, islands >> 2)}:${high}:${round % 2 ? high : 1}`;
      const minutes = { standardMinutes: random(0, 9), efficiencyMinutes: random(0, 9), swimMinutes: random(0, 9) };
      const recipe = { islands, standardFuel, ...minutes, fuel, shape: "line", seed: round };
      const line = makeInstance(recipe);
      const course = makeCourse(line);
      if (course.ceiling[0] < 0) continue;
      const least = plainOptimum(line) - course.moves * line.standardMinutes;
      for (const sweep = new Sweep(course); sweep.island < course.moves; sweep.sail(sweep.island + 1)) {
        expect(costFloor(course, sweep), JSON.stringify(recipe)).toBeLessThanOrEqual(least);
        if (sweep.island === 0 && costFloor(course, sweep) > 0.9 * least) close++;
      }
    }
    expect(close).toBeGreaterThan(100);

    const rules = { standardFuel: 999, standardMinutes: 100, efficiencyMinutes: 700, swimMinutes: 999 };
    const line = makeInstance({ ...rules, islands: 100_000, fuel: "desert:20000:1000:1000", shape: "line", seed: 1 });
    const { time, lowerBound } = solveLine(line, afterSteps(0));
    expect(time / lowerBound).toBeLessThan(1.01);
  });

  test("a beam always ends with a legal plan", () => {
    for (const recipe of scarceRecipes(60, 2000, 12)) {
      const line = makeInstance(recipe);
      const course = makeCourse(line);
      if (course.ceiling[0] < 0) continue;
      const { route, time } = followPlan(line, course, new Sweep(course, 3).run(never));
      expect(replay(line, route)).toBe(time);
    }
  });

  const rows = [...readCases("line"), ...readCases("small")].filter(({ recipe }) => recipe.shape === "line");
  test.for(rows.filter(({ tier, recipe }) => tier !== "hard" || recipe.islands < 1e5))("proves $name", (row) => {
    expectProven(makeInstance(row.recipe), row.optimum, row.name);
  });
});

test("dropping unpayable debts at every island, not only on wide frontiers, never loses the optimum", () => {
  const random = randomSource(13);
  let dropped = 0;
  for (const recipe of [...scarceRecipes(400, 200, 14), ...sweepRecipes(400, 200, 15)]) {
    const rules = { efficiencyMinutes: random(90, 130), standardMinutes: 100, swimMinutes: random(0, 3) };
    const line = makeInstance({ ...recipe, ...rules });
    const course = makeCourse(line);
    if (line.standardFuel === 0 || course.ceiling[0] < 0) continue;
    const [sweep, debts] = [new Sweep(course), new Debts(course)];
    while (sweep.island < course.moves) {
      const before = sweep.frontier.size;
      debts.dropUnpayable(sweep.frontier, sweep.island);
      dropped += before - sweep.frontier.size;
      sweep.sail(sweep.island + 1);
    }
    expect(followPlan(line, course, sweep.run(never)).time, JSON.stringify(recipe)).toBe(plainOptimum(line));
  }
  expect(dropped).toBeGreaterThan(5000);
});
