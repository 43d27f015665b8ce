/** Finds ever better fuel plans for the shortest walk so far: by the line solver, then by beams under tuned prices. */
import type { Graph } from "../../problem/instance.ts";
import { type Random, randomSource } from "../random.ts";
import { afterSteps, type Stop, within } from "../stop.ts";
import type { Adjacency } from "./adjacency.ts";
import { Beam } from "./beam/beam.ts";
import { firstPrices, nudged, type Prices, stake } from "./beam/prices.ts";
import type { Best } from "./best.ts";
import { planAlong } from "./line-plan.ts";
import { findLoops, type Loops, richFirst } from "./loops.ts";
import { stockOf } from "./move-mix.ts";
import { shallowWalk } from "./shallow-walk.ts";
import type { WalkSearch } from "./walk/search.ts";

/** The line solver's steps for each move of the walk. Most plans take a tenth of this. */
const LINE_STEPS = 200;
/** On a longer walk a beam takes seconds, so each is wider than the last and prices are not tuned. */
const LONG_WALK = 200_000;
/** On a shorter one, so many other prices must fail before the beam widens. */
const PATIENCE = 4;
/** With more neighbours an island than this, reading and splitting a long graph can take all the time there is. */
const DENSE = 4;
const [NARROWEST, WIDEST] = [2, 4096];

export class Planner {
  /** The walk that is being planned. */
  walk: Int32Array = new Int32Array(0);
  private method = "";
  private loops: Loops | undefined;
  private prices: Prices | undefined;
  private width = NARROWEST;
  /** The minutes that `prices` gave at this width, and how many other prices have failed to beat that. */
  private minutes = Infinity;
  private failures = 0;
  private linePlanned = false;
  private readonly totalFuel: number;
  private readonly random: Random;

  constructor(
    private readonly graph: Graph,
    private readonly adjacency: Adjacency,
    private readonly best: Best,
    seed: number,
  ) {
    this.random = randomSource(seed);
    this.totalFuel = stockOf(graph).fuel;
  }

  /** Turns to the search's walk. On a long one that is short of fuel, a beam is both quicker and better than the line. */
  adopt({ walk, method }: WalkSearch, stop: Stop): void {
    this.walk = walk;
    this.method = method;
    this.loops = undefined;
    this.minutes = Infinity;
    this.linePlanned = false;
    if (walk.length < LONG_WALK || this.totalFuel > this.graph.standardFuel * walk.length) this.planAsLine(stop);
    else if (!this.best.route && this.adjacency.neighbours.length > DENSE * this.adjacency.islands)
      this.planQuickly(stop);
  }

  /** On the largest graphs there may be no time for a beam, so this plan goes on for a while even when stopped. */
  private planQuickly(stop: Stop): void {
    const { graph, adjacency, walk } = this;
    const limit = afterSteps((LINE_STEPS / 2) * walk.length);
    const counted: Stop = (steps) => {
      stop(steps);
      return limit(steps);
    };
    this.best.offer(planAlong(graph, shallowWalk(adjacency, walk), counted), this.method);
  }

  /** Tries one more plan. */
  improve(stop: Stop): void {
    const { graph, adjacency, best, walk } = this;
    if (!this.loops) {
      const { walk: ordered, packed } = richFirst(graph, findLoops(walk, adjacency.islands));
      if (stop(40 * walk.length)) return;
      if (this.linePlanned || 4 * packed > walk.length) this.planAsLine(stop, ordered);
      if (best.proven || stop(0)) return;
      this.loops = findLoops(ordered, adjacency.islands);
    }
    this.prices ??= firstPrices(graph, walk.length - 1);
    const prices = this.minutes === Infinity ? this.prices : nudged(this.prices, graph, this.random);
    const plan = new Beam(graph, adjacency, this.loops, prices).run(this.width, stop);
    stop(20 * walk.length);
    best.offer(plan, `${this.method}+beam`);
    if (plan && plan.minutes < this.minutes) [this.prices, this.minutes] = [prices, plan.minutes];
    else this.failures++;
    if (this.minutes === Infinity) {
      // It ran dry, so the next beam takes more care of its range.
      this.prices = { ...prices, range: Math.min(3 * prices.range + 1, 100 * stake(graph)) };
      if (!this.linePlanned && !stop(0)) this.planAsLine(stop);
    }
    if (this.width < WIDEST && (this.failures >= PATIENCE || walk.length >= LONG_WALK))
      [this.width, this.minutes, this.failures] = [2 * this.width, Infinity, 0];
  }

  private planAsLine(stop: Stop, walk = this.walk): void {
    this.linePlanned = true;
    this.best.offer(planAlong(this.graph, walk, within(stop, LINE_STEPS * walk.length)), this.method);
  }
}
