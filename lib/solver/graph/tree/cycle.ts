/**
 * Turns a cycle into a choice between trees: the boat leaves out one edge, the *gap*, or goes round once.
 * Routes that do neither, and trees too unpromising to build, are covered by an estimate.
 */
import {
  CHOICE,
  FETCHES_NEAR,
  type Gap,
  ISLAND,
  type Kind,
  MAY_FETCH_FAR,
  MAY_FETCH_NEAR,
  NONE,
  ORDERED,
  PASSAGE,
} from "./nodes.ts";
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

/** What the last member of an arm has to do with a swim over the gap. */
type Role = "plain" | "fetches" | "emptied";

/** A way is built if its bound is within this many moves of the best so far. Queries seldom have more slack. */
const MARGIN = 4;

export class Cycle {
  private readonly move: number;
  private readonly swim: number;
  private readonly burn: number;
  private readonly hanging: number;
  /** On a short cycle, a swim over the gap for the nearest depot has ways of its own. On a long one it is only bounded. */
  private readonly isShort: boolean;

  /** `members` go round the cycle, from the island nearest to the start. */
  constructor(
    private readonly pass: Pass,
    private readonly members: readonly Member[],
  ) {
    const { standardMinutes, efficiencyMinutes, swimMinutes } = pass.rules;
    this.move = standardMinutes;
    this.swim = swimMinutes;
    this.burn = standardMinutes - efficiencyMinutes;
    this.isShort = members.length <= pass.effort.shortCycle;
    pass.cutShort ||= !this.isShort;
    this.hanging = members.reduce((sum, member) => sum + this.toursAt(member), 0);
  }

  /** The node for the first member. */
  add(): number {
    const { pass, members, move, swim } = this;
    const { nodes, effort } = pass;
    const [{ island, fuel }] = members;
    const directions = [members, [members[0], ...members.slice(1).reverse()]];
    const ways = directions.flatMap((order) => this.ways(order));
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
    return pass.add(CHOICE, island, fuel, [...choices, pass.addEstimate(island, tour, ending)]);
  }

  private toursAt({ children }: Member): number {
    return children.reduce((sum, child) => sum + this.pass.nodes.tour[child], 0);
  }

  /** What the bound changes by if the route ends at the member or below it. */
  private endingAt({ children }: Member): number {
    const { tour, ending } = this.pass.nodes;
    return children.reduce((best, child) => Math.min(best, ending[child] - tour[child] - this.move), 0);
  }

  /** How a member meets the gap, with so many edges between them. `beyond` is on the other side of it. */
  private gapFor(edges: number, beyond: Member, fetches: boolean): Gap {
    const { pass, members, swim, burn } = this;
    const price = 2 * swim * Math.min(edges, members.length - 1 - edges);
    const leak = pass.relaxed && Math.max(price, 2 * swim) < burn ? price : NONE;
    let swims = fetches ? FETCHES_NEAR : 0;
    if (pass.relaxed) swims |= MAY_FETCH_FAR | (this.isShort || beyond === members[0] ? 0 : MAY_FETCH_NEAR);
    return { swims: edges === 0 ? swims : 0, beyond: beyond.island, leak };
  }

  /** Adds a path of members that ends at the gap, and gives its first node, if it has any. */
  private arm(path: readonly Member[], kind: Kind, beyond: Member, role: Role): number[] {
    let rest: number[] = [];
    for (const [edges, { island, fuel, children }] of path.toReversed().entries()) {
      const all = kind === PASSAGE ? [...rest, ...children] : [...children, ...rest];
      const left = edges === 0 && role === "emptied" ? 0 : fuel;
      rest = [
        this.pass.add(edges === 0 ? ISLAND : kind, island, left, all, this.gapFor(edges, beyond, role === "fetches")),
      ];
    }
    return rest;
  }

  /**
   * The tree with the gap after member `at`. If `fetches`, a swim crosses it from there for the next member's depot.
   * An arm of passages closes the gap as it returns.
   */
  private build(order: readonly Member[], at: number, fetches: boolean, kind: Kind): number {
    const [first] = order;
    const next = order[(at + 1) % order.length];
    const { pass } = this;
    const { mayEnd } = pass;
    // A route that ends on its way round has left out an edge, and so belongs to another tree.
    pass.mayEnd &&= kind !== PASSAGE;
    const far = this.arm(order.slice(at + 1).reverse(), kind, order[at], fetches ? "emptied" : "plain");
    if (kind === PASSAGE) pass.nodes.ending[far[0]] = pass.nodes.endingBelow[far[0]] = Infinity;
    pass.mayEnd = mayEnd;
    const near = this.arm(order.slice(1, at + 1), kind, next, fetches ? "fetches" : "plain");
    const children = fetches ? [...far, ...near, ...first.children] : [...first.children, ...near, ...far];
    return this.pass.add(
      fetches ? ORDERED : ISLAND,
      first.island,
      first.fuel,
      children,
      this.gapFor(at, next, fetches),
    );
  }

  /** The ways with the gap after a member, in one direction. The other direction gives the rest. */
  private ways(order: readonly Member[]): Way[] {
    const { hanging, move, swim } = this;
    const size = order.length;
    const ways: Way[] = [];
    const add = (at: number, kind: Kind, tour: number, ending: number) => {
      if (kind === PASSAGE || 2 * at < size - (order === this.members ? 0 : 1))
        ways.push({ tour, ending, build: () => this.build(order, at, false, kind) });
      if (!this.isShort || order[at + 1].fuel === 0) return;
      ways.push({ tour: tour + swim, ending: ending + swim, build: () => this.build(order, at, true, kind) });
    };
    const round = hanging - (size - 2) * move;
    add(0, PASSAGE, round, round + this.endingAt(order[0]));
    const backward = new Float64Array(size + 1);
    for (let at = size - 1; at > 0; at--) {
      backward[at] = Math.min(backward[at + 1], this.endingAt(order[at]) - (size - at) * move);
    }
    for (let at = 0, forward = 0; at < size - 1; at++) {
      forward = Math.min(forward, this.endingAt(order[at]) - at * move);
      add(at, ISLAND, hanging, hanging + Math.min(forward, backward[at + 1]));
    }
    return ways;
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
      ways.push(pass.addEstimate(island, free[at], free[at]));
      // A leak of 0 allows for a depot that the boat took on an earlier pass.
      rest = pass.add(CHOICE, island, fuel, ways, { swims: 0, beyond: NONE, leak: 0 });
    }
    const searched = this.toursAt(order[0]) + pass.nodes.ending[rest] - move - Math.max(0, burn - swim);
    return Math.max(plain, Math.min(searched, enough));
  }
}
