/**
 * Answers one query at one island, by depth-first branch and bound over the order of its children and the swims
 * between them. It works backward in time, so its state is the tank *needed* for what comes later.
 * docs/solver-trees.md defines the loss, and shows that every route is matched by a sequence of these steps.
 */
import type { Rules } from "../../../problem/instance.ts";
import { hash, ones } from "../exact/sets.ts";
import {
  EMPTIED,
  ENDS,
  FETCH,
  Front,
  type Labels,
  NO_SOURCE,
  OFFERED,
  type Queries,
  REENTERED,
  SAIL,
  SAIL_REST,
  stepCode,
} from "./labels.ts";
import { NONE, type Nodes, PASSAGE } from "./nodes.ts";

export const MOST_CHILDREN = OFFERED;

/** Depots that a swim can fetch, as bits. The low ones are children that the boat later finds empty. */
const [NEAR_ACROSS, FAR_ACROSS, IN_IRREGULAR] = [OFFERED + 1, OFFERED + 2, OFFERED + 3];
const MUST_FETCH = 2 ** (OFFERED + 1) - 1;
const SINGLE = MUST_FETCH | (1 << NEAR_ACROSS);

/** What else a state knows, as bits. The need has been 1; what the irregular children allow; one was just re-entered. */
const [RESTED, MAY_REENTER, MAY_SUPPLY, JUST_REENTERED] = [1, 2, 4, 8];
/** What they oblige, in counters of two bits: further entries, swims into them, and depots fetched from inside them. */
const [REENTRY, SWIM_IN, SUPPLY] = [16, 64, 256];
const lowest = (bits: number) => 31 - Math.clz32(bits & -bits);
const due = (flags: number, counter: number) => (flags / counter) & 3;
const raised = (flags: number, counter: number) => (due(flags, counter) < 3 ? flags + counter : flags);
const lowered = (flags: number, counter: number) => (due(flags, counter) > 0 ? flags - counter : flags);
const reentered = (flags: number) => raised(flags | MAY_REENTER | MAY_SUPPLY, REENTRY);

/** The price of a swim over the edge left out of a cycle: its minutes, less what emptying the far end may be worth. */
export function priceAcross({ standardMinutes, efficiencyMinutes, swimMinutes }: Rules): number {
  return Math.max(0, 2 * swimMinutes - (standardMinutes - efficiencyMinutes));
}

/** What the searches of one pass share. */
export interface Table {
  readonly rules: Rules;
  /** Whether irregular routes are allowed for, which makes the losses lower bounds. */
  readonly relaxed: boolean;
  readonly nodes: Nodes;
  readonly labels: Labels;
  readonly queries: Queries;
  readonly seen: SeenStates;
  steps: number;
  /** A query that holds every label up to `limit`. */
  ask(node: number, terms: number, leaving: number, offered: number, limit: number): number;
}

/** A transposition table. It may forget, and holds one search's states apart from another's. */
export class SeenStates {
  searches = 0;
  private readonly keys = new Int32Array(4 << 14);
  private readonly values = new Float64Array(2 << 14);

  /** Whether the state was met with no more need and loss. If not, it is remembered. */
  beats(search: number, left: number, sources: number, flags: number, need: number, loss: number): boolean {
    const { keys, values } = this;
    const slot = hash(flags + (search << 10), left, sources) & (2 ** 14 - 1);
    const at = 4 * slot;
    const same = keys[at] === search && keys[at + 1] === left && keys[at + 2] === sources && keys[at + 3] === flags;
    if (same && values[2 * slot] <= need && values[2 * slot + 1] <= loss) return true;
    keys[at] = search;
    keys[at + 1] = left;
    keys[at + 2] = sources;
    keys[at + 3] = flags;
    values[2 * slot] = need;
    values[2 * slot + 1] = loss;
    return false;
  }
}

export class Ordering {
  readonly front = new Front();
  /** The least loss that the search cut off. */
  missing = 0;
  private limit = 0;
  private statesLeft = 0;
  private search = 0;
  private ownFuel = 0;
  private leak = NONE;
  /** If the query is about a re-entry, the children that cannot all have been done before it. Otherwise `NONE`. */
  private notAllBefore = NONE;
  private selfSufficient = 0;
  private readonly child = new Int32Array(MOST_CHILDREN);
  private readonly tour = new Float64Array(MOST_CHILDREN);
  private readonly dryTour = new Float64Array(MOST_CHILDREN);
  /** By source: its fuel, and what is still to pay for the swim. */
  private readonly amount = new Float64Array(32);
  private readonly price = new Float64Array(32);
  private readonly path: number[] = [];
  private depth = 0;
  private readonly standardFuel: number;
  private readonly move: number;
  private readonly swim: number;
  private readonly burn: number;

  constructor(private readonly table: Table) {
    const { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes } = table.rules;
    this.standardFuel = standardFuel;
    this.move = standardMinutes;
    this.swim = swimMinutes;
    this.burn = standardMinutes - efficiencyMinutes;
    this.amount[FAR_ACROSS] = this.amount[IN_IRREGULAR] = Infinity;
    this.price[NEAR_ACROSS] = priceAcross(table.rules);
    this.price[FAR_ACROSS] = priceAcross(table.rules) + 2 * swimMinutes;
    this.price[IN_IRREGULAR] = 2 * swimMinutes;
  }

  /** Adds every label up to `limit` to `front`. False if that takes more than `states` states. */
  run(node: number, terms: number, leaving: number, offered: number, limit: number, states: number): boolean {
    const { nodes, seen } = this.table;
    const count = nodes.offsets[node + 1] - nodes.offsets[node];
    this.limit = limit;
    this.missing = Infinity;
    this.statesLeft = states;
    this.search = ++seen.searches;
    this.ownFuel = terms & EMPTIED ? 0 : nodes.fuel[node];
    this.selfSufficient = this.depth = 0;
    for (let at = 0; at < count; at++) {
      const child = nodes.children[nodes.offsets[node] + at];
      this.child[at] = child;
      this.tour[at] = nodes.tour[child];
      this.dryTour[at] = nodes.dryTour[child];
      this.amount[at] = nodes.fuel[child];
      this.selfSufficient |= nodes.selfSufficient[child] << at;
    }
    this.amount[OFFERED] = offered;
    this.amount[NEAR_ACROSS] = nodes.across[node];
    let sources = offered > 0 ? 1 << OFFERED : 0;
    if (nodes.across[node] !== NONE) sources |= (1 << FAR_ACROSS) | (nodes.across[node] > 0 ? 1 << NEAR_ACROSS : 0);

    const all = (1 << count) - 1;
    const ends = terms & ENDS;
    this.leak = nodes.leak[node];
    this.notAllBefore = terms & REENTERED ? (nodes.across[node] === NONE ? all : all + 1) : NONE;
    if (nodes.kind[node] === PASSAGE) {
      this.sail(0, ends, all, sources, 0, ends ? 0 : Math.max(0, leaving - this.standardFuel), -this.move);
    } else if (!ends || count === 0) this.visit(all, sources, 0, leaving, 0);
    else for (let at = count - 1; at >= 0; at--) this.sail(at, ENDS, all, sources, 0, 0, -this.move);
    return this.statesLeft >= 0;
  }

  /** A bound on the loss still to come. Each swim that is already paid for may spare one child the TW in its bound. */
  private lossLeft(left: number, sources: number, flags: number, paidSwims: number): number {
    let tours = 0;
    let dryTours = 0;
    for (let rest = left; rest !== 0; rest &= rest - 1) {
      const at = lowest(rest);
      tours += this.tour[at];
      dryTours += this.dryTour[at];
    }
    if (tours > dryTours) tours = Math.max(dryTours, tours - this.swim * (paidSwims + ones(sources & SINGLE)));
    return flags < REENTRY ? tours : tours + 2 * this.move * due(flags, REENTRY) + this.swim * due(flags, SWIM_IN);
  }

  private exceeds(loss: number): boolean {
    if (loss <= this.limit) return false;
    if (loss < this.missing) this.missing = loss;
    return true;
  }

  private step(code: number, number: number, left: number, sources: number, flags: number, need: number, loss: number) {
    this.path[this.depth++] = code;
    this.path[this.depth++] = number;
    this.visit(left, sources, flags, need, loss);
    this.depth -= 2;
  }

  /** The boat is on the island with the children `left` behind it, and needs `need` to go on at a loss of `loss`. */
  private visit(left: number, sources: number, flags: number, need: number, loss: number): void {
    const bound = loss + this.lossLeft(left, sources, flags, need === 0 ? 1 : 0);
    if (this.exceeds(bound)) return;
    if (need === 1 && !(flags & RESTED)) {
      // Self-sufficient children fit in here at no loss, so only those with a part to play need be placed.
      this.step(SAIL_REST, 0, left, sources, flags | RESTED, need, loss);
      return;
    }
    if (--this.statesLeft < 0) return;
    this.table.steps += 30;
    const unplaced = flags & RESTED ? left & ~this.selfSufficient : left;
    if (this.notAllBefore !== NONE) {
      if (unplaced !== this.notAllBefore && !(sources & (1 << OFFERED))) this.record(0, need, bound);
    } else if (unplaced === 0 && (sources & MUST_FETCH) === 0 && flags < REENTRY) this.arrive(left, need, loss);
    if (bound > this.limit) return;
    if (this.depth > 4 && this.table.seen.beats(this.search, left, sources, 2 * flags + Math.min(need, 1), need, loss))
      return;

    const next = flags & ~JUST_REENTERED;
    const first = need === 1 ? left & ~this.selfSufficient : left;
    for (let rest = first; rest !== 0 && bound <= this.limit; rest &= rest - 1) {
      this.sail(lowest(rest), 0, left, sources, next, need, loss);
    }
    for (let rest = left & ~first; rest !== 0 && bound <= this.limit; rest &= rest - 1) {
      this.sail(lowest(rest), 0, left, sources, next, need, loss);
    }
    for (let rest = sources; rest !== 0 && bound <= this.limit; rest &= rest - 1) {
      const source = lowest(rest);
      const others = sources & ~((1 << source) & SINGLE);
      const after = source === IN_IRREGULAR ? lowered(flags, SWIM_IN) : flags;
      const paid = loss + this.price[source];
      const short = Math.max(0, need - this.amount[source]);
      this.step(
        stepCode(FETCH, 0, source),
        0,
        left,
        others,
        after & ~JUST_REENTERED,
        short,
        paid + this.lossOfDepot(need, short),
      );
      if (this.leak !== NONE) this.visit(left, others, after, need, paid + this.leak);
      if (!(flags & MAY_SUPPLY)) continue;
      this.visit(left, others, others === sources ? after & ~(3 * SUPPLY) : lowered(after, SUPPLY), need, paid);
    }
    if (flags & MAY_REENTER) {
      // Leaving a child only to turn back into it gains nothing, so that is not the entry which is due.
      this.visit(left, sources, flags & JUST_REENTERED ? next : lowered(flags, REENTRY), 1, loss + 2 * this.move);
    }
  }

  /** A depot starts a stretch, and so earns its burn, only if it is the one that meets the need. */
  private lossOfDepot(need: number, short: number): number {
    return need > 0 && short === 0 ? 0 : this.burn;
  }

  /** The tank needed before a move, which is a burn whenever nothing is needed after it. */
  private beforeMove(need: number): number {
    return need > 0 ? need + this.standardFuel : 1;
  }

  private arrive(rest: number, need: number, lossSoFar: number): void {
    const short = Math.max(0, need - this.ownFuel);
    let loss = lossSoFar;
    for (let bits = rest; bits !== 0; bits &= bits - 1) loss += this.tour[lowest(bits)];
    this.record(rest, short, loss + (this.ownFuel > 0 ? this.lossOfDepot(need, short) : 0));
    if (this.leak !== NONE) this.record(rest, need, loss + Math.max(this.leak, 2 * this.swim));
  }

  private record(rest: number, need: number, loss: number): void {
    const { labels } = this.table;
    if (this.exceeds(loss) || this.front.beats(loss, need)) return;
    const from = labels.stepsUsed;
    for (let at = 0; at < this.depth; at += 2) {
      if (this.path[at] !== SAIL_REST) labels.addStep(this.path[at], this.path[at + 1]);
      else if (rest !== 0) labels.addStep(SAIL_REST, rest);
    }
    this.front.add(loss, need, from, labels.stepsUsed);
    if (need === 0) this.limit = loss - 1;
  }

  /** Tries child `at` as the one sailed just before, in every way. */
  private sail(at: number, ends: number, before: number, sources: number, flags: number, need: number, loss: number) {
    if (this.statesLeft < 0) return;
    const left = before & ~(1 << at);
    const pointless = need === 1 && this.selfSufficient & (1 << at) && flags & RESTED;
    if (!pointless) this.sailOn(at, ends, NO_SOURCE, left, sources, flags, need, loss);
    this.sailOffering(at, ends, left, sources, 0, flags, need, loss);
    if (this.amount[at] > 0) {
      const paid = loss + 2 * this.swim;
      this.sailOn(at, ends | EMPTIED, NO_SOURCE, left, sources | (1 << at), flags, need, paid);
      this.sailOffering(at, ends | EMPTIED, left, sources, 1 << at, flags, need, paid);
    }
    if (!this.table.relaxed) return;
    if (!this.table.nodes.isLeaf(this.child[at])) {
      const again = reentered(flags);
      this.sailOn(at, ends | REENTERED, NO_SOURCE, left, sources | (1 << IN_IRREGULAR), again, need, loss);
      this.sailOffering(at, ends | REENTERED, left, sources, 1 << IN_IRREGULAR, again, need, loss);
    }
    this.sailIrregular(at, ends, left, sources, flags, loss);
  }

  /** Offers the child each of the sources in turn. It adds the sources `own`. */
  private sailOffering(
    at: number,
    terms: number,
    left: number,
    sources: number,
    own: number,
    flags: number,
    need: number,
    loss: number,
  ) {
    for (let rest = sources; rest !== 0; rest &= rest - 1) {
      const source = lowest(rest);
      const others = (sources & ~((1 << source) & SINGLE)) | own;
      const after = source === IN_IRREGULAR ? lowered(flags, SWIM_IN) : flags;
      this.sailOn(at, terms, source, left, others, after, need, loss + this.price[source] + 2 * this.swim);
    }
  }

  private sailOn(
    at: number,
    terms: number,
    source: number,
    left: number,
    sources: number,
    flags: number,
    need: number,
    loss: number,
  ): void {
    const { table } = this;
    const { nodes, labels, queries } = table;
    const child = this.child[at];
    const code = stepCode(SAIL, at, source);
    const offered = this.amount[source];
    const leaving = terms & ENDS ? 0 : this.beforeMove(need);
    table.steps += 6;
    if (nodes.isLeaf(child)) {
      const fuel = terms & EMPTIED ? 0 : nodes.fuel[child];
      const fetched = Math.max(0, leaving - offered);
      const short = Math.max(0, fetched - fuel);
      const lost =
        (offered > 0 ? this.lossOfDepot(leaving, fetched) : 0) + (fuel > 0 ? this.lossOfDepot(fetched, short) : 0);
      this.step(code, NONE, left, sources, flags, this.beforeMove(short), loss + lost);
      return;
    }
    const others = loss + this.lossLeft(left, sources, flags, 0);
    let least = terms & ENDS ? nodes.ending[child] : need === 0 ? this.dryTour[at] : this.tour[at];
    if (terms > ENDS || offered > 0) {
      const below = terms & ENDS ? nodes.endingBelow[child] : nodes.tourBelow[child];
      least -= terms & REENTERED ? Infinity : (terms & EMPTIED ? this.swim : 0) + (offered > 0 ? 2 * this.swim : 0);
      least = Math.max(least, below - (offered > 0 ? this.swim : 0));
    }
    if (this.exceeds(others + least)) return;
    const query = table.ask(child, terms, leaving, offered, this.limit - others);
    const [from, to] = [queries.labelsFrom[query], queries.labelsTo[query]];
    this.missing = Math.min(this.missing, others + queries.missing[query]);
    for (let label = to - 1; label >= from; label--) {
      const before = this.beforeMove(labels.need[label]);
      if (!(terms & REENTERED)) this.step(code, label, left, sources, flags, before, loss + labels.loss[label]);
      else
        this.step(
          code,
          NONE,
          left,
          sources,
          flags | (before > 1 ? JUST_REENTERED : 0),
          before,
          loss + labels.loss[label],
        );
    }
  }

  /** An irregular child costs its children's bounds, takes any tank but an empty one, and gives back any. */
  private sailIrregular(at: number, ends: number, left: number, sources: number, flags: number, before: number): void {
    const { nodes } = this.table;
    const child = this.child[at];
    const code = stepCode(SAIL, at, NO_SOURCE);
    const loss = before + (ends ? nodes.endingBelow[child] : nodes.tourBelow[child]);
    const supplying = flags | MAY_SUPPLY;
    const hasFuel = this.amount[at] > 0;
    const opened = sources | (1 << IN_IRREGULAR);
    if (!nodes.isLeaf(child)) {
      // A swim from outside goes past its top island, whose depot is taken on that swim or on another.
      const deep = loss + (ends ? Math.min(this.swim, nodes.deepSwim[child]) : nodes.deepSwim[child]);
      const swum = raised(supplying, SWIM_IN);
      this.step(code, NONE, left, opened, swum, 1, deep + (hasFuel ? this.burn : 0));
      if (hasFuel) this.step(code, NONE, left, opened, raised(swum, SWIM_IN), 1, deep);
    }
    if (ones(sources) < 2 && (sources & ~SINGLE) === 0) return;
    // Swims from inside it fetch several depots.
    const supplied = raised(raised(supplying, SUPPLY), SUPPLY);
    const swims = loss + this.swim + Math.min(this.swim, this.burn);
    this.step(code, NONE, left, sources, supplied, 1, swims);
    if (hasFuel) this.step(code, NONE, left, sources | (1 << at), supplied, 1, swims + 2 * this.swim);
    if (!nodes.isLeaf(child)) this.step(code, NONE, left, opened, reentered(supplied), 1, swims);
  }
}
