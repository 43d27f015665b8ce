/**
 * The table of the dynamic programme. A *query* asks how a subtree can be done under given terms. Its answer is a
 * Pareto set of *labels*: a loss, the tank that it needs on arrival, and the steps that achieve it.
 */
import { withRoom } from "../arrays.ts";
import { NONE } from "./nodes.ts";

/** The terms of a query, as bits. The route ends in the subtree. */
export const ENDS = 1;
/** A swim has emptied the top island before the boat comes. */
export const EMPTIED = 2;
/** Swims have emptied it and more below it. */
export const DRAINED = 4;
/** The boat has been in the subtree before. The need is that of its last entry, and what came earlier is only bounded. */
export const REENTERED = 8;

export interface Query {
  readonly node: number;
  readonly terms: number;
  /** The tank with which the boat must leave. */
  readonly leaving: number;
  /** The fuel that one swim from the subtree must fetch from outside, or 0. */
  readonly offered: number;
}

/**
 * A step is a code and a number. `SAIL` does a child by the label of that number, and `SAIL_REST` does the
 * self-sufficient children in that set of bits. `FETCH` swims for a depot, and `SAIL_FOR` sails to one and back.
 */
export const [SAIL, FETCH, SAIL_REST, SAIL_FOR] = [0, 1, 2, 3];

export const stepCode = (action: number, child: number, source: number) => action | (source << 2) | (child << 7);
export const actionOf = (code: number) => code & 3;
export const sourceOf = (code: number) => (code >> 2) & 31;
export const childOf = (code: number) => code >> 7;

export class Labels {
  loss: Float64Array;
  need: Float64Array;
  /** Where the label's steps start and end in `steps`, latest step first. Without steps it is only a bound. */
  stepsFrom: Int32Array;
  stepsTo: Int32Array;
  steps: Int32Array;
  stepsUsed = 0;
  private count = 0;

  constructor(room: number) {
    this.loss = new Float64Array(room);
    this.need = new Float64Array(room);
    this.stepsFrom = new Int32Array(room);
    this.stepsTo = new Int32Array(room);
    this.steps = new Int32Array(4 * room);
  }

  get next(): number {
    return this.count;
  }

  add(loss: number, need: number, stepsFrom: number, stepsTo: number): void {
    const label = this.count++;
    if (label === this.loss.length) {
      this.loss = withRoom(this.loss, this.count);
      this.need = withRoom(this.need, this.count);
      this.stepsFrom = withRoom(this.stepsFrom, this.count);
      this.stepsTo = withRoom(this.stepsTo, this.count);
    }
    this.loss[label] = loss;
    this.need[label] = need;
    this.stepsFrom[label] = stepsFrom;
    this.stepsTo[label] = stepsTo;
  }

  addStep(code: number, number: number): void {
    if (this.stepsUsed + 2 > this.steps.length) this.steps = withRoom(this.steps, this.stepsUsed + 2);
    this.steps[this.stepsUsed++] = code;
    this.steps[this.stepsUsed++] = number;
  }
}

export class Queries {
  /** The queries of one node form a list. Query 0 ends it. */
  newest: Int32Array;
  older: Int32Array;
  terms: Uint8Array;
  leaving: Float64Array;
  offered: Float64Array;
  /** The query's labels, by rising loss and falling need. */
  labelsFrom: Int32Array;
  labelsTo: Int32Array;
  /** Any label that is still missing has at least this loss. */
  missing: Float64Array;
  count = 1;

  constructor(room: number) {
    this.newest = new Int32Array(room);
    this.older = new Int32Array(room);
    this.terms = new Uint8Array(room);
    this.leaving = new Float64Array(room);
    this.offered = new Float64Array(room);
    this.labelsFrom = new Int32Array(room);
    this.labelsTo = new Int32Array(room);
    this.missing = new Float64Array(room);
  }

  add(node: number, terms: number, leaving: number, offered: number): number {
    const query = this.count++;
    if (query >= this.older.length) {
      this.older = withRoom(this.older, this.count);
      this.terms = withRoom(this.terms, this.count);
      this.leaving = withRoom(this.leaving, this.count);
      this.offered = withRoom(this.offered, this.count);
      this.labelsFrom = withRoom(this.labelsFrom, this.count);
      this.labelsTo = withRoom(this.labelsTo, this.count);
      this.missing = withRoom(this.missing, this.count);
    }
    if (node >= this.newest.length) this.newest = withRoom(this.newest, node + 1);
    this.older[query] = this.newest[node];
    this.newest[node] = query;
    this.terms[query] = terms;
    this.leaving[query] = leaving;
    this.offered[query] = offered;
    return query;
  }

  /** The label that needs least, or `NONE`. */
  lastLabel(query: number): number {
    return this.labelsTo[query] > this.labelsFrom[query] ? this.labelsTo[query] - 1 : NONE;
  }
}

/** A Pareto set of labels in the making. */
export class Front {
  size = 0;
  private readonly loss: number[] = [];
  private readonly need: number[] = [];
  private readonly stepsFrom: number[] = [];
  private readonly stepsTo: number[] = [];

  /** Whether a label that needs nothing is in it, so that no greater loss is of interest. */
  get complete(): boolean {
    return this.size > 0 && this.need[this.size - 1] === 0;
  }

  beats(loss: number, need: number): boolean {
    for (let at = 0; at < this.size; at++) if (this.loss[at] <= loss && this.need[at] <= need) return true;
    return false;
  }

  add(loss: number, need: number, stepsFrom: number, stepsTo: number): void {
    if (this.beats(loss, need)) return;
    let kept = 0;
    for (let at = 0; at < this.size; at++) if (this.loss[at] < loss || this.need[at] < need) this.move(at, kept++);
    this.size = kept + 1;
    for (; kept > 0 && this.loss[kept - 1] > loss; kept--) this.move(kept - 1, kept);
    this.loss[kept] = loss;
    this.need[kept] = need;
    this.stepsFrom[kept] = stepsFrom;
    this.stepsTo[kept] = stepsTo;
  }

  load(labels: Labels, from: number, to: number): void {
    this.size = 0;
    for (let at = from; at < to; at++)
      this.add(labels.loss[at], labels.need[at], labels.stepsFrom[at], labels.stepsTo[at]);
  }

  store(labels: Labels): void {
    for (let at = 0; at < this.size; at++)
      labels.add(this.loss[at], this.need[at], this.stepsFrom[at], this.stepsTo[at]);
  }

  private move(from: number, to: number): void {
    this.loss[to] = this.loss[from];
    this.need[to] = this.need[from];
    this.stepsFrom[to] = this.stepsFrom[from];
    this.stepsTo[to] = this.stepsTo[from];
  }
}
