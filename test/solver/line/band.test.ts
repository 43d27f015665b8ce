import { describe, expect, test } from "vitest";
import { makeInstance } from "../../../lib/generate/shapes.ts";
import { replay } from "../../../lib/problem/replay.ts";
import { withKernel } from "../../../lib/solver/line/kernel.ts";
import { solveLine } from "../../../lib/solver/line/solve.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { solveInstance } from "../../../lib/solver/solve.ts";
import { afterSteps, never } from "../../../lib/solver/stop.ts";
import { exhaustiveOptimum } from "../../support/exhaustive.ts";
import { expectProven, ROUNDS } from "./proven.ts";
import { desertLine, desertRecipes, loweredTuning, SWEEP_ONLY, sweepRecipes, tinyLine } from "./recipes.ts";
import { plainOptimum } from "./recurrence.ts";

/** One or two deserts anywhere, among even, random or patchy fuel, with times of any size. */
function roughLine(random, islands) {
  const size = (bits) => random(0, 2 ** random(0, bits));
  const standardFuel = 1 + size(7);
  const mean = standardFuel + size(4);
  const amounts = [
    () => mean,
    () => random(1, 2 * mean),
    () => random(0, 2 * mean),
    () => random(0, 1) * random(0, 5 * mean),
  ];
  const fuel = Int32Array.from({ length: islands }, amounts[random(0, 3)]);
  for (let deserts = random(1, 2); deserts > 0; deserts--) {
    const start = random(0, 1) * random(0, islands >> 1);
    fuel.fill(0, start, start + random(0, islands >> 2));
  }
  const minutes = { standardMinutes: size(8), efficiencyMinutes: size(8), swimMinutes: size(5) };
  return { fuel, edges: null, standardFuel, ...minutes };
}

/** The exact cost still to come, for each island and each amount of fuel used, by the plain recurrence backwards. */
function costsToGo({ fuel, standardFuel, standardMinutes, efficiencyMinutes, swimMinutes }, collected) {
  const moves = fuel.length - 1;
  const costs = [];
  costs[moves] = new Array(collected[moves] + 1).fill(0);
  for (let island = moves - 1; island >= 0; island--) {
    const next = costs[island + 1];
    let depot = island;
    costs[island] = next.map((_, used) => {
      const swim = collected[island] < used + standardFuel ? 2 * swimMinutes : 0;
      const standard = (next[used + standardFuel] ?? Infinity) + swim;
      if (used === collected[moves]) return standard;
      while (collected[depot] <= used) depot++;
      const burn = efficiencyMinutes - standardMinutes + 2 * swimMinutes * (depot - island);
      return Math.min(standard, burn + next[collected[depot]]);
    });
  }
  return costs;
}

describe("the band search, with its sizes lowered", () => {
  const routesFound = (rounds, seed, lineOf, optimumOf) => {
    const random = randomSource(seed);
    let found = 0;
    for (let round = 0; round < rounds * ROUNDS; round++) {
      const line = lineOf(random);
      if (expectProven(line, optimumOf(line), line, loweredTuning(random)).method === "band") found++;
    }
    return found;
  };

  test("agrees with exhaustive search", () => {
    expect(routesFound(4000, 1, (random) => tinyLine(random, 8), exhaustiveOptimum)).toBeGreaterThan(200);
  });

  test("agrees with the plain recurrence on short lines, where the ends matter most", () => {
    expect(routesFound(6000, 2, (random) => tinyLine(random, 30), plainOptimum)).toBeGreaterThan(1000);
  });

  test("agrees with the plain recurrence on deserts that span many tiles", () => {
    expect(routesFound(150, 3, (random) => roughLine(random, random(2, 800)), plainOptimum)).toBeGreaterThan(60);
  });

  test("agrees with the sweep on longer lines of every shape", () => {
    const random = randomSource(4);
    const lines = [
      ...sweepRecipes(35 * ROUNDS, 1000, 5).map(makeInstance),
      ...desertRecipes(12 * ROUNDS, 3000, 6).map(desertLine),
    ];
    for (const [index, line] of lines.entries()) {
      const swept = solveLine(line, never, SWEEP_ONLY);
      expectProven(line, swept.time, index, loweredTuning(random));
    }
  });

  test("still finds the optimum when it looks only just above it, where its bound cuts the most", () => {
    const random = randomSource(10);
    let searched = 0;
    for (let round = 0; round < 300 * ROUNDS; round++) {
      const line = roughLine(random, random(2, 1500));
      const optimum = solveLine(line, never, SWEEP_ONLY).time;
      const { block, stretch, tileBytes, streamBytes } = loweredTuning(random);
      withKernel(line, (kernel) => {
        const { calls, baseMinutes } = kernel;
        if (!kernel.findCeilings() || !calls.prepareBand(block, stretch, tileBytes, streamBytes)) return;
        while (calls.advanceCostToGo() > 0);
        calls.startBand(optimum - baseMinutes + 1, 0);
        while (calls.advanceBand() > 0);
        expect([calls.bandFinished(), baseMinutes + calls.bandBound()], `round ${round}`).toEqual([1, optimum]);
        searched++;
      });
    }
    expect(searched).toBeGreaterThan(150);
  });

  test("has a route that replays and a bound that holds, wherever it is stopped", () => {
    const random = randomSource(7);
    let raised = 0;
    for (let round = 0; round < 1500 * ROUNDS; round++) {
      const line = roughLine(random, random(2, 200));
      const optimum = solveLine(line, never).time;
      const steps = random(0, 400 * line.fuel.length);
      const { route, time, lowerBound, proof } = solveLine(line, afterSteps(steps), loweredTuning(random));
      expect(route ? replay(line, route) : Infinity).toBe(time);
      expect(lowerBound <= optimum && optimum <= time, `round ${round}`).toBe(true);
      if (lowerBound < time && proof.includes("a bound on the rest")) raised++;
    }
    expect(raised).toBeGreaterThan(50);
  });

  test("hands the line back to the sweep when the band outgrows its memory", () => {
    const random = randomSource(8);
    let swept = 0;
    for (let round = 0; round < 100; round++) {
      const line = roughLine(random, 600);
      const tuning = { ...loweredTuning(random), tileBytes: 256 * line.standardFuel * random(1, 3) };
      if (expectProven(line, solveLine(line, never).time, round, tuning).proof.includes("no other beats")) swept++;
    }
    expect(swept).toBeGreaterThan(20);
  });
});

/** For each island, the states that can come to it and finish. None gives up credit for a burn that saves no time. */
function statesOf(line) {
  const { fuel, standardFuel, standardMinutes, efficiencyMinutes } = line;
  const collected = [];
  for (const amount of fuel) collected.push(amount + (collected.at(-1) ?? 0));
  let reached = [0];
  return costsToGo(line, collected).map((costs, island) => {
    const states = reached
      .map((used) => ({ used, credit: island - Math.floor(used / standardFuel), cost: costs[used] }))
      .filter(({ credit, cost }) => cost < Infinity && (credit >= 0 || efficiencyMinutes < standardMinutes));
    const burnt = (used) => collected.find((total, at) => at >= island && total > used) ?? [];
    reached = [...new Set(states.flatMap(({ used }) => [used + standardFuel].concat(burnt(used))))];
    return states;
  });
}

test("the cost-to-go bound holds for every state on every island, and is often close", () => {
  const random = randomSource(9);
  let [checked, close] = [0, 0];
  for (let round = 0; round < 900 * ROUNDS; round++) {
    const line = round % 6 ? tinyLine(random, 40) : roughLine(random, random(2, 150));
    const { fuel, standardFuel } = line;
    if (fuel.length < 2 || standardFuel === 0) continue;
    withKernel(line, (kernel) => {
      if (!kernel.findCeilings()) return;
      const { calls, moves } = kernel;
      const states = statesOf(line);
      const block = random(1, 2 ** random(0, 6));
      expect(calls.prepareBand(block, 1, 2 ** 20, 0)).toBe(1);
      let slack = Infinity;
      for (let island = moves - (moves % block); calls.advanceCostToGo() > 0; island -= block) {
        for (const { used, credit, cost } of states[island])
          slack = Math.min(slack, cost - calls.latestCostToGo(credit, (used % standardFuel) / standardFuel) + 1e-6);
      }
      for (const [island, some] of states.entries()) {
        for (const { credit, cost } of some) slack = Math.min(slack, cost - calls.costToGo(island, credit));
        checked += some.length;
      }
      expect(slack, JSON.stringify([line, block])).toBeGreaterThanOrEqual(0);
      if (calls.latestCostToGo(0, 0) > 0.8 * Math.abs(states[0][0].cost)) close++;
    });
  }
  expect(checked).toBeGreaterThan(100_000);
  expect(close).toBeGreaterThan(20);
});

test.for([
  ["efficiency moves are the quicker", [142, 639, 186, 615], 0, 144, 144],
  ["it lies in the middle", [847, 282, 724, 636], 16_000, 849, 849],
  ["the other islands are random", [933, 519, 127, 429], 0, 1, 1959],
  ["the other islands fall short of S", [999, 100, 700, 500], 10_000, 1, 1900],
  ["each island has one unit to spare", [999, 100, 700, 999], 0, 1000, 1000],
])("proves a desert of 7,000 islands in 2,000 steps an island when %s", ([, rules, start, low, high]) => {
  const [standardFuel, standardMinutes, efficiencyMinutes, swimMinutes] = rules;
  const minutes = { standardMinutes, efficiencyMinutes, swimMinutes };
  const line = desertLine({ islands: 50_000, standardFuel, ...minutes, start, length: 7000, low, high, seed: 1 });
  const { route, time, lowerBound } = solveLine(line, afterSteps(2000 * 50_000));
  expect([lowerBound, replay(line, route)]).toEqual([time, time]);
});

test("a desert whose least time is too long to be exact is refused, and one just short of that is proven", () => {
  const rules = { standardFuel: 99, standardMinutes: 1, efficiencyMinutes: 8, start: 0, low: 1, high: 200, seed: 1 };
  const line = desertLine({ ...rules, islands: 20_000, length: 4000, swimMinutes: 1000 });
  const { time } = solveLine(line, never);
  const scaled = (share) => ({ ...line, swimMinutes: Math.floor((1000 * share * 2 ** 52) / time) });
  expect(solveInstance(scaled(0.99), { steps: 1e9 }).outcome).toMatchObject({ status: "optimal", method: "band" });
  expect(() => solveInstance(scaled(3), { steps: 1e9 })).toThrow("2^53");
});
