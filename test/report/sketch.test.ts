import fc from "fast-check";
import { expect, test } from "vitest";
import { BrokenRuleError, startReplay } from "../../lib/problem/replay.ts";
import { EFFICIENCY, RouteBuilder, STANDARD, SWIM } from "../../lib/problem/route.ts";
import { sketchRoute } from "../../lib/report/index.ts";
import { randomSource } from "../../lib/solver/random.ts";

function instanceOf(fuel, [standardFuel, standardMinutes, efficiencyMinutes, swimMinutes], edges?) {
  const rules = { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes };
  return { ...rules, fuel: Int32Array.from(fuel), edges: edges ? Int32Array.from(edges) : null };
}

function routeOf(legs) {
  const route = new RouteBuilder();
  for (const [mode, island] of legs) route.add(mode, island);
  return route.build();
}

const pathEdges = (islands) => Array.from({ length: 2 * (islands - 1) }, (_, at) => (at + 1) >> 1);

test("the statement's route for line-1 is shown move by move, and listed leg by leg", () => {
  const legs = [
    [EFFICIENCY, 1],
    [SWIM, 3],
    [SWIM, 1],
    [STANDARD, 3],
    [SWIM, 4],
    [SWIM, 3],
    [EFFICIENCY, 4],
  ];
  const { picture, ...sketch } = sketchRoute(instanceOf([1, 2, 4, 2, 1], [4, 2, 9, 1]), routeOf(legs));
  expect(sketch).toMatchObject({ minutes: 28, legs: 7, movesByMode: [2, 2, 6], firstTank: 1 });
  expect(sketch.firstLegs.map(({ mode, island }) => [mode, island])).toEqual(legs);
  expect(picture.moves.map(({ island }) => island + 1)).toEqual([2, 3, 4, 3, 2, 3, 4, 5, 4, 5]);
  expect(picture.moves.map(({ tank }) => tank)).toEqual([2, 6, 8, 8, 8, 4, 0, 1, 1, 0]);
  expect(picture.moves.map(({ minutes }) => minutes)).toEqual([9, 10, 11, 12, 13, 15, 17, 18, 19, 28]);
});

test("a small graph keeps each edge once, and no loop", () => {
  const graph = instanceOf([5, 5], [1, 1, 1, 1], [0, 1, 1, 0, 1, 1]);
  expect(sketchRoute(graph, routeOf([[STANDARD, 1]])).picture).toMatchObject({ kind: "map", edges: [[0, 1]] });
});

test("a route of another instance is refused", () => {
  expect(() => sketchRoute(instanceOf([0, 1], [1, 1, 1, 1]), routeOf([[STANDARD, 1]]))).toThrow(BrokenRuleError);
});

/** Sails on, with swims there and back on the way. Every island has fuel for a move. */
function wander(islands, seed) {
  const random = randomSource(seed);
  const legs = [];
  for (let boat = 0; boat < islands - 1; ) {
    const far = random(0, islands - 1);
    if (far !== boat) legs.push([SWIM, far], [SWIM, boat]);
    boat = Math.min(islands - 1, boat + random(1, 30));
    legs.push([STANDARD, boat]);
  }
  return legs;
}

function singleMoves(legs) {
  return legs.flatMap(([mode, to], at) => {
    const from = legs[at - 1]?.[1] ?? 0;
    return Array.from({ length: Math.abs(to - from) }, (_, move) => [mode, from + (move + 1) * Math.sign(to - from)]);
  });
}

test("each slice spans exactly the states that a replay of single moves passes through in it", () => {
  const agrees = (isLine, islands, standardMinutes, swimMinutes, seed) => {
    const random = randomSource(seed);
    const fuel = Array.from({ length: islands }, () => random(3, 9));
    const instance = instanceOf(fuel, [3, standardMinutes, 1, swimMinutes], isLine ? null : pathEdges(islands));
    const legs = wander(islands, seed);
    const moves = singleMoves(legs);
    const { picture, minutes } = sketchRoute(instance, routeOf(isLine ? legs : moves));

    const journey = startReplay(instance);
    const state = () => ({ place: isLine ? journey.island : journey.boat + 1, tank: journey.tank });
    const slices = [[state()]];
    for (const move of moves) {
      journey.follow(...move);
      const reached = minutes > 0 ? journey.minutes / minutes : journey.legs / moves.length;
      while (reached * picture.slices.length > slices.length + 1e-9) slices.push([slices.at(-1).at(-1)]);
      slices.at(-1).push(state());
    }
    for (const field of ["place", "tank"]) {
      const values = slices.map((states) => states.map((each) => each[field]));
      expect(picture.slices.map((slice) => slice[field])).toEqual(
        values.map((all) => [Math.min(...all), Math.max(...all)]),
      );
    }
    const sailed = picture.slices.reduce((sum, { byMode }) => sum + byMode[STANDARD], 0);
    expect(Math.abs(sailed - (islands - 1) * (minutes > 0 ? standardMinutes : 1))).toBeLessThanOrEqual(sailed / 1000);
  };
  const cost = fc.constantFrom(0, 1, 7, 999);
  fc.assert(fc.property(fc.boolean(), fc.integer({ min: 202, max: 300 }), cost, cost, fc.nat(), agrees), { seed: 1 });
});

test("three million legs and 10^12 moves come to a few kilobytes of JSON", () => {
  const islands = 1_000_001;
  const route = new RouteBuilder();
  for (let boat = 1; boat < islands; boat++) {
    route.add(STANDARD, boat);
    route.add(SWIM, 0);
    route.add(SWIM, boat);
  }
  const sketch = sketchRoute(instanceOf(new Int32Array(islands).fill(2), [1, 5, 9, 3]), route.build());
  expect(sketch).toMatchObject({ legs: 3e6, movesByMode: [1e6, 0, 1e12 + 1e6], minutes: 5e6 + 3 * (1e12 + 1e6) });
  expect(sketch.picture.slices.at(-1).place).toEqual([0, 1e6]);
  expect(JSON.stringify(sketch).length).toBeLessThan(16_000);
  expect(JSON.parse(JSON.stringify(sketch))).toEqual(sketch);
});
