/** A table that is whole in the markup. The page's script adds sorting, filtering and pages. */
import { counted, grouped } from "../common/text.ts";
import { type Content, type Html, html } from "./html.ts";

export interface Column<Row> {
  title: string;
  cell: (row: Row) => Content;
  /** Sorts by this number, with null last, and not by the cell's text. */
  key?: (row: Row) => number | null | undefined;
  kind?: "name" | "number" | "state" | "notes";
}

export interface Table<Row> {
  id: string;
  /** What a row is, such as `case`. */
  noun: string;
  /** The rows arrive sorted by the first. */
  columns: Column<Row>[];
  rows: readonly Row[];
  /** What a row can be filtered by, besides its text. */
  tags?: (row: Row) => string[];
  /** In a table too long to hold every row, the lowest values are kept. */
  priority?: (row: Row) => number;
}

/** About 10 MB of markup. A suite may have fifty times more rows, which no browser would open. */
export const MOST_ROWS = 20_000;
/** So few rows are taken in at a glance. */
const MOST_ROWS_UNFILTERED = 3;

function keptRows<Row>({ rows, priority = () => 0 }: Table<Row>): readonly Row[] {
  if (rows.length <= MOST_ROWS) return rows;
  const kept = new Set(rows.toSorted((a, b) => priority(a) - priority(b)).slice(0, MOST_ROWS));
  return rows.filter((row) => kept.has(row));
}

function cell<Row>({ cell: content, key, kind }: Column<Row>, row: Row): Html {
  const attributes = [kind && html` class="${kind}"`, key && html` data-key="${key(row)}"`];
  return kind === "name"
    ? html`<th scope="row"${attributes}>${content(row)}</th>`
    : html`<td${attributes}>${content(row)}</td>`;
}

function filters<Row>({ noun, rows, tags = () => [] }: Table<Row>): Html {
  const counts = new Map<string, number>();
  for (const tag of rows.flatMap(tags)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  const options = [...counts.keys()]
    .sort()
    .map((tag) => html`<option value="${tag}">${tag} (${grouped(counts.get(tag) ?? 0)})</option>`);
  return html`<div class="controls">
    <input type="search" aria-label="Search the ${noun}s" placeholder="Search the ${noun}s" autocomplete="off">
    ${counts.size > 0 && html`<select aria-label="Show only" autocomplete="off"><option value="">All ${noun}s</option>${options}</select>`}
    </div>`;
}

export function table<Row>(spec: Table<Row>): Html {
  const { id, noun, columns, tags } = spec;
  const rows = keptRows(spec);
  const head = columns.map(
    ({ title, kind }, at) =>
      html`<th scope="col" class="${kind}"${at === 0 && html` aria-sort="ascending"`}><button type="button">${title}</button></th>`,
  );
  const body = rows.map(
    (row) => html`<tr${tags && html` data-tags="${tags(row).join()}"`}>${columns.map((each) => cell(each, row))}</tr>`,
  );
  const cut = rows.length < spec.rows.length;
  return html`<div class="table" id="${id}">
    ${cut && html`<p class="quiet">The table holds ${grouped(rows.length)} of the ${counted(spec.rows.length, noun)}. The JSON output has them all.</p>`}
    ${rows.length > MOST_ROWS_UNFILTERED && filters(spec)}
    <div class="scroll" role="group" aria-label="Table of ${noun}s" tabindex="0">
    <table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>
    </div>
    <div class="pager">
    <span role="status"></span>
    <button type="button" value="-1">Previous</button><button type="button" value="1">Next</button>
    </div>
    </div>`;
}
