/**
 * Turns a cycle into a choice between trees: the boat leaves out one edge, or goes round once in either direction.
 * Routes that do neither, and trees too unpromising to build, are covered by an estimate.
 */
import { CHOICE, ISLAND, NONE, PASSAGE } from "./nodes.ts";
import type { Pass } from "./pass.ts";

/** An island of the cycle, with the nodes that hang from it. */
export interface Member {
  readonly island: number;
  readonly fuel: number;
  readonly children: readonly number[];
}

/** A way to take the cycle, with bounds on a tour and on a route that ends there. */
interface Way {
  readonly tour: number;
  readonly ending: number;
  build(): number;
}

/** A way is built if its bound is within this many moves of the best so far. Queries seldom have more slack. */
const MARGIN = 4;

export class Cycle {
  private readonly move: number;
  private readonly swim: number;
  private readonly burn: number;
  private readonly hanging: number;

  /** `members` go round the cycle, from the island nearest to the start. */
  constructor(
    private readonly pass: Pass,
    private readonly members: readonly Member[],
  ) {
    const { standardMinutes, efficiencyMinutes, swimMinutes } = pass.rules;
    this.move = standardMinutes;
    this.swim = swimMinutes;
    this.burn = standardMinutes - efficiencyMinutes;
    this.hanging = members.reduce((sum, member) => sum + this.toursAt(member), 0);
  }

  /** The node for the first member. */
  add(): number {
    const { pass, members, move, swim } = this;
    const { nodes, effort } = pass;
    const [{ island, fuel }] = members;
    const directions = [members, [members[0], ...members.slice(1).reverse()]];
    const ways = [...directions.map((order) => this.round(order)), ...this.cuts()];
    const least = { tour: ways[0].tour, ending: ways.reduce((best, way) => Math.min(best, way.ending), Infinity) };
    const built = new Map<Way, number>();
    const room = nodes.count + effort.cycleNodes;
    const best = { tour: Infinity, ending: Infinity };
    for (const goal of ["ending", "tour"] as const) {
      if (goal === "tour" && island === 0) break;
      pass.mayEnd = goal === "ending";
      for (const way of ways.toSorted((a, b) => a[goal] - b[goal])) {
        if (built.size > 0 && (way[goal] > best[goal] + MARGIN * move || nodes.count + members.length > room)) break;
        const node = built.get(way) ?? way.build();
        built.set(way, node);
        best[goal] = Math.min(best[goal], nodes[goal][node]);
      }
    }
    pass.mayEnd = true;
    const choices = [...built.values()];
    if (!pass.relaxed) return pass.add(CHOICE, island, fuel, choices);

    // A swim goes round the cycle, or the boat does with two moves to spare.
    const swum = (members.length - 1) * swim;
    let tour = Math.min(least.tour + swum, ways[0].tour + 2 * move);
    let ending = Math.min(least.ending + swum, ways[0].ending + 2 * move);
    for (const order of directions) ending = Math.min(ending, this.everyEdge(order, best.ending + MARGIN * move));
    for (const way of ways) {
      if (!built.has(way)) [tour, ending] = [Math.min(tour, way.tour), Math.min(ending, way.ending)];
    }
    return pass.add(CHOICE, island, fuel, [...choices, pass.addEstimate(island, tour, ending, 0)]);
  }

  private toursAt({ children }: Member): number {
    return children.reduce((sum, child) => sum + this.pass.nodes.tour[child], 0);
  }

  /** What the bound changes by if the route ends at the member or below it. */
  private endingAt({ children }: Member): number {
    const { tour, ending } = this.pass.nodes;
    return children.reduce((best, child) => Math.min(best, ending[child] - tour[child] - this.move), 0);
  }

  private across(member: Member): number {
    return this.pass.relaxed ? member.fuel : NONE;
  }

  /** For a member with so many edges between it and one end of the edge left out. */
  private leak(edges: number): number {
    const price = 2 * this.swim * Math.min(edges, this.members.length - 1 - edges);
    return this.pass.relaxed && Math.max(price, 2 * this.swim) < this.burn ? price : NONE;
  }

  /** The nodes for a path of members that stops short of `beyond`, and the first of them, if there is any. */
  private arm(path: readonly Member[], beyond: Member, passing: boolean): number[] {
    let rest: number[] = [];
    for (const [edges, { island, fuel, children }] of path.toReversed().entries()) {
      const isLast = edges === 0;
      const all = passing ? [...rest, ...children] : [...children, ...rest];
      rest = [
        this.pass.add(
          passing && !isLast ? PASSAGE : ISLAND,
          island,
          fuel,
          all,
          isLast ? this.across(beyond) : NONE,
          this.leak(edges),
        ),
      ];
    }
    return rest;
  }

  private round([first, ...path]: readonly Member[]): Way {
    const tour = this.hanging - (path.length - 1) * this.move;
    return {
      tour,
      ending: tour + this.endingAt(first),
      build: () => {
        const children = [...first.children, ...this.arm(path, first, true)];
        return this.pass.add(
          ISLAND,
          first.island,
          first.fuel,
          children,
          this.across(path[path.length - 1]),
          this.leak(0),
        );
      },
    };
  }

  /** One way for each edge: the one after each member. */
  private cuts(): Way[] {
    const { members, hanging, move } = this;
    const [first] = members;
    const size = members.length;
    const backward = new Float64Array(size + 1);
    for (let at = size - 1; at > 0; at--) {
      backward[at] = Math.min(backward[at + 1], this.endingAt(members[at]) - (size - at) * move);
    }
    let forward = 0;
    return members.map((member, at) => {
      forward = Math.min(forward, this.endingAt(member) - at * move);
      const build = () => {
        const next = members[(at + 1) % size];
        const one = this.arm(members.slice(1, at + 1), next, false);
        const other = this.arm(members.slice(at + 1).reverse(), member, false);
        const across = at === 0 ? this.across(next) : at === size - 1 ? this.across(member) : NONE;
        return this.pass.add(
          ISLAND,
          first.island,
          first.fuel,
          [...first.children, ...one, ...other],
          across,
          this.leak(at),
        );
      };
      return { tour: hanging, ending: hanging + Math.min(forward, backward[at + 1]), build };
    });
  }

  /**
   * A bound on routes that sail every edge and end at or below a later member, which they reach in this direction.
   * The islands that they pass only once are searched, unless the bound reaches `enough` without.
   */
  private everyEdge(order: readonly Member[], enough: number): number {
    const { pass, move, swim, burn } = this;
    const size = order.length;
    // By member: the bound from there on, if the route is free to do as it likes there and at all that follow.
    const free = new Float64Array(size + 1).fill(Infinity);
    let plain = Infinity;
    let farthest = 0;
    for (let at = size - 1, later = 0; at > 0; at--) {
      const own = this.toursAt(order[at]);
      later += own;
      free[at] = Math.min(later + this.endingAt(order[at]) + 2 * move, own + move + free[at + 1]);
      const ending = this.hanging + this.endingAt(order[at]) + (2 - at) * move;
      plain = Math.min(plain, ending);
      if (ending < enough) farthest ||= at;
    }
    if (plain >= enough || 2 * swim < burn) return plain;
    let rest = NONE;
    for (let at = farthest; at > 0; at--) {
      const { island, fuel, children } = order[at];
      const ways = rest === NONE ? [] : [pass.add(PASSAGE, island, fuel, [rest, ...children])];
      ways.push(pass.addEstimate(island, free[at], free[at], -burn));
      rest = pass.add(CHOICE, island, fuel, ways);
    }
    const searched = this.toursAt(order[0]) + pass.nodes.ending[rest] - move - Math.max(0, burn - swim);
    return Math.max(plain, Math.min(searched, enough));
  }
}
