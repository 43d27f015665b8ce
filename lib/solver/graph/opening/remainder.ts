/** What is left of a graph after an opening, as an instance of its own that starts at the boat. O(N + M). */
import type { Graph } from "../../../problem/instance.ts";
import type { Adjacency } from "../adjacency.ts";
import { DisjointSets } from "../walk/disjoint-sets.ts";

export interface Position {
  readonly boat: number;
  readonly tank: number;
  readonly delivered: ReadonlySet<number>;
  readonly emptied: ReadonlySet<number>;
}

export interface Remainder {
  readonly graph: Graph;
  /** Each of its islands in the whole graph. */
  readonly islands: Int32Array;
}

const neighboursOf = ({ offsets, neighbours }: Adjacency, island: number) =>
  neighbours.subarray(offsets[island], offsets[island + 1]);

/** The delivered islands that lead nowhere. */
export function deadEnds(adjacency: Adjacency, { boat, delivered }: Position): Set<number> {
  const dead = new Set<number>();
  for (let before = -1; dead.size > before; ) {
    before = dead.size;
    for (const island of delivered) {
      if (island !== boat && neighboursOf(adjacency, island).filter((other) => !dead.has(other)).length <= 1)
        dead.add(island);
    }
  }
  return dead;
}

/** As many delivered islands as can go while the rest stays connected. */
export function dispensable(adjacency: Adjacency, { boat, delivered }: Position): Set<number> {
  const { islands, offsets, neighbours } = adjacency;
  const isDelivered = new Uint8Array(islands);
  for (const island of delivered) isDelivered[island] = 1;
  const waiting = new DisjointSets(islands);
  for (let island = 0; island < islands; island++) {
    for (let arc = offsets[island]; arc < offsets[island + 1] && !isDelivered[island]; arc++) {
      if (neighbours[arc] < island && !isDelivered[neighbours[arc]]) waiting.unite(island, neighbours[arc]);
    }
  }
  // The graph with each group of waiting islands drawn together into one.
  const near = new Map<number, number[]>();
  for (const island of delivered) {
    near.set(island, [...new Set(neighboursOf(adjacency, island).map((other) => waiting.find(other)))]);
    for (const group of near.get(island) ?? []) {
      if (!isDelivered[group]) near.set(group, [...(near.get(group) ?? []), island]);
    }
  }
  const gone = new Set<number>();
  for (const island of [...delivered].filter((island) => island !== boat)) {
    const reached = new Set([boat]);
    for (const from of reached)
      for (const to of near.get(from) ?? []) if (to !== island && !gone.has(to)) reached.add(to);
    const cutOff = [...near.keys()].filter((other) => !reached.has(other));
    if (cutOff.every((other) => isDelivered[other])) for (const other of cutOff) gone.add(other);
  }
  return gone;
}

export function remainderOf(graph: Graph, { boat, tank, emptied }: Position, gone: ReadonlySet<number>): Remainder {
  const label = new Int32Array(graph.fuel.length);
  for (const island of gone) label[island] = -1;
  const islands = new Int32Array(label.length - gone.size).fill(boat);
  for (let island = 0, count = 1; island < label.length; island++) {
    if (island === boat || label[island] < 0) continue;
    islands[count] = island;
    label[island] = count++;
  }
  const fuel = islands.map((island) => graph.fuel[island]);
  for (const island of emptied) if (label[island] >= 0) fuel[label[island]] = 0;
  fuel[0] = Math.min(tank, 2 ** 31 - 1);
  // An edge to an island that is gone becomes a loop.
  const edges = graph.edges.map((end, at) => (label[end] < 0 || label[graph.edges[at ^ 1]] < 0 ? 0 : label[end]));
  return { graph: { ...graph, fuel, edges }, islands };
}
