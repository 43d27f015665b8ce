/**
 * What the depots of a stretch of islands offer. A burn gains a rung, S of fuel, only if it is an *ascent*: its depot's
 * running total has a higher remainder modulo S than the last one's. Other burns can only lower the remainder again.
 */
import type { Stop } from "../stop.ts";
import type { Course } from "./course.ts";
import { burnAll, remainderBits } from "./rungs.ts";

/** Islands are worked through in pieces of at most this many, each of which may start from a remainder of 0. */
const PIECE = 1024;

export const suitsAscents = ({ standardFuel }: Course) => 2 ** remainderBits(standardFuel) * (PIECE + 1) < 2 ** 31;

export interface Offer {
  depots: number;
  /** For each number of ascents that is possible, a lower bound on the other burns that it takes. Convex and rising. */
  detours: Float64Array;
}

/** The fewest other burns for each number of ascents. O(depots²). */
function fewestDetours(remainders: readonly number[], bits: number): number[] {
  const keys = new Int32Array(remainders.length + 2);
  let size = 1;
  for (const remainder of remainders) {
    keys[size] = keys[size - 1];
    burnAll(keys, 0, size, remainder, (1 << bits) - 1);
    if (keys[size] < keys[size - 1]) size++;
  }
  const detours = [0];
  for (let burns = 1; burns < size; burns++) {
    const ascents = -(keys[burns] >> bits);
    if (ascents === detours.length) detours.push(burns - ascents);
  }
  return detours;
}

/** The slope of the lower convex hull, from each point to the next. */
function hullSlopes(heights: readonly number[]): number[] {
  const slope = (from: number, to: number) => (heights[to] - heights[from]) / (to - from);
  const corners = [0];
  for (let at = 1; at < heights.length; at++) {
    for (let last = corners.length - 1; last > 0; last--) {
      if (slope(corners[last - 1], corners[last]) < slope(corners[last], at)) break;
      corners.pop();
    }
    corners.push(at);
  }
  return corners.slice(1).flatMap((to, at) => new Array(to - corners[at]).fill(slope(corners[at], to)));
}

/** For the islands from `start` up to `end`. A tank left from before them counts as a depot on the first. */
export function offerOf({ collected, standardFuel }: Course, start: number, end: number, stop: Stop): Offer {
  const piece = Math.ceil((end - start) / Math.ceil((end - start) / PIECE));
  const slopes: number[] = [];
  let depots = 0;
  for (let from = start; from < end; from += piece) {
    const remainders = [];
    for (let island = from; island < Math.min(end, from + piece); island++)
      if (collected[island] > (island > start ? collected[island - 1] : 0))
        remainders.push(collected[island] % standardFuel);
    depots += remainders.length;
    slopes.push(...hullSlopes(fewestDetours(remainders, remainderBits(standardFuel))));
    stop(8 * piece + ((remainders.length ** 2) >> 4));
  }
  const detours = Float64Array.from([0, ...slopes]).sort();
  for (let at = 1; at < detours.length; at++) detours[at] += detours[at - 1];
  return { depots, detours };
}
