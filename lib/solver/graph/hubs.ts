/**
 * Orders the loops at a hub whose fuel falls short, so that each burn wastes little: bin packing by best fit, where a
 * bin is a stretch. O(loops · log loops).
 */
import { DisjointSets } from "./walk/disjoint-sets.ts";

/** With fewer loops no close fit is likely, and the beam tries enough orders itself. */
export const HUB_LOOPS = 64;
/** Burns keep ahead of the shortfall by up to this many moves' fuel, so that the last loops are not left dry. */
const HEAD_START = 8;
/** A stretch is closed if that wastes at most this share of what burns have still to save by now. */
const CLOSE_FIT = 0.05;
/** Needy loops are all to be done by this share of the way. Left to the end, they would run the tank dry. */
const NEEDY_DONE_BY = 0.9;

/** `gain` is what each loop adds to the tank under standard moves. Leaves the order alone unless they lose fuel in all. */
export function packStretches(order: Int32Array, gain: Float64Array, standardFuel: number): boolean {
  const shortfall = -order.reduce((sum, loop) => sum + gain[loop], 0);
  if (shortfall <= 0) return false;
  const rich = order.filter((loop) => gain[loop] >= 0);
  const poor = order.filter((loop) => gain[loop] < 0).sort((a, b) => gain[b] - gain[a]);
  // Even a burn does not get the boat round a needy loop on its own fuel.
  const isNeedy = (loop: number) => gain[loop] <= -standardFuel;
  const needy = poor.filter(isNeedy).length;
  // Poor loops count from 1. One that is taken joins the next richer, so `find` gives the nearest that is left, or 0.
  const left = new DisjointSets(poor.length + 1);
  const poorestAbove = (least: number) => {
    let low = 0;
    for (let high = poor.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (gain[poor[middle]] > least) low = middle + 1;
      else high = middle;
    }
    return left.find(low);
  };

  let tank = 0;
  let saved = 0;
  let needyLeft = needy;
  for (let at = 0, richTaken = 0; at < order.length; at++) {
    const burns = tank < standardFuel;
    if (burns) [saved, tank] = [saved + standardFuel - tank, standardFuel];
    let chosen = 0;
    const behind = (shortfall * at) / order.length + HEAD_START * standardFuel - saved;
    if (!burns && behind > 0) {
      const fit = poorestAbove(-tank);
      if (fit > 0 && tank + gain[poor[fit - 1]] <= CLOSE_FIT * behind) chosen = fit;
    }
    // While needy loops are behind time, the tank is filled for the poorest. Otherwise rich loops are kept to start stretches.
    const poorest = poorestAbove(-Infinity);
    if (poorest > 0 && tank + gain[poor[poorest - 1]] >= standardFuel) chosen ||= poorest;
    if (needyLeft < needy * (NEEDY_DONE_BY - at / order.length) || needyLeft === 0)
      chosen ||= poorestAbove(standardFuel - 1 - tank);
    if (richTaken === rich.length) chosen ||= poorestAbove(-tank) || poorest;
    if (chosen > 0) left.unite(chosen, chosen - 1);
    order[at] = chosen > 0 ? poor[chosen - 1] : rich[richTaken++];
    if (isNeedy(order[at])) needyLeft--;
    tank = Math.max(0, tank + gain[order[at]]);
  }
  return true;
}
