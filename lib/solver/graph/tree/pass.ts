/**
 * One pass up the tree: bounds each subtree as it is added, and answers queries on demand, each only as far as the
 * asker's slack (iterative deepening with memory).
 */
import type { Graph } from "../../../problem/instance.ts";
import type { Stop } from "../../stop.ts";
import { EMPTIED, ENDS, Labels, Queries, type Query, SAIL, stepCode } from "./labels.ts";
import { CHOICE, ESTIMATE, type Gap, type Kind, NONE, Nodes, PASSAGE, priceAcross } from "./nodes.ts";
import { Ordering, type Table } from "./ordering.ts";
import { MOST_CHILDREN, NO_SOURCE, SeenStates } from "./state.ts";

/** How hard a pass tries. Tests lower these, to reach on small trees what large ones do. */
export interface Effort {
  /** The children and terms that one query may try, for each child. */
  readonly tries: number;
  /** The steps for each node. A pass that falls behind this pace allows fewer tries, and at a third of it none. */
  readonly pace: number;
  /** How deep queries may nest. */
  readonly nesting: number;
  /** A taller subtree is seldom toured, so its tour is searched only once a query asks for it. */
  readonly tall: number;
  /** In a lower subtree the route seldom ends, and a query can work that out from the top. */
  readonly low: number;
  /** The most islands in a cycle that is searched for swims over its gap. */
  readonly shortCycle: number;
  /** The most nodes for the ways to take a cycle. */
  readonly cycleNodes: number;
}

/** At about 50 bytes a query with its labels, this many take 400 MB. */
const MOST_QUERIES = 8_000_000;
/** A pass starts with the steps of this many nodes in hand, or of 100 for each island if that is less. */
const HEAD_START = 100_000;
/** Where swims are cheap this halves the work, and adds up to 0.3% to the gap. */
const HURRIED_TRIES = 30;

export class Pass implements Table {
  readonly nodes: Nodes;
  readonly labels: Labels;
  readonly queries: Queries;
  readonly seen = new SeenStates();
  steps = 0;
  depth = 0;
  /** Whether some query was cut short, so that more effort could do better. */
  cutShort = false;
  /** Whether the route may well end among the nodes now being added, so that their bounds on that are worth a search. */
  mayEnd = true;
  private stopped = false;
  private spent = 0;
  private nesting = 0;
  private readonly orderings: Ordering[] = [];
  private readonly burn: number;

  constructor(
    readonly rules: Graph,
    readonly relaxed: boolean,
    readonly effort: Effort,
    room: number,
    private readonly stop: Stop,
  ) {
    this.nodes = new Nodes(room);
    this.labels = new Labels(room);
    this.queries = new Queries(room);
    this.burn = rules.standardMinutes - rules.efficiencyMinutes;
  }

  add(kind: Kind, island: number, fuel: number, children: readonly number[], gap?: Gap): number {
    const { nodes, effort } = this;
    const node = nodes.add(kind, island, fuel, children, gap);
    this.addUp(node);
    nodes.ending[node] = nodes.endingBelow[node];
    if (nodes.height[node] <= effort.tall) this.boundTour(node);
    if (nodes.height[node] >= effort.low && this.mayEnd) nodes.ending[node] = this.bound(node, ENDS, 0, Infinity);
    this.steps += 40;
    return node;
  }

  addEstimate(island: number, tour: number, ending: number): number {
    const { nodes } = this;
    const node = nodes.add(ESTIMATE, island, 0, []);
    nodes.tour[node] = nodes.dryTour[node] = nodes.tourBelow[node] = tour;
    nodes.ending[node] = nodes.endingBelow[node] = ending;
    nodes.searched[node] = 1;
    return node;
  }

  /** The label of the best route that starts at the node on an empty tank, or `NONE`. */
  start(node: number): number {
    const { queries, labels } = this;
    const first = this.nodes.endingBelow[node];
    for (let limit = first; ; ) {
      const query = this.ask(node, ENDS, 0, 0, limit);
      const label = queries.lastLabel(query);
      if (queries.missing[query] === Infinity) return label !== NONE && labels.need[label] === 0 ? label : NONE;
      limit = Math.max(queries.missing[query], limit + Math.floor((limit - first) / 2));
    }
  }

  ask(node: number, terms: number, leaving: number, offered: number, limit: number): number {
    const { queries, labels, nodes } = this;
    if (!(terms & ENDS) && !nodes.searched[node]) this.boundTallTour(node);
    let query = 0;
    let known = nodes.below(node, terms & ENDS) - (offered > 0 ? this.rules.swimMinutes : 0);
    let easier = 0;
    for (let other = queries.newest[node]; other > 0; other = queries.older[other], this.steps += 2) {
      if (queries.terms[other] !== terms || queries.offered[other] !== offered || queries.leaving[other] > leaving)
        continue;
      if (queries.leaving[other] === leaving) query = other;
      else if (this.least(other) > known) [known, easier] = [this.least(other), other];
    }
    if (query > 0 && queries.missing[query] > limit) return query;
    // A fuller tank on leaving never lowers the loss.
    if (known > limit && easier > 0 && query === 0) {
      queries.missing[0] = known;
      return 0;
    }
    if (query === 0) query = queries.add(node, terms, leaving, offered);
    else known = Math.max(known, queries.missing[query]);

    this.orderings[this.nesting] ??= new Ordering(this);
    const ordering = this.orderings[this.nesting++];
    const { front } = ordering;
    front.load(labels, queries.labelsFrom[query], queries.labelsTo[query]);
    const asked = { node, terms, leaving, offered };
    if (nodes.kind[node] === CHOICE) this.choose(ordering, asked, limit);
    else if (!this.search(ordering, asked, known, limit)) {
      // What was not searched is bounded by what is known. A plan for it is improvised, and may lose a burn or two.
      front.add(this.relaxed ? known : Math.max(known, limit) + 2 * this.burn, 0, 0, 0);
      ordering.missing = Infinity;
    }
    this.nesting--;
    queries.labelsFrom[query] = labels.next;
    front.store(labels);
    queries.labelsTo[query] = labels.next;
    const settled = front.complete && labels.loss[labels.next - 1] <= ordering.missing;
    queries.missing[query] = settled ? Infinity : Math.max(ordering.missing, limit + 1);
    return query;
  }

  private search(ordering: Ordering, query: Query, known: number, limit: number): boolean {
    const { node } = query;
    const { nodes, effort } = this;
    const count = nodes.offsets[node + 1] - nodes.offsets[node];
    if (nodes.kind[node] === ESTIMATE || count > MOST_CHILDREN) return false;
    this.spent += this.steps + 60;
    const allowed = effort.pace * (nodes.count + Math.min(HEAD_START, 100 * this.rules.fuel.length));
    const isOnPace = this.spent < allowed;
    this.stopped ||= this.stop(this.steps + 60) || this.queries.count > MOST_QUERIES;
    this.steps = 0;
    const tries = isOnPace ? effort.tries : Math.min(effort.tries, HURRIED_TRIES);
    if (this.nesting > effort.nesting) return false;
    const maySearch = !this.stopped && this.spent < 3 * allowed;
    if (maySearch && ordering.run(query, known, limit, tries * (count + 1))) return true;
    this.cutShort = true;
    return false;
  }

  private choose(ordering: Ordering, { node, terms, leaving, offered }: Query, limit: number) {
    const { nodes, labels, queries } = this;
    ordering.missing = Infinity;
    for (let at = 0; at < nodes.offsets[node + 1] - nodes.offsets[node]; at++) {
      const way = nodes.children[nodes.offsets[node] + at];
      const least = nodes.below(way, terms & ENDS) - (offered > 0 ? this.rules.swimMinutes : 0);
      if (least > limit) {
        ordering.missing = Math.min(ordering.missing, least);
        continue;
      }
      const query = this.ask(way, terms, leaving, offered, limit);
      ordering.missing = Math.min(ordering.missing, queries.missing[query]);
      for (let label = queries.labelsFrom[query]; label < queries.labelsTo[query]; label++) {
        labels.addStep(stepCode(SAIL, at, NO_SOURCE), label);
        ordering.front.add(labels.loss[label], labels.need[label], labels.stepsUsed - 2, labels.stepsUsed);
      }
    }
  }

  /** No label of the query, found or missing, has a smaller loss. */
  private least(query: number): number {
    const { queries } = this;
    const found = queries.lastLabel(query) === NONE ? Infinity : this.labels.loss[queries.labelsFrom[query]];
    return Math.min(found, queries.missing[query]);
  }

  /** Sets the bounds that follow from the children's alone. */
  private addUp(node: number): void {
    const { nodes } = this;
    const { standardMinutes, swimMinutes } = this.rules;
    const [from, to] = [nodes.offsets[node], nodes.offsets[node + 1]];
    let tours = 0;
    let ending = Infinity;
    let deepSwim = Infinity;
    if (nodes.kind[node] === CHOICE) {
      tours = Infinity;
      for (const way of nodes.childrenOf(node)) {
        tours = Math.min(tours, nodes.tourBelow[way]);
        ending = Math.min(ending, nodes.endingBelow[way]);
        deepSwim = Math.min(deepSwim, nodes.deepSwim[way]);
      }
    } else {
      const passes = nodes.kind[node] === PASSAGE;
      for (let at = from; at < to; at++) {
        const child = nodes.children[at];
        const tour = passes && at === from ? nodes.dryTour[child] : nodes.tour[child];
        tours += tour;
        if (!passes || at === from) ending = Math.min(ending, nodes.ending[child] - tour - standardMinutes);
        deepSwim = Math.min(
          deepSwim,
          swimMinutes + Math.max(0, nodes.tourBelow[child] + swimMinutes - nodes.tour[child]),
        );
      }
      if (nodes.gap(node).swims !== 0) {
        tours -= to > from ? Math.max(0, swimMinutes - priceAcross(this.rules)) : 0;
        deepSwim = Math.min(deepSwim, priceAcross(this.rules));
      }
      ending = tours + (to > from ? ending : 0);
      if (passes) tours -= standardMinutes;
    }
    nodes.tour[node] = nodes.dryTour[node] = nodes.tourBelow[node] = tours;
    // Where the route cannot end, that stays so.
    if (nodes.endingBelow[node] < Infinity) nodes.endingBelow[node] = ending;
    nodes.deepSwim[node] = deepSwim;
  }

  private boundTour(node: number): void {
    const { nodes, labels } = this;
    const { standardFuel, swimMinutes } = this.rules;
    nodes.searched[node] = 1;
    if (nodes.isLeaf(node)) {
      const fuel = nodes.fuel[node];
      nodes.selfSufficient[node] = fuel > standardFuel ? 1 : 0;
      nodes.tour[node] = fuel > standardFuel || fuel === 0 ? 0 : Math.min(this.burn, swimMinutes);
      return;
    }
    const fuelled = this.bound(node, 0, standardFuel + 1, Infinity);
    const dry = fuelled > nodes.tourBelow[node] ? this.bound(node, 0, 1, fuelled) : fuelled;
    const label = nodes.tourLabel[node];
    nodes.tour[node] = Math.min(fuelled, dry + swimMinutes);
    nodes.dryTour[node] = dry;
    const meets = label !== NONE && labels.need[label] === 0 && labels.loss[label] <= nodes.tour[node];
    nodes.selfSufficient[node] = meets ? 1 : 0;
  }

  /** Bounds the tours that were put off, from the bottom up. */
  private boundTallTour(top: number): void {
    const { nodes } = this;
    const waiting = [top];
    for (const node of waiting)
      for (const child of nodes.childrenOf(node)) if (!nodes.searched[child]) waiting.push(child);
    for (const node of waiting.reverse()) {
      if (nodes.searched[node]) continue;
      this.addUp(node);
      this.boundTour(node);
    }
  }

  /** The least loss in the subtree under any terms, each at its price, or `ceiling` if that is less. */
  private bound(node: number, ends: number, leaving: number, ceiling: number): number {
    const { nodes, queries, burn } = this;
    const { standardMinutes, swimMinutes } = this.rules;
    const below = nodes.below(node, ends);
    if (nodes.isLeaf(node) || below === Infinity) return below;
    const deepSwim = Math.min(nodes.deepSwim[node], ends ? swimMinutes : Infinity);
    const irregular = Math.min(2 * standardMinutes, swimMinutes + Math.min(deepSwim, swimMinutes, burn));
    // Without irregular routes nothing caps the loss, but a subtree that loses this much is as good as unbounded.
    let best = Math.min(ceiling, below + (this.relaxed ? irregular : 16 * (standardMinutes + swimMinutes)));
    for (let way = 0; way < (this.relaxed ? 4 : 2); way++) {
      const [emptied, offered] = [way & 1, way >> 1];
      if (emptied && nodes.fuel[node] === 0) continue;
      const price = (emptied + 2 * offered) * swimMinutes;
      const first = below - offered * swimMinutes;
      for (let limit = first; limit + price < best || (way === 0 && limit === first); ) {
        const query = this.ask(node, ends | (emptied * EMPTIED), leaving, offered ? Infinity : 0, limit);
        const label = queries.lastLabel(query);
        if (way === 0 && ceiling === Infinity) (ends ? nodes.endingLabel : nodes.tourLabel)[node] = label;
        const least = this.least(query);
        if (least + price >= best) break;
        if (least < queries.missing[query]) best = least + price;
        limit = Math.min(best - price - 1, Math.max(least, limit + Math.floor((limit - first) / 2)));
        if (limit < least) break;
      }
    }
    return Math.max(best, below);
  }
}
