import { describe, expect, test } from "vitest";
import { makeInstance } from "../../../lib/generate/shapes.ts";
import { replay } from "../../../lib/problem/replay.ts";
import { buildAdjacency, isConnected } from "../../../lib/solver/graph/adjacency.ts";
import { Best } from "../../../lib/solver/graph/best.ts";
import { ExactSearch } from "../../../lib/solver/graph/exact/search.ts";
import { MoveMix } from "../../../lib/solver/graph/move-mix.ts";
import { Planner } from "../../../lib/solver/graph/planner.ts";
import { shallowWalk } from "../../../lib/solver/graph/shallow-walk.ts";
import { solveGraph } from "../../../lib/solver/graph/solve.ts";
import { WalkSearch } from "../../../lib/solver/graph/walk/search.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { solveInstance } from "../../../lib/solver/solve.ts";
import { afterSteps, never } from "../../../lib/solver/stop.ts";
import { readCases } from "../../support/cases.ts";
import { exhaustiveOptimum } from "../../support/exhaustive.ts";
import { drawnRecipes } from "./drawn-recipes.ts";
import { describeGraph, shortestWalk, tinyGraph } from "./tiny.ts";

const random = randomSource(1);
const CASES = Array.from({ length: 4000 }, (_, index) => {
  const graph = index % 20 ? tinyGraph(random, 1, 7) : tinyGraph(random, 8, 9);
  const adjacency = buildAdjacency(graph.fuel.length, graph.edges);
  return { graph, adjacency, optimum: exhaustiveOptimum(graph), label: describeGraph(graph) };
});
const CONNECTED = CASES.filter(({ adjacency }) => adjacency.islands > 1 && isConnected(adjacency));

function expectSound(graph, { route, time, lowerBound }, optimum, label) {
  expect(route ? replay(graph, route) : Infinity, label).toBe(time);
  expect(lowerBound, label).toBeLessThanOrEqual(optimum);
}

describe("against exhaustive search", () => {
  test("the cases cover every corner of the rules", () => {
    const corners = [
      ({ graph }) => graph.efficiencyMinutes < graph.standardMinutes,
      ({ graph }) => graph.standardFuel === 0,
      ...["standardMinutes", "efficiencyMinutes", "swimMinutes"].map((time) => (each) => each.graph[time] === 0),
      ({ graph }) => graph.fuel.includes(0),
      ({ graph }) => graph.edges.some((island, at) => at % 2 && island === graph.edges[at - 1]),
      ({ graph, adjacency }) => graph.edges.length > adjacency.neighbours.length,
      ({ optimum }) => optimum === Infinity,
    ];
    for (const corner of corners) expect(CONNECTED.filter(corner).length).toBeGreaterThan(200);
    expect(CASES.filter(({ adjacency }) => !isConnected(adjacency)).length).toBeGreaterThan(10);
  });

  test("the solver proves the optimum", () => {
    for (const { graph, optimum, label } of CASES) {
      const solution = solveGraph(graph, afterSteps(1e9), 1);
      expectSound(graph, solution, optimum, label);
      expect([solution.time, solution.lowerBound], label).toEqual([optimum, optimum]);
    }
  });

  test("wherever the solver is stopped, its route replays and its bound holds", () => {
    for (const { graph, optimum, label } of CASES)
      expectSound(graph, solveGraph(graph, afterSteps(random(0, 2 ** random(0, 15))), 2), optimum, label);
  });

  test("the mix of moves is a bound on its own, and says impossible only when that is so", () => {
    const met = { tight: 0, impossible: 0 };
    for (const { graph, adjacency, optimum, label } of CONNECTED) {
      const { bound } = new MoveMix(graph).routeBound(shortestWalk(adjacency));
      expect(bound, label).toBeLessThanOrEqual(optimum);
      if (bound === optimum) met[bound === Infinity ? "impossible" : "tight"]++;
    }
    expect(Math.min(met.tight, met.impossible)).toBeGreaterThan(200);
  });

  test("the exact search is sound after each sweep, stopped or not, and proves the optimum with no other help", () => {
    for (const { graph, adjacency, optimum, label } of CONNECTED) {
      const best = new Best();
      const search = new ExactSearch(graph, adjacency, best);
      for (let sweep = 0; !best.proven && !search.spent; sweep++) {
        search.improve(0, sweep < 2 && random(0, 1) ? afterSteps(random(0, 3000)) : never);
        expectSound(graph, best, optimum, label);
      }
      expect([best.time, best.lowerBound], label).toEqual([optimum, optimum]);
    }
  });

  test("a shallow walk is a walk through every island, with the same ends", () => {
    for (const { adjacency, label } of CONNECTED) {
      const { walk } = new WalkSearch(adjacency, 1, never);
      const shallow = shallowWalk(adjacency, walk);
      const { offsets, neighbours, islands } = adjacency;
      const isEdge = (to, at) => neighbours.subarray(offsets[shallow[at]], offsets[shallow[at] + 1]).includes(to);
      expect(shallow.subarray(1).every(isEdge), label).toBe(true);
      expect([shallow[0], shallow.at(-1), new Set(shallow).size], label).toEqual([0, walk.at(-1), islands]);
    }
  });

  test("the planner's routes replay, and are mostly optimal", () => {
    let optimal = 0;
    for (const { graph, adjacency, optimum, label } of CONNECTED) {
      const best = new Best();
      const planner = new Planner(graph, adjacency, best, 1);
      const walks = new WalkSearch(adjacency, 1, never);
      walks.improve(never);
      planner.adopt(walks, never);
      for (let beam = 0; beam < 6; beam++) planner.improve(never);
      expectSound(graph, best, optimum, label);
      if (best.time === optimum) optimal++;
    }
    expect(optimal / CONNECTED.length).toBeGreaterThan(0.7);
  });
});

describe("on the tables' rows", () => {
  const scaled = ({ recipe }, islands) => {
    const shape = recipe.shape.replace(/\d{5,}/g, (size) => Math.round((size * islands) / recipe.islands));
    return makeInstance({ ...recipe, islands, shape });
  };
  const small = readCases("small").filter(({ recipe }) => recipe.shape !== "line");
  const large = readCases("graph");

  // The benchmark runs every row. These few show that nothing recurses on a million islands.
  const deep = large.filter(({ name }) => /shuffled-path|star|big-ring|planted-(medium|sparse)/.test(name));

  test.for([...small, ...deep])("proves $name", ({ recipe, optimum }) => {
    const { outcome } = solveInstance(makeInstance(recipe), { steps: 2e9 });
    const expected = optimum === Infinity ? { status: "impossible" } : { status: "optimal", time: optimum };
    expect(outcome).toMatchObject(expected);
  });

  test("proves the drawn graphs, but for a few with TE below TS that it leaves within 1%", () => {
    const outcomes = readCases("drawn")
      .filter(({ recipe }) => recipe.islands <= 2000)
      .map(({ recipe }) => ({ ...recipe, ...solveInstance(makeInstance(recipe), { steps: 1e7 }).outcome }));
    const unproven = outcomes.filter(({ status }) => status !== "optimal");
    expect(unproven.length).toBeLessThanOrEqual(5);
    for (const { time, lowerBound, standardMinutes, efficiencyMinutes } of unproven) {
      expect(efficiencyMinutes).toBeLessThan(standardMinutes);
      expect(time / lowerBound).toBeLessThan(1.01);
    }
  });

  test.for(["sparse:5:3000", "sparse:3000:3000", "ring:1000", "star"])("settles a poor start on %s", (shape) => {
    for (const recipe of drawnRecipes(20, 3000, 1).filter((each) => each.standardMinutes <= each.efficiencyMinutes)) {
      const graph = makeInstance({ ...recipe, shape });
      graph.fuel[0] = recipe.standardFuel >> 1;
      expect(solveInstance(graph, { steps: 1e8 }).outcome.status, JSON.stringify(recipe)).toBe("optimal");
    }
  });

  test("packs the leaves of a star with scarce fuel to within 5% of the bound", () => {
    const { recipe } = large.find(({ name }) => name === "n-pairs-scarce");
    const { outcome } = solveInstance(makeInstance({ ...recipe, islands: 5000, shape: "star" }), { steps: 1e7 });
    expect(outcome.time / outcome.lowerBound).toBeLessThan(1.05);
  });

  test.for(large.filter(({ tier }) => tier === "open"))("a smaller $name repeats from seed and steps", (row) => {
    const graph = scaled(row, Math.min(row.recipe.islands, 5000));
    const first = solveInstance(graph, { timeLimit: 0.3, seed: 7 });
    const again = solveInstance(graph, { steps: first.outcome.steps, seed: 7 });
    const { time, lowerBound, method, steps } = first.outcome;
    expect(again.outcome).toMatchObject({ time, lowerBound, method, steps });
    expect(again.route).toEqual(first.route);
  });
});

test("the beam does not starve the exact search once the tree search has raised the bound", () => {
  const rules = { standardFuel: 855, standardMinutes: 329, efficiencyMinutes: 120, swimMinutes: 89 };
  const graph = makeInstance({ ...rules, islands: 45, fuel: "uniform:0:3421", shape: "sparse:45:45", seed: 816547 });
  expect(solveGraph(graph, afterSteps(7e8), 1)).toMatchObject({ time: 17414, lowerBound: 17414 });
});
