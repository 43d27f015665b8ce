import type { Adjacency } from "./adjacency.ts";

/**
 * Keeps the walk's path from start to end, and reaches every other island from the nearest point of it. A depth-first
 * walk bunches its long ways back near its end, where scarce fuel cannot pay for them. O(N + M).
 */
export function shallowWalk({ islands, offsets, neighbours }: Adjacency, walk: Int32Array): Int32Array {
  // Going on from each island's last visit erases the loops.
  const onward = new Int32Array(islands);
  for (let at = 1; at < walk.length; at++) onward[walk[at - 1]] = walk[at];
  const end = walk[walk.length - 1];
  const [UNREACHED, ON_PATH] = [-2, -1];
  const parent = new Int32Array(islands).fill(UNREACHED);
  let pathMoves = 0;
  for (let island = 0; island !== end; island = onward[island], pathMoves++) parent[island] = ON_PATH;
  parent[end] = ON_PATH;

  const firstChild = new Int32Array(islands);
  const nextSibling = new Int32Array(islands);
  const queue: number[] = [];
  const attach = (island: number, to: number) => {
    parent[island] = to;
    nextSibling[island] = firstChild[to];
    firstChild[to] = island;
    queue.push(island);
  };
  for (let island = 0; island < islands; island++) {
    for (let arc = offsets[island]; parent[island] === UNREACHED && arc < offsets[island + 1]; arc++) {
      if (parent[neighbours[arc]] === ON_PATH) attach(island, neighbours[arc]);
    }
  }
  for (const island of queue) {
    for (let arc = offsets[island]; arc < offsets[island + 1]; arc++) {
      if (parent[neighbours[arc]] === UNREACHED) attach(neighbours[arc], island);
    }
  }

  const shallow = new Int32Array(pathMoves + 2 * queue.length + 1);
  for (let at = 1, island = 0; at < shallow.length; at++) {
    const child = firstChild[island];
    if (child > 0) firstChild[island] = nextSibling[child];
    island = shallow[at] = child > 0 ? child : parent[island] === ON_PATH ? onward[island] : parent[island];
  }
  return shallow;
}
