/** Cases and scoreboards as CSV (RFC 4180), in which no name can become a formula. */
import { printable } from "../common/text.ts";
import { provenAnswer } from "../solver/outcome.ts";
import type { CaseView } from "./case.ts";
import type { Scoreboard } from "./score.ts";
import { OUTPUT_VERDICTS } from "./standing.ts";

type Cell = string | number | bigint | null | undefined;

/**
 * Where a cell could start with a formula. Spreadsheets skip white space before one, and some take the full-width
 * signs too. Where semicolons or tabs separate fields our quotes are mid-cell, so a cell may start inside them.
 */
const FORMULA_START = /^(?=[\t\r\n])|(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function field(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = cell.replace(/[^\t\r\n]+/g, printable).replace(FORMULA_START, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const line = (row: Cell[]) => `${row.map(field).join(",")}\r\n`;

const CASE_COLUMNS: Record<string, (view: CaseView) => Cell> = {
  name: (view) => view.name,
  status: (view) => view.status,
  answer: ({ status, time }) => (status === "pending" || status === "failed" ? null : provenAnswer({ status, time })),
  time: (view) => view.time,
  lowerBound: (view) => view.lowerBound,
  expected: ({ expected }) => (typeof expected === "string" ? BigInt(expected) : expected),
  verdict: (view) => view.verdict,
  reason: (view) => view.reason,
  subproblem: (view) => view.subproblem,
  islands: (view) => view.islands,
  edges: (view) => view.edges,
  method: (view) => view.method,
  seconds: (view) => view.seconds,
  error: (view) => view.error,
};

/** The text of `casesCsv`, a row at a time: a million cases would pass the longest string that Node can hold. */
export function* casesCsvPieces(cases: Iterable<CaseView>): Iterable<string> {
  const columns = Object.values(CASE_COLUMNS);
  yield line(Object.keys(CASE_COLUMNS));
  for (const view of cases) yield line(columns.map((column) => column(view)));
}

/** A row for each case. `answer` is filled only where it is proven. */
export function casesCsv(cases: readonly CaseView[]): string {
  return [...casesCsvPieces(cases)].join("");
}

/**
 * A row for each contestant: the score, the number of outputs with each verdict, and the score in each group.
 * If some contestant has an id, `id` and `late` follow, so that the other columns keep their places.
 */
export function scoreboardCsv({ groups, contestants }: Scoreboard): string {
  const hasIds = contestants.some(({ id }) => id !== undefined);
  const heading = [
    ...["rank", "name", "score", "undecidedPoints", ...OUTPUT_VERDICTS],
    ...groups.map(({ name }) => `group ${name}`),
    ...(hasIds ? ["id", "late"] : []),
  ];
  const rows = contestants.map((standing) => [
    standing.rank,
    standing.name,
    standing.score,
    standing.undecided,
    ...OUTPUT_VERDICTS.map((verdict) => standing.counts[verdict]),
    ...standing.groups.map(({ score }) => score),
    ...(hasIds ? [standing.id, standing.late ? "late" : ""] : []),
  ]);
  return [heading, ...rows].map(line).join("");
}
