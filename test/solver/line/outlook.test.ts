import { describe, expect, test } from "vitest";
import { makeInstance } from "../../../lib/generate/shapes.ts";
import { replay } from "../../../lib/problem/replay.ts";
import { offerOf } from "../../../lib/solver/line/ascents.ts";
import { costFloor } from "../../../lib/solver/line/bound.ts";
import { makeCourse } from "../../../lib/solver/line/course.ts";
import { Outlook } from "../../../lib/solver/line/outlook.ts";
import { followPlan } from "../../../lib/solver/line/plan.ts";
import { solveLine } from "../../../lib/solver/line/solve.ts";
import { Sweep } from "../../../lib/solver/line/sweep.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { afterSteps, never } from "../../../lib/solver/stop.ts";
import { exhaustiveOptimum } from "../../support/exhaustive.ts";
import { sweepRecipes, tinyLine } from "./recipes.ts";
import { plainOptimum } from "./recurrence.ts";

/** A line's course, with an outlook on a random grid. Null if the line needs no sweep. */
function surveyed(line, random) {
  if (line.fuel.length < 2 || line.standardFuel === 0) return null;
  const course = makeCourse(line);
  if (course.ceiling[0] < 0) return null;
  const grid = { block: random(1, 2 ** random(0, 6)), step: random(1, 2 ** random(0, 2)) };
  return { course, outlook: Outlook.of(course, never, grid), base: course.moves * line.standardMinutes };
}

function desert(random, islands) {
  const standardFuel = random(2, 2 ** random(1, 9));
  const high = Math.round((standardFuel * random(140, 260)) / 100);
  const minutes = { standardMinutes: 20, efficiencyMinutes: random(0, 90), swimMinutes: random(0, 9) };
  const fuel = `desert:${random(0, islands >> 2)}:${high}:${random(0, 1)}`;
  return makeInstance({ islands, standardFuel, ...minutes, fuel, shape: "line", seed: random(1, 1e6) });
}

/** The exact cost still to come, for each island and each amount of fuel used, by the plain recurrence backwards. */
function costsToCome({ moves, collected, standardFuel, burnCost, swimCost }) {
  const total = collected[moves];
  const costs = [];
  costs[moves] = new Array(total + 1).fill(0);
  for (let island = moves - 1; island >= 0; island--) {
    const next = costs[island + 1];
    costs[island] = next.map((_, used) => {
      const standard = (next[used + standardFuel] ?? Infinity) + (collected[island] < used + standardFuel) * swimCost;
      const depot = collected.findIndex((fuel, at) => at >= island && fuel > used);
      return depot < 0 ? standard : Math.min(standard, burnCost + swimCost * (depot - island) + next[collected[depot]]);
    });
  }
  return costs;
}

describe("the outlook", () => {
  test("holds against exhaustive search, and often meets it", () => {
    const random = randomSource(1);
    let met = 0;
    for (let round = 0; round < 6000; round++) {
      const line = tinyLine(random, 8);
      const { outlook, base } = surveyed(line, random) ?? {};
      if (!outlook) continue;
      const slack = exhaustiveOptimum(line) - base - outlook.floor(0, 0);
      expect(slack, JSON.stringify(line)).toBeGreaterThanOrEqual(0);
      if (slack === 0) met++;
    }
    expect(met).toBeGreaterThan(500);
  });

  test("holds for every state on every island", () => {
    const random = randomSource(2);
    let states = 0;
    for (let round = 0; round < 1500; round++) {
      const line = tinyLine(random, 40);
      line.fuel.fill(0, 0, random(0, 8));
      const { course, outlook } = surveyed(line, random) ?? {};
      if (!outlook) continue;
      const slacks = costsToCome(course)
        .slice(0, -1)
        .flatMap((costs, island) =>
          costs
            .slice(0, course.ceiling[island] + 1)
            .map((cost, used) => cost - outlook.floor(island, used - course.standardFuel * island)),
        );
      expect(Math.min(...slacks), JSON.stringify(line)).toBeGreaterThanOrEqual(0);
      states += slacks.length;
    }
    expect(states).toBeGreaterThan(500_000);
  });

  test("lets the sweep drop states at every island, even against the optimum itself, and never loses it", () => {
    const random = randomSource(3);
    const lines = [
      ...sweepRecipes(300, 200, 4).map(makeInstance),
      ...Array.from({ length: 500 }, () => desert(random, random(20, 300))),
    ];
    let dropped = 0;
    for (const line of lines) {
      const { course, outlook, base } = surveyed(line, random) ?? {};
      if (!outlook) continue;
      const least = plainOptimum(line) - base;
      const sweep = new Sweep(course).lookAhead(outlook, least);
      const { frontier } = sweep;
      for (; sweep.island < course.moves; sweep.sail(sweep.island + 1)) {
        const before = frontier.size;
        frontier.trim((level, cost) => cost + outlook.floor(sweep.island, level) > least);
        dropped += before - frontier.size;
        if (sweep.island % 50 === 0) expect(costFloor(course, sweep, outlook)).toBeLessThanOrEqual(least);
      }
      expect(followPlan(line, course, sweep.run(never)).time - base, JSON.stringify(line)).toBe(least);
    }
    expect(dropped).toBeGreaterThan(20_000);
  });

  test("on its own grid, leaves the optimum of a long line as the bare sweep finds it", () => {
    const random = randomSource(5);
    for (let round = 0; round < 12; round++) {
      const line = desert(random, 2500);
      const course = makeCourse(line);
      if (course.ceiling[0] < 0) continue;
      const timeOf = (sweep) => followPlan(line, course, sweep.run(never)).time;
      const optimum = timeOf(new Sweep(course));
      const outlook = Outlook.of(course, never);
      expect(timeOf(new Sweep(course, 4).lookAhead(outlook))).toBeGreaterThanOrEqual(optimum);
      expect(timeOf(new Sweep(course).lookAhead(outlook, optimum - course.moves * 20))).toBe(optimum);
    }
  });

  test("brings the route and the bound after a long desert within 3%", () => {
    const rules = { standardFuel: 498, standardMinutes: 9, efficiencyMinutes: 952, swimMinutes: 5 };
    const line = makeInstance({ ...rules, islands: 100_000, fuel: "desert:15000:900", shape: "line", seed: 1 });
    const { route, time, lowerBound } = solveLine(line, afterSteps(150e6));
    expect(replay(line, route)).toBe(time);
    expect(time / lowerBound).toBeLessThan(1.03);
  });

  test("fails loudly if it rules out every state", () => {
    const fuel = Int32Array.of(0, 0, 9, 9);
    const course = makeCourse({ fuel, standardFuel: 2, standardMinutes: 1, efficiencyMinutes: 2, swimMinutes: 1 });
    const sweep = new Sweep(course).lookAhead(Outlook.of(course, never), -1);
    expect(() => sweep.run(never)).toThrow("ruled out a route");
  });

  test("is not made when it is stopped, or for an S too large to pack", () => {
    const line = { fuel: new Int32Array(9).fill(2 ** 22), standardMinutes: 1, efficiencyMinutes: 2, swimMinutes: 1 };
    expect(Outlook.of(makeCourse({ ...line, standardFuel: 2 ** 20 }), never)).not.toBeNull();
    expect(Outlook.of(makeCourse({ ...line, standardFuel: 2 ** 20 }), afterSteps(0))).toBeNull();
    expect(Outlook.of(makeCourse({ ...line, standardFuel: 2 ** 20 + 1 }), never)).toBeNull();
  });
});

test("an offer's detours are convex, and no more than any choice of depots takes, across pieces too", () => {
  const random = randomSource(6);
  for (const islands of [5, 40, 300, 1024, 1025, 2100]) {
    const standardFuel = random(2, 30);
    const fuel = Int32Array.from({ length: islands }, () => random(0, 2 * standardFuel));
    const course = makeCourse({ fuel, standardFuel, standardMinutes: 0, efficiencyMinutes: 0, swimMinutes: 0 });
    // The fewest other burns, by the ascents made and the last remainder.
    const unreached = () => new Array(standardFuel).fill(Infinity);
    const fewest = [unreached().with(0, 0)];
    for (const total of new Set(course.collected)) {
      const remainder = total % standardFuel;
      for (let ascents = fewest.length - 1; ascents >= 0; ascents--) {
        const least = (from, to) => Math.min(...fewest[ascents].slice(from, to));
        const [up, down] = [least(0, remainder), least(remainder) + 1];
        fewest[ascents][remainder] = Math.min(fewest[ascents][remainder], down);
        if (up === Infinity) continue;
        fewest[ascents + 1] ??= unreached();
        fewest[ascents + 1][remainder] = Math.min(fewest[ascents + 1][remainder], up);
      }
    }
    const { detours } = offerOf(course, 0, islands, never);
    const slacks = fewest.map((row, ascents) => Math.min(...row) - detours[ascents]);
    expect(Math.min(...slacks)).toBeGreaterThan(-1e-9);
    expect(slacks.at(-1)).toBeLessThan(islands > 1024 ? 20 : 1e-9);
    expect(detours.every((each, at) => at < 2 || each + detours[at - 2] > 2 * detours[at - 1] - 1e-9)).toBe(true);
  }
});
