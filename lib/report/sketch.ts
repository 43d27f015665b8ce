/**
 * Sums a route up in a few kilobytes, however long it is. Every figure comes from the referee's replay.
 * O(N + edges + legs), however far the legs on a line span.
 */
import type { Graph, Instance, Rules } from "../problem/instance.ts";
import { replay, startReplay } from "../problem/replay.ts";
import { type Mode, type Route, SWIM } from "../problem/route.ts";

/** The state after a move or a leg. Islands count from 0. */
export interface Step {
  mode: Mode;
  island: number;
  tank: number;
  minutes: number;
}

export type Range = [least: number, most: number];

/** An equal part of a long route. `place` is the island on a line, and the number of islands delivered in a graph. */
export interface Slice {
  place: Range;
  tank: Range;
  /** The minutes spent in each mode, or the moves made if the route takes no time. */
  byMode: number[];
}

export type Picture =
  | { kind: "moves"; moves: Step[] }
  | { kind: "map"; moves: Step[]; fuel: number[]; edges: [number, number][] }
  | { kind: "slices"; slices: Slice[] };

export interface Sketch {
  isLine: boolean;
  islands: number;
  rules: Rules;
  firstTank: number;
  minutes: number;
  legs: number;
  movesByMode: number[];
  firstLegs: Step[];
  picture: Picture;
}

const MOST_LISTED_LEGS = 60;
/** Beyond these, single moves can no longer be told apart on a screen. */
const MOST_LINE_MOVES = 200;
const MAP_LIMITS = { islands: 24, edges: 48, moves: MOST_LISTED_LEGS };
const SLICES = 120;

export function minutesByMode(rules: Rules): number[] {
  return [rules.standardMinutes, rules.efficiencyMinutes, rules.swimMinutes];
}

export const total = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0);

function countMoves(instance: Instance, { modes, islands }: Route): number[] {
  const moves = [0, 0, 0];
  for (let leg = 0, from = 0; leg < modes.length; from = islands[leg++])
    moves[modes[leg]] += instance.edges ? 1 : Math.abs(islands[leg] - from);
  return moves;
}

/** The state after each of the first `legs` legs or, with `singleMoves`, after each move of those legs on a line. */
function stepsOf(instance: Instance, route: Route, legs: number, singleMoves = false): Step[] {
  const journey = startReplay(instance);
  const steps: Step[] = [];
  route.islands.subarray(0, legs).forEach((to, leg) => {
    const mode = route.modes[leg] as Mode;
    while (journey.island !== to) {
      journey.follow(mode, singleMoves ? journey.island + Math.sign(to - journey.island) : to);
      steps.push({ mode, island: journey.island, tank: journey.tank, minutes: journey.minutes });
    }
  });
  return steps;
}

function widen(range: Range, value: number): void {
  if (value < range[0]) range[0] = value;
  if (value > range[1]) range[1] = value;
}

/** `costs` is what a move in each mode adds to the horizontal axis, and `length` is that axis's end. */
function slicesOf(instance: Instance, { modes, islands }: Route, costs: number[], length: number): Slice[] {
  const journey = startReplay(instance);
  const delivered = instance.edges && new Uint8Array(instance.fuel.length).fill(1, 0, 1);
  let place = delivered ? 1 : 0;
  let farthest = 0;
  let spent = 0;
  let sliceEnd = 0;
  const slices: Slice[] = [];
  const nextSlice = (): Slice => {
    slices.push({ place: [place, place], tank: [journey.tank, journey.tank], byMode: [0, 0, 0] });
    sliceEnd = slices.length === SLICES ? Infinity : (slices.length * length) / SLICES;
    return slices[slices.length - 1];
  };
  let slice = nextSlice();

  for (let leg = 0; leg < modes.length; leg++) {
    const mode = modes[leg];
    const to = islands[leg];
    const cost = costs[mode];
    while (journey.island !== to) {
      // Over emptied islands the tank only falls, so the ends of such a stretch are its extremes within a slice.
      const emptied = delivered ? 1 : Math.abs(Math.min(to, farthest) - journey.island);
      const moves = Math.max(1, Math.min(emptied, cost > 0 ? Math.floor((sliceEnd - spent) / cost) : emptied));
      const end = spent + moves * cost;
      while (end > sliceEnd) {
        slice.byMode[mode] += sliceEnd - spent;
        spent = sliceEnd;
        slice = nextSlice();
      }
      slice.byMode[mode] += end - spent;
      spent = end;

      journey.follow(mode, delivered ? to : journey.island + moves * Math.sign(to - journey.island));
      farthest = Math.max(farthest, journey.island);
      if (!delivered) place = journey.island;
      else if (mode !== SWIM && !delivered[to]) place += ++delivered[to];
      widen(slice.place, place);
      widen(slice.tank, journey.tank);
    }
  }
  for (const each of slices) each.byMode = each.byMode.map((share) => Number(share.toPrecision(4)));
  return slices;
}

/** Without loops and repeats, which no route can tell from one edge. */
function distinctEdges({ edges, fuel }: Graph): [number, number][] {
  const pairs = new Set<number>();
  for (let at = 0; at < edges.length; at += 2) {
    const [a, b] = [edges[at], edges[at + 1]];
    if (a !== b) pairs.add(Math.min(a, b) * fuel.length + Math.max(a, b));
  }
  return [...pairs].map((pair) => [Math.floor(pair / fuel.length), pair % fuel.length]);
}

function pictureOf(instance: Instance, route: Route, minutes: number, moves: number): Picture {
  if (moves === 0 || (!instance.edges && moves <= MOST_LINE_MOVES))
    return { kind: "moves", moves: stepsOf(instance, route, moves, true) };
  if (instance.edges && instance.fuel.length <= MAP_LIMITS.islands && moves <= MAP_LIMITS.moves) {
    const edges = distinctEdges(instance);
    if (edges.length <= MAP_LIMITS.edges)
      return { kind: "map", moves: stepsOf(instance, route, moves), fuel: [...instance.fuel], edges };
  }
  const costs = minutes > 0 ? minutesByMode(instance) : [1, 1, 1];
  return { kind: "slices", slices: slicesOf(instance, route, costs, minutes || moves) };
}

/**
 * Throws `BrokenRuleError` if the route is not one of this instance.
 *
 * @example
 * sketches.set(view.name, sketchRoute(instance, route));
 */
export function sketchRoute(instance: Instance, route: Route): Sketch {
  const { fuel, edges, standardFuel, standardMinutes, efficiencyMinutes, swimMinutes } = instance;
  const minutes = replay(instance, route);
  const movesByMode = countMoves(instance, route);
  return {
    isLine: edges === null,
    islands: fuel.length,
    rules: { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes },
    firstTank: fuel[0] ?? 0,
    minutes,
    legs: route.modes.length,
    movesByMode,
    firstLegs: stepsOf(instance, route, MOST_LISTED_LEGS),
    picture: pictureOf(instance, route, minutes, total(movesByMode)),
  };
}
