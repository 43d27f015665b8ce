/** Splits a connected graph at its cut islands into blocks (Hopcroft and Tarjan). O(N + M). */
import type { Adjacency } from "../adjacency.ts";
import type { Meter, Work } from "./work.ts";

/**
 * Islands go by their rank in a depth-first search from island 0. A block is its *entry*, the island nearest to 0,
 * and its *members*. The first member names the block as its *head*, and the head's parent is the entry.
 * Blocks that hang from a block's members have higher heads than it has.
 */
export interface Blocks {
  readonly adjacency: Adjacency;
  readonly islandAt: Int32Array;
  readonly rankOf: Int32Array;
  readonly parent: Int32Array;
  readonly depth: Int32Array;
  readonly headOf: Int32Array;
  /** The block's next member by rank, or 0 after its last. On a ring, that is the way round. */
  readonly nextMember: Int32Array;
  /** By head: the block's islands, with its entry. */
  readonly size: Int32Array;
  /** By head: the block's edges. */
  readonly edges: Int32Array;
}

export function* findBlocks(adjacency: Adjacency, meter: Meter): Work<Blocks> {
  const { islands, offsets, neighbours } = adjacency;
  const islandAt = new Int32Array(islands);
  const rankOf = new Int32Array(islands).fill(-1);
  const parent = new Int32Array(islands);
  const depth = new Int32Array(islands);
  const low = new Int32Array(islands);
  const edges = new Int32Array(islands);
  const resumeAt = new Int32Array(islands);
  rankOf[0] = 0;
  for (let rank = 0, ranked = 1; ; ) {
    const last = offsets[islandAt[rank] + 1];
    let arc = resumeAt[rank];
    for (; arc < last; arc++) {
      const other = rankOf[neighbours[arc]];
      if (other < 0) break;
      if (other < rank) edges[rank]++;
      if (other < low[rank]) low[rank] = other;
    }
    if (meter.spend(10 + arc - resumeAt[rank])) yield;
    if (arc < last) {
      resumeAt[rank] = arc + 1;
      islandAt[ranked] = neighbours[arc];
      rankOf[neighbours[arc]] = ranked;
      resumeAt[ranked] = offsets[neighbours[arc]];
      parent[ranked] = low[ranked] = rank;
      depth[ranked] = depth[rank] + 1;
      rank = ranked++;
    } else if (rank === 0) break;
    else {
      low[parent[rank]] = Math.min(low[parent[rank]], low[rank]);
      rank = parent[rank];
    }
  }
  return { adjacency, islandAt, rankOf, parent, depth, edges, ...groupMembers(parent, low, edges) };
}

/** Also adds each member's edges towards island 0 to its head's. */
function groupMembers(parent: Int32Array, low: Int32Array, edges: Int32Array) {
  const headOf = new Int32Array(parent.length);
  const nextMember = new Int32Array(parent.length);
  const size = new Int32Array(parent.length);
  const lastMember = new Int32Array(parent.length);
  for (let rank = 1; rank < parent.length; rank++) {
    const head = low[rank] === parent[rank] ? rank : headOf[parent[rank]];
    headOf[rank] = head;
    if (head === rank) size[head] = 2;
    else {
      size[head]++;
      edges[head] += edges[rank];
      nextMember[lastMember[head]] = rank;
    }
    lastMember[head] = rank;
  }
  return { headOf, nextMember, size };
}

/** Neither a bridge nor a ring, so it takes a search. */
export function needsSearch({ size, edges }: Blocks, head: number): boolean {
  return edges[head] > size[head];
}

/** One block as a graph of its own, with the entry as island 0. An arc is an index into `neighbours`. */
export interface BlockGraph extends Adjacency {
  /** The same edge, seen from its other end. */
  readonly reverse: Int32Array;
  /** Each island's rank in the whole graph. */
  readonly ranks: Int32Array;
}

/** `local` is scratch space with a cell for each island of the whole graph. Time is linear in the members' degrees. */
export function* extractBlock(blocks: Blocks, head: number, local: Int32Array, meter: Meter): Work<BlockGraph> {
  const { adjacency, islandAt, nextMember } = blocks;
  const islands = blocks.size[head];
  const ranks = new Int32Array(islands);
  ranks[0] = blocks.parent[head];
  for (let member = head, at = 1; member > 0; member = nextMember[member]) ranks[at++] = member;
  for (let at = 0; at < islands; at++) local[islandAt[ranks[at]]] = at + 1;

  // Only members are scanned, for their edges to lower ranks: the entry may belong to many blocks.
  const offsets = new Int32Array(islands + 1);
  const neighbours = new Int32Array(2 * blocks.edges[head]);
  const reverse = new Int32Array(neighbours.length);
  for (const filling of [false, true]) {
    for (let at = islands - 1; at > 0; at--) {
      const first = adjacency.offsets[islandAt[ranks[at]]];
      const last = adjacency.offsets[islandAt[ranks[at]] + 1];
      for (let arc = first; arc < last; arc++) {
        const other = local[adjacency.neighbours[arc]] - 1;
        if (other < 0 || other > at) continue;
        const there = filling ? --offsets[at] : offsets[at]++;
        const back = filling ? --offsets[other] : offsets[other]++;
        if (!filling) continue;
        neighbours[there] = other;
        neighbours[back] = at;
        reverse[there] = back;
        reverse[back] = there;
      }
      if (meter.spend(10 + 2 * (last - first))) yield;
    }
    if (!filling) for (let at = 0; at < islands; at++) offsets[at + 1] += offsets[at];
  }
  for (let at = 0; at < islands; at++) local[islandAt[ranks[at]]] = 0;
  return { islands, offsets, neighbours, reverse, ranks };
}
