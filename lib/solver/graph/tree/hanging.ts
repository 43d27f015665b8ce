/** Adds the trees that hang from a graph to a pass, from the leaves up. Islands go by their rank in `Blocks`. */
import type { Blocks } from "../walk/blocks.ts";
import { Cycle, type Member } from "./cycle.ts";
import { ISLAND, NONE } from "./nodes.ts";
import type { Pass } from "./pass.ts";

class Forest {
  /** By rank. The children so far are those already hung. */
  readonly nodeOf: Int32Array;
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;

  constructor(
    private readonly pass: Pass,
    private readonly blocks: Blocks,
  ) {
    this.nodeOf = new Int32Array(blocks.parent.length);
    this.firstChild = new Int32Array(blocks.parent.length);
    this.nextSibling = new Int32Array(blocks.parent.length);
  }

  memberAt(rank: number): Member {
    const { nodes, rules } = this.pass;
    const island = this.blocks.islandAt[rank];
    const children = [];
    for (let child = this.firstChild[rank]; child > 0; child = this.nextSibling[child])
      children.push(this.nodeOf[child]);
    // The search tries the first child as the last to be sailed, and from a low one the way back is short.
    if (children.length > 1) children.sort((a, b) => nodes.height[a] - nodes.height[b]);
    return { island, fuel: rules.fuel[island], children };
  }

  addIsland(rank: number): number {
    const { island, fuel, children } = this.memberAt(rank);
    return this.pass.add(ISLAND, island, fuel, children);
  }

  hang(rank: number, node: number): void {
    const parent = this.blocks.parent[rank];
    this.nodeOf[rank] = node;
    this.nextSibling[rank] = this.firstChild[parent];
    this.firstChild[parent] = rank;
  }
}

/** For a graph with one cycle at most. Returns the start's node, or `NONE` if it gives up. */
export function addWholeGraph(pass: Pass, blocks: Blocks, givesUp: () => boolean): number {
  const { parent, headOf, size, nextMember } = blocks;
  const forest = new Forest(pass, blocks);
  const cycleHead = size.findIndex((members) => members > 2);
  const add = (rank: number) => {
    if (cycleHead < 0 || rank !== parent[cycleHead]) return forest.addIsland(rank);
    const members = [forest.memberAt(rank)];
    for (let next = cycleHead; next > 0; next = nextMember[next]) members.push(forest.memberAt(next));
    return new Cycle(pass, members).add();
  };
  for (let rank = parent.length - 1; rank > 0; rank--) {
    if (givesUp()) return NONE;
    if (headOf[rank] !== cycleHead) forest.hang(rank, add(rank));
  }
  return add(0);
}

/** For any graph: a bound on the loss in the trees that hang from it. The route tours all but one of them. */
export function lossInHangingTrees(pass: Pass, blocks: Blocks): number {
  const { parent, headOf, size } = blocks;
  const forest = new Forest(pass, blocks);
  const inCore = new Uint8Array(parent.length).fill(1, 0, 1);
  for (let rank = parent.length - 1; rank > 0; rank--) {
    if (inCore[rank] || size[headOf[rank]] > 2) inCore[rank] = inCore[parent[rank]] = 1;
    else forest.hang(rank, forest.addIsland(rank));
  }
  let [sum, most] = [0, 0];
  for (let rank = 1; rank < parent.length; rank++) {
    if (inCore[rank] || !inCore[parent[rank]]) continue;
    sum += pass.nodes.tour[forest.nodeOf[rank]];
    most = Math.max(most, pass.nodes.tour[forest.nodeOf[rank]]);
  }
  return sum - most;
}
