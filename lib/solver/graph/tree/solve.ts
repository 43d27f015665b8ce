/** Trees and graphs with one cycle, when an efficiency move is the quicker. docs/solver-trees.md has the method. */
import type { Graph } from "../../../problem/instance.ts";
import { type Stop, within } from "../../stop.ts";
import type { Adjacency } from "../adjacency.ts";
import type { Best } from "../best.ts";
import { planAlong } from "../line-plan.ts";
import { stockOf } from "../move-mix.ts";
import type { Blocks } from "../walk/blocks.ts";
import { Cycle, type Member } from "./cycle.ts";
import { ISLAND, NONE } from "./nodes.ts";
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

export function suitsTreeSearch(graph: Graph, adjacency: Adjacency): boolean {
  const hasOneCycleAtMost = adjacency.neighbours.length <= 2 * adjacency.islands;
  return hasOneCycleAtMost && graph.efficiencyMinutes < graph.standardMinutes && graph.standardFuel > 0;
}

/** Adds every island to the pass, from the leaves up, and returns the start's node; `NONE` if it gives up. */
function addIslands(
  pass: Pass,
  { fuel }: Graph,
  { islandAt, parent, headOf, size, nextMember }: Blocks,
  givesUp: () => boolean,
): number {
  const islands = islandAt.length;
  const nodeOf = new Int32Array(islands);
  const firstChild = new Int32Array(islands);
  const nextSibling = new Int32Array(islands);
  const { nodes } = pass;
  const memberAt = (rank: number): Member => {
    const children = [];
    for (let child = firstChild[rank]; child > 0; child = nextSibling[child]) children.push(nodeOf[child]);
    // The search tries the first child as the last to be sailed, and from a low one the way back is short.
    if (children.length > 1) children.sort((a, b) => nodes.height[a] - nodes.height[b]);
    return { island: islandAt[rank], fuel: fuel[islandAt[rank]], children };
  };
  const cycleHead = size.findIndex((members) => members > 2);
  for (let rank = islands - 1; rank >= 0; rank--) {
    if (givesUp()) return NONE;
    if (headOf[rank] === cycleHead) continue;
    const member = memberAt(rank);
    if (cycleHead > 0 && rank === parent[cycleHead]) {
      const members = [member];
      for (let next = cycleHead; next > 0; next = nextMember[next]) members.push(memberAt(next));
      nodeOf[rank] = new Cycle(pass, members).add();
    } else nodeOf[rank] = pass.add(ISLAND, member.island, member.fuel, member.children);
    if (rank === 0) break;
    nextSibling[rank] = firstChild[parent[rank]];
    firstChild[parent[rank]] = rank;
  }
  return nodeOf[0];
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
    const { fuel, standardMinutes, efficiencyMinutes } = graph;
    const relaxed = this.passes++ % 2 === 0;
    // Room that is never touched takes no memory, while growing would copy.
    const pass = new Pass(graph, relaxed, effort, 3 * fuel.length + 64, stop);
    // The first pass finishes in O(N) even if it is stopped, so that there is a route.
    const root = addIslands(pass, graph, blocks, () => this.passes > 1 && stop(0));
    if (root === NONE) return;
    const label = pass.start(root);
    if (relaxed) {
      const lossless =
        2 * (fuel.length - 1) * standardMinutes - stockOf(graph).depots * (standardMinutes - efficiencyMinutes);
      const loss = label === NONE ? Infinity : pass.labels.loss[label];
      best.prove(
        lossless + loss,
        "a search of each subtree shows how many efficiency moves must be given up or swum for",
      );
    }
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
