/**
 * A walk as a spine with loops hanging off it, and loops off those. The loops at one place can be sailed in any order
 * and either way round, and the result is always a walk of the same length. In a tree a loop is a branch.
 */
import type { Graph } from "../../problem/instance.ts";
import { HUB_LOOPS, packStretches } from "./hubs.ts";

/** A *place* is one visit to an island, with the returns to it from its loops. Place 0 is the start. */
export interface Loops {
  readonly islandAt: Int32Array;
  /** The places after and before, along the loop or the spine. A loop begins and ends at its anchor. */
  readonly after: Int32Array;
  readonly before: Int32Array;
  /** The loop that a place is on, or -1 on the spine. */
  readonly loopOf: Int32Array;
  /** By loop. Loops are numbered as they close, so inner ones come first. */
  readonly anchor: Int32Array;
  readonly first: Int32Array;
  readonly last: Int32Array;
  /** The loops at place p are `order[offsets[p]]` up to, but not including, `order[offsets[p + 1]]`. */
  readonly offsets: Int32Array;
  readonly order: Int32Array;
  readonly moves: number;
}

/** O(moves), by erasing each loop from the walk as it closes. */
export function findLoops(walk: Int32Array, islands: number): Loops {
  const [islandAt, after, before, loopOf, anchor, first, last] = Array.from(
    { length: 7 },
    () => new Int32Array(walk.length),
  );
  const offsets = new Int32Array(walk.length + 1);
  const openAt = new Int32Array(islands).fill(-1, 1);
  loopOf.fill(-1);
  let places = 1;
  let loops = 0;
  for (let at = 1, here = 0; at < walk.length; at++) {
    const known = openAt[walk[at]];
    if (known < 0) {
      islandAt[places] = walk[at];
      before[places] = here;
      here = after[here] = openAt[walk[at]] = places++;
      continue;
    }
    anchor[loops] = after[here] = known;
    first[loops] = after[known];
    last[loops] = here;
    for (; here !== known; here = before[here]) {
      loopOf[here] = loops;
      openAt[islandAt[here]] = -1;
    }
    offsets[known]++;
    loops++;
  }
  for (let place = 0; place < places; place++) offsets[place + 1] += offsets[place];
  const order = new Int32Array(loops);
  for (let loop = loops - 1; loop >= 0; loop--) order[--offsets[anchor[loop]]] = loop;
  const moves = walk.length - 1;
  return { islandAt: islandAt.subarray(0, places), after, before, loopOf, anchor, first, last, offsets, order, moves };
}

/**
 * The walk with its loops so ordered and turned that standard moves run as little into debt as they can: first the
 * loops that gain fuel, the easiest to start first, and then the rest, those that end best above their low first.
 * At a hub where debt cannot be avoided they are packed into stretches instead; `packed` counts those loops.
 */
export function richFirst(graph: Graph, loops: Loops): { walk: Int32Array; packed: number } {
  const { fuel, standardFuel } = graph;
  const burnsCost = graph.efficiencyMinutes > graph.standardMinutes;
  let packed = 0;
  const { islandAt, after, before, anchor, first, last, offsets, moves } = loops;
  const order = loops.order.slice();
  const left = fuel.slice();
  const found = islandAt.map((island) => {
    const amount = left[island];
    left[island] = 0;
    return amount;
  });
  const gain = new Float64Array(order.length);
  const need = new Float64Array(order.length);
  const backward = new Uint8Array(order.length);
  const sooner = (a: number, b: number) => {
    if (gain[a] >= 0 !== gain[b] >= 0) return gain[b] - gain[a];
    return (gain[a] >= 0 ? need[a] - need[b] : need[b] + gain[b] - need[a] - gain[a]) || a - b;
  };
  const sortAt = (place: number) => {
    if (offsets[place + 1] - offsets[place] <= 1) return;
    const here = order.subarray(offsets[place], offsets[place + 1]);
    if (here.length >= HUB_LOOPS && burnsCost && packStretches(here, gain, standardFuel)) packed += here.length;
    else here.sort(sooner);
  };
  const sailRound = (loop: number, start: number, next: Int32Array) => {
    let tank = -standardFuel;
    let lowest = tank;
    for (let place = start; place !== anchor[loop]; place = next[place]) {
      tank += found[place];
      for (let at = offsets[place]; at < offsets[place + 1]; at++) {
        lowest = Math.min(lowest, tank - need[order[at]]);
        tank += gain[order[at]];
      }
      tank -= standardFuel;
      lowest = Math.min(lowest, tank);
    }
    gain[loop] = tank;
    return -lowest;
  };
  for (let loop = 0; loop < order.length; loop++) {
    for (let place = first[loop]; place !== anchor[loop]; place = after[place]) sortAt(place);
    const forwardNeed = sailRound(loop, first[loop], after);
    need[loop] = first[loop] === last[loop] ? forwardNeed : Math.min(forwardNeed, sailRound(loop, last[loop], before));
    backward[loop] = Number(need[loop] < forwardNeed);
  }
  for (let place = 0; place < islandAt.length; place++) if (loops.loopOf[place] < 0) sortAt(place);

  const walk = new Int32Array(moves + 1);
  const nextLoop = offsets.slice();
  for (let at = 1, place = 0; at <= moves; at++) {
    if (nextLoop[place] < offsets[place + 1]) {
      const loop = order[nextLoop[place]++];
      place = backward[loop] ? last[loop] : first[loop];
    } else place = onward(loops, place, backward);
    walk[at] = islandAt[place];
  }
  return { walk, packed };
}

/** Where to go from a place whose loops are all done. */
export function onward({ after, before, loopOf }: Loops, place: number, backward: Uint8Array): number {
  return loopOf[place] >= 0 && backward[loopOf[place]] ? before[place] : after[place];
}
