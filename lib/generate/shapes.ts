/** Seeded instances from short recipes, so that large cases are generated and never stored. */
import { InputError } from "../common/errors.ts";
import type { Instance, Rules } from "../problem/instance.ts";
import { type Random, randomSource } from "../solver/random.ts";

export interface Recipe extends Rules {
  readonly islands: number;
  /** A name from `FUELS` and its numbers, such as `uniform:0:9999`. */
  readonly fuel: string;
  /** A name from `SHAPES` and its numbers, such as `line` or `grid:500`. */
  readonly shape: string;
  readonly seed: number;
}

type Fuel = (random: Random, island: number, islands: number, ...numbers: number[]) => number;

const FUELS: Record<string, Fuel> = {
  uniform: (random, _island, _islands, low, high) => random(low, high),
  zeros: (random, _island, _islands, percent, high) => (random(1, 100) <= percent ? 0 : random(1, high)),
  blocks: (random, island, _islands, size, high) =>
    random(1, Math.floor(island / size) % 2 ? Math.ceil(high / 20) : high),
  rising: (random, island, islands, high) => random(1, 1 + Math.floor((high * island) / islands)),
  falling: (random, island, islands, high) => random(1, 1 + Math.floor((high * (islands - 1 - island)) / islands)),
  desert: (random, island, _islands, length, high, low = 1) => (island < length ? 0 : random(low, high)),
  spikes: (random, _island, _islands, percent) => (random(1, 100) <= percent ? 9999 : random(0, 1)),
};

/** Each shape gives its edges as a flat list of pairs. */
type Shape = (random: Random, islands: number, ...numbers: number[]) => number[];

function growTree(islands: number, parentOf: (island: number) => number): number[] {
  const ends = [];
  for (let island = 1; island < islands; island++) ends.push(parentOf(island), island);
  return ends;
}

function addChords(random: Random, islands: number, ends: number[], edges: number): number[] {
  const pair = (a: number, b: number) => Math.min(a, b) * islands + Math.max(a, b);
  const seen = new Set<number>();
  for (let at = 0; at < ends.length; at += 2) seen.add(pair(ends[at], ends[at + 1]));
  while (ends.length < Math.min(2 * edges, islands * (islands - 1))) {
    const a = random(0, islands - 1);
    const b = random(0, islands - 1);
    if (a === b || seen.has(pair(a, b))) continue;
    seen.add(pair(a, b));
    ends.push(a, b);
  }
  return ends;
}

const SHAPES: Record<string, Shape> = {
  line: () => [],
  path: (_random, islands) => growTree(islands, (island) => island - 1),
  star: (_random, islands) => growTree(islands, () => 0),
  tree: (random, islands, reach) => growTree(islands, (island) => random(Math.max(0, island - reach), island - 1)),
  sparse: (random, islands, reach, edges) => addChords(random, islands, SHAPES.tree(random, islands, reach), edges),
  planted: (random, islands, edges) => addChords(random, islands, SHAPES.path(random, islands), edges),
  ring: (random, islands, size) =>
    growTree(islands, (island) => (island < size ? island - 1 : random(0, island - 1))).concat(size - 1, 0),
  repeats: (random, islands, reach) => {
    const ends = SHAPES.tree(random, islands, reach);
    for (let island = 1; island < islands; island += 2) ends.push(island, island, island, ends[2 * island - 2]);
    return ends;
  },
  split: (random, islands, reach) => SHAPES.tree(random, islands, reach).toSpliced(2 * random(0, islands - 2), 2),
  grid: (_random, islands, width) => {
    const ends = [];
    for (let island = 0; island < islands; island++) {
      if (island % width) ends.push(island - 1, island);
      if (island >= width) ends.push(island - width, island);
    }
    return ends;
  },
};

function lookUp<T>(table: Record<string, T>, call: string): [T, number[]] {
  const [name, ...numbers] = call.split(":");
  if (!Object.hasOwn(table, name)) throw new InputError(`"${name}" is not one of ${Object.keys(table).join(", ")}`);
  return [table[name], numbers.map(Number)];
}

/** The numbers below `length`, shuffled from position `from` on. */
function shuffled(random: Random, length: number, from: number): Int32Array {
  const order = new Int32Array(length).map((_, at) => at);
  for (let at = length - 1; at > from; at--) {
    const other = random(from, at);
    [order[at], order[other]] = [order[other], order[at]];
  }
  return order;
}

/** A graph's edges, and all its labels but the first, are shuffled so that their order gives nothing away. */
export function makeInstance({ islands, fuel: fuelCall, shape: shapeCall, seed, ...rules }: Recipe): Instance {
  const random = randomSource(seed);
  const [fuelOf, fuelNumbers] = lookUp(FUELS, fuelCall);
  const [shapeOf, shapeNumbers] = lookUp(SHAPES, shapeCall);
  const amounts = new Int32Array(islands).map((_, island) => fuelOf(random, island, islands, ...fuelNumbers));
  const ends = shapeOf(random, islands, ...shapeNumbers);
  if (ends.length === 0) return { ...rules, fuel: amounts, edges: null };

  const label = shuffled(random, islands, 1);
  const fuel = new Int32Array(islands);
  for (let island = 0; island < islands; island++) fuel[label[island]] = amounts[island];
  const order = shuffled(random, ends.length / 2, 0);
  const edges = new Int32Array(ends.length).map((_, at) => label[ends[2 * order[at >> 1] + (at & 1)]]);
  return { ...rules, fuel, edges };
}

/** An instance in the statement's file format. */
export function formatInstance(instance: Instance): string {
  const { fuel, edges, standardFuel, standardMinutes, efficiencyMinutes, swimMinutes } = instance;
  const lines = [[fuel.length, standardFuel, standardMinutes, efficiencyMinutes, swimMinutes], fuel];
  if (edges?.length) lines.push(edges.map((island) => island + 1));
  return lines.map((values) => `${values.join(" ")}\n`).join("");
}
