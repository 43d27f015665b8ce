/**
 * Settles a poor start on a graph of any size: A* over the literal rules, from the start until the tank is safe.
 * The least bound in its queue holds for every route, and a safe opening is finished along a shortest walk.
 */
import type { Graph } from "../../../problem/instance.ts";
import { EFFICIENCY, type Mode, RouteBuilder, STANDARD, SWIM } from "../../../problem/route.ts";
import { type Stop, within } from "../../stop.ts";
import { type Adjacency, buildAdjacency } from "../adjacency.ts";
import type { Best } from "../best.ts";
import { planAlong } from "../line-plan.ts";
import { MoveMix, type Stock, stockOf } from "../move-mix.ts";
import { WalkSearch } from "../walk/search.ts";
import { Heap } from "./heap.ts";
import { MovesAfter } from "./moves-after.ts";
import { deadEnds, dispensable, type Position, remainderOf } from "./remainder.ts";

/** An opening, by its last leg. That goes to the `choice`-th richest neighbour, and the next is queued when it is taken. */
interface Opening {
  readonly before: Opening | null;
  readonly mode: Mode;
  readonly choice: number;
  readonly island: number;
  readonly minutes: number;
  readonly moves: number;
  /** No route that starts so takes fewer minutes. Until `position` is worked out, it also covers the later choices. */
  bound: number;
  position?: Position;
  movesLeft: number;
  /** The deliveries so far, as far as they are known. */
  progress: number;
}

/** Each takes up to a few kilobytes. */
const MOST_OPENINGS = 100_000;
const TURN_OPENINGS = 2000;
/** An opening is first finished once it has fuel for this many moves, or twice as many deliveries. Each failure doubles it. */
const [FIRST_HORIZON, LAST_HORIZON] = [4, 64];
/** Steps for each island and edge, for the rest's walk and for its fuel plan. */
const FINISH_STEPS = 400;

export class OpeningSearch {
  private readonly queue = new Heap<Opening>((a, b) => a.bound - b.bound || b.progress - a.progress);
  private readonly seen = new Map<string, { tank: number; minutes: number }>();
  private readonly richestFirst = new Map<number, Int32Array>();
  private readonly mix: MoveMix;
  private readonly stock: Stock;
  private readonly movesAfter: MovesAfter;
  private horizon = FIRST_HORIZON;

  constructor(
    private readonly graph: Graph,
    private readonly adjacency: Adjacency,
    private readonly walks: WalkSearch,
    private readonly best: Best,
  ) {
    this.mix = new MoveMix(graph);
    this.stock = stockOf(graph);
    this.movesAfter = new MovesAfter(walks.blocks, walks.bounds);
    this.queue.push({
      before: null,
      mode: STANDARD,
      choice: 0,
      island: 0,
      minutes: 0,
      moves: 0,
      movesLeft: 0,
      bound: 0,
      progress: 1,
    });
  }

  get spent(): boolean {
    return this.horizon > LAST_HORIZON || this.seen.size > MOST_OPENINGS || !this.queue.top;
  }

  /** Searches for one turn, which ends early with an attempt to finish an opening. */
  improve(stop: Stop): void {
    const { queue, best, graph } = this;
    for (let taken = 0, steps = 0; ; taken++, steps = 400 + this.movesAfter.steps) {
      this.movesAfter.steps = 0;
      const bound = Math.min(queue.top?.bound ?? Infinity, best.time);
      best.prove(bound, "a search of the first moves shows what the lack of fuel there must cost");
      if (stop(steps) || best.proven || this.spent || taken === TURN_OPENINGS) return;
      const opening = queue.pop();
      const { position, island, minutes } = opening;
      if (!position) {
        this.evaluate(opening);
        continue;
      }
      if (position.delivered.size === graph.fuel.length) {
        best.offer({ minutes, route: () => this.legsOf(opening).build() }, "opening-search");
        continue;
      }
      this.follow(opening, SWIM, 0);
      if (island !== position.boat) continue;
      if (position.tank >= graph.standardFuel) this.follow(opening, STANDARD, 0);
      if (position.tank > 0) this.follow(opening, EFFICIENCY, 0);
      const isSafe = position.tank >= this.horizon * graph.standardFuel || position.delivered.size > 2 * this.horizon;
      if (!isSafe || !opening.before) continue;
      this.horizon *= 2;
      this.finish(opening, position, stop);
      return;
    }
  }

  private follow(before: Opening, mode: Mode, choice: number): void {
    const { fuel, standardMinutes, efficiencyMinutes, swimMinutes } = this.graph;
    const { offsets, neighbours } = this.adjacency;
    let choices = this.richestFirst.get(before.island);
    if (!choices) {
      choices = neighbours.slice(offsets[before.island], offsets[before.island + 1]).sort((a, b) => fuel[b] - fuel[a]);
      this.richestFirst.set(before.island, choices);
      this.movesAfter.steps += 50 * choices.length;
    }
    if (choice === choices.length) return;
    const minutes = [standardMinutes, efficiencyMinutes, swimMinutes][mode];
    const movesLeft = before.movesLeft - (mode === SWIM ? 0 : 1);
    const back = mode === SWIM && before.island === before.position?.boat ? swimMinutes : 0;
    const least = before.minutes + minutes + back + movesLeft * Math.min(standardMinutes, efficiencyMinutes);
    this.queue.push({
      before,
      mode,
      choice,
      island: choices[choice],
      minutes: before.minutes + minutes,
      moves: before.moves + (mode === SWIM ? 0 : 1),
      movesLeft,
      bound: Math.max(before.bound, least),
      progress: before.progress,
    });
  }

  private evaluate(opening: Opening): void {
    const { graph } = this;
    const { before, mode, island, minutes } = opening;
    if (before) this.follow(before, mode, opening.choice + 1);
    const last = before?.position ?? {
      boat: 0,
      tank: graph.standardFuel,
      delivered: new Set<number>(),
      emptied: new Set<number>(),
    };
    const kept = mode === SWIM ? last.tank : mode === STANDARD ? last.tank - graph.standardFuel : 0;
    const tank = kept + (last.emptied.has(island) ? 0 : graph.fuel[island]);
    const boat = mode === SWIM ? last.boat : island;
    const [delivered, emptied] = [including(last.delivered, boat), including(last.emptied, island)];
    const key = [island, boat, Int32Array.from(delivered).sort(), Int32Array.from(emptied).sort()].join(" ");
    const other = this.seen.get(key);
    this.movesAfter.steps += 100 * emptied.size;
    if (other && other.tank >= tank && other.minutes <= minutes) return;
    this.seen.set(key, { tank, minutes });

    opening.position = { boat, tank, delivered, emptied };
    opening.progress = delivered.size;
    const stock = this.stock.clone();
    for (const taken of emptied) stock.add(graph.fuel[taken], -1);
    stock.add(tank);
    const waiting = graph.fuel.length - delivered.size;
    const moves = Math.max(waiting, this.walks.leastMoves - opening.moves, this.movesAfter.least(boat, delivered));
    opening.movesLeft = moves;
    const isAhead = emptied.size > delivered.size || island !== boat || moves === 0;
    const sailing = isAhead ? this.mix.leastMinutes(moves, stock) : this.mix.leastToFinish(moves, stock);
    opening.bound = Math.max(opening.bound, minutes + sailing + (island === boat ? 0 : graph.swimMinutes));
    if (opening.bound < this.best.time) this.queue.push(opening);
  }

  private legsOf(last: Opening): RouteBuilder {
    const openings = [];
    for (let opening = last; opening.before; opening = opening.before) openings.push(opening);
    const legs = new RouteBuilder();
    for (const { mode, island } of openings.reverse()) legs.add(mode, island);
    return legs;
  }

  /** A walk visits every island of its graph, so the delivered ones go. But round a ring they may be the shorter way. */
  private finish(opening: Opening, position: Position, outer: Stop): void {
    const { graph, adjacency, best } = this;
    const size = adjacency.islands + adjacency.neighbours.length / 2;
    let removed = -1;
    for (const remove of [dispensable, deadEnds]) {
      if (outer(30 * size) || best.time <= opening.bound) return;
      const gone = remove(adjacency, position);
      if (gone.size === removed) return;
      removed = gone.size;
      const { graph: rest, islands } = remainderOf(graph, position, gone);
      const walks = new WalkSearch(buildAdjacency(islands.length, rest.edges), this.horizon, outer);
      walks.improve(within(outer, FINISH_STEPS * size));
      const plan = outer(0) ? null : planAlong(rest, walks.walk, within(outer, FINISH_STEPS * size));
      if (!plan) continue;
      const route = () => {
        const legs = this.legsOf(opening);
        const { modes, islands: stops } = plan.route();
        for (let leg = 0; leg < modes.length; leg++) legs.add(modes[leg] as Mode, islands[stops[leg]]);
        return legs.build();
      };
      best.offer({ minutes: opening.minutes + plan.minutes, route }, "opening-search");
    }
  }
}

function including(islands: ReadonlySet<number>, island: number): ReadonlySet<number> {
  return islands.has(island) ? islands : new Set(islands).add(island);
}
