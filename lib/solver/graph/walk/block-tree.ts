/**
 * Adds the blocks up, to a walk or to a bound. O(N) a pass.
 *
 * A walk crosses the blocks on one *chain*, from island 0 to its end, without coming back. It tours every other
 * block and returns to its entry. So its length is the sum of all tours, less what the best chain saves.
 */
import { type Blocks, needsSearch } from "./blocks.ts";
import type { Finding } from "./task.ts";
import { Trail } from "./trail.ts";
import type { Meter, Work } from "./work.ts";

/** What searches have found about a block that is neither bridge nor ring. */
export interface Findings {
  tour?: Finding;
  crossing?: Finding;
}

/** One pass over the blocks, from the highest head down. */
abstract class Tally {
  /** By rank: the most that ending the walk in the blocks that hang from the island saves. */
  readonly saving: Int32Array;
  /** By head: the most that ending the walk in the block or beyond it saves. */
  readonly savedBy: Int32Array;
  /** By rank: the head of the block that saves most, or 0. */
  private readonly onward: Int32Array;
  /** By head: the member on which the block's best crossing ends. */
  private readonly exit: Int32Array;
  tours = 0;

  constructor(
    protected readonly blocks: Blocks,
    protected readonly findings: ReadonlyMap<number, Findings>,
  ) {
    this.saving = new Int32Array(blocks.parent.length);
    this.savedBy = new Int32Array(blocks.parent.length);
    this.onward = new Int32Array(blocks.parent.length);
    this.exit = new Int32Array(blocks.parent.length);
  }

  get moves(): number {
    return this.tours - this.saving[0];
  }

  protected abstract searchedTour(head: number): number;

  /** The moves of a crossing, less the saving on its exit, which goes to `setExit`. */
  protected abstract searchedCrossing(head: number): number;

  add(head: number): void {
    const { size, parent } = this.blocks;
    const searched = needsSearch(this.blocks, head);
    const tour = searched ? this.searchedTour(head) : size[head];
    const saved = tour - (searched ? this.searchedCrossing(head) : this.ringCrossing(head));
    this.tours += tour;
    this.savedBy[head] = saved;
    if (saved <= this.saving[parent[head]]) return;
    this.saving[parent[head]] = saved;
    this.onward[parent[head]] = head;
  }

  *addAll(meter: Meter): Work<this> {
    const { headOf, size } = this.blocks;
    for (let head = headOf.length - 1; head > 0; head--) {
      if (headOf[head] !== head) continue;
      this.add(head);
      if (meter.spend(2 * size[head])) yield;
    }
    return this;
  }

  /** By head: the block's exit if it is on the best chain, else 0. */
  chain(): Int32Array {
    const exits = new Int32Array(this.exit.length);
    for (let head = this.onward[0]; head > 0; head = this.onward[exits[head]]) exits[head] = this.exit[head];
    return exits;
  }

  protected setExit(head: number, exit: number): void {
    this.exit[head] = exit;
  }

  /** Go out and back along the short way to the exit, short of its last edge, then take the long way. A bridge is a ring of two. */
  private ringCrossing(head: number): number {
    const size = this.blocks.size[head];
    let best = Infinity;
    for (let member = head, along = 1; member > 0; member = this.blocks.nextMember[member], along++) {
      const cost = size - 2 + Math.min(along, size - along) - this.saving[member];
      if (cost >= best) continue;
      best = cost;
      this.setExit(head, member);
    }
    return best;
  }
}

/** Its `moves` is a proven lower bound. */
export class BoundTally extends Tally {
  /** A tour without its last move is a crossing. */
  protected searchedTour(head: number): number {
    const { tour, crossing } = this.findings.get(head) ?? {};
    return Math.max(this.blocks.size[head], tour?.least ?? 0, crossing ? crossing.least + 1 : 0);
  }

  /** A crossing and the shortest way back make a tour. */
  protected searchedCrossing(head: number): number {
    const { tour, crossing } = this.findings.get(head) ?? {};
    let exit = head;
    let risen = -Infinity;
    for (let member = head, at = 1; member > 0; member = this.blocks.nextMember[member], at++) {
      if (this.saving[member] > this.saving[exit]) exit = member;
      if (crossing?.savings) risen = Math.max(risen, this.saving[member] - crossing.savings[at]);
    }
    this.setExit(head, crossing?.exit || exit);
    const moves = Math.max(this.blocks.size[head] - 1, tour ? tour.least - tour.radius : 0);
    return Math.max(moves - this.saving[exit], crossing ? crossing.least - risen : -Infinity);
  }
}

/** Its `moves` is the length of a walk. Where no search has done better, a block's walk follows the search tree. */
export class WalkTally extends Tally {
  protected searchedTour(head: number): number {
    return Math.min(this.treeMoves(head, this.blocks.parent[head]), this.findings.get(head)?.tour?.moves ?? Infinity);
  }

  protected searchedCrossing(head: number): number {
    const { crossing } = this.findings.get(head) ?? {};
    let best = Infinity;
    for (let member = head; member > 0; member = this.blocks.nextMember[member]) {
      const found = crossing?.exit === member ? crossing.moves : Infinity;
      const cost = Math.min(found, this.treeMoves(head, member)) - this.saving[member];
      if (cost >= best) continue;
      best = cost;
      this.setExit(head, member);
    }
    return best;
  }

  *walk(meter: Meter): Work<Int32Array> {
    const { headOf, size } = this.blocks;
    const exits = this.chain();
    const trail = new Trail(this.blocks, this.moves);
    for (let head = 1; head < headOf.length; head++) {
      if (headOf[head] !== head) continue;
      if (needsSearch(this.blocks, head)) this.crossSearched(trail, head, exits[head]);
      else this.crossRing(trail, head, exits[head]);
      if (meter.spend(4 * size[head])) yield;
    }
    return yield* trail.finish(meter);
  }

  private treeMoves(head: number, end: number): number {
    const { size, depth, parent } = this.blocks;
    return 2 * (size[head] - 1) - (depth[end] - depth[parent[head]]);
  }

  private crossSearched(trail: Trail, head: number, exit: number): void {
    const { parent } = this.blocks;
    const end = exit || parent[head];
    const found = this.findings.get(head)?.[exit ? "crossing" : "tour"];
    if (found?.exit === exit && found.moves < this.treeMoves(head, end)) {
      for (let at = 0; at < found.pairs.length; at += 2) trail.cross(found.pairs[at], found.pairs[at + 1]);
    } else for (let rank = end; rank >= head; rank = parent[rank]) trail.cross(rank, parent[rank]);
  }

  /** A tour crosses each edge once, and a crossing those of the long way to its exit. */
  private crossRing(trail: Trail, head: number, exit: number): void {
    const { parent, depth, size, nextMember } = this.blocks;
    const forward = exit > 0 && 2 * (depth[exit] - depth[parent[head]]) >= size[head];
    let last = head;
    for (let member = head; member > 0; member = nextMember[member]) {
      if (forward === member <= exit) trail.cross(member, parent[member]);
      last = member;
    }
    if (!forward) trail.cross(last, parent[head]);
  }
}
