/** A case as users see it, and totals over many. */
import { type Outcome, STATUSES } from "../solver/outcome.ts";
import { type Claim, judgeKey, KEY_VERDICTS, type KeyVerdict } from "./verdict.ts";

export const CASE_STATUSES = [...STATUSES, "pending", "failed"] as const;
export type CaseStatus = (typeof CASE_STATUSES)[number];

/** One case of `results --json`. */
export interface CaseView extends Omit<Outcome, "status"> {
  name: string;
  status: CaseStatus;
  /** The suite's key: absent without one, null if unreadable. */
  expected?: Claim;
  verdict?: KeyVerdict;
  reason?: string;
  /** The bucket key of the route. */
  route?: string;
  run?: string;
  inputHash?: string;
}

export interface Totals {
  cases: number;
  statuses: Record<CaseStatus, number>;
  /** Over the cases that have a key. */
  verdicts: Record<KeyVerdict, number>;
  withoutKey: number;
  /** Spent solving. */
  seconds: number;
}

/** The case with its key judged. Without a key it is returned as it is. */
export function withKey(view: CaseView, key: Claim | undefined): CaseView {
  if (key === undefined) return view;
  const { reason: _stale, ...rest } = view;
  // In Node 20, adding fields to a spread copy is several times slower.
  return Object.assign(rest, { expected: key }, judgeKey(view, key));
}

/** A count of 0 for each name. */
export function zeroCounts<Name extends string>(names: readonly Name[]): Record<Name, number> {
  return Object.fromEntries(names.map((name) => [name, 0])) as Record<Name, number>;
}

export function totalsOf(cases: Iterable<CaseView> & { readonly length: number }): Totals {
  const statuses = zeroCounts(CASE_STATUSES);
  const verdicts = zeroCounts(KEY_VERDICTS);
  let withoutKey = 0;
  let seconds = 0;
  for (const view of cases) {
    statuses[view.status]++;
    if (view.verdict) verdicts[view.verdict]++;
    else withoutKey++;
    seconds += view.seconds ?? 0;
  }
  return { cases: cases.length, statuses, verdicts, withoutKey, seconds: Math.round(seconds * 1e4) / 1e4 };
}
