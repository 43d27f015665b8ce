/** Reads a route off the labels. Where a label is only a bound it improvises, so the route may be slower than the label. */
import type { Graph } from "../../../problem/instance.ts";
import { EFFICIENCY, STANDARD } from "../../../problem/route.ts";
import { withRoom } from "../arrays.ts";
import { Itinerary } from "../itinerary.ts";
import { actionOf, childOf, FETCH, type Labels, SAIL_FOR, SAIL_REST, sourceOf } from "./labels.ts";
import { CHOICE, ESTIMATE, FETCHES_NEAR, NONE, type Nodes, PASSAGE } from "./nodes.ts";
import { MOST_CHILDREN, NEAR_ACROSS, OFFERED } from "./state.ts";

/** What is left to do, as a stack of four numbers each: one of these, a node or island, a label, and a depot on offer. */
const [TOUR, END, MOVE, SWIM_FOR] = [0, 1, 2, 3];

export class Plan {
  /** The islands that the boat goes to. A swim for the depot on island i is `~i`. */
  private stops: Int32Array;
  private length = 0;
  /** The island from which the boat first comes to each. */
  private readonly above: Int32Array;
  /** The ends of the gap, if a swim crosses it. */
  private crossing = [NONE, NONE];
  private readonly tasks: number[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly nodes: Nodes,
    private readonly labels: Labels,
    root: number,
    label: number,
  ) {
    this.stops = new Int32Array(2 * graph.fuel.length);
    this.above = new Int32Array(graph.fuel.length);
    const { tasks } = this;
    tasks.push(END, root, label, NONE);
    while (tasks.length > 0) {
      const offered = tasks.pop() as number;
      const label = tasks.pop() as number;
      const subject = tasks.pop() as number;
      const task = tasks.pop() as number;
      if (task === MOVE || task === SWIM_FOR) this.addStop(task === MOVE ? subject : ~subject);
      else if (nodes.kind[subject] === CHOICE) this.choose(task, subject, label, offered);
      else this.enter(task, subject, label, offered);
    }
  }

  walk(): Int32Array {
    return this.stops.subarray(0, this.length).filter((island) => island >= 0);
  }

  /** Burns whenever what follows needs no fuel. Null if that leaves the start short. */
  itinerary(): Itinerary | null {
    const { graph, stops, length, above } = this;
    const left = graph.fuel.slice();
    const found = new Int32Array(length);
    for (let at = 0; at < length; at++) {
      const island = stops[at] < 0 ? ~stops[at] : stops[at];
      found[at] = left[island];
      left[island] = 0;
    }
    const burns = new Uint8Array(length);
    let need = 0;
    for (let at = length - 1; at >= 0; at--) {
      need = Math.max(0, need - found[at]);
      if (at === 0 || stops[at] < 0) continue;
      burns[at] = need === 0 ? 1 : 0;
      need = need === 0 ? 1 : need + graph.standardFuel;
    }
    if (need > 0) return null;
    const itinerary = new Itinerary(graph, length);
    for (let at = 1, boat = 0; at < length; at++) {
      if (stops[at] >= 0) {
        boat = stops[at];
        itinerary.sail(burns[at] ? EFFICIENCY : STANDARD, boat);
        continue;
      }
      const depot = ~stops[at];
      const beside = depot === this.crossing[1] ? this.crossing[0] : above[depot];
      for (let from = boat; from !== beside; from = above[from]) itinerary.fetch(from, above[from]);
      itinerary.fetch(beside, depot);
    }
    return itinerary;
  }

  private addStop(stop: number): void {
    this.stops = withRoom(this.stops, this.length + 1);
    this.stops[this.length++] = stop;
  }

  private choose(task: number, node: number, label: number, offered: number): void {
    const { nodes, labels } = this;
    const ways = nodes.childrenOf(node);
    const step = label === NONE ? NONE : labels.stepsFrom[label];
    const chosen = step === NONE ? NONE : ways[childOf(labels.steps[step])];
    if (chosen !== NONE && nodes.kind[chosen] !== ESTIMATE) {
      this.tasks.push(task, chosen, labels.steps[step + 1], offered);
      return;
    }
    const bounds = task === END ? nodes.ending : nodes.tour;
    const real = ways.filter((way) => nodes.kind[way] !== ESTIMATE);
    this.tasks.push(
      task,
      real.reduce((best, way) => (bounds[way] < bounds[best] ? way : best)),
      NONE,
      NONE,
    );
  }

  private enter(task: number, node: number, given: number, offered: number): void {
    const { nodes, labels, tasks } = this;
    const [first, last] = [nodes.offsets[node], nodes.offsets[node + 1]];
    this.addStop(nodes.island[node]);
    if (nodes.isLeaf(node)) {
      if (offered !== NONE) this.addStop(~offered);
      return;
    }
    for (let at = first; at < last; at++) this.above[nodes.island[nodes.children[at]]] = nodes.island[node];
    const hasSteps = (label: number) => label !== NONE && labels.stepsTo[label] > labels.stepsFrom[label];
    const label = hasSteps(given) ? given : (task === END ? nodes.endingLabel : nodes.tourLabel)[node];
    if (!hasSteps(label)) {
      this.improvise(task, node);
      return;
    }
    for (let at = labels.stepsFrom[label]; at < labels.stepsTo[label]; at += 2) {
      const [code, number] = [labels.steps[at], labels.steps[at + 1]];
      const depot = this.depotOf(node, sourceOf(code), offered);
      if (actionOf(code) === FETCH) {
        if (depot !== NONE) tasks.push(SWIM_FOR, depot, NONE, NONE);
      } else if (actionOf(code) === SAIL_FOR) {
        tasks.push(MOVE, nodes.island[node], NONE, NONE, MOVE, depot, NONE, NONE);
      } else if (actionOf(code) === SAIL_REST) {
        for (let bit = 0; bit < last - first; bit++) {
          if (number & (1 << bit)) this.sail(TOUR, node, nodes.children[first + bit], NONE, NONE, false);
        }
      } else
        this.sail(task, node, nodes.children[first + childOf(code)], number, depot, at === labels.stepsFrom[label]);
    }
  }

  /** `NONE` for a source that only serves the bound. */
  private depotOf(node: number, source: number, offered: number): number {
    const { nodes } = this;
    if (source < MOST_CHILDREN) return nodes.island[nodes.children[nodes.offsets[node] + source]];
    if (source === OFFERED) return offered;
    const { swims, beyond } = nodes.gap(node);
    if (source !== NEAR_ACROSS || !(swims & FETCHES_NEAR)) return NONE;
    this.crossing = [nodes.island[node], beyond];
    return beyond;
  }

  private sail(task: number, node: number, child: number, label: number, depot: number, isLast: boolean): void {
    const staysAway = isLast && (task === END || this.nodes.kind[node] === PASSAGE);
    if (!staysAway) this.tasks.push(MOVE, this.nodes.island[node], NONE, NONE);
    this.tasks.push(staysAway ? task : TOUR, child, label, depot);
  }

  /** Lets each poor child follow a rich one. */
  private improvise(task: number, node: number): void {
    const { nodes } = this;
    const children = [...nodes.childrenOf(node)];
    if (children.length === 0) return;
    if (task === END || nodes.kind[node] === PASSAGE) {
      const gain = (child: number) => nodes.ending[child] - nodes.tour[child];
      const best = (a: number, b: number) => ((gain(b) - gain(a) || nodes.fuel[b] - nodes.fuel[a]) < 0 ? b : a);
      const last = nodes.kind[node] === PASSAGE ? children[0] : children.reduce(best);
      children.splice(children.indexOf(last), 1);
      this.sail(task, node, last, NONE, NONE, true);
    }
    children.sort((a, b) => nodes.fuel[b] - nodes.fuel[a]);
    // Tasks are done from the top of the stack, so the poorest goes on before the richest.
    for (let at = 0; at < children.length; at++) {
      this.sail(TOUR, node, children[at % 2 ? at >> 1 : children.length - 1 - (at >> 1)], NONE, NONE, false);
    }
  }
}
