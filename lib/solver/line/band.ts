/** Drives the band search, for lines on which the frontier grows wide: a bound, then a beam, then the proof. */
import { LIMITS } from "../../problem/limits.ts";
import type { Solution } from "../solution.ts";
import type { Stop } from "../stop.ts";
import type { Kernel } from "./kernel.ts";
import type { Tuning } from "./tuning.ts";

const STEPS_A_CALL = 2 ** 20;
/**
 * Iterative deepening spares a wide band where the beam's route is poor. The first search looks this share above the
 * bound, and each one that finds nothing raises the bound. Tuned on even fuel after deserts of 1,500 to 200,000 islands.
 */
const FIRST_SHARE = 2 ** -13;
const GROWTH = 8;

/** Calls `advance` until it has no more steps to take, or until `stop`. Returns whether it came to its end. */
function runOut(advance: () => number, stop: Stop): boolean {
  for (let steps = advance(); steps > 0; steps = advance()) if (stop(steps)) return false;
  return true;
}

/** Searches for a route of less than `time`. Its `lowerBound` holds only if `width` is 0, which is no beam. */
function searchBelow(kernel: Kernel, time: number, width: number, tuning: Tuning, stop: Stop) {
  const { calls, baseMinutes } = kernel;
  calls.startBand(time - baseMinutes, width);
  runOut(calls.advanceBand, stop);
  const lowerBound = baseMinutes + calls.bandBound();
  if (!calls.bandFinished() || lowerBound >= time) return { lowerBound };
  const plan = calls.startTraceback(tuning.tracedIslands);
  // It is never stopped: it takes a part of the search's time, and without it the search was for nothing.
  for (let steps = 1; steps > 0; stop(steps)) steps = calls.advanceTraceback(STEPS_A_CALL);
  return { lowerBound, found: kernel.follow(plan, "band") };
}

/** Null if the line is too large for it, or if it is stopped before it has a bound. */
export function byBand(kernel: Kernel, tuning: Tuning, stop: Stop): Solution | null {
  const { calls } = kernel;
  if (stop(0) || !calls.prepareBand(tuning.block, tuning.stretch, tuning.tileBytes, tuning.streamBytes)) return null;
  if (stop(40 * kernel.moves) || !runOut(calls.advanceCostToGo, stop)) return null;
  let best = kernel.follow(calls.greedyPlan(), "greedy");
  // A longer time would be refused, and its sums are not exact.
  const timeToBeat = () => Math.min(best.time, LIMITS.exact + 1);
  best = searchBelow(kernel, timeToBeat(), tuning.beamTiles, tuning, stop).found ?? best;

  let lowerBound = kernel.baseMinutes + calls.costToGo(0, 0);
  let reach = 1 + Math.floor(Math.abs(lowerBound) * FIRST_SHARE);
  for (; lowerBound < timeToBeat() && !stop(0); reach *= GROWTH) {
    const isLast = lowerBound + (reach * GROWTH) / 2 >= timeToBeat();
    const result = searchBelow(kernel, isLast ? timeToBeat() : lowerBound + reach, 0, tuning, stop);
    lowerBound = Math.max(lowerBound, result.lowerBound);
    best = result.found ?? best;
    if (!calls.bandFinished()) break;
  }
  const proof =
    "every plan was followed until a bound on the rest of it, from the swims that the fuel forces, ruled it out";
  return { ...best, lowerBound, proof };
}
