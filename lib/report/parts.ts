/** Small pieces that several sections show alike. */
import { grouped } from "../common/text.ts";
import type { CaseStatus } from "../grading/case.ts";
import type { OutputVerdict } from "../grading/standing.ts";
import type { Claim, KeyVerdict } from "../grading/verdict.ts";
import { type Content, type Html, html } from "./html.ts";

export type State = CaseStatus | KeyVerdict | OutputVerdict;
export type Tone = "good" | "bad" | "open" | "plain";

export const TONES: Record<State, Tone> = {
  optimal: "good",
  impossible: "good",
  bounded: "open",
  unknown: "open",
  invalid: "bad",
  pending: "plain",
  failed: "bad",
  match: "good",
  mismatch: "bad",
  undecided: "open",
  unreadable: "bad",
  accepted: "good",
  wrong: "bad",
  missing: "plain",
};

export const NOTHING = "–";
const MOST_DIGITS = 24;

/** The word always stands beside its colour. */
export function badge(state: State | null | undefined): Content {
  return state ? html`<span class="badge ${TONES[state]}">${state}</span>` : NOTHING;
}

/** A time, a count or a claim. A claim may have thousands of digits. */
export function whole(value: Claim | undefined): string {
  if (typeof value === "number") return grouped(value);
  if (!value) return NOTHING;
  return value.length > MOST_DIGITS ? `${value.slice(0, MOST_DIGITS)}…` : value;
}

/** A user's name, isolated so that a right-to-left one cannot reorder the figures beside it. */
export function named(name: string): Html {
  return html`<bdi>${name}</bdi>`;
}

export function change(before: Content, after: Content): Html {
  return html`<span class="change"><span class="before">${before}</span> → ${after}</span>`;
}

export function facts(entries: [term: string, value: Content][]): Html {
  const known = entries.filter(([, value]) => value !== undefined && value !== false);
  return html`<dl class="facts">${known.map(([term, value]) => html`<div><dt>${term}</dt><dd>${value}</dd></div>`)}</dl>`;
}

/** The first `most` items of a list that has no bound, and a count of the rest. */
export function someOf<Item>(items: readonly Item[], most: number, show: (item: Item) => Content): Html {
  const rest = items.length - most;
  const shown = items.slice(0, most).map((item) => html`<li>${show(item)}</li>`);
  return html`<ul>${shown}${rest > 0 && html`<li class="quiet">and ${grouped(rest)} more</li>`}</ul>`;
}

/** A coordinate, to two decimals. */
export const short = (value: number) => Math.round(value * 100) / 100;

/** Parts of a whole, side by side. It repeats figures that stand beside it, so screen readers pass it over. */
export function bar(parts: [className: string, size: number][], whole: number): Html {
  let start = 0;
  const shown = parts.filter(([, size]) => size > 0);
  // One case in ten thousand must still show.
  const sizes = shown.map(([, size]) => Math.max(size / whole, 0.008));
  const scale =
    100 /
    Math.max(
      1,
      sizes.reduce((sum, size) => sum + size, 0),
    );
  const boxes = shown.map(([className], at) => {
    const width = sizes[at] * scale;
    start += width;
    return html`<rect class="${className}" x="${short(start - width)}%" width="${short(width)}%" height="100%"/>`;
  });
  return html`<svg class="bar" aria-hidden="true">${boxes}</svg>`;
}
