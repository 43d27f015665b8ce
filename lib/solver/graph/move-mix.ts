/**
 * The least minutes for a number of boat moves, from the mix of modes that the fuel allows. It ignores where the fuel
 * lies. An efficiency move ends a *stretch*: the moves since the tank was last burnt.
 */
import type { Graph } from "../../problem/instance.ts";
import { fuelUnit } from "../fuel-unit.ts";

/** Fuel that is still to be had, in depots or in the tank. */
export class Stock {
  fuel = 0;
  /** Each stretch that ends in an efficiency move needs a depot of its own. */
  depots = 0;
  /** The most moves that it can pay for: a stretch with x fuel has at most ceil(x / S), and joining never adds any. */
  range = 0;

  constructor(private readonly standardFuel: number) {}

  /** Counts one depot in, or out if `sign` is -1. */
  add(fuel: number, sign = 1): void {
    if (fuel === 0) return;
    this.fuel += sign * fuel;
    this.depots += sign;
    if (this.standardFuel > 0) this.range += sign * Math.ceil(fuel / this.standardFuel);
  }

  copy(other: Stock): this {
    this.fuel = other.fuel;
    this.depots = other.depots;
    this.range = other.range;
    return this;
  }

  clone(): Stock {
    return new Stock(this.standardFuel).copy(this);
  }
}

export function stockOf({ fuel, standardFuel }: Graph): Stock {
  const stock = new Stock(standardFuel);
  for (let island = 0; island < fuel.length; island++) stock.add(fuel[island]);
  return stock;
}

export class MoveMix {
  /** The tank is always a multiple of this, so an efficiency move burns no less. */
  private readonly leastBurnt: number;
  private readonly all: Stock;
  private readonly poorest: number;

  constructor(private readonly graph: Graph) {
    this.leastBurnt = fuelUnit(graph.standardFuel, graph.fuel);
    this.all = stockOf(graph);
    let poorest = graph.fuel[1];
    for (let island = 2; island < graph.fuel.length; island++) poorest = Math.min(poorest, graph.fuel[island]);
    this.poorest = poorest;
  }

  /** Infinity if the stock cannot pay for so many moves. It never falls as `moves` grows or the stock shrinks. */
  leastMinutes(moves: number, { fuel, depots, range }: Stock): number {
    const { standardFuel, standardMinutes, efficiencyMinutes } = this.graph;
    if (standardFuel > 0 && moves > range) return Infinity;
    const shortfall = moves * standardFuel - fuel;
    let burns = 0;
    if (efficiencyMinutes < standardMinutes) burns = Math.min(moves, depots);
    else if (shortfall > 0) burns = Math.ceil(shortfall / (standardFuel - this.leastBurnt));
    return (moves - burns) * standardMinutes + burns * efficiencyMinutes;
  }

  /** The same while every waiting island has its depot. Only a swim brings the last island's fuel in time. */
  leastToFinish(moves: number, stock: Stock): number {
    const withoutLast = stock.clone();
    withoutLast.add(this.poorest, -1);
    return Math.min(
      this.leastMinutes(moves, stock) + 2 * this.graph.swimMinutes,
      this.leastMinutes(moves, withoutLast),
    );
  }

  /** A bound on any route of at least `moves` boat moves. */
  routeBound(moves: number): { bound: number; reason: string } {
    const { standardMinutes, efficiencyMinutes } = this.graph;
    const bound = this.leastToFinish(moves, this.all);
    if (bound === Infinity) return { bound, reason: "; the fuel cannot pay for so many moves" };
    const fuelCounts = bound > moves * Math.min(standardMinutes, efficiencyMinutes);
    return { bound, reason: fuelCounts ? "; the fuel limits how many moves can be of the quicker mode" : "" };
  }
}
