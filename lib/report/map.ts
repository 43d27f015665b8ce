/** A small graph with its route: islands, edges, and a numbered arrow for each move. */

import { counted } from "../common/text.ts";
import { MODE_NAMES } from "../problem/route.ts";
import { type Html, html } from "./html.ts";
import { short } from "./parts.ts";
import { distance, type Point, placeIslands } from "./placement.ts";
import type { Picture, Step } from "./sketch.ts";

type MapPicture = Extract<Picture, { kind: "map" }>;

/** In pixels. */
const EDGE = 104;
const ISLAND = 20;
const LABEL = 10;
const LANE = 24;
/** A wider map takes a row of its own and scrolls, since shrinking it to fit would leave its numbers unreadable. */
const MOST_SHRINKING_WIDTH = 560;
/** Where on its arrow a move's number may stand, the best first. */
const LABEL_PLACES = [0.5, 0.42, 0.58, 0.35, 0.65, 0.28, 0.72];

interface Arrow {
  move: Step;
  /** The point at a share of the way, on a parabola from one island's centre to the other's. */
  at: (share: number) => Point;
}

const pair = ({ x, y }: Point) => `${short(x)} ${short(y)}`;

/** Dense graphs are drawn larger, so that the nearest islands still have room for an arrow between them. */
function islandCentres({ fuel, edges }: MapPicture): Point[] {
  const points = placeIslands(fuel.length, edges);
  const nearest = Math.min(...points.flatMap((a, at) => points.slice(0, at).map((b) => distance(a, b))));
  const scale = Math.min(2 * EDGE, Math.max(EDGE, (4.4 * ISLAND) / nearest));
  return points.map(({ x, y }) => ({ x: x * scale, y: y * scale }));
}

/** The moves along one edge fan out side by side. */
function arrowsOf(moves: readonly Step[], centres: Point[]): Arrow[] {
  const ends = moves.map(({ island }, at) => [moves[at - 1]?.island ?? 0, island]);
  const edges = ends.map((both) => String(both.toSorted((a, b) => a - b)));
  return moves.map((move, number) => {
    const [from, to] = ends[number];
    const [a, b] = [centres[from], centres[to]];
    const sharing = edges.flatMap((edge, at) => (edge === edges[number] ? [at] : []));
    const lane = sharing.indexOf(number) - (sharing.length - 1) / 2;
    const bulge = (Math.sign(to - from) * lane * LANE) / distance(a, b);
    const at = (share: number) => {
      const aside = 4 * share * (1 - share) * bulge;
      return {
        x: a.x + share * (b.x - a.x) - aside * (b.y - a.y),
        y: a.y + share * (b.y - a.y) + aside * (b.x - a.x),
      };
    };
    return { move, at };
  });
}

/** The arrow stops short of both islands, and its head points along its last stretch. */
function arrowMarkup({ move, at }: Arrow): Html {
  const clearOf = (gap: number) => {
    let share = 0;
    while (share < 0.45 && distance(at(share), at(0)) < gap) share += 0.005;
    return share;
  };
  const [first, last] = [clearOf(ISLAND + 1), 1 - clearOf(ISLAND + 10)];
  const [start, middle, neck, tip] = [first, (first + last) / 2, last, 1 - clearOf(ISLAND + 2)].map(at);
  const control = { x: 2 * middle.x - (start.x + neck.x) / 2, y: 2 * middle.y - (start.y + neck.y) / 2 };
  const wing = (side: number) => ({ x: neck.x - side * (tip.y - neck.y), y: neck.y + side * (tip.x - neck.x) });
  const mode = MODE_NAMES[move.mode];
  return html`<path class="move ${mode}" d="M${pair(start)}Q${pair(control)} ${pair(neck)}"/>
    <path class="head ${mode}" d="M${pair(tip)}L${pair(wing(0.55))}L${pair(wing(-0.55))}Z"/>`;
}

/** Each number takes the first place on its arrow that is clear of the islands and of earlier numbers, or the clearest. */
function labelPlaces(arrows: Arrow[], centres: Point[]): Point[] {
  const places: Point[] = [];
  const room = (point: Point) =>
    Math.min(
      1,
      ...centres.map((centre) => distance(point, centre) - ISLAND - LABEL),
      ...places.map((other) => distance(point, other) - 2 * LABEL),
    );
  for (const { at } of arrows)
    places.push(LABEL_PLACES.map(at).reduce((best, each) => (room(each) > room(best) ? each : best)));
  return places;
}

export function islandMap(picture: MapPicture): Html {
  const { fuel, edges, moves } = picture;
  const centres = islandCentres(picture);
  const arrows = arrowsOf(moves, centres);
  const places = labelPlaces(arrows, centres);

  const drawn = [...centres, ...arrows.map(({ at }) => at(0.5))];
  const margin = ISLAND + 6;
  const [[left, width], [top, height]] = (["x", "y"] as const).map((axis) => {
    const values = drawn.map((point) => point[axis]);
    const least = Math.floor(Math.min(...values)) - margin;
    return [least, Math.ceil(Math.max(...values)) + margin - least];
  });

  const travelled = new Set(moves.map(({ island }, at) => String([moves[at - 1]?.island ?? 0, island])));
  const unused = edges
    .filter(([a, b]) => !travelled.has(String([a, b])) && !travelled.has(String([b, a])))
    .map(([a, b]) => `M${pair(centres[a])}L${pair(centres[b])}`);
  const islands = centres.map(
    (centre, island) => html`<g class="island${island === 0 && " first"}" transform="translate(${pair(centre)})">
      <circle r="${ISLAND}"/><text y="-5">${island + 1}</text>
      <text class="fuel" y="9">${fuel[island] < 100_000 ? fuel[island] : fuel[island].toExponential(0)}</text></g>`,
  );
  const labels = places.map(
    (place, at) => html`<g class="label ${MODE_NAMES[moves[at].mode]}" transform="translate(${pair(place)})">
      <circle r="${LABEL}"/><text>${at + 1}</text></g>`,
  );
  const scrolls = width > MOST_SHRINKING_WIDTH;
  return html`<div class="map${scrolls && " wide"}" role="img"${scrolls && html` tabindex="0"`}
    aria-label="Map of ${counted(fuel.length, "island")} with ${counted(moves.length, "numbered move")}">
    <svg viewBox="${left} ${top} ${width} ${height}" width="${Math.round(width * (scrolls ? 0.95 : 1.2))}">
    <path class="edge" d="${unused}"/>${arrows.map(arrowMarkup)}${islands}${labels}
    </svg></div>`;
}
