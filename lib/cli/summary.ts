/** A suite's results for a reader at a terminal. */
import type { CaseList, CaseResult, SuiteOverview } from "../client/types.ts";
import { counted, grouped } from "../common/text.ts";
import { beatsKey } from "../report/choice.ts";
import { provenAnswer } from "../solver/outcome.ts";
import { type PlaceFlags, suggestion } from "./place.ts";
import { table, tally } from "./table.ts";

const MOST_ROWS = 40;
const MOST_LEGS = 30;

/** Whether a case is unproven, invalid or unsolved, or at odds with its key. */
export const needsAttention = (result: CaseResult) =>
  provenAnswer(result) === null || (result.verdict ?? "match") !== "match";

function rowOf(result: CaseResult) {
  const { name, status, time, lowerBound, expected, verdict } = result;
  const range = status === "bounded" ? `${lowerBound}..${time}` : status === "unknown" ? `${lowerBound}..` : null;
  return [name, status, provenAnswer(result) ?? range, expected === null ? "?" : expected, verdict ?? "no key"];
}

function notesOn(suite: string, result: CaseResult, flags: PlaceFlags & { run?: string }): string[] {
  const { name, error, expected, verdict, reason, time, routeText, legs = Infinity } = result;
  const notes = result.warnings.map((warning) => `${name}: ${warning}`);
  if (error) notes.push(`${name}: ${error}`);
  if (verdict === "unreadable") notes.push(`${name}: the key is ${reason}`);
  if (verdict !== "mismatch") return notes;
  if (!beatsKey(result)) return [...notes, `${name}: the key ${expected} is wrong: it is ${reason}`];
  const route =
    routeText && legs <= MOST_LEGS
      ? routeText.trim().replaceAll("\n", ", ")
      : `${counted(legs, "leg")}, printed by \`${suggestion(flags, "route", suite, name)}\`${flags.run ? " with this --run" : ""}`;
  return [...notes, `${name}: the key ${expected} is beaten by a route that takes ${time}:`, `  ${route}`];
}

/** The cases to list, in their order. Wrong keys come first among the few that fit. */
function casesToList(cases: CaseList, all = false): CaseResult[] {
  if (all || cases.length <= MOST_ROWS) return [...cases];
  const notable: CaseResult[] = [];
  const [wrong, others]: CaseResult[][] = [[], []];
  for (const each of cases) {
    const kind = each.verdict === "mismatch" ? wrong : needsAttention(each) || each.warnings.length > 0 ? others : null;
    if (!kind || kind.length === MOST_ROWS) continue;
    kind.push(each);
    notable.push(each);
  }
  const chosen = new Set([...wrong, ...others].slice(0, MOST_ROWS));
  return notable.filter((each) => chosen.has(each));
}

export function summaryOf(
  { suite, cases, totals }: SuiteOverview,
  flags: PlaceFlags & { all?: boolean; run?: string },
): string[] {
  const shown = casesToList(cases, flags.all);
  const isWhole = shown.length === cases.length;
  const { statuses, verdicts, withoutKey } = totals;
  const keys = withoutKey === cases.length ? "No keys" : `Keys: ${tally({ ...verdicts, missing: withoutKey })}`;
  const closing = [`${suite}: ${counted(cases.length, "case")}: ${tally(statuses) || "none"}. ${keys}.`];
  if (!isWhole) closing.push(`${grouped(cases.length - shown.length)} are not listed above; --all lists them.`);
  if (statuses.bounded + statuses.unknown > 0) {
    closing.push(
      `A longer limit may prove more: \`${suggestion(flags, "regrade --only unproven --time-limit 60 --wait", suite)}\``,
    );
  }
  if (statuses.failed > 0)
    closing.push(`To try the failed cases again: \`${suggestion(flags, "retry --wait", suite)}\``);

  const rows = shown.length > 0 ? table(["case", "status", "time", "key", "verdict"], shown.map(rowOf)) : [];
  const blocks = [rows, shown.flatMap((result) => notesOn(suite, result, flags)), closing];
  return blocks.filter((block) => block.length > 0).flatMap((block, at) => (at > 0 ? ["", ...block] : block));
}
