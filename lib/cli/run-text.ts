/** Regrades and their diffs for a reader at a terminal. */

import type { RunStatus } from "../client/types.ts";
import { counted, grouped } from "../common/text.ts";
import type { CaseState, Placing, RunDiff, ScoreChange } from "../grading/diff.ts";
import { table, tally } from "./table.ts";

const MOST_ROWS = 40;
const MOST_NAMES = 4;

export const hasFailed = ({ failed, error }: RunStatus) => failed > 0 || error !== undefined;

export function runLine({
  name,
  state,
  only,
  timeLimit,
  listed,
  total,
  done,
  failed,
  removed,
  error,
}: RunStatus): string {
  const progress = `${grouped(done)} of ${counted(total, "case")} done${listed ? "" : ", more to be listed"}`;
  const faults = [tally({ failed, removed }), error && `the listing failed: ${error}`];
  return `regrade ${name} (${only}, ${timeLimit} s): ${[state, progress, ...faults].filter(Boolean).join("; ")}`;
}

function stateText(state: CaseState | null): string | null {
  if (!state) return null;
  const { status, time, lowerBound, verdict } = state;
  const minutes = time === lowerBound ? (time ?? "") : `${lowerBound}..${time ?? ""}`;
  return `${status} ${minutes}`.trim() + (verdict ? `, key ${verdict}` : "");
}

const placingText = (placing: Placing | null) => placing && `${placing.score}, rank ${placing.rank}`;

function cutShort<Item>(items: readonly Item[], linesOf: (shown: readonly Item[]) => string[]): string[] {
  const rest = items.length - MOST_ROWS;
  return [
    ...linesOf(items.slice(0, MOST_ROWS)),
    ...(rest > 0 ? [`and ${grouped(rest)} more; --json lists them all`] : []),
  ];
}

/** Whose score or rank differs between two states, each named by a heading. */
export function scoreChangeLines(changes: readonly ScoreChange[], headings: [string, string]): string[] {
  const rowOf = ({ name, before, after, cases }: ScoreChange) => {
    const named = cases.slice(0, MOST_NAMES).map((each) => `${each.name} (${each.before} to ${each.after})`);
    if (cases.length > MOST_NAMES) named.push(`${grouped(cases.length - MOST_NAMES)} more`);
    return [name, placingText(before), placingText(after), named.join(", ") || "others' scores"];
  };
  return cutShort(changes, (shown) => table(["contestant", ...headings, "through"], shown.map(rowOf)));
}

export function diffLines({ cases, contestants }: RunDiff): string[] {
  if (cases.length === 0) return ["No answer, bound or verdict differs."];
  const rowOf = ({ name, before, after }: RunDiff["cases"][number]) => [name, stateText(before), stateText(after)];
  const lines = cutShort(cases, (shown) => table(["case", "before", "after"], shown.map(rowOf)));
  const isProven = (state: CaseState | null) => state?.status === "optimal" || state?.status === "impossible";
  const lost = cases.filter(({ before, after }) => isProven(before) && !isProven(after)).length;
  if (lost > 0) lines.push(`${counted(lost, "case")} proven before would be unproven after.`);
  return contestants.length === 0 ? lines : [...lines, "", ...scoreChangeLines(contestants, ["before", "after"])];
}
