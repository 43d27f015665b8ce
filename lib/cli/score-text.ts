/** Scoreboards and their changes for a reader at a terminal. */
import { grouped } from "../common/text.ts";
import type { Placing, ScoreChange } from "../grading/diff.ts";
import { cutShort, table } from "./table.ts";

const MOST_NAMES = 4;

const placingText = (placing: Placing | null) => placing && `${placing.score}, rank ${placing.rank}`;

/** Whose score or rank differs between two states, each named by a heading. */
export function scoreChangeLines(changes: readonly ScoreChange[], headings: [string, string]): string[] {
  const rowOf = ({ name, before, after, cases }: ScoreChange) => {
    const named = cases.slice(0, MOST_NAMES).map((each) => `${each.name} (${each.before} to ${each.after})`);
    if (cases.length > MOST_NAMES) named.push(`${grouped(cases.length - MOST_NAMES)} more`);
    return [name, placingText(before), placingText(after), named.join(", ") || "others' scores"];
  };
  return cutShort(changes, (shown) => table(["contestant", ...headings, "through"], shown.map(rowOf)));
}
