/** A route in full: its picture, where its minutes go, and its first legs in words. */

import { counted, grouped } from "../common/text.ts";
import { MODE_NAMES } from "../problem/route.ts";
import { type Html, html } from "./html.ts";
import { islandMap } from "./map.ts";
import { minutesByMode, type Sketch, total } from "./sketch.ts";
import { movesTimeline, slicesTimeline } from "./timeline.ts";

/** A longer list of legs starts folded. */
const MOST_UNFOLDED_ROWS = 10;
/** Legs with more digits than this, in the island and the tank together, take a row each. */
const MOST_PAIRED_DIGITS = 4;

function modesTable({ movesByMode, rules }: Sketch): Html {
  const rows = minutesByMode(rules).map(
    (minutes, mode) => html`<tr>
      <th scope="row"><svg class="sample" aria-hidden="true"><path class="move ${MODE_NAMES[mode]}" d="M0 5h26"/></svg>${MODE_NAMES[mode]}</th>
      <td class="quiet">${grouped(movesByMode[mode])} ×&nbsp;${grouped(minutes)}</td>
      <td><b>${grouped(movesByMode[mode] * minutes)}</b></td>
      </tr>`,
  );
  return html`<div class="scroll bare"><table class="modes">
    <thead><tr><th scope="col">Mode</th><th scope="col">Moves × each</th><th scope="col">Minutes</th></tr></thead>
    <tbody>${rows}</tbody>
    </table></div>`;
}

function legsList({ firstLegs, firstTank, legs, rules }: Sketch): Html {
  const items = firstLegs.map(
    ({ mode, island, tank }) =>
      html`<li><b class="${MODE_NAMES[mode]}">${MODE_NAMES[mode]} ${island + 1}</b> <span class="quiet">(${grouped(tank)})</span></li>`,
  );
  const columns = firstLegs.every(({ island, tank }) => `${island + 1}${tank}`.length <= MOST_PAIRED_DIGITS) ? 2 : 1;
  const shown = items.length < legs ? `First ${items.length} of ${counted(legs, "leg")}` : counted(legs, "leg");
  return html`<details${items.length <= columns * MOST_UNFOLDED_ROWS && " open"}>
    <summary>${shown} <span class="quiet">(tank after each)</span></summary>
    <ol class="legs${columns === 2 && " paired"}">${items}</ol>
    </details>
    <p class="quiet">The tank starts at&nbsp;${grouped(firstTank)}. A standard move burns&nbsp;${grouped(rules.standardFuel)}.</p>`;
}

function drawing(sketch: Sketch): [picture: Html, caption: string] {
  const { picture, isLine, minutes } = sketch;
  const axis = minutes > 0 ? "time" : "moves made";
  switch (picture.kind) {
    case "map":
      return [islandMap(picture), "The moves in order, from island 1. Under each island's number is its fuel."];
    case "moves":
      return [movesTimeline(sketch, picture.moves), `The courier's island against ${axis}, and the tank below it.`];
    case "slices":
      return [
        slicesTimeline(sketch, picture.slices),
        `${counted(total(sketch.movesByMode), "move")} in ${picture.slices.length} equal slices: the range of ` +
          `${isLine ? "the courier's island" : "the number of islands delivered"} and of the tank, and each mode's share.`,
      ];
  }
}

export function routeFigure(sketch: Sketch): Html {
  if (sketch.legs === 0) return html`<p>The mail is delivered without a move.</p>`;
  const [picture, caption] = drawing(sketch);
  return html`<div class="route">
    <figure>${picture}<figcaption>${caption}</figcaption></figure>
    <div>${modesTable(sketch)}${legsList(sketch)}</div>
    </div>`;
}
