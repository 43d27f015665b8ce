/** What a regrade changes: in the cases, and in the contestants' scores and ranks. */
import { counted } from "../common/text.ts";
import type { CaseChange, CaseState, RunDiff } from "../grading/diff.ts";
import { type Cards, caseLink } from "./cases.ts";
import { type Content, type Html, html } from "./html.ts";
import { badge, change, named, whole } from "./parts.ts";
import { scoreChangesTable } from "./scores.ts";
import { type Column, table } from "./table.ts";

export interface ReportedRun {
  name: string;
  state: string;
  diff: RunDiff & { kept?: number };
}

const TITLES = { status: "Status", time: "Time", lowerBound: "Lower bound", verdict: "Verdict" };

function column<Field extends keyof CaseState>(
  field: Field,
  show: (value: CaseState[Field] | undefined) => Content,
): Column<CaseChange> {
  return {
    title: TITLES[field],
    cell: ({ before, after, changed }) =>
      changed.includes(field)
        ? change(show(before?.[field]), html`<b>${show(after?.[field])}</b>`)
        : show(after?.[field]),
  };
}

function changedCasesTable(changes: readonly CaseChange[], cards: Cards): Html {
  return table({
    id: "changed-cases",
    noun: "changed case",
    rows: changes,
    tags: ({ changed }) => changed.map((field) => `${TITLES[field]} changed`),
    priority: ({ changed }) => Number(!changed.includes("verdict")),
    columns: [
      { title: "Case", kind: "name", cell: ({ name }) => caseLink(name, cards) },
      column("status", badge),
      { ...column("time", whole), kind: "number", key: ({ after }) => after?.time },
      { ...column("lowerBound", whole), kind: "number", key: ({ after }) => after?.lowerBound },
      column("verdict", badge),
    ],
  });
}

export function runSection({ name, state, diff: { cases, contestants, kept = 0 } }: ReportedRun, cards: Cards): Html {
  const amount = (count: number, noun: string) => (count === 0 ? `no ${noun}` : counted(count, noun));
  return html`<p>Run <b>${named(name)}</b> (${state}) changes
    ${amount(cases.length, "case")} and the standing of ${amount(contestants.length, "contestant")}.
    ${kept > 0 && `It leaves ${counted(kept, "stronger result")} in place.`}</p>
    ${cases.length > 0 && changedCasesTable(cases, cards)}
    ${contestants.length > 0 && html`<h3>Scores and ranks</h3>${scoreChangesTable("changed-scores", contestants, cards)}`}`;
}
