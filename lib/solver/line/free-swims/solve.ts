/** The line when TW = 0 and TE > TS, where only the number of burns matters. */
import type { Solution } from "../../solution.ts";
import type { Stop } from "../../stop.ts";
import type { Kernel } from "../kernel.ts";
import { BurnPrices } from "./burn-prices.ts";
import { fewestBurns } from "./fewest-burns.ts";
import { listDepots } from "./keys.ts";

/** The counts of burns that the first pass keeps. Tuned on the `scarce-free-swim` rows. */
const BEAM_COUNTS = 128;

/** Null if the line is too large for it. */
export function byCountingBurns(kernel: Kernel, stop: Stop): Solution | null {
  const { line, burnCost, baseMinutes } = kernel;
  const depots = listDepots(line);
  if (!depots) return null;
  const prices = new BurnPrices(depots, stop);
  const lowerBound = baseMinutes + burnCost * Math.ceil(prices.burnsLeft(0, 0));
  let best = kernel.follow(kernel.calls.greedyPlan(), "greedy");
  for (const width of [BEAM_COUNTS, Infinity]) {
    if (best.time === lowerBound) break;
    const plan = fewestBurns(kernel, depots, { burns: (best.time - baseMinutes) / burnCost - 1, width, prices }, stop);
    if (plan === "stopped") break;
    if (plan !== "none") best = kernel.follow(kernel.copyIn(plan), "burn-count");
    if (width === Infinity)
      return { ...best, lowerBound: best.time, proof: "swimming is free, and no plan has fewer efficiency moves" };
  }
  return { ...best, lowerBound, proof: "swimming is free, and a price on fuel bounds the efficiency moves needed" };
}
