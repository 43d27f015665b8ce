/** Scoreboards and their changes for a reader at a terminal. */
import { counted, grouped } from "../common/text.ts";
import { listed, warningFor } from "../common/wording.ts";
import type { CaseStatus } from "../grading/case.ts";
import type { Placing, ScoreChange } from "../grading/diff.ts";
import { labelOf } from "../grading/person.ts";
import { type Scoreboard, twoDecimals } from "../grading/score.ts";
import type { Standing } from "../grading/standing.ts";
import { cutShort, table, tally } from "./table.ts";

const MOST_NAMES = 4;
const JUDGED_BY = { solver: "the solver", key: "the suite's keys", both: "the solver and the keys" };

const placingText = (placing: Placing | null) => placing && `${twoDecimals(placing.score)}, rank ${placing.rank}`;

/** Whose score or rank differs between two states, each named by a heading. */
export function scoreChangeLines(changes: readonly ScoreChange[], headings: [string, string]): string[] {
  const rowOf = ({ before, after, cases, ...person }: ScoreChange) => {
    const named = cases.slice(0, MOST_NAMES).map((each) => `${each.name} (${each.before} to ${each.after})`);
    if (cases.length > MOST_NAMES) named.push(`${grouped(cases.length - MOST_NAMES)} more`);
    return [labelOf(person), placingText(before), placingText(after), named.join(", ") || "others' scores"];
  };
  return cutShort(changes, (shown) => table(["contestant", ...headings, "through"], shown.map(rowOf)));
}

export function invalidCaseWarnings({ invalidCases }: Scoreboard): string[] {
  return warningFor("the solver cannot judge an invalid instance, so correct it or remove it", invalidCases);
}

/** Which cases rest on a key, which are undecided, and what would decide them. */
export function judgeLines({ against, casesOnKeys, undecidedCases }: Scoreboard): string[] {
  const causeOf = (status: CaseStatus) =>
    against === "key" ? "no readable key" : status === "invalid" ? "an invalid instance" : "no proof";
  const lines = [...new Set(undecidedCases.map(({ status }) => causeOf(status)))].map((cause) => {
    const names = undecidedCases.filter(({ status }) => causeOf(status) === cause).map(({ name }) => name);
    return `${counted(names.length, "case is", "cases are")} undecided, with ${cause}: ${listed(names)}.`;
  });
  if (against === "both")
    lines.unshift(`${counted(casesOnKeys, "case rests", "cases rest")} on a key that is neither proven nor ruled out.`);
  const usable = undecidedCases.filter(({ hasUsableKey }) => hasUsableKey).length;
  if (against === "solver" && (usable > 0 || undecidedCases.some(({ status }) => status !== "invalid")))
    lines.push(
      `--against both goes by the key where the solver has not ruled it out, and would decide ${counted(usable, "case")}.`,
    );
  return lines;
}

function outputsText({ counts, undecided, late }: Standing): string {
  const held = undecided > 0 && `${twoDecimals(undecided) || "under 0.01"} points undecided`;
  return [tally(counts), held, late && "late"].filter(Boolean).join("; ");
}

export function boardLines(board: Scoreboard): string[] {
  const { against, points, contestants, corrections } = board;
  const hasIds = contestants.some(({ id }) => id !== undefined);
  const rows = contestants.map((each) => [
    each.rank,
    each.name,
    ...(hasIds ? [each.id] : []),
    twoDecimals(each.score),
    outputsText(each),
  ]);
  const lines = [
    ...table(["rank", "contestant", ...(hasIds ? ["id"] : []), "score", "outputs"], rows),
    "",
    `Out of ${twoDecimals(points)} points, judged by ${JUDGED_BY[against]}.`,
    ...judgeLines(board),
  ];
  if (corrections.length === 0) return lines;
  const other = against === "both" ? "by both" : "by the solver";
  return [
    ...lines,
    `These fare differently by the keys and ${other}:`,
    "",
    ...scoreChangeLines(corrections, ["by the keys", other]),
  ];
}
