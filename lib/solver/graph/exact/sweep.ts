/**
 * One sweep of the exact search: layer by layer, it expands the most promising states and sets the rest aside.
 * Every route quicker than the ceiling is either matched by one that it finds, or passes a state that it set aside.
 *
 * Swims are added in hindsight (see `Itinerary`), and only when the tank is short. Any swim is a union of simple
 * cycles and of edges crossed there and back, so those are the pieces, each joined to the reach.
 */
import type { Graph } from "../../../problem/instance.ts";
import { EFFICIENCY, type Mode, STANDARD, SWIM } from "../../../problem/route.ts";
import type { Stop } from "../../stop.ts";
import type { Adjacency } from "../adjacency.ts";
import type { Itinerary } from "../itinerary.ts";
import { MoveMix, Stock } from "../move-mix.ts";
import type { Cycles } from "./cycles.ts";
import { type Action, CIRCLE, History } from "./history.ts";
import { Layer, State } from "./layer.ts";
import type { MovesLeft } from "./moves-left.ts";
import { first, has, highBit, lowBit, type NeighbourSets, size } from "./sets.ts";

/** With these, two layers take 340 MB and the history 240 MB. States beyond them are set aside. */
const MOST_STATES = 2 ** 21 - 1;
const MOST_HISTORY = 20_000_000;

/** What the sweeps over one graph share. */
export interface Tables {
  readonly adjacency: Adjacency;
  readonly near: NeighbourSets;
  readonly movesLeft: MovesLeft;
  readonly cycles: Cycles;
}

export class Sweep {
  /** The quickest route found, under the times of `graph` given to `run`. */
  private finish = 0;
  private ceiling = Infinity;
  /** The least bound of what was set aside. */
  private aside = Infinity;
  private steps = 0;
  private piecesLeft = 0;
  private layer: Layer;
  private nextLayer: Layer;
  private readonly history = new History();
  private readonly mix: MoveMix;
  /** The state being expanded, with the fuel in its depots, and its successor, with all the fuel left to it. */
  private readonly from = new State();
  private readonly depots: Stock;
  private readonly to = new State();
  private readonly stock: Stock;

  constructor(
    private readonly graph: Graph,
    private readonly tables: Tables,
  ) {
    this.layer = new Layer(2 * graph.swimMinutes);
    this.nextLayer = new Layer(2 * graph.swimMinutes);
    this.mix = new MoveMix(graph);
    this.depots = new Stock(graph.standardFuel);
    this.stock = new Stock(graph.standardFuel);
  }

  /** Expands up to `width` states a layer, and returns a lower bound on every route, which is at most `ceiling`. */
  run(width: number, ceiling: number, leastMoves: number, stop: Stop): number {
    this.ceiling = ceiling;
    this.aside = Infinity;
    this.finish = 0;
    this.history.length = 1;
    this.layer.clear();
    this.nextLayer.clear();
    this.start(leastMoves);
    while (this.layer.count > 0) {
      for (let taken = 0; taken < width && this.layer.takeInto(this.from); taken++) {
        if (this.from.bound < this.ceiling) this.expand(width);
        if (stop(this.takeSteps())) {
          return Math.min(this.ceiling, this.aside, this.layer.leastBound(), this.nextLayer.leastBound());
        }
      }
      this.aside = Math.min(this.aside, this.layer.leastBound());
      this.layer.clear();
      [this.layer, this.nextLayer] = [this.nextLayer, this.layer];
    }
    return Math.min(this.ceiling, this.aside);
  }

  /** The quickest route of the last run, timed by the rules of `graph`. */
  itinerary(graph: Graph): Itinerary | null {
    const { adjacency, cycles } = this.tables;
    return this.finish > 0 ? this.history.itinerary(this.finish, graph, adjacency, cycles.found) : null;
  }

  private start(leastMoves: number): void {
    const { fuel } = this.graph;
    const state = new State();
    for (let island = 1; island < fuel.length; island++) {
      state.waitingLow |= lowBit(island);
      state.waitingHigh |= highBit(island);
      if (fuel[island] === 0) continue;
      state.depotsLow |= lowBit(island);
      state.depotsHigh |= highBit(island);
    }
    state.reachLow = lowBit(0);
    state.tank = fuel[0];
    state.movesLeft = this.tables.movesLeft.least(0, state.waitingLow, state.waitingHigh, leastMoves);
    this.layer.add(state, 0);
  }

  private takeSteps(): number {
    const { layer, nextLayer } = this;
    const { movesLeft } = this.tables;
    const steps = this.steps + layer.steps + nextLayer.steps + movesLeft.steps;
    this.steps = layer.steps = nextLayer.steps = movesLeft.steps = 0;
    return steps;
  }

  private expand(width: number): void {
    const { from, depots, stock } = this;
    const { fuel, standardFuel, standardMinutes, efficiencyMinutes } = this.graph;
    const { offsets, neighbours } = this.tables.adjacency;
    depots.fuel = depots.depots = depots.range = 0;
    for (let island = 1; island < fuel.length; island++) {
      if (has(from.depotsLow, from.depotsHigh, island)) depots.add(fuel[island]);
    }
    this.steps += 2 * fuel.length;
    const short = from.tank < standardFuel;
    const burnsPay = efficiencyMinutes < standardMinutes;
    for (let arc = offsets[from.boat]; arc < offsets[from.boat + 1]; arc++) {
      if (!short) this.sail(STANDARD, neighbours[arc]);
      if (from.tank > 0 && (short || burnsPay)) this.sail(EFFICIENCY, neighbours[arc]);
    }
    if (short || (burnsPay && from.tank === 0)) {
      stock.copy(depots);
      stock.add(from.tank);
      const sailing = from.minutes + this.mix.leastMinutes(from.movesLeft, stock);
      this.piecesLeft = Math.min(64 * width, 100_000);
      this.swim(0, 0, from.reachLow, from.reachHigh, 0, 0, from.history, sailing, 0);
    }
  }

  private sail(mode: Mode, island: number): void {
    const { from, to, graph } = this;
    const burns = mode === EFFICIENCY;
    to.boat = island;
    to.waitingLow = from.waitingLow & ~lowBit(island);
    to.waitingHigh = from.waitingHigh & ~highBit(island);
    to.reachLow = (burns ? 0 : from.reachLow) | lowBit(island);
    to.reachHigh = (burns ? 0 : from.reachHigh) | highBit(island);
    to.minutes = from.minutes + (burns ? graph.efficiencyMinutes : graph.standardMinutes);
    to.movesLeft = Math.max(0, from.movesLeft - 1);
    if ((to.waitingLow | to.waitingHigh) === 0) {
      if (to.minutes >= this.ceiling) return;
      this.ceiling = to.minutes;
      this.finish = this.history.add(from.history, mode, island);
      return;
    }
    this.collect(burns ? 0 : from.tank - graph.standardFuel, lowBit(island), highBit(island));
    if (!this.promising()) return;
    to.movesLeft = this.tables.movesLeft.least(island, to.waitingLow, to.waitingHigh, to.movesLeft);
    const delivers = has(from.waitingLow, from.waitingHigh, island);
    if (this.promising()) this.keep(delivers ? this.nextLayer : this.layer, from.history, mode, island);
  }

  /**
   * Tries each chain of pieces that ends at the first fuel. The reach is `old` and `tip`, which the last piece added;
   * `by` holds the neighbours of `old`. A piece that could join `old` belongs to a shorter chain, so it is left out.
   * The route takes at least `sailing` minutes and the `swum` minutes of this chain. It recurses once for each piece.
   */
  private swim(
    oldLow: number,
    oldHigh: number,
    tipLow: number,
    tipHigh: number,
    byLow: number,
    byHigh: number,
    history: number,
    sailing: number,
    swum: number,
  ): void {
    const { near, cycles } = this.tables;
    const { swimMinutes } = this.graph;
    if (sailing + swum + 2 * swimMinutes >= this.ceiling) return;
    if (this.piecesLeft-- <= 0) {
      this.aside = Math.min(this.aside, sailing + swum + 2 * swimMinutes);
      return;
    }
    const low = oldLow | tipLow;
    const high = oldHigh | tipHigh;
    let nearLow = byLow;
    let nearHigh = byHigh;
    for (let restLow = tipLow, restHigh = tipHigh; (restLow | restHigh) !== 0; this.steps += 3) {
      const island = first(restLow, restHigh);
      restLow &= ~lowBit(island);
      restHigh &= ~highBit(island);
      nearLow |= near.low[island];
      nearHigh |= near.high[island];
    }
    const add = (action: Action, target: number, addedLow: number, addedHigh: number, legs: number) => {
      const minutes = swum + legs * swimMinutes;
      if ((addedLow & this.from.depotsLow) | (addedHigh & this.from.depotsHigh)) {
        this.refuel(low | addedLow, high | addedHigh, minutes);
        if (this.promising()) this.keep(this.layer, history, action, target);
        return;
      }
      const entry = this.history.add(history, action, target);
      this.swim(low, high, addedLow, addedHigh, nearLow, nearHigh, entry, sailing, minutes);
      if (this.history.length === entry + 1) this.history.length = entry;
    };

    for (let restLow = nearLow & ~low & ~byLow, restHigh = nearHigh & ~high & ~byHigh; (restLow | restHigh) !== 0; ) {
      const island = first(restLow, restHigh);
      restLow &= ~lowBit(island);
      restHigh &= ~highBit(island);
      add(SWIM, island, lowBit(island), highBit(island), 2);
    }
    if (swimMinutes === 0) return;
    this.aside = Math.min(this.aside, sailing + swum + cycles.shortestMissing * swimMinutes);
    for (let number = 0; number < cycles.found.length; number++, this.steps += 2) {
      const cycle = cycles.found[number];
      if (sailing + swum + cycle.length * swimMinutes >= this.ceiling) break;
      if ((cycle.low & oldLow) | (cycle.high & oldHigh) || !((cycle.low & tipLow) | (cycle.high & tipHigh))) continue;
      const addedLow = cycle.low & ~low;
      const addedHigh = cycle.high & ~high;
      if (cycle.length < 2 * size(addedLow, addedHigh)) add(CIRCLE, number, addedLow, addedHigh, cycle.length);
    }
  }

  /** Makes the successor in which a swim has widened the reach to the given set. */
  private refuel(reachLow: number, reachHigh: number, minutes: number): void {
    const { from, to } = this;
    to.boat = from.boat;
    to.waitingLow = from.waitingLow;
    to.waitingHigh = from.waitingHigh;
    to.reachLow = reachLow;
    to.reachHigh = reachHigh;
    to.movesLeft = from.movesLeft;
    to.minutes = from.minutes + minutes;
    this.collect(from.tank, reachLow, reachHigh);
  }

  /** Gives the successor `tank` and the fuel on the given islands. */
  private collect(tank: number, low: number, high: number): void {
    const { from, to, stock } = this;
    stock.copy(this.depots);
    to.tank = tank;
    to.depotsLow = from.depotsLow & ~low;
    to.depotsHigh = from.depotsHigh & ~high;
    for (let restLow = from.depotsLow & low, restHigh = from.depotsHigh & high; (restLow | restHigh) !== 0; ) {
      const island = first(restLow, restHigh);
      restLow &= ~lowBit(island);
      restHigh &= ~highBit(island);
      to.tank += this.graph.fuel[island];
      stock.add(this.graph.fuel[island], -1);
    }
    stock.add(to.tank);
    this.steps += 20;
  }

  private promising(): boolean {
    const { to, graph } = this;
    const stranded = to.tank === 0 && graph.standardFuel > 0;
    to.bound = to.minutes + this.mix.leastMinutes(to.movesLeft, this.stock) + (stranded ? 2 * graph.swimMinutes : 0);
    return to.bound < this.ceiling;
  }

  private keep(layer: Layer, history: number, action: Action, target: number): void {
    const { to, stock } = this;
    if (layer.count === MOST_STATES || this.history.length >= MOST_HISTORY) {
      this.aside = Math.min(this.aside, to.bound);
    } else if (layer.admits(to)) {
      to.history = this.history.add(history, action, target);
      // Among equal bounds, the state with the most to spare goes first.
      const spare = Math.max(
        0,
        stock.range + stock.fuel / (this.graph.standardFuel || 1) / 4 - 1.25 * to.movesLeft + 32,
      );
      layer.add(to, to.bound + 1 / (2 + spare));
    }
  }
}
