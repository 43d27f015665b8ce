/** Regrades and their diffs for a reader at a terminal. */

import type { RegradeDiff, RunStatus } from "../client/types.ts";
import { counted, grouped } from "../common/text.ts";
import type { CaseChange, CaseState } from "../grading/diff.ts";
import { scoreChangeLines } from "./score-text.ts";
import { cutShort, table, tally } from "./table.ts";

export const hasFailed = ({ failed, error }: RunStatus) => failed > 0 || error !== undefined;

export function runLine({
  name,
  state,
  only,
  inputs,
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
  return `regrade ${name} (${inputs && only === "all" ? "named cases" : only}, ${timeLimit} s): ${[state, progress, ...faults].filter(Boolean).join("; ")}`;
}

function stateText(state: CaseState | null): string | null {
  if (!state) return null;
  const { status, time, lowerBound, verdict } = state;
  const minutes = time === lowerBound ? (time ?? "") : `${lowerBound}..${time ?? ""}`;
  return `${status} ${minutes}`.trim() + (verdict ? `, key ${verdict}` : "");
}

export const keptText = (kept: number) => `${counted(kept, "result")} kept, as stronger than the regrade's`;

export function diffLines({ cases, contestants, kept }: RegradeDiff): string[] {
  const rowOf = ({ name, before, after }: CaseChange) => [name, stateText(before), stateText(after)];
  const tableOf = (shown: readonly CaseChange[]) => table(["case", "before", "after"], shown.map(rowOf));
  const lines = cases.length > 0 ? cutShort(cases, tableOf) : ["No answer, bound or verdict differs."];
  const isProven = (state: CaseState | null) => state?.status === "optimal" || state?.status === "impossible";
  const lost = cases.filter(({ before, after }) => isProven(before) && !isProven(after)).length;
  if (lost > 0) lines.push(`${counted(lost, "case")} proven before would be unproven after.`);
  if (kept > 0) lines.push(`${keptText(kept)}; --force replaces them too.`);
  return contestants.length === 0 ? lines : [...lines, "", ...scoreChangeLines(contestants, ["before", "after"])];
}
