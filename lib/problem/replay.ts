/**
 * The referee: follows a route under the literal rules and adds up its minutes.
 * It shares nothing with the solvers. O(N + edges + legs), however far the legs on a line span.
 */

import { ElectricMailError, InputError } from "../common/errors.ts";
import { EdgeSet } from "./edge-set.ts";
import type { Graph, Instance, Line } from "./instance.ts";
import { EFFICIENCY, MODE_NAMES, type Route, STANDARD, SWIM } from "./route.ts";

/** The first rule that a route breaks. */
export class BrokenRuleError extends ElectricMailError {
  override name = "BrokenRuleError";
}

/** A journey in progress. Call `follow` for each leg, then `finish`. */
export abstract class Replay {
  /** Where the courier and the boat are, counted from 0. */
  island = 0;
  boat = 0;
  tank: number;
  minutes = 0;
  legs = 0;
  private readonly minutesByMode: Float64Array;

  constructor(protected readonly instance: Instance) {
    this.tank = instance.fuel[0] ?? 0;
    this.minutesByMode = Float64Array.of(instance.standardMinutes, instance.efficiencyMinutes, instance.swimMinutes);
  }

  follow(mode: number, to: number): void {
    this.legs++;
    const islands = this.instance.fuel.length;
    if (!(to >= 0 && to < islands)) this.refuse(mode, to, `there is no such island: they count from 1 to ${islands}`);
    if (to === this.island) this.refuse(mode, to, "you are on that island already");
    if (mode !== SWIM && this.boat !== this.island) this.refuseBoatless(mode, to);
    this.minutes += this.travel(mode, to) * this.minutesByMode[mode];
    this.island = to;
    if (mode !== SWIM) this.boat = to;
  }

  /** The route's time, once every island has its mail. */
  finish(): number {
    const missed = this.firstUndelivered();
    if (missed >= 0) throw new BrokenRuleError(`the route ends before the boat has been to island ${missed + 1}`);
    if (!Number.isSafeInteger(this.minutes))
      throw new InputError("the time passes 2^53, so it cannot be given exactly");
    return this.minutes;
  }

  /** Spends and collects fuel along one leg, and returns how many moves it makes. */
  protected abstract travel(mode: number, to: number): number;

  protected abstract firstUndelivered(): number;

  protected refuse(mode: number, to: number, why: string): never {
    throw new BrokenRuleError(`leg ${this.legs} (${MODE_NAMES[mode]} ${to + 1}): ${why}`);
  }

  private refuseBoatless(mode: number, to: number): never {
    this.refuse(mode, to, `you are on island ${this.island + 1} but the boat is on island ${this.boat + 1}`);
  }

  protected refuseFuel(mode: number, from: number, to: number): never {
    const need =
      mode === STANDARD ? `a standard move needs ${this.instance.standardFuel}` : "an efficiency move needs some";
    this.refuse(mode, to, `the tank holds ${this.tank} fuel on island ${from + 1}, and ${need}`);
  }
}

/** On a line, the islands collected and the islands delivered are each an unbroken run from the first. */
class LineReplay extends Replay {
  private collected = 0;
  private delivered = 0;

  protected travel(mode: number, to: number): number {
    const from = this.island;
    const turn = Math.min(to, this.collected);
    if (mode !== SWIM && turn !== from) this.crossEmptied(mode, turn, to);
    if (to > turn) {
      const reached = mode === STANDARD ? this.sailOn(to) : mode === EFFICIENCY ? this.burnOn(to) : this.swimOn(to);
      if (reached < to) this.refuseFuel(mode, reached, to);
      this.collected = to;
    }
    if (mode !== SWIM && to > this.delivered) this.delivered = to;
    return Math.abs(to - from);
  }

  /** Takes the boat to `turn` over islands that are already emptied, at once as far as the tank allows. */
  private crossEmptied(mode: number, turn: number, to: number): void {
    const { standardFuel } = this.instance;
    const length = Math.abs(turn - this.island);
    let moves = 0;
    if (mode === STANDARD) {
      moves = this.tank >= length * standardFuel ? length : Math.floor(this.tank / standardFuel);
      this.tank -= moves * standardFuel;
    } else if (this.tank > 0) {
      moves = 1;
      this.tank = 0;
    }
    if (moves < length) this.refuseFuel(mode, this.island + Math.sign(turn - this.island) * moves, to);
  }

  /** These three go on from the last island collected, and return the island where the fuel gives out, or `to`. */
  private sailOn(to: number): number {
    const { fuel, standardFuel } = this.instance;
    let { collected: at, tank } = this;
    while (at < to && tank >= standardFuel) tank += fuel[++at] - standardFuel;
    this.tank = tank;
    return at;
  }

  private burnOn(to: number): number {
    const { fuel } = this.instance;
    let { collected: at, tank } = this;
    while (at < to && tank > 0) tank = fuel[++at];
    this.tank = tank;
    return at;
  }

  private swimOn(to: number): number {
    const { fuel } = this.instance;
    let { collected: at, tank } = this;
    while (at < to) tank += fuel[++at];
    this.tank = tank;
    return at;
  }

  protected firstUndelivered(): number {
    return this.delivered + 1 < this.instance.fuel.length ? this.delivered + 1 : -1;
  }
}

class GraphReplay extends Replay {
  private readonly edges: EdgeSet;
  private readonly collected: Uint8Array;
  private readonly delivered: Uint8Array;

  constructor(graph: Graph) {
    super(graph);
    this.edges = new EdgeSet(graph.edges);
    this.collected = new Uint8Array(graph.fuel.length).fill(1, 0, 1);
    this.delivered = this.collected.slice();
  }

  protected travel(mode: number, to: number): number {
    if (!this.edges.has(this.island, to))
      this.refuse(mode, to, `no edge joins islands ${this.island + 1} and ${to + 1}`);
    if (mode !== SWIM) {
      const { standardFuel } = this.instance;
      if (this.tank < (mode === STANDARD ? standardFuel : 1)) this.refuseFuel(mode, this.island, to);
      this.tank = mode === STANDARD ? this.tank - standardFuel : 0;
    }
    if (!this.collected[to]) this.tank += this.instance.fuel[to];
    this.collected[to] = 1;
    if (mode !== SWIM) this.delivered[to] = 1;
    return 1;
  }

  protected firstUndelivered(): number {
    return this.delivered.indexOf(0);
  }
}

export function startReplay(instance: Line | Graph): Replay {
  return instance.edges ? new GraphReplay(instance) : new LineReplay(instance);
}

/**
 * The minutes that a route takes. Throws `BrokenRuleError` at the first rule that it breaks.
 *
 * @example
 * const { instance } = await readInstance(createReadStream("case.in"));
 * replay(instance, await readRoute(createReadStream("case.route"))); // 28
 */
export function replay(instance: Instance, { modes, islands }: Route): number {
  const journey = startReplay(instance);
  for (let leg = 0; leg < modes.length; leg++) journey.follow(modes[leg], islands[leg]);
  return journey.finish();
}
