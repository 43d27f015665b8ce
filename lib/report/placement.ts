/**
 * Places the islands of a small connected graph in the plane, about one unit an edge, by stress majorization:
 * distances on the page should follow distances in the graph. Seeded, so a graph always looks the same. O(N³).
 */
import { randomSource } from "../solver/random.ts";

export interface Point {
  x: number;
  y: number;
}

/** One start often ends folded over itself, so the best of several is kept. */
const STARTS = 12;
const SWEEPS = 120;

export const distance = (a: Point, b: Point) => Math.hypot(a.x - b.x, a.y - b.y);

/** Floyd and Warshall. */
function hopsBetween(islands: number, edges: readonly [number, number][]): number[][] {
  const hops = Array.from({ length: islands }, () => new Array<number>(islands).fill(islands));
  for (const [a, b] of edges) hops[a][b] = hops[b][a] = 1;
  for (let via = 0; via < islands; via++)
    for (const row of hops) for (let to = 0; to < islands; to++) row[to] = Math.min(row[to], row[via] + hops[via][to]);
  return hops;
}

/** Moves each island to where the others, the near ones most of all, would have it. Returns the stress that it met. */
function sweep(points: Point[], hops: number[][]): number {
  let stress = 0;
  points.forEach((point, island) => {
    let [x, y, weights] = [0, 0, 0];
    points.forEach((other, at) => {
      if (at === island) return;
      const wanted = hops[island][at];
      const apart = distance(point, other) || 1e-9;
      const weight = 1 / wanted ** 2;
      x += weight * (other.x + (wanted * (point.x - other.x)) / apart);
      y += weight * (other.y + (wanted * (point.y - other.y)) / apart);
      weights += weight;
      stress += weight * (apart - wanted) ** 2;
    });
    points[island] = { x: x / weights, y: y / weights };
  });
  return stress;
}

/** Turned so that the long side lies flat, with the first island in the left half. */
function levelled(points: Point[]): Point[] {
  const mean = (of: (point: Point) => number) => points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [midX, midY] = [mean(({ x }) => x), mean(({ y }) => y)];
  const angle =
    Math.atan2(
      2 * mean(({ x, y }) => (x - midX) * (y - midY)),
      mean(({ x, y }) => (x - midX) ** 2 - (y - midY) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = points.map(({ x, y }) => ({
    x: (x - midX) * cos + (y - midY) * sin,
    y: (y - midY) * cos - (x - midX) * sin,
  }));
  return turned[0].x > 0 ? turned.map(({ x, y }) => ({ x: -x, y })) : turned;
}

export function placeIslands(islands: number, edges: readonly [number, number][]): Point[] {
  const hops = hopsBetween(islands, edges);
  const random = randomSource(1);
  const tries = Array.from({ length: STARTS }, () => {
    const points = hops.map(() => ({ x: random(0, 9999) / 1000, y: random(0, 9999) / 1000 }));
    let stress = 0;
    for (let round = 0; round < SWEEPS; round++) stress = sweep(points, hops);
    return { points, stress };
  });
  return levelled(tries.reduce((best, each) => (each.stress < best.stress ? each : best)).points);
}
