/** The sections about single cases: wrong keys, the table, and the other routes. */
import { counted, grouped } from "../common/text.ts";
import type { CaseView } from "../grading/case.ts";
import { beatsKey, MOST_WRONG_KEYS } from "./choice.ts";
import { routeFigure } from "./figure.ts";
import { type Content, type Html, html } from "./html.ts";
import { badge, facts, NOTHING, named, whole } from "./parts.ts";
import type { Sketch } from "./sketch.ts";
import { type Column, table } from "./table.ts";

export const NO_KEY = "without a key";
const UNFOLDED_WRONG_KEYS = 2;

/** A case that has a card. Its id is a number, so that no name ever reaches an address. */
export interface Card {
  id: string;
  view: CaseView;
  sketch?: Sketch;
}

export type Cards = ReadonlyMap<string, Card>;

export function cardsOf(
  cases: readonly CaseView[],
  wrong: readonly CaseView[],
  sketches: ReadonlyMap<string, Sketch>,
): Cards {
  const others = cases.filter(({ name, verdict }) => verdict !== "mismatch" && sketches.has(name));
  return new Map(
    [...wrong.slice(0, MOST_WRONG_KEYS), ...others].map((view, at) => [
      view.name,
      { id: `case-${at + 1}`, view, sketch: sketches.get(view.name) },
    ]),
  );
}

/** The name of a case, as a link if it has a card. */
export function caseLink(name: string, cards: Cards): Html {
  const card = cards.get(name);
  return card ? html`<a href="#${card.id}">${named(name)}</a>` : named(name);
}

function shapeOf({ subproblem, islands, edges }: CaseView): string | undefined {
  if (islands === undefined) return undefined;
  const size = counted(islands, "island");
  return subproblem === 2 ? `graph of ${size} and ${counted(edges ?? 0, "edge")}` : `line of ${size}`;
}

function finding(view: CaseView): Html {
  const { status, time, lowerBound, expected, verdict } = view;
  if (verdict !== "mismatch") {
    const bound = status !== "optimal" && html`, and none takes under <b>${whole(lowerBound)}</b>`;
    return html`A route takes <b>${whole(time)}</b>${bound}.`;
  }
  const key = html`The key says <b class="bad">${expected === -1 ? "no route exists" : whole(expected)}</b>`;
  if (beatsKey(view)) return html`${key}, but a route takes <b class="good">${whole(time)}</b>.`;
  if (status === "impossible") return html`${key}, but <b class="good">no route exists</b>.`;
  return html`${key}, but no route takes under <b class="good">${whole(lowerBound)}</b>.`;
}

function card({ id, view, sketch }: Card, isOpen: boolean): Html {
  const { name, status, time, method, proof, route } = view;
  // The sketch of any other route would be false evidence.
  const drawing =
    sketch?.minutes === time
      ? routeFigure(sketch)
      : time !== null && html`<p class="quiet">The route could not be drawn.</p>`;
  return html`<details class="card case" id="${id}"${isOpen && " open"}>
    <summary><h3>${named(name)}</h3><span class="finding">${finding(view)}</span>${badge(status)}</summary>
    ${drawing}
    ${facts([
      ["Instance", shapeOf(view)],
      ["Found by", time !== null && method],
      ["Proof", proof],
      ["Route file", route && html`<code>${route}</code>`],
    ])}
    </details>`;
}

export function wrongKeysSection(wrong: number, cards: Cards): Content {
  const shown = [...cards.values()].filter(({ view }) => view.verdict === "mismatch");
  return [
    shown.map((each, at) => card(each, at < UNFOLDED_WRONG_KEYS)),
    wrong > shown.length &&
      html`<p>These are the first ${shown.length}. <a href="#cases" data-tag="mismatch">See all ${grouped(wrong)} among the cases.</a></p>`,
  ];
}

export function routesSection(cards: readonly Card[]): Content {
  return cards.map((each, at) => card(each, at === 0));
}

function notesOf({ error, reason, warnings }: CaseView): string {
  return [error, reason && `the key is ${reason}`, ...warnings].filter(Boolean).join("; ");
}

function numberColumn(title: string, key: (view: CaseView) => number | null | undefined): Column<CaseView> {
  return { title, kind: "number", key, cell: (view) => whole(key(view)) };
}

/** Wrong keys, then whatever else needs a look, then the rest. */
function priority({ status, verdict }: CaseView): number {
  if (verdict === "mismatch") return 0;
  return (status === "optimal" || status === "impossible") && verdict !== "unreadable" ? 2 : 1;
}

export function casesTable(cases: readonly CaseView[], cards: Cards): Html {
  return table({
    id: "case-table",
    noun: "case",
    rows: cases,
    priority,
    tags: ({ status, verdict }) => [status, verdict ?? NO_KEY],
    columns: [
      { title: "Case", kind: "name", cell: ({ name }) => caseLink(name, cards) },
      { title: "Status", kind: "state", cell: ({ status }) => badge(status) },
      { title: "Verdict", kind: "state", cell: ({ verdict }) => badge(verdict) },
      numberColumn("Time", ({ time }) => time),
      {
        title: "Key",
        kind: "number",
        key: ({ expected }) => (typeof expected === "string" ? Number(expected) : expected),
        cell: ({ expected }) => whole(expected),
      },
      numberColumn("Lower bound", ({ lowerBound }) => lowerBound),
      {
        title: "Shape",
        kind: "state",
        cell: ({ subproblem }) => (subproblem ? ["line", "graph"][subproblem - 1] : NOTHING),
      },
      numberColumn("Islands", ({ islands }) => islands),
      {
        title: "Seconds",
        kind: "number",
        key: ({ seconds }) => seconds,
        cell: ({ seconds }) => seconds?.toFixed(3) ?? NOTHING,
      },
      { title: "Notes", kind: "notes", cell: notesOf },
    ],
  });
}
