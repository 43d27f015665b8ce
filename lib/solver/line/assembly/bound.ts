/** A lower bound on the cost of any plan, from a sweep that was stopped part way. O(N + states). */
import { burnCost, collected, firstAbove, goal, moves, standardFuel, swimCost } from "./course";
import { Frontier, state } from "./frontier";
import { greater, lesser } from "./memory";

/**
 * No state has more fuel than the one that always takes the thriftier move, so none has a nearer depot or less debt.
 * That gives each later move a least cost as a standard move, and a least surcharge on that as a burn.
 */
export function boundFrom(frontier: Frontier, from: i32): f64 {
  let forced: f64 = 0;
  let leastSurcharge: f64 = Infinity;
  let used = state(frontier.first).level + standardFuel * from;
  for (let island = from, depot = from; island < moves && used < collected[moves]; island++) {
    const debt = collected[island] < used + standardFuel ? swimCost : 0;
    depot = firstAbove(max(island, depot), used);
    const surcharge = burnCost + swimCost * (depot - island) - debt;
    forced += debt + lesser(0, surcharge);
    leastSurcharge = lesser(leastSurcharge, greater(0, surcharge));
    used = min(used + standardFuel, collected[depot]);
  }
  let least: f64 = Infinity;
  for (let at = frontier.first; at < frontier.high; at = frontier.after(at)) {
    // A burn takes some fuel, so it lowers the level by less than S.
    const burns = ceil(f64(state(at).level - goal()) / f64(max(1, standardFuel - 1)));
    least = lesser(least, frontier.costAt(at) + (burns > 0 ? burns * leastSurcharge : 0));
  }
  return least + forced;
}
