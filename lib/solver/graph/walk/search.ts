/** The shortest walk from island 0 through every island of a connected graph, with a proven bound on its length. */
import { randomSource } from "../../random.ts";
import type { Stop } from "../../stop.ts";
import type { Adjacency } from "../adjacency.ts";
import { BoundTally, type Findings, WalkTally } from "./block-tree.ts";
import { type Blocks, findBlocks } from "./blocks.ts";
import { searchBlocks } from "./schedule.ts";
import type { Context } from "./task.ts";
import { Meter, type Work } from "./work.ts";

/** Steps of search an island between two updates of the walk. An update takes about 40. */
const STEPS_BETWEEN_UPDATES = 150;

/** Up to this size an update takes a few milliseconds, so one more follows the signal to stop. */
const QUICK_UPDATE_ISLANDS = 50_000;

export class WalkSearch {
  /** The islands in order. A shorter walk replaces the array. */
  walk: Int32Array = Int32Array.of(0);
  /** No walk has fewer moves. */
  leastMoves = 0;
  /** The argument for `leastMoves`. */
  proof = "every island but the first takes a move";
  /** What found `walk`. */
  method = "block-tree";
  readonly blocks: Blocks;
  /** The blocks' bounds, added up. */
  bounds!: BoundTally;

  private readonly context: Context;
  private readonly findings = new Map<number, Findings>();
  private readonly work: Work;
  private updating = false;

  /** O(N + M), and exact if every block is a bridge or a ring. It reports its steps to `stop`, but always finishes. */
  constructor(adjacency: Adjacency, seed: number, stop: Stop) {
    const meter = new Meter();
    this.context = { meter, random: randomSource(seed), reasons: new Set(), method: this.method, changed: false };
    this.blocks = this.finish(findBlocks(adjacency, meter), stop);
    this.finish(this.update(this.blocks), stop);
    this.work = this.search(this.blocks);
  }

  /** Searches until walk and bound meet or `stop` fires. A later call carries on from there. */
  improve(stop: Stop): void {
    const { blocks, work, context } = this;
    let stopped = stop(0);
    while (!stopped && this.walk.length - 1 > this.leastMoves) {
      work.next();
      stopped = stop(context.meter.report());
    }
    if (blocks.parent.length > QUICK_UPDATE_ISLANDS) return;
    while (this.updating) {
      work.next();
      stop(context.meter.report());
    }
    if (context.changed) this.finish(this.update(blocks), stop);
  }

  private finish<Result>(work: Work<Result>, stop: Stop): Result {
    for (;;) {
      const step = work.next();
      stop(this.context.meter.report());
      if (step.done) return step.value;
    }
  }

  private *search(blocks: Blocks): Work {
    const { context } = this;
    let due = 0;
    for (const roundOver of searchBlocks(blocks, this.findings, context)) {
      if (context.changed && (roundOver || context.meter.steps >= due)) {
        yield* this.update(blocks);
        due = context.meter.steps + STEPS_BETWEEN_UPDATES * blocks.parent.length;
      }
      yield;
    }
  }

  private *update(blocks: Blocks): Work {
    const { context, findings } = this;
    this.updating = true;
    context.changed = false;
    const bound = yield* new BoundTally(blocks, findings).addAll(context.meter);
    this.bounds = bound;
    if (bound.moves > this.leastMoves) {
      this.leastMoves = bound.moves;
      if (bound.moves >= blocks.parent.length) this.proof = explain(context.reasons);
    }
    const best = yield* new WalkTally(blocks, findings).addAll(context.meter);
    if (this.walk.length === 1 || best.moves < this.walk.length - 1) {
      this.walk = yield* best.walk(context.meter);
      this.method = context.method;
    }
    this.updating = false;
  }
}

function explain(reasons: ReadonlySet<string>): string {
  if (reasons.size === 0) return "the boat must come back through the cut islands, on all branches but one";
  return `the boat must repeat islands, as shown by ${[...reasons].join(" and ")}`;
}
