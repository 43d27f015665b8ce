/**
 * Answers one query at one island, by depth-first branch and bound over the order of its children and the swims
 * between them. It works backward in time, so its state is the tank *needed* for what comes later.
 * docs/solver-trees.md defines the loss, and shows that every route is matched by a sequence of these steps.
 */
import type { Graph } from "../../../problem/instance.ts";
import { ones } from "../exact/sets.ts";
import {
  DRAINED,
  EMPTIED,
  ENDS,
  FETCH,
  Front,
  type Labels,
  type Queries,
  type Query,
  REENTERED,
  SAIL,
  SAIL_FOR,
  SAIL_REST,
  stepCode,
} from "./labels.ts";
import {
  FETCHES_NEAR,
  MAY_FETCH_FAR,
  MAY_FETCH_NEAR,
  NONE,
  type Nodes,
  ORDERED,
  PASSAGE,
  priceAcross,
} from "./nodes.ts";
import {
  afterSwim,
  due,
  enteredEarlier,
  FAR_ACROSS,
  INSIDE_BIT,
  INSIDE_CHILD,
  JUST_REENTERED,
  lowered,
  lowest,
  MAY_REENTER,
  MAY_SUPPLY,
  MOST_CHILDREN,
  NEAR_ACROSS,
  NEAR_BIT,
  NO_SOURCE,
  OFFERED,
  OFFERED_BIT,
  REENTRY,
  RESTED,
  raised,
  reentered,
  SEVERAL,
  type SeenStates,
  SINGLE_SOURCES,
  SUPPLY,
  SWIM_IN,
  without,
} from "./state.ts";

/** The searches under way may take this many steps between them, each a few calls deep on the stack. */
const MOST_DEPTH = 500;

/** What the searches of one pass share. */
export interface Table {
  readonly rules: Graph;
  /** Whether irregular routes are allowed for, which makes the losses lower bounds. */
  readonly relaxed: boolean;
  readonly nodes: Nodes;
  readonly labels: Labels;
  readonly queries: Queries;
  readonly seen: SeenStates;
  steps: number;
  depth: number;
  /** A query that holds every label up to `limit`. */
  ask(node: number, terms: number, leaving: number, offered: number, limit: number): number;
}

export class Ordering {
  readonly front = new Front();
  /** The least loss that the search cut off. */
  missing = 0;
  private limit = 0;
  /** No label has a smaller loss. */
  private known = 0;
  private triesLeft = 0;
  private isOver = false;
  private search = 0;
  private ownFuel = 0;
  private leak = NONE;
  private terms = 0;
  private all = 0;
  private hasAcross = false;
  private mustFetch = 0;
  /** At an ordered island: the child or the source that has to come before child 0 in time. */
  private lockedChild = NONE;
  private lockedSource = 0;
  private selfSufficient = 0;
  private readonly child = new Int32Array(MOST_CHILDREN);
  private readonly tour = new Float64Array(MOST_CHILDREN);
  private readonly dryTour = new Float64Array(MOST_CHILDREN);
  /** By source: its fuel, and what is still to pay for the swim. */
  private readonly amount = new Float64Array(32);
  private readonly price = new Float64Array(32);
  /** The steps so far, in the first `taken` entries. */
  private readonly path: number[] = [];
  private taken = 0;
  private readonly standardFuel: number;
  private readonly move: number;
  private readonly swim: number;
  private readonly burn: number;
  /** What a child's depot costs to fetch by swim or by boat, whichever is less. It is paid when the child is found empty. */
  private readonly leastFetch: number;

  constructor(private readonly table: Table) {
    const { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes } = table.rules;
    this.standardFuel = standardFuel;
    this.move = standardMinutes;
    this.swim = swimMinutes;
    this.burn = standardMinutes - efficiencyMinutes;
    this.leastFetch = 2 * Math.min(swimMinutes, standardMinutes);
    this.price.fill(2 * swimMinutes - this.leastFetch, 0, MOST_CHILDREN);
    this.amount[FAR_ACROSS] = this.amount[SEVERAL] = Infinity;
    this.price[FAR_ACROSS] = priceAcross(table.rules) + 2 * swimMinutes;
    this.price[INSIDE_CHILD] = 2 * swimMinutes;
  }

  /** Adds every label up to `limit` to `front`. False if that takes more than so many tries. */
  run({ node, terms, leaving, offered }: Query, known: number, limit: number, tries: number): boolean {
    const { nodes, seen, rules } = this.table;
    const count = nodes.offsets[node + 1] - nodes.offsets[node];
    this.limit = limit;
    this.missing = Infinity;
    this.known = known;
    this.triesLeft = tries;
    this.isOver = false;
    this.search = ++seen.searches;
    this.ownFuel = terms > ENDS ? 0 : nodes.fuel[node];
    this.selfSufficient = this.taken = this.amount[INSIDE_CHILD] = 0;
    for (let at = 0; at < count; at++) {
      const child = nodes.children[nodes.offsets[node] + at];
      this.child[at] = child;
      this.tour[at] = nodes.tour[child];
      this.dryTour[at] = nodes.dryTour[child];
      this.amount[at] = nodes.fuel[child];
      this.selfSufficient |= nodes.selfSufficient[child] << at;
    }
    this.amount[OFFERED] = offered;
    const { swims, beyond, leak } = nodes.gap(node);
    let sources = (offered > 0 ? OFFERED_BIT : 0) | (swims & MAY_FETCH_FAR ? 1 << FAR_ACROSS : 0);
    if (swims & (FETCHES_NEAR | MAY_FETCH_NEAR) && rules.fuel[beyond] > 0) {
      sources |= NEAR_BIT;
      this.amount[NEAR_ACROSS] = rules.fuel[beyond];
      this.price[NEAR_ACROSS] = swims & FETCHES_NEAR ? 2 * this.swim : priceAcross(rules);
    }
    this.mustFetch = swims & FETCHES_NEAR ? SINGLE_SOURCES : SINGLE_SOURCES - NEAR_BIT;
    this.lockedChild = nodes.kind[node] === ORDERED && !(swims & FETCHES_NEAR) ? 1 : NONE;
    this.lockedSource = nodes.kind[node] === ORDERED ? NEAR_BIT : 0;
    if (nodes.kind[node] === ORDERED) this.selfSufficient &= this.lockedChild === NONE ? ~1 : ~3;

    const all = (1 << count) - 1;
    const ends = terms & ENDS;
    this.leak = leak;
    this.terms = terms;
    this.all = all;
    this.hasAcross = swims !== 0;
    if (nodes.kind[node] === PASSAGE) {
      this.sail(0, ends, all, sources, 0, ends ? 0 : Math.max(0, leaving - this.standardFuel), -this.move);
    } else if (!ends || count === 0) this.visit(all, sources, 0, leaving, 0);
    else for (let at = count - 1; at >= 0; at--) this.sail(at, ENDS, all, sources, 0, 0, -this.move);
    return this.triesLeft >= 0;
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
    if (tours > dryTours) tours = Math.max(dryTours, tours - this.swim * (paidSwims + ones(sources & SINGLE_SOURCES)));
    return flags < REENTRY ? tours : tours + 2 * this.move * due(flags, REENTRY) + this.swim * due(flags, SWIM_IN);
  }

  private usable(left: number, sources: number): number {
    return left & 1 ? sources & ~this.lockedSource : sources;
  }

  private exceeds(loss: number): boolean {
    if (loss <= this.limit) return false;
    if (loss < this.missing) this.missing = loss;
    return true;
  }

  private step(code: number, number: number, left: number, sources: number, flags: number, need: number, loss: number) {
    this.path[this.taken++] = code;
    this.path[this.taken++] = number;
    this.visit(left, sources, flags, need, loss);
    this.taken -= 2;
  }

  /** The boat is on the island with the children `left` behind it, and needs `need` to go on at a loss of `loss`. */
  private visit(left: number, sources: number, flags: number, need: number, loss: number): void {
    const { table } = this;
    const bound = loss + this.lossLeft(left, sources, flags, need === 0 ? 1 : 0);
    if (this.isOver || this.exceeds(bound)) return;
    if (need === 1 && !(flags & RESTED)) {
      this.step(SAIL_REST, 0, left, sources, flags | RESTED, need, loss);
      return;
    }
    table.steps += 30;
    const unplaced = flags & RESTED ? left & ~this.selfSufficient : left;
    if (this.terms & REENTERED) {
      // An entry that does nothing can be left out, and one that only takes the top depot is a step of the parent's.
      const didEarlier = left !== 0 || (sources & this.mustFetch) !== 0 || flags >= REENTRY;
      const bothCount = this.hasAcross || (unplaced !== this.all && didEarlier);
      if (bothCount && !(sources & OFFERED_BIT)) this.record(0, need, bound);
    } else if (unplaced === 0) this.arrive(left, sources, flags, need, loss);
    if (bound > this.limit) return;
    const key = 2 * flags + Math.min(need, 1);
    const mayRepeat = this.taken > 4 || flags > RESTED || this.leak !== NONE;
    if (mayRepeat && table.seen.beats(this.search, left, sources, key, need, loss, this.amount[INSIDE_CHILD])) return;
    if (table.depth === MOST_DEPTH) this.triesLeft = 0;
    this.isOver ||= --this.triesLeft < 0;

    table.depth++;
    const next = flags & ~JUST_REENTERED;
    const first = need === 1 ? left & ~this.selfSufficient : left;
    for (let rest = first; rest !== 0 && bound <= this.limit; rest &= rest - 1) {
      this.sail(lowest(rest), 0, left, sources, next, need, loss);
    }
    for (let rest = left & ~first; rest !== 0 && bound <= this.limit; rest &= rest - 1) {
      this.sail(lowest(rest), 0, left, sources, next, need, loss);
    }
    for (let rest = this.usable(left, sources); rest !== 0 && bound <= this.limit; rest &= rest - 1) {
      this.fetch(lowest(rest), left, without(sources, lowest(rest)), flags, need, loss);
    }
    if (flags & MAY_REENTER) {
      const before = this.thereAndBack(need, this.amount[INSIDE_CHILD]);
      this.visit(left, sources, enteredEarlier(flags), before, loss + 2 * this.move);
    }
    table.depth--;
  }

  /** Tries the source as the one fetched just before, in every way. */
  private fetch(source: number, left: number, others: number, before: number, need: number, loss: number): void {
    const fuel = this.amount[source];
    const flags = afterSwim(before, source);
    const next = flags & ~JUST_REENTERED;
    const paid = loss + this.price[source];
    this.step(
      stepCode(FETCH, 0, source),
      0,
      left,
      others,
      next,
      Math.max(0, need - fuel),
      paid + this.lossOfDepot(fuel, need),
    );
    if (source < MOST_CHILDREN) {
      const sailed = loss + 2 * this.move - this.leastFetch + this.lossOfDepot(fuel, this.beforeMove(need));
      this.step(stepCode(SAIL_FOR, 0, source), 0, left, others, next, this.thereAndBack(need, fuel), sailed);
    }
    // Its fuel may also go elsewhere: over the gap, or into an irregular child, perhaps to come out again by boat.
    if (this.leak !== NONE) this.visit(left, others, flags, need, paid + this.leak);
    if (flags & MAY_SUPPLY) this.visit(left, others, lowered(flags, SUPPLY), need, paid);
    // The swim's other TW may be in a bound on that child's children already.
    if (flags & MAY_REENTER)
      this.visit(left, others, lowered(enteredEarlier(flags), SUPPLY), 1, paid + 2 * this.move + this.swim);
  }

  /** The tank needed before sailing to so much fuel and back. */
  private thereAndBack(need: number, fuel: number): number {
    return this.beforeMove(Math.max(0, this.beforeMove(need) - fuel));
  }

  /** A depot starts a stretch, and so earns its burn, only if it is the one that meets the need. */
  private lossOfDepot(fuel: number, need: number): number {
    return fuel === 0 || (need > 0 && fuel >= need) ? 0 : this.burn;
  }

  /** The tank needed before a move, which is a burn whenever nothing is needed after it. */
  private beforeMove(need: number): number {
    return need > 0 ? need + this.standardFuel : 1;
  }

  /** Ends the search with the boat's first arrival, if nothing is due that has to come after it. */
  private arrive(rest: number, sources: number, flags: number, need: number, lossSoFar: number): void {
    const fetches = sources & this.mustFetch;
    const isDrained = this.terms & DRAINED;
    if (isDrained ? fetches & OFFERED_BIT || flags & (3 * REENTRY + 3 * SUPPLY) : fetches || flags >= REENTRY) return;
    let loss = lossSoFar;
    for (let bits = rest; bits !== 0; bits &= bits - 1) loss += this.tour[lowest(bits)];
    if (isDrained) {
      // Swims from outside have taken what is still due, and there must be something.
      for (let bits = fetches; bits !== 0; bits &= bits - 1) loss += this.price[lowest(bits)];
      loss += 2 * this.swim * due(flags, SWIM_IN);
      if (!fetches && flags < SWIM_IN) loss += this.hasAcross ? priceAcross(this.table.rules) : Infinity;
      this.record(0, need, loss);
      return;
    }
    this.record(rest, Math.max(0, need - this.ownFuel), loss + this.lossOfDepot(this.ownFuel, need));
    if (this.leak !== NONE) this.record(rest, need, loss + Math.max(this.leak, 2 * this.swim));
  }

  private record(rest: number, need: number, loss: number): void {
    const { labels } = this.table;
    if (this.exceeds(loss) || this.front.beats(loss, need)) return;
    const from = labels.stepsUsed;
    for (let at = 0; at < this.taken; at += 2) {
      if (this.path[at] !== SAIL_REST) labels.addStep(this.path[at], this.path[at + 1]);
      else if (rest !== 0) labels.addStep(SAIL_REST, rest);
    }
    this.front.add(loss, need, from, labels.stepsUsed);
    if (need > 0) return;
    this.limit = loss - 1;
    this.isOver ||= loss <= this.known;
  }

  /** Tries child `at` as the one sailed just before, on all terms. */
  private sail(at: number, ends: number, before: number, sources: number, flags: number, need: number, loss: number) {
    if (this.isOver) return;
    const { nodes, relaxed } = this.table;
    const left = before & ~(1 << at);
    if (at !== this.lockedChild || !(left & 1)) {
      this.sailOn(at, ends, left, sources, 0, flags, need, loss);
      if (this.amount[at] > 0)
        this.sailOn(at, ends | EMPTIED, left, sources, 1 << at, flags, need, loss + this.leastFetch);
    }
    if (!relaxed || this.isOver) return;
    const child = this.child[at];
    const inside = this.amount[INSIDE_CHILD];
    this.amount[INSIDE_CHILD] = Math.max(inside, nodes.allFuel[child]);
    this.sailIrregular(at, ends, left, sources, flags, need, loss);
    this.amount[INSIDE_CHILD] = inside;
  }

  private sailIrregular(
    at: number,
    ends: number,
    left: number,
    sources: number,
    flags: number,
    need: number,
    loss: number,
  ) {
    const { nodes } = this.table;
    const child = this.child[at];
    const hasFuel = this.amount[at] > 0;
    if (!nodes.isLeaf(child)) {
      // The top island's depot goes first, on the same swim as a deeper one or on another.
      const swum = raised(flags, SWIM_IN);
      const hadFuel = hasFuel && nodes.gap(child).leak === NONE;
      this.sailOn(at, ends | DRAINED, left, sources, INSIDE_BIT, swum, need, loss + (hadFuel ? this.burn : 0));
      if (hadFuel) this.sailOn(at, ends | DRAINED, left, sources, INSIDE_BIT, raised(swum, SWIM_IN), need, loss);
      this.sailOn(at, ends | REENTERED, left, sources, INSIDE_BIT, reentered(flags), need, loss);
    }
    if (ones(sources) < 2 && (sources & ~SINGLE_SOURCES) === 0) return;
    // A child that several swims leave is not searched. It takes any tank and gives back any.
    const code = stepCode(SAIL, at, NO_SOURCE);
    const supplied = raised(raised(flags | MAY_SUPPLY, SUPPLY), SUPPLY);
    const least = loss + nodes.below(child, ends) + 2 * this.swim;
    this.step(code, NONE, left, sources, supplied, 1, least);
    if (hasFuel) this.step(code, NONE, left, sources | (1 << at), supplied, 1, least + this.leastFetch);
    if (nodes.isLeaf(child)) return;
    this.step(code, NONE, left, sources | INSIDE_BIT, raised(supplied, SWIM_IN), 1, least);
    this.step(code, NONE, left, sources | INSIDE_BIT, reentered(supplied), 1, least);
  }

  /** Offers the child no depot, and then each of the sources. On these terms it adds the sources `own`. */
  private sailOn(
    at: number,
    terms: number,
    left: number,
    sources: number,
    own: number,
    flags: number,
    need: number,
    loss: number,
  ) {
    const fitsAnywhere = terms === 0 && need === 1 && this.selfSufficient & (1 << at) && flags & RESTED;
    if (!fitsAnywhere) this.ask(at, terms, NO_SOURCE, left, sources | own, flags, need, loss);
    for (let rest = this.usable(left, sources); rest !== 0; rest &= rest - 1) {
      const source = lowest(rest);
      const others = without(sources, source) | own;
      const after = afterSwim(flags, source);
      const paid = loss + this.price[source] + 2 * this.swim;
      this.ask(at, terms, source, left, others, after, need, paid);
      if (!this.table.relaxed || !((1 << source) & SINGLE_SOURCES) || sources === 1 << source) continue;
      // The same swim brings another depot too.
      this.ask(at, terms, SEVERAL, left, others, raised(after | MAY_SUPPLY, SUPPLY), need, paid + this.burn);
    }
  }

  private ask(
    at: number,
    terms: number,
    source: number,
    left: number,
    sources: number,
    flags: number,
    need: number,
    loss: number,
  ) {
    const { table } = this;
    const { nodes, labels, queries } = table;
    const child = this.child[at];
    const code = stepCode(SAIL, at, source);
    const offered = this.amount[source];
    const leaving = terms & ENDS ? 0 : this.beforeMove(need);
    this.isOver ||= --this.triesLeft < 0;
    if (this.isOver) return;
    table.steps += 10;
    if (nodes.isLeaf(child)) {
      const fuel = terms & EMPTIED ? 0 : nodes.fuel[child];
      const fetched = Math.max(0, leaving - offered);
      const short = Math.max(0, fetched - fuel);
      const lost = this.lossOfDepot(offered, leaving) + this.lossOfDepot(fuel, fetched);
      this.step(code, NONE, left, sources, flags, this.beforeMove(short), loss + lost);
      return;
    }
    const others = loss + this.lossLeft(left, sources, flags, 0);
    let least = nodes.below(child, terms & ENDS) - (offered > 0 ? this.swim : 0);
    if (terms < DRAINED) {
      const bound = terms & ENDS ? nodes.ending[child] : need === 0 ? this.dryTour[at] : this.tour[at];
      least = Math.max(least, bound - (terms & EMPTIED ? this.swim : 0) - (offered > 0 ? 2 * this.swim : 0));
    }
    if (this.exceeds(others + least)) return;
    const query = table.ask(child, terms, leaving, offered, this.limit - others);
    const from = queries.labelsFrom[query];
    this.missing = Math.min(this.missing, others + queries.missing[query]);
    for (let label = queries.labelsTo[query] - 1; label >= from; label--) {
      const before = this.beforeMove(labels.need[label]);
      const after = terms & REENTERED && before > 1 ? flags | JUST_REENTERED : flags;
      this.step(code, terms < DRAINED ? label : NONE, left, sources, after, before, loss + labels.loss[label]);
    }
  }
}
