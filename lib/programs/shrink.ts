/**
 * Proposes ever smaller instances, in the manner of delta debugging (Zeller and Hildebrandt): fewer islands, then
 * fewer edges, then lower numbers, and again until nothing is taken. A line stays a line, and a graph a graph.
 */
import type { Instance } from "../problem/instance.ts";

/** Yields a candidate and is told whether it is taken. Returns the last one taken. */
type Shrinking = Generator<Instance, Instance, boolean>;
/** The instance without the islands or edges from `start` up to `end`. */
type Cut = (instance: Instance, start: number, end: number) => Instance;

const MINUTES = ["standardMinutes", "efficiencyMinutes", "swimMinutes"] as const;

const without = (values: Int32Array, start: number, end: number) => values.filter((_, at) => at < start || at >= end);

/** Takes islands out, and gives their edges to `heirOf` each. An edge is lost if an end has no heir, or both have one. */
function removeIslands(instance: Instance, start: number, end: number, heirOf = (island: number) => island): Instance {
  const fuel = without(instance.fuel, start, end);
  if (!instance.edges) return { ...instance, fuel };
  const ends = [];
  for (let at = 0; at < instance.edges.length; at += 2) {
    const [a, b] = instance.edges.subarray(at, at + 2);
    const pair = [heirOf(a), heirOf(b)];
    if (pair.some((island) => island >= start && island < end) || (pair[0] === pair[1] && a !== b)) continue;
    ends.push(...pair.map((island) => (island < start ? island : island - (end - start))));
  }
  return { ...instance, fuel, edges: Int32Array.from(ends) };
}

/** Merges each of the islands into a nearby one that stays, so that a connected graph remains so. */
function contractIslands(instance: Instance, start: number, end: number): Instance {
  const heirs = instance.fuel.map((_, island) => island);
  const heirOf = (from: number) => {
    let island = from;
    while (heirs[island] !== island) island = heirs[island] = heirs[heirs[island]];
    return island;
  };
  const edges = instance.edges ?? [];
  for (let at = 0; at < edges.length; at += 2) {
    const [a, b] = [heirOf(edges[at]), heirOf(edges[at + 1])];
    if (a >= start && a < end) heirs[a] = b;
    else if (b >= start && b < end) heirs[b] = a;
  }
  return removeIslands(instance, start, end, heirOf);
}

const removeEdges: Cut = (instance, start, end) =>
  instance.edges ? { ...instance, edges: without(instance.edges, 2 * start, 2 * end) } : instance;

/** Cuts runs of half the items, then of a quarter, and so on down to single ones. */
function* cutRuns(from: Instance, count: (instance: Instance) => number, cut: Cut): Shrinking {
  let best = from;
  for (let length = Math.ceil(count(best) / 2); length > 0; length >>= 1) {
    for (let end = count(best); end > 0; end -= length) {
      const candidate = cut(best, Math.max(0, end - length), end);
      // The file of a graph with no edges would be read as a line.
      const isAmbiguous = candidate.edges?.length === 0 && candidate.fuel.length > 1;
      if (!isAmbiguous && (yield candidate)) best = candidate;
    }
  }
  return best;
}

/** Tries 0 and 1, and then bisects for the least `value` at which `make` gives an instance that is taken. */
function* lower(from: Instance, value: number, make: (value: number) => Instance): Shrinking {
  let best = from;
  for (let low = 0, high = value; low < high; ) {
    const middle = low < 2 ? low : (low + high) >> 1;
    const candidate = make(middle);
    if (yield candidate) [best, high] = [candidate, middle];
    else low = middle + 1;
  }
  return best;
}

/** A failure often rests on the ratios between the times, or between S and the fuel, so these first fall together. */
function* lowerTogether(from: Instance): Shrinking {
  const scaled = (value: number, to: number, most: number) => Math.ceil((value * to) / most);
  const longest = Math.max(...MINUTES.map((name) => from[name]));
  const best = yield* lower(from, longest, (to) => ({
    ...from,
    ...Object.fromEntries(MINUTES.map((name) => [name, scaled(from[name], to, longest)])),
  }));
  const most = best.fuel.reduce((a, b) => Math.max(a, b), best.standardFuel);
  return yield* lower(best, most, (to) => ({
    ...best,
    standardFuel: scaled(best.standardFuel, to, most),
    fuel: best.fuel.map((value) => scaled(value, to, most)),
  }));
}

function* lowerEach(from: Instance): Shrinking {
  let best = from;
  for (const name of ["standardFuel", ...MINUTES] as const)
    best = yield* lower(best, best[name], (value) => ({ ...best, [name]: value }));
  for (let island = 0; island < best.fuel.length; island++)
    best = yield* lower(best, best.fuel[island], (value) => ({ ...best, fuel: best.fuel.with(island, value) }));
  return best;
}

export function* shrink(instance: Instance): Shrinking {
  const islands = ({ fuel }: Instance) => fuel.length;
  let best = instance;
  for (let before: Instance | undefined; best !== before; ) {
    before = best;
    best = yield* cutRuns(best, islands, removeIslands);
    if (best.edges) best = yield* cutRuns(best, islands, contractIslands);
    best = yield* cutRuns(best, ({ edges }) => (edges?.length ?? 0) / 2, removeEdges);
    best = yield* lowerEach(yield* lowerTogether(best));
  }
  return best;
}
