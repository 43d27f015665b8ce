/**
 * A route against time, as panels one above the other. Horizontal positions are percentages and text is placed apart
 * from the stretched curves, so a panel fills any width while its labels keep their size.
 */

import { grouped } from "../common/text.ts";
import { MODE_NAMES } from "../problem/route.ts";
import { type Content, type Html, html } from "./html.ts";
import { short } from "./parts.ts";
import { type Range, type Sketch, type Slice, type Step, total } from "./sketch.ts";

type Scale = (value: number) => number;

const HEIGHTS = { place: 170, tank: 78, share: 22 };
/** More dots than this would merge into a line. */
const MOST_DOTS = 40;
const compact = (value: number) =>
  value < 10_000 ? grouped(value) : value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });

/** At most `most` whole multiples of 1, 2 or 5 times a power of ten, between `low` and `high`. */
export function ticks([low, high]: Range, most: number): number[] {
  for (let power = 1; ; power *= 10) {
    for (const step of [power, 2 * power, 5 * power]) {
      const first = Math.ceil(low / step);
      const length = Math.floor(high / step) - first + 1;
      if (length <= most) return Array.from({ length }, (_, at) => (first + at) * step);
    }
  }
}

function scaleTo([low, high]: Range): Scale {
  return (value) => (100 * (value - low)) / (high - low || 1);
}

function stretched(paths: Content): Html {
  return html`<svg viewBox="0 0 100 100" preserveAspectRatio="none">${paths}</svg>`;
}

function panel(title: string, height: number, range: Range, draw: (y: Scale) => Content): Html {
  const rising = scaleTo(range);
  const y: Scale = (value) => short(100 - rising(value));
  const grid = ticks(range, Math.round(height / 22)).map(
    (tick) => html`<line class="grid" x2="100%" y1="${y(tick)}%" y2="${y(tick)}%"/>
      <text class="left" x="-8" y="${y(tick)}%">${compact(tick)}</text>`,
  );
  return html`<p>${title}</p><svg height="${height}">${grid}${draw(y)}</svg>`;
}

function timeline({ minutes, movesByMode }: Sketch, panels: Content): Html {
  const length = minutes || total(movesByMode);
  const x = scaleTo([0, length]);
  const labels = ticks([0, length], 6).map(
    (tick) => html`<line class="axis" x1="${short(x(tick))}%" x2="${short(x(tick))}%" y2="4"/>
      <text x="${short(x(tick))}%" y="13">${compact(tick)}</text>`,
  );
  return html`<div class="timeline" role="img" aria-label="Chart of a route of ${grouped(minutes)} minutes">
    ${panels}<svg height="36">${labels}<text x="50%" y="30">${minutes > 0 ? "minutes" : "moves"}</text></svg>
    </div>`;
}

/** Every move of a short route on a line. */
export function movesTimeline(sketch: Sketch, moves: readonly Step[]): Html {
  const steps = [{ island: 0, tank: sketch.firstTank, minutes: 0 }, ...moves];
  const x = (at: number) => short(100 * (sketch.minutes > 0 ? steps[at].minutes / sketch.minutes : at / moves.length));
  const dots = (y: (step: (typeof steps)[number]) => number) =>
    moves.length <= MOST_DOTS &&
    steps.map((step, at) => html`<circle class="stop" cx="${x(at)}%" cy="${y(step)}%" r="2.75"/>`);

  const places = panel("Island", HEIGHTS.place, [1, sketch.islands], (y) => {
    const point = (at: number) => `${x(at)} ${y(steps[at].island + 1)}`;
    const paths = MODE_NAMES.map((name, mode) => {
      const strokes = moves.map((move, at) => {
        if (move.mode !== mode) return "";
        return `${moves[at - 1]?.mode === mode ? "" : `M${point(at)}`}L${point(at + 1)}`;
      });
      return html`<path class="move ${name}" d="${strokes}"/>`;
    });
    return [stretched(paths), dots(({ island }) => y(island + 1))];
  });

  const tanks = panel("Tank", HEIGHTS.tank, [0, Math.max(...steps.map(({ tank }) => tank))], (y) => {
    // Fuel is spent on leaving and collected on arriving, so during a move the tank holds what is left between them.
    const levels = moves.map(({ mode, tank }, at) => {
      const during = [steps[at].tank - sketch.rules.standardFuel, 0, steps[at].tank][mode];
      return `V${y(during)}H${x(at + 1)}V${y(tank)}`;
    });
    const outline = html`<path class="tank" d="M0 100V${y(sketch.firstTank)}${levels}V100"/>`;
    return [stretched(outline), dots(({ tank }) => y(tank))];
  });
  return timeline(sketch, [places, tanks]);
}

/** A long route, by the ranges of its slices. */
export function slicesTimeline(sketch: Sketch, slices: readonly Slice[]): Html {
  const x = (at: number) => short((100 * at) / slices.length);
  const middles = [0, ...slices.map((_, at) => x(at + 0.5)), 100];
  const padded = [slices[0], ...slices, slices[slices.length - 1]];
  /** The area between two values of each slice. */
  const band = (className: string, low: (slice: Slice) => number, high: (slice: Slice) => number) => {
    const [forth, back] = [high, low].map((y) => padded.map((slice, at) => `${middles[at]} ${y(slice)}`));
    return html`<path class="${className}" d="M${[...forth, ...back.reverse()].join(" ")}Z"/>`;
  };
  const ranges = (field: "place" | "tank", y: Scale, first = 0) =>
    stretched(
      band(
        `range ${field}`,
        (slice) => y(slice[field][0] + first),
        (slice) => y(slice[field][1] + first),
      ),
    );
  const shareBelow = (mode: number) => (slice: Slice) =>
    short(100 - (100 * total(slice.byMode.slice(0, mode))) / total(slice.byMode));
  const shares = MODE_NAMES.map((name, mode) => band(`share ${name}`, shareBelow(mode), shareBelow(mode + 1)));
  const fullest = Math.max(...slices.map(({ tank }) => tank[1]));

  return timeline(sketch, [
    panel(sketch.isLine ? "Island" : "Islands delivered", HEIGHTS.place, [1, sketch.islands], (y) =>
      ranges("place", y, sketch.isLine ? 1 : 0),
    ),
    panel("Tank", HEIGHTS.tank, [0, fullest], (y) => ranges("tank", y)),
    html`<p>Modes</p><svg height="${HEIGHTS.share}">${stretched(shares)}</svg>`,
  ]);
}
