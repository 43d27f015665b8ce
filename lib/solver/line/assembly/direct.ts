/** Plans that need no search. Each is O(N). */
import { burnCost, ceiling, collected, firstAbove, moves, standardFuel, swimCost } from "./course";
import { fill } from "./memory";
import { EFFICIENCY, Plan, standardPlan } from "./route";

/**
 * The best plan for S = 0, where standard moves are always allowed. If burns are quicker, each island's fuel pays for
 * one as the boat leaves it. The last island's fuel adds one more only if the closing run of islands with fuel each
 * burn a move early, after a swim.
 */
export function planWithFreeStandard(): Plan {
  const plan = standardPlan();
  if (burnCost >= 0) return plan;
  for (let island = 0, before: i64 = 0; island < moves; before = collected[island++])
    plan[island] = u8(collected[island] > before);
  const lastEmpty = closingRun() - 1;
  if (lastEmpty >= 0 && burnCost + swimCost * (moves - lastEmpty) < 0) fill<u8>(plan, lastEmpty, moves, EFFICIENCY);
  return plan;
}

/** The first island from which every one has fuel. It is past the last island if that is empty. */
export function closingRun(): i32 {
  let island = moves;
  while (island > 0 && collected[island] > collected[island - 1]) island--;
  return island === 0 && collected[0] > 0 ? 0 : island + 1;
}

/** Some legal plan, if there is one: it burns where it must, and where that is quicker and keeps the end in reach. */
export function greedyPlan(): Plan {
  const plan = standardPlan();
  for (let island = 0, used: i64 = 0, depot = 0; island < moves; island++) {
    let burns = used < collected[moves];
    if (burns) {
      depot = firstAbove(max(island, depot), used);
      const gains = depot === island || collected[depot] <= used + standardFuel;
      const wanted = gains && burnCost + swimCost * max(0, depot - island - 1) < 0;
      burns = used + standardFuel > ceiling(island + 1) || (wanted && collected[depot] <= ceiling(island + 1));
    }
    if (burns) plan[island] = EFFICIENCY;
    used = burns ? collected[depot] : used + standardFuel;
  }
  return plan;
}
