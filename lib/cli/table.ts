import { grouped, printable } from "../common/text.ts";

export type Cell = string | number | null | undefined;

/** One long name overflows its column, and does not widen it for every row. */
const WIDEST = 48;
const MOST_ROWS = 40;

/** Rows under a heading, in aligned columns. A column that holds a number is aligned right. */
export function table(heading: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  const texts = [heading, ...rows].map((row) => row.map((cell) => printable(String(cell ?? "-"))));
  const columns = heading.map((_, column) => ({
    width: Math.min(
      WIDEST,
      texts.reduce((widest, row) => Math.max(widest, row[column].length), 0),
    ),
    isNumeric: rows.some((row) => typeof row[column] === "number"),
  }));
  const aligned = (text: string, column: number) =>
    text[columns[column].isNumeric ? "padStart" : "padEnd"](columns[column].width);
  return texts.map((row) => row.map(aligned).join("  ").trimEnd());
}

/** The counts that are not 0, as `3 optimal, 1 invalid`. */
export function tally(counts: Record<string, number>): string {
  return Object.entries(counts)
    .flatMap(([name, count]) => (count > 0 ? [`${grouped(count)} ${name}`] : []))
    .join(", ");
}

/** The lines for the first items, and a count of the rest. */
export function cutShort<Item>(items: readonly Item[], linesOf: (shown: readonly Item[]) => string[]): string[] {
  const rest = items.length - MOST_ROWS;
  return [
    ...linesOf(items.slice(0, MOST_ROWS)),
    ...(rest > 0 ? [`and ${grouped(rest)} more; --json lists them all`] : []),
  ];
}
