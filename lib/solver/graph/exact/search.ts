/**
 * Exact search for small graphs, by complete anytime beam search (Zhang, 1998): ever wider sweeps, until one sets
 * nothing aside that could beat the best route.
 */
import type { Graph } from "../../../problem/instance.ts";
import type { Stop } from "../../stop.ts";
import type { Adjacency } from "../adjacency.ts";
import type { Best } from "../best.ts";
import { Cycles } from "./cycles.ts";
import { MovesLeft } from "./moves-left.ts";
import { neighbourSets } from "./sets.ts";
import { Sweep, type Tables } from "./sweep.ts";

const FIRST_WIDTH = 8;
/** A layer holds no more states than this. */
const LAST_WIDTH = 2 ** 21;
/** These keep one question about moves, and one length of cycles, to a fraction of a second. */
const MOST_PATIENCE = 200_000;
const MOST_CYCLE_EFFORT = 300_000;

export class ExactSearch {
  private width = FIRST_WIDTH;
  private readonly tables: Tables;

  constructor(
    private readonly graph: Graph,
    adjacency: Adjacency,
    private readonly best: Best,
  ) {
    const near = neighbourSets(adjacency);
    this.tables = { adjacency, near, movesLeft: new MovesLeft(adjacency, near), cycles: new Cycles(adjacency) };
  }

  /** Whether the widest sweep that fits in memory has been made. */
  get spent(): boolean {
    return this.width > LAST_WIDTH;
  }

  /** Makes the next sweep. No walk may have fewer than `leastMoves` moves. */
  improve(leastMoves: number, stop: Stop): void {
    const { graph, tables, best, width } = this;
    this.width *= 4;
    tables.movesLeft.allow(Math.min(64 * width, MOST_PATIENCE));
    if (width > FIRST_WIDTH && graph.swimMinutes > 0) stop(tables.cycles.grow(Math.min(8 * width, MOST_CYCLE_EFFORT)));
    if (!best.route && width > FIRST_WIDTH) {
      // Whether a route exists does not depend on the times, and without them far more states are dominated.
      const timeless = new Sweep({ ...graph, standardMinutes: 0, efficiencyMinutes: 0, swimMinutes: 0 }, tables);
      best.prove(
        timeless.run(width, Infinity, leastMoves, stop),
        "a search shows that the fuel runs out on every route",
      );
      best.offer(timeless.itinerary(graph), "exact-search");
      if (!best.route) return;
    }
    const sweep = new Sweep(graph, tables);
    const bound = sweep.run(width, best.time, leastMoves, stop);
    best.offer(sweep.itinerary(graph), "exact-search");
    best.prove(bound, "a search ruled out every quicker route");
  }
}
