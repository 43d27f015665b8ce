/** Which of two results for one instance says more. Each confines the optimum to a range, where ∞ means no route. */
import type { Outcome } from "../solver/outcome.ts";

type Routed = Outcome & { route?: string; routeText?: string };

const lowOf = ({ lowerBound }: Outcome) => lowerBound ?? Infinity;
const highOf = ({ time }: Outcome) => time ?? Infinity;

/**
 * `held` itself if `fresh` adds nothing to it and says less. `fresh` itself if it says as much, or contradicts `held`:
 * the later solver corrects the earlier. Otherwise one has the better route and the other the better bound, and the
 * result is `fresh` with both.
 */
export function strongest<T extends Routed>(held: T, fresh: T): T {
  if (held.status === "invalid") return fresh;
  if (fresh.status === "invalid") return held;
  const [low, high] = [Math.max(lowOf(held), lowOf(fresh)), Math.min(highOf(held), highOf(fresh))];
  if (low > high || (low === lowOf(fresh) && high === highOf(fresh))) return fresh;
  if (low === lowOf(held) && high === highOf(held)) return held;
  const [routed, bounded] = high === highOf(held) ? [held, fresh] : [fresh, held];
  const { time, method, legs, route, routeText } = routed;
  const status = low === high ? "optimal" : "bounded";
  // No single seed and count of steps repeats it.
  const merged = { status, time, method, legs, route, routeText, lowerBound: low, proof: bounded.proof };
  return { ...fresh, ...merged, seed: undefined, steps: undefined };
}
