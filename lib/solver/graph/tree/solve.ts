/** Trees and graphs with one cycle, when an efficiency move is the quicker. docs/solver-trees.md has the method. */
import type { Graph } from "../../../problem/instance.ts";
import { type Stop, within } from "../../stop.ts";
import type { Adjacency } from "../adjacency.ts";
import type { Best } from "../best.ts";
import { planAlong } from "../line-plan.ts";
import { stockOf } from "../move-mix.ts";
import type { Blocks } from "../walk/blocks.ts";
import { addWholeGraph, lossInHangingTrees } from "./hanging.ts";
import { NONE } from "./nodes.ts";
import { type Effort, Pass } from "./pass.ts";
import { Plan } from "./route.ts";

/** Tuned on drawn graphs of 999,999 islands, where a side branch is up to about 50 high. */
export const FIRST_EFFORT: Effort = {
  tries: 2000,
  pace: 450,
  nesting: 100,
  tall: 64,
  low: 4,
  shortCycle: 100,
  cycleNodes: 1_600_000,
};
const MOST_TRIES = 1_000_000;
const PROOF = "a search of each subtree shows how many efficiency moves must be given up or swum for";

/** Whether the rules are those for which the loss is defined. */
export function burnsAreQuicker({ standardFuel, standardMinutes, efficiencyMinutes }: Graph): boolean {
  return efficiencyMinutes < standardMinutes && standardFuel > 0;
}

export function suitsTreeSearch(graph: Graph, adjacency: Adjacency): boolean {
  return burnsAreQuicker(graph) && adjacency.neighbours.length <= 2 * adjacency.islands;
}

/** The minutes for so many moves if every depot earned a burn. */
function lossless(graph: Graph, moves: number): number {
  return moves * graph.standardMinutes - stockOf(graph).depots * (graph.standardMinutes - graph.efficiencyMinutes);
}

/** For a graph with more cycles: searches the trees that hang from it, and gives a bound for any least number of moves. */
export function boundByHangingTrees(graph: Graph, blocks: Blocks, effort: Effort, stop: Stop) {
  const pass = new Pass(graph, true, effort, graph.fuel.length + 1, stop);
  pass.mayEnd = false;
  const base = lossless(graph, 0) + lossInHangingTrees(pass, blocks);
  return (moves: number) => ({ bound: base + moves * graph.standardMinutes, reason: `; ${PROOF}` });
}

export class TreeSearch {
  /** Whether no further pass could do better. */
  spent = false;
  private passes = 0;
  private cutShort = false;

  constructor(
    private readonly graph: Graph,
    private readonly blocks: Blocks,
    private readonly best: Best,
    private effort = FIRST_EFFORT,
  ) {}

  /**
   * Makes the next pass. A relaxed one gives a bound and a route that mostly meets it. One without irregular routes
   * follows, for a better route. Both are repeated with more effort while that was lacking.
   */
  improve(stop: Stop): void {
    const { graph, blocks, best, effort } = this;
    const { fuel } = graph;
    const relaxed = this.passes++ % 2 === 0;
    // Room that is never touched takes no memory, while growing would copy.
    const pass = new Pass(graph, relaxed, effort, 3 * fuel.length + 64, stop);
    // The first pass finishes in O(N) even if it is stopped, so that there is a route.
    const root = addWholeGraph(pass, blocks, () => this.passes > 1 && stop(0));
    if (root === NONE) return;
    const label = pass.start(root);
    const loss = label === NONE ? Infinity : pass.labels.loss[label];
    if (relaxed) best.prove(lossless(graph, 2 * (fuel.length - 1)) + loss, PROOF);
    if (this.passes > 1 && stop(0)) return;
    const plan = new Plan(graph, pass.nodes, pass.labels, root, label);
    best.offer(plan.itinerary(), "tree-search");
    // The line solver makes good what was improvised, with swims of any length along the walk.
    if ((!stop(50 * fuel.length) && !best.proven) || !best.route) {
      best.offer(planAlong(graph, plan.walk(), within(stop, 400 * fuel.length)), "tree-search");
    }

    this.cutShort ||= pass.cutShort;
    if (relaxed) return;
    this.spent = !this.cutShort || effort.tries >= MOST_TRIES;
    this.effort = { ...effort, tries: 8 * effort.tries, pace: 8 * effort.pace, shortCycle: 8 * effort.shortCycle };
    this.cutShort = false;
  }
}
