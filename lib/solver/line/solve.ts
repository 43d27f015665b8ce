/** The line: picks the method that suits it, and falls back on a route and a bound when it is stopped. */
import type { Line } from "../../problem/instance.ts";
import { LIMITS } from "../../problem/limits.ts";
import { RouteBuilder } from "../../problem/route.ts";
import type { Solution } from "../solution.ts";
import type { Stop } from "../stop.ts";
import { byBand } from "./band.ts";
import { byCountingBurns } from "./free-swims/solve.ts";
import { type Found, type Kernel, withKernel } from "./kernel.ts";
import { TUNING, type Tuning } from "./tuning.ts";

/** About 0.1 ms, so that a stop is prompt and optimised code is soon in use. */
const STEPS_A_CALL = 2 ** 15;
/** A line of a few dozen islands ends in its first call, so no time limit is too short for it. */
const LEAST_STEPS = 2 ** 11;

const proven = (best: Found, proof: string): Solution => ({ ...best, lowerBound: best.time, proof });

/** Runs the sweep while it keeps to `pace` steps an island. It may fall behind by a sixteenth of the line. */
function bySweep(kernel: Kernel, pace: number, stop: Stop): Solution | null {
  const { calls, moves } = kernel;
  for (let island = calls.sweepIsland(), behind = 0; island < moves; ) {
    if (stop(0) || behind >= pace * (moves / 16 + 256)) return null;
    const steps = calls.advanceSweep(Math.min(STEPS_A_CALL, LEAST_STEPS + 4 * moves));
    stop(steps);
    const passed = calls.sweepIsland() - island;
    behind = Math.max(0, behind + steps - pace * passed);
    island += passed;
  }
  return proven(kernel.follow(calls.sweepPlan(), "frontier"), "every plan that no other beats was followed");
}

function whereSweepStopped(kernel: Kernel): Solution {
  return {
    ...kernel.follow(kernel.calls.greedyPlan(), "greedy"),
    lowerBound: kernel.baseMinutes + kernel.calls.sweepBound(),
    proof: "exact up to where the search stopped, and from there the swims that even the thriftiest moves need",
  };
}

/** The sweep settles most lines. One that it finds slow goes to another method, and comes back if that gives up. */
function search(kernel: Kernel, tuning: Tuning, stop: Stop): Solution {
  const countsBurns = kernel.line.swimMinutes === 0 && kernel.burnCost > 0;
  kernel.calls.startSweep(tuning.eagerCuts);
  const first =
    bySweep(kernel, countsBurns ? tuning.stepsBeforeCounting : tuning.stepsBeforeBand, stop) ??
    (countsBurns ? byCountingBurns(kernel, stop) : byBand(kernel, tuning, stop));
  if (first && first.lowerBound >= Math.min(first.time, LIMITS.exact + 1)) return first;
  const last = bySweep(kernel, Number.MAX_SAFE_INTEGER, stop) ?? whereSweepStopped(kernel);
  if (!first) return last;
  const { lowerBound, proof } = last.lowerBound > first.lowerBound ? last : first;
  return { ...(last.time < first.time ? last : first), lowerBound, proof };
}

export function solveLine(line: Line, stop: Stop, tuning = TUNING): Solution {
  if (line.fuel.length <= 1)
    return proven({ route: new RouteBuilder().build(), time: 0, method: "closed-form" }, "no move is needed");
  return withKernel(line, (kernel) => {
    if (line.standardFuel === 0) {
      const best = kernel.follow(kernel.calls.planWithFreeStandard(), "closed-form");
      return proven(best, "standard moves need no fuel, and an island's fuel pays for one efficiency move at most");
    }
    if (kernel.findCeilings()) return search(kernel, tuning, stop);
    const proof = "the fuel runs out before the last island, however it is spent";
    return { route: null, time: Infinity, lowerBound: Infinity, method: "fuel-ceilings", proof };
  });
}
