import { describe, expect, test } from "vitest";
import { makeInstance } from "../../../lib/generate/shapes.ts";
import { replay } from "../../../lib/problem/replay.ts";
import { makeCourse } from "../../../lib/solver/line/course.ts";
import { bestDeadline, suitsDeadlines } from "../../../lib/solver/line/deadlines.ts";
import { Heap } from "../../../lib/solver/line/heap.ts";
import { followPlan } from "../../../lib/solver/line/plan.ts";
import { solveLine } from "../../../lib/solver/line/solve.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { afterSteps, never } from "../../../lib/solver/stop.ts";
import { exhaustiveOptimum } from "../../support/exhaustive.ts";
import { tinyLine } from "./recipes.ts";
import { plainOptimum } from "./recurrence.ts";

/** Checks the bound and the route against the optimum. Returns whether they meet, or null if the line does not suit. */
function meets(line, optimumOf, stop = never) {
  if (line.fuel.length < 2 || line.standardFuel === 0) return null;
  const course = makeCourse(line);
  if (course.ceiling[0] < 0 || !suitsDeadlines(course)) return null;
  const { floor, plan } = bestDeadline(course, stop);
  const { route, time } = followPlan(line, course, plan);
  const bound = floor + course.moves * line.standardMinutes;
  expect(replay(line, route), JSON.stringify(line)).toBe(time);
  expect(bound, JSON.stringify(line)).toBeLessThanOrEqual(optimumOf(line));
  return bound === time;
}

function desert(random, islands, standardFuel, low, high) {
  const minutes = { standardMinutes: 5, efficiencyMinutes: random(4, 60), swimMinutes: random(1, 9) };
  const fuel = `desert:${random(0, (islands >> 1) - 1)}:${high}:${low}`;
  return makeInstance({ islands, standardFuel, ...minutes, fuel, shape: "line", seed: random(1, 1e6) });
}

const count = (outcomes, wanted) => outcomes.filter((outcome) => outcome === wanted).length;

describe("the search by deadline", () => {
  test("has a bound that holds against exhaustive search, and a route that replays", () => {
    const random = randomSource(1);
    const outcomes = Array.from({ length: 8000 }, () => meets(tinyLine(random, 8), exhaustiveOptimum));
    expect(Math.min(count(outcomes, true), count(outcomes, false))).toBeGreaterThan(100);
  });

  test("holds against the plain recurrence after a desert, wherever it is stopped", () => {
    const random = randomSource(2);
    const outcomes = Array.from({ length: 3000 }, (_, round) => {
      const standardFuel = random(1, 12);
      const high = standardFuel + random(1, 2 * standardFuel);
      const line = desert(random, random(4, 150), standardFuel, random(0, high), high);
      return meets(line, plainOptimum, round % 3 ? never : afterSteps(random(0, 600)));
    });
    expect(Math.min(count(outcomes, true), count(outcomes, false))).toBeGreaterThan(300);
  });

  test("is a proof when each island has one unit more than a multiple of S", () => {
    const random = randomSource(3);
    const outcomes = Array.from({ length: 600 }, () => {
      const [units, unit] = [random(2, 30), random(1, 4)];
      const each = (random(1, 2) * units + 1) * unit;
      return meets(desert(random, random(4, 400), units * unit, each, each), plainOptimum);
    });
    expect(count(outcomes, true)).toBeGreaterThan(550);
    expect(count(outcomes, false)).toBe(0);
  });

  test.for([300, 1500, 49_999, 200_000])("proves a line with a desert of %i in a few steps an island", (length) => {
    const rules = { standardFuel: 999, standardMinutes: 100, efficiencyMinutes: 700, swimMinutes: 999 };
    const line = makeInstance({
      ...rules,
      islands: 999_999,
      fuel: `desert:${length}:1000:1000`,
      shape: "line",
      seed: 1,
    });
    const { route, time, lowerBound, method } = solveLine(line, afterSteps(20e6));
    expect([method, lowerBound, replay(line, route)]).toEqual(["deadline", time, time]);
  });
});

test("a heap gives up its least key first", () => {
  const random = randomSource(4);
  const [heap, keys] = [new Heap(), []];
  for (let round = 0; round < 3000; round++) {
    if (keys.length > 0 && random(0, 4) < 2) expect(heap.pop().key).toBe(keys.sort((a, b) => b - a).pop());
    else heap.push({ key: keys[keys.push(random(0, 99)) - 1] });
  }
});
