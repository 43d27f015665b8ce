/** The bounds for trees, single cycles and openings, each on its own. `TREE_CASES=100000` makes the long run. */
import { expect, test } from "vitest";
import { replay } from "../../../lib/problem/replay.ts";
import { buildAdjacency, isConnected } from "../../../lib/solver/graph/adjacency.ts";
import { Best } from "../../../lib/solver/graph/best.ts";
import { MoveMix } from "../../../lib/solver/graph/move-mix.ts";
import { OpeningSearch } from "../../../lib/solver/graph/opening/search.ts";
import {
  boundByHangingTrees,
  burnsAreQuicker,
  FIRST_EFFORT,
  suitsTreeSearch,
  TreeSearch,
} from "../../../lib/solver/graph/tree/solve.ts";
import { WalkSearch } from "../../../lib/solver/graph/walk/search.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { afterSteps, never } from "../../../lib/solver/stop.ts";
import { exhaustiveOptimum } from "../../support/exhaustive.ts";
import { describeGraph, shortestWalk, tinyGraph, tinyTree } from "./tiny.ts";

const COUNT = Number(process.env.TREE_CASES ?? 1000);
const TIMEOUT = 60_000 + 100 * COUNT;
const random = randomSource(Number(process.env.TREE_SEED ?? 1));

/** Calls `check` on so many graphs, and returns the share for which it says true. */
function shareOf(draw, suits, check) {
  let met = 0;
  for (let drawn = 0; drawn < COUNT; ) {
    const graph = draw(drawn % 20 ? 7 : 9);
    const adjacency = buildAdjacency(graph.fuel.length, graph.edges);
    if (!isConnected(adjacency) || !suits(graph, adjacency)) continue;
    drawn++;
    const optimum = exhaustiveOptimum(graph);
    const expectSound = ({ route, time, lowerBound }) => {
      expect(route ? replay(graph, route) : Infinity, describeGraph(graph)).toBe(time);
      expect(lowerBound, describeGraph(graph)).toBeLessThanOrEqual(optimum);
    };
    if (check({ graph, adjacency, optimum, walks: new WalkSearch(adjacency, 1, never), expectSound })) met++;
  }
  return met / COUNT;
}

test("the tree search is sound with any effort, stopped or not, and proves most cases", { timeout: TIMEOUT }, () => {
  const proven = shareOf(
    (most) => tinyTree(random, 2, most),
    suitsTreeSearch,
    ({ graph, walks, expectSound }) => {
      // With these limits a small tree takes the paths that a large one does.
      const slight = {
        tries: random(0, 1) ? 2000 : random(1, 30),
        pace: 350,
        nesting: random(1, 8),
        tall: random(0, 3),
        low: random(0, 4),
        shortCycle: random(2, 6),
        cycleNodes: random(0, 60),
      };
      const [, full] = [slight, FIRST_EFFORT].map((effort) => {
        const best = new Best();
        const search = new TreeSearch(graph, walks.blocks, best, effort);
        for (let pass = 0; pass < 2; pass++) {
          search.improve(effort === slight && random(0, 3) === 0 ? afterSteps(random(0, 5000)) : never);
          expectSound(best);
        }
        return best;
      });
      return full.proven;
    },
  );
  expect(proven).toBeGreaterThan(0.75);
});

test("the trees that hang from any graph give a bound, which sometimes beats the mix of moves", {
  timeout: TIMEOUT,
}, () => {
  const withChords = (most) => {
    const graph = tinyTree(random, 4, most);
    const chords = Array.from({ length: 2 * random(0, 3) }, () => random(0, 3));
    return { ...graph, edges: Int32Array.of(...graph.edges, ...chords) };
  };
  const higher = shareOf(withChords, burnsAreQuicker, ({ graph, adjacency, optimum, walks }) => {
    const moves = shortestWalk(adjacency);
    const effort = { ...FIRST_EFFORT, tall: random(0, 8) };
    const { bound } = boundByHangingTrees(graph, walks.blocks, effort, never)(moves);
    expect(bound, describeGraph(graph)).toBeLessThanOrEqual(optimum);
    return bound > new MoveMix(graph).routeBound(moves).bound;
  });
  expect(higher).toBeGreaterThan(0.01);
});

test("the search of the opening is sound after each turn, and proves most cases", { timeout: TIMEOUT }, () => {
  const proven = shareOf(
    (most) => (random(0, 2) ? tinyTree : tinyGraph)(random, 2, most),
    () => true,
    ({ graph, adjacency, walks, expectSound }) => {
      const best = new Best();
      const search = new OpeningSearch(graph, adjacency, walks, best);
      for (let turn = 0; turn < 8 && !best.proven && !search.spent; turn++) {
        search.improve(afterSteps(random(0, 2 ** random(10, 19))));
        expectSound(best);
      }
      return best.proven;
    },
  );
  expect(proven).toBeGreaterThan(0.75);
});
