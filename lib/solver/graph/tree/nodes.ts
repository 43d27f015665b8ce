/** The tree that the dynamic programme runs on. Most nodes are islands; a cycle adds a node for each way to take it. */
import type { Rules } from "../../../problem/instance.ts";
import { withRoom } from "../arrays.ts";

/** An island whose children can be sailed in any order. */
export const ISLAND = 0;
/** An island on the way round a cycle. Its first child is sailed last, and the boat does not come back from it. */
export const PASSAGE = 1;
/** An island whose children are alternatives for it. */
export const CHOICE = 2;
/** Stands for routes that are only bounded, never worked out. */
export const ESTIMATE = 3;
/** A swim over the gap in a cycle empties the end of its first child beforehand: from here, or else from its second. */
export const ORDERED = 4;
export type Kind = typeof ISLAND | typeof PASSAGE | typeof CHOICE | typeof ESTIMATE | typeof ORDERED;

export const NONE = -1;

/** The swims over the gap in a cycle, as bits: for the depot just beyond it, surely or perhaps, and for any others. */
export const [FETCHES_NEAR, MAY_FETCH_NEAR, MAY_FETCH_FAR] = [1, 2, 4];

/** How an island of a cycle meets the edge that the boat leaves out. */
export interface Gap {
  /** None, unless the island is at one end of it. */
  readonly swims: number;
  /** The island at the other end. */
  readonly beyond: number;
  /** The price of losing a depot here to a swim from the other side, or `NONE` if keeping it never costs more. */
  readonly leak: number;
}

/** The price of a swim over the gap: its minutes, less what emptying the far end may be worth. */
export function priceAcross({ standardMinutes, efficiencyMinutes, swimMinutes }: Rules): number {
  return Math.max(0, 2 * swimMinutes - (standardMinutes - efficiencyMinutes));
}

const NO_GAP: Gap = { swims: 0, beyond: NONE, leak: NONE };

/** Children are added before their parents. All bounds are on the loss, which docs/solver-trees.md defines. */
export class Nodes {
  count = 0;
  private readonly gaps = new Map<number, Gap>();
  kind: Uint8Array;
  island: Int32Array;
  fuel: Int32Array;
  /** The most fuel that can be found in the subtree. */
  allFuel: Float64Array;
  height: Int32Array;
  /** The children of node n are `children[offsets[n]]` up to, but not including, `children[offsets[n + 1]]`. */
  offsets: Int32Array;
  children: Int32Array;
  /** Bounds on a tour of the subtree, whatever goes on outside it: with and without TW for a return on an empty tank. */
  tour: Float64Array;
  dryTour: Float64Array;
  /** The same for a route that ends in the subtree. */
  ending: Float64Array;
  /** The children's bounds added up, which hold however often the edge above the node is crossed. */
  tourBelow: Float64Array;
  endingBelow: Float64Array;
  /** What a swim from outside adds to that if it goes on past the node. Infinity at a leaf. */
  deepSwim: Float64Array;
  /** A label that meets the bound or comes nearest, or `NONE`. */
  tourLabel: Int32Array;
  endingLabel: Int32Array;
  /** Whether the bounds on a tour come from a search, and whether one that starts on an empty tank meets them. */
  searched: Uint8Array;
  selfSufficient: Uint8Array;
  private nearGap: Uint8Array;

  constructor(room: number) {
    this.kind = new Uint8Array(room);
    this.island = new Int32Array(room);
    this.fuel = new Int32Array(room);
    this.allFuel = new Float64Array(room);
    this.height = new Int32Array(room);
    this.offsets = new Int32Array(room);
    this.children = new Int32Array(room);
    this.tour = new Float64Array(room);
    this.dryTour = new Float64Array(room);
    this.ending = new Float64Array(room);
    this.tourBelow = new Float64Array(room);
    this.endingBelow = new Float64Array(room);
    this.deepSwim = new Float64Array(room);
    this.tourLabel = new Int32Array(room);
    this.endingLabel = new Int32Array(room);
    this.nearGap = new Uint8Array(room);
    this.searched = new Uint8Array(room);
    this.selfSufficient = new Uint8Array(room);
  }

  add(kind: Kind, island: number, fuel: number, children: readonly number[], gap = NO_GAP): number {
    const node = this.count++;
    if (this.count === this.kind.length) this.grow();
    let at = this.offsets[node];
    let height = 0;
    let allFuel = kind === ESTIMATE || gap.swims !== 0 ? Infinity : fuel;
    this.children = withRoom(this.children, at + children.length);
    for (const child of children) {
      this.children[at++] = child;
      allFuel += this.allFuel[child];
      height = Math.max(height, this.height[child] + 1);
    }
    this.offsets[node + 1] = at;
    this.kind[node] = kind;
    this.island[node] = island;
    this.fuel[node] = fuel;
    if (gap.swims !== 0 || gap.leak !== NONE) {
      this.gaps.set(node, gap);
      this.nearGap[node] = 1;
    }
    this.allFuel[node] = allFuel;
    this.height[node] = height;
    this.tourLabel[node] = this.endingLabel[node] = NONE;
    return node;
  }

  childrenOf(node: number): Int32Array {
    return this.children.subarray(this.offsets[node], this.offsets[node + 1]);
  }

  gap(node: number): Gap {
    return this.nearGap[node] ? (this.gaps.get(node) as Gap) : NO_GAP;
  }

  below(node: number, ends: number): number {
    return ends ? this.endingBelow[node] : this.tourBelow[node];
  }

  isLeaf(node: number): boolean {
    return this.deepSwim[node] === Infinity;
  }

  private grow(): void {
    const room = this.count + 1;
    for (const [name, column] of Object.entries(this)) {
      if (name !== "children" && column.length === this.count) Object.assign(this, { [name]: withRoom(column, room) });
    }
  }
}
