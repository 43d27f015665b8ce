/**
 * The plans that the beam compares form a tree of legs. Only one is laid out on the graph at a time, and the state
 * gets from one to the next by undoing and redoing the legs in which they differ. So a plan costs no copy of the graph.
 */
import type { Graph } from "../../../problem/instance.ts";
import { SWIM } from "../../../problem/route.ts";
import { Itinerary } from "../itinerary.ts";
import type { Loops } from "../loops.ts";
import type { Leg } from "./leg.ts";

export class SharedState {
  /** The fuel on each island: 0 if it is gone for good, and negative if the plan laid out has taken it. */
  readonly left: Int32Array;
  /** At each place, the loops from position `nextLoop[place]` of `order` on are still to be sailed. */
  readonly order: Int32Array;
  readonly nextLoop: Int32Array;
  readonly backward: Uint8Array;
  /** The legs that all plans share, up to the root of the tree. */
  readonly itinerary: Itinerary;
  /** The work done, which the caller reports and resets. */
  steps = 0;
  private readonly pending: Leg[] = [];

  constructor(
    graph: Graph,
    private readonly loops: Loops,
    private current: Leg,
  ) {
    this.left = graph.fuel.slice().fill(0, 0, 1);
    this.order = loops.order.slice();
    this.nextLoop = loops.offsets.slice(0, loops.islandAt.length);
    this.backward = new Uint8Array(loops.order.length);
    this.itinerary = new Itinerary(graph, Math.ceil(1.25 * loops.moves));
  }

  layOut(plan: Leg): void {
    const { pending } = this;
    let undone = this.current;
    for (let wanted = plan; undone !== wanted; this.steps += 2) {
      if (undone.depth >= wanted.depth) {
        this.undo(undone);
        undone = undone.parent as Leg;
      } else {
        pending.push(wanted);
        wanted = wanted.parent as Leg;
      }
    }
    while (pending.length > 0) this.redo(pending.pop() as Leg);
    this.current = plan;
  }

  /** Makes `root`, which is on the plan laid out, the root of the tree. */
  commit(root: Leg): void {
    const { pending, itinerary } = this;
    for (let leg = root; leg.parent; leg = leg.parent) pending.push(leg);
    while (pending.length > 0) {
      const { mode, island, via } = pending.pop() as Leg;
      this.left[island] = 0;
      if (mode !== SWIM) itinerary.sail(mode, island);
      else if (!itinerary.reaches(island)) itinerary.fetch(via, island);
      this.steps += 20;
    }
    root.parent = null;
  }

  private redo({ mode, island, found, place, via }: Leg): void {
    if (found > 0) this.left[island] = -found;
    if (mode === SWIM || via < 0) return;
    const loop = this.order[via];
    this.swap(via, this.nextLoop[this.loops.anchor[loop]]++);
    this.backward[loop] = place === this.loops.first[loop] ? 0 : 1;
  }

  private undo({ mode, island, found, via, parent }: Leg): void {
    if (found > 0) this.left[island] = found;
    if (mode !== SWIM && via >= 0) this.swap(via, --this.nextLoop[(parent as Leg).place]);
  }

  private swap(a: number, b: number): void {
    const loop = this.order[a];
    this.order[a] = this.order[b];
    this.order[b] = loop;
  }
}
