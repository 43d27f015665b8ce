/** Which routes a report draws. Each costs a download and a parse of its instance, so they are few. */

import type { CaseView } from "../grading/case.ts";
import { compareNames } from "../suite/naming.ts";

export const MOST_WRONG_KEYS = 24;
const MOST_OTHERS = 12;

/** Whether the case's route alone shows that its key is wrong. Otherwise a proof does. */
export function beatsKey({ verdict, expected, time }: CaseView): boolean {
  return verdict === "mismatch" && time !== null && (expected === -1 || Number(expected) > time);
}

/** The cases with a wrong key, those that a route beats first. */
export function wrongKeys(cases: readonly CaseView[]): CaseView[] {
  return cases
    .filter(({ verdict }) => verdict === "mismatch")
    .sort((a, b) => Number(beatsKey(b)) - Number(beatsKey(a)) || compareNames(a.name, b.name));
}

/** At most `count` items, evenly spaced from the first on. */
function spread<Item>(items: readonly Item[], count: number): Item[] {
  const length = Math.min(count, items.length);
  return Array.from({ length }, (_, at) => items[Math.floor((at * items.length) / length)]);
}

/** The first wrong keys, then a sample of the unproven routes and of the proven ones. Every case returned has a route. */
export function casesToDraw(cases: readonly CaseView[]): CaseView[] {
  const hasRoute = ({ time }: CaseView) => time !== null;
  const others = cases.filter((view) => hasRoute(view) && view.verdict !== "mismatch" && view.legs !== 0);
  const proven = others.filter(({ status }) => status === "optimal");
  const unproven = spread(
    others.filter(({ status }) => status !== "optimal"),
    Math.max(MOST_OTHERS / 2, MOST_OTHERS - proven.length),
  );
  return [
    ...wrongKeys(cases).slice(0, MOST_WRONG_KEYS).filter(hasRoute),
    ...unproven,
    ...spread(proven, MOST_OTHERS - unproven.length),
  ];
}
