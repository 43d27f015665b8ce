/** Shares the steps between the blocks that need a search, in rounds that grow. */
import { BoundTally, type Findings } from "./block-tree.ts";
import { type BlockGraph, type Blocks, extractBlock, needsSearch } from "./blocks.ts";
import { solveTask } from "./portfolio.ts";
import { type Context, Task } from "./task.ts";
import { advance, type Work } from "./work.ts";

/** Steps an edge in the first round: enough for a decent walk, so that every block soon has one. */
const FIRST_ROUND_STEPS = 400;

/** A block with more edges sees one search through before it starts another, to bound time and memory. */
const LARGE_BLOCK_EDGES = 100_000;

type Goal = keyof Findings;

/** The searches under way in one block. */
interface Running extends Partial<Record<Goal, Work>> {
  readonly graph: BlockGraph;
}

/** Never ends. Yields true at the end of each round, when the findings are worth adding up. */
export function* searchBlocks(
  blocks: Blocks,
  findings: Map<number, Findings>,
  context: Context,
): Generator<boolean | undefined> {
  const schedule = new Schedule(blocks, findings, context);
  for (let steps = FIRST_ROUND_STEPS; ; steps *= 2) {
    for (const _ of schedule.round(steps)) yield;
    yield true;
  }
}

class Schedule {
  private readonly running = new Map<number, Running>();
  private readonly scratch: Int32Array;

  constructor(
    private readonly blocks: Blocks,
    private readonly findings: Map<number, Findings>,
    private readonly context: Context,
  ) {
    this.scratch = new Int32Array(blocks.parent.length);
  }

  /**
   * Blocks further from island 0 go first, as a crossing depends on what they save. The bound does not rest on the
   * tours of the blocks on its own chain, so those wait.
   */
  *round(stepsAnEdge: number): Work {
    const { blocks, findings } = this;
    const { meter } = this.context;
    const chain = (yield* new BoundTally(blocks, findings).addAll(meter)).chain();
    const tally = new BoundTally(blocks, findings);
    for (let head = chain.length - 1; head > 0; head--) {
      if (blocks.headOf[head] !== head) continue;
      if (needsSearch(blocks, head)) yield* this.visit(head, chain[head] > 0, tally, stepsAnEdge * blocks.edges[head]);
      tally.add(head);
      if (meter.spend(2 * blocks.size[head])) yield;
    }
  }

  private *visit(head: number, onChain: boolean, tally: BoundTally, steps: number): Work {
    const found = this.findings.get(head) ?? {};
    this.findings.set(head, found);
    const savings = this.savingsOf(head, tally);
    const outdated = !found.crossing?.savings?.every((saving, at) => saving === savings[at]);
    const large = this.blocks.edges[head] > LARGE_BLOCK_EDGES;
    let running = this.running.get(head);
    for (const goal of ["tour", "crossing"] as const) {
      if (large && running?.[goal === "tour" ? "crossing" : "tour"]) continue;
      if (goal === "tour" ? !found.tour && !onChain : outdated) {
        running ??= { graph: yield* extractBlock(this.blocks, head, this.scratch, this.context.meter) };
        const task = new Task(running.graph, goal === "tour" ? null : savings, this.context);
        found[goal] = task.finding;
        running[goal] = solveTask(task);
      }
      const work = running?.[goal];
      if (running && work && (yield* advance(work, this.context.meter, steps))) running[goal] = undefined;
    }
    if (running?.tour || running?.crossing) this.running.set(head, running);
    else this.running.delete(head);
  }

  private savingsOf(head: number, tally: BoundTally): Int32Array {
    const savings = new Int32Array(this.blocks.size[head]);
    for (let member = head, at = 1; member > 0; member = this.blocks.nextMember[member]) {
      savings[at++] = tally.saving[member];
    }
    return savings;
  }
}
