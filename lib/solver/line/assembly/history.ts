/**
 * The burns that led to each live state, as a tree. Node 0 stands for the burns that all of them share, which are
 * written to `plan`. Amortized O(1) a burn, in memory proportional to the part on which live states disagree.
 */
import { moves } from "./course";
import { Frontier, state } from "./frontier";
import { addressOf, blank, none } from "./memory";
import { EFFICIENCY, Plan, standardPlan } from "./route";

export class History {
  private islands: StaticArray<i32> = none<i32>();
  private parents: StaticArray<i32> = none<i32>();
  private marks: StaticArray<i32> = none<i32>();
  private size: i32 = 1;
  private capacity: i32 = 0;
  readonly plan: Plan = standardPlan();

  constructor() {
    this.grow(min(2 * moves + 2, 1 << 14));
  }

  get room(): i32 {
    return this.capacity - this.size;
  }

  @inline
  add(island: i32, parent: i32): i32 {
    this.islands[this.size] = island;
    this.parents[this.size] = parent;
    return this.size++;
  }

  /** Writes the burns of `node` and its ancestors to the plan. Every other state must be given up. */
  settle(node: i32): void {
    for (let at = node; at > 0; at = this.parents[at]) this.plan[this.islands[at]] = EFFICIENCY;
    this.size = 1;
  }

  /** Forgets the burns that no state of the frontier made, and leaves room for a burn from each. */
  collect(frontier: Frontier): void {
    const marks = this.marks;
    const parents = this.parents;
    memory.fill(addressOf(marks, 0), 0, 4 * this.size);
    for (let at = frontier.first; at < frontier.high; at = frontier.after(at)) marks[state(at).node]++;
    for (let node = this.size - 1; node > 0; node--) marks[parents[node]] += i32(marks[node] > 0);
    this.compact();
    for (let at = frontier.first; at < frontier.high; at = frontier.after(at)) state(at).node = marks[state(at).node];
    if (this.room < this.size + 2 * frontier.size) this.grow(2 * this.capacity + 2 * frontier.size);
  }

  /** Turns each count of children in `marks` into the node's new number. A parent always comes before its children. */
  private compact(): void {
    const islands = this.islands;
    const parents = this.parents;
    const marks = this.marks;
    const end = this.size;
    let node = 1;
    for (let branches = marks[0]; node < end && branches === 1; node++) {
      const children = marks[node];
      this.plan[islands[node]] |= u8(children > 0);
      branches = select(children, 1, children > 0);
      marks[node] = 0;
    }
    marks[0] = 0;
    let size = 1;
    for (; node < end; node++) {
      if (marks[node] === 0) continue;
      islands[size] = islands[node];
      parents[size] = marks[parents[node]];
      marks[node] = size++;
    }
    this.size = size;
  }

  private grow(capacity: i32): void {
    this.capacity = capacity;
    this.islands = this.copyOf(this.islands);
    this.parents = this.copyOf(this.parents);
    this.marks = blank<i32>(capacity);
  }

  private copyOf(array: StaticArray<i32>): StaticArray<i32> {
    const copy = blank<i32>(this.capacity);
    memory.copy(addressOf(copy, 0), addressOf(array, 0), 4 * this.size);
    return copy;
  }
}
