/** The report as one HTML file, whose policy lets it run its own script and style and load nothing. */
import { createHash } from "node:crypto";
import { grouped } from "../common/text.ts";
import { type CaseView, totalsOf } from "../grading/case.ts";
import type { Scoreboard } from "../grading/score.ts";
import { compareNames } from "../suite/naming.ts";
import { cardsOf, casesTable, routesSection, wrongKeysSection } from "./cases.ts";
import { wrongKeys } from "./choice.ts";
import { type Content, Html, html } from "./html.ts";
import { named, someOf } from "./parts.ts";
import { type ReportedRun, runSection } from "./run.ts";
import { scoreboardSection } from "./scores.ts";
import { SCRIPT } from "./script.ts";
import type { Sketch } from "./sketch.ts";
import { STYLE } from "./style.ts";
import { totalsTiles } from "./totals.ts";

export interface ReportInput {
  suite: string;
  /** An ISO 8601 time. */
  createdAt: string;
  cases: readonly CaseView[];
  /** By case name, for the cases of `casesToDraw`. A case without one is shown without a drawing. */
  sketches: ReadonlyMap<string, Sketch>;
  warnings: readonly string[];
  scoreboard?: Scoreboard;
  run?: ReportedRun;
}

interface Section {
  id: string;
  title: string;
  /** A section that counts 0 is left out. */
  count?: number;
  body: () => Content;
}

const MOST_WARNINGS = 100;

function sectionsOf({ cases: unsorted, sketches, warnings, scoreboard, run }: ReportInput): Section[] {
  const cases = unsorted.toSorted((a, b) => compareNames(a.name, b.name));
  const wrong = wrongKeys(cases);
  const cards = cardsOf(cases, wrong, sketches);
  const routes = [...cards.values()].filter(({ view }) => view.verdict !== "mismatch");
  const sections: (Section | undefined)[] = [
    { id: "wrong-keys", title: "Wrong keys", count: wrong.length, body: () => wrongKeysSection(wrong.length, cards) },
    run && { id: "run", title: "Regrade", body: () => runSection(run, cards) },
    scoreboard && {
      id: "scoreboard",
      title: "Scoreboard",
      count: scoreboard.contestants.length,
      body: () => scoreboardSection(scoreboard, cards),
    },
    { id: "cases", title: "Cases", count: cases.length, body: () => casesTable(cases, cards) },
    { id: "routes", title: "Routes", count: routes.length, body: () => routesSection(routes) },
    {
      id: "warnings",
      title: "Warnings",
      count: warnings.length,
      body: () => html`<div class="card warnings">${someOf(warnings, MOST_WARNINGS, (warning) => warning)}</div>`,
    },
  ];
  return sections.filter((section): section is Section => section !== undefined && section.count !== 0);
}

function policy(): string {
  const only = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  return `default-src 'none'; script-src ${only(SCRIPT)}; style-src ${only(STYLE)}; base-uri 'none'; form-action 'none'`;
}

/**
 * @example
 * const page = renderReport({ suite, createdAt: new Date().toISOString(), cases, sketches, warnings: [] });
 */
export function renderReport(input: ReportInput): string {
  const { suite, createdAt, cases } = input;
  const sections = sectionsOf(input);
  const links = sections.map(
    ({ id, title, count }) =>
      html`<a href="#${id}">${title}${count !== undefined && html` <span class="quiet">${grouped(count)}</span>`}</a>`,
  );
  const bodies = sections.map(({ id, title, body }) => html`<section id="${id}"><h2>${title}</h2>${body()}</section>`);
  const page = html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${new Html(policy())}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${suite} · Electric Mail</title>
    <style>${new Html(STYLE)}</style>
    <script>${new Html(SCRIPT)}</script>
    </head>
    <body>
    <header>
    <h1>${named(suite)}</h1>
    <p class="quiet">Electric Mail report · <time datetime="${createdAt}">${createdAt.replace(/T(\d\d:\d\d).*Z$/, " $1 UTC")}</time></p>
    </header>
    <nav aria-label="Sections"><div>${links}</div></nav>
    <main>${cases.length > 0 ? totalsTiles(totalsOf(cases)) : html`<p>The suite has no cases.</p>`}${bodies}</main>
    </body>
    </html>`;
  return `${page.markup}\n`;
}
