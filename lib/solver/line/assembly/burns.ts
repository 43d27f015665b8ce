/**
 * The states that one island's burns give, on their way into the frontier. A new state mostly takes the place of one
 * that it beats, so the merge works in place and moves only the stretches whose position changes.
 */
import { Frontier, STRIDE, state } from "./frontier";
import { History } from "./history";

@unmanaged
class Burn {
  level: i64;
  cost: f64;
  parent: i32;
  /** It beats the states from one up to the other. */
  from: i32;
  to: i32;
  /** How far the states just before it move. */
  shift: i32;
}

const SIZE = 32;

function burn(at: i32): Burn {
  return changetype<Burn>(at);
}

function move(from: i32, to: i32, shift: i32): void {
  // A call of memory.copy costs as much as moving several states by hand.
  if (to - from > 12 * STRIDE) memory.copy(from + shift, from, to - from);
  else if (shift < 0) for (let at = from; at < to; at += 16) v128.store(at + shift, v128.load(at));
  else for (let at = to - 16; at >= from; at -= 16) v128.store(at + shift, v128.load(at));
}

export class Burns {
  private start: i32 = 0;
  private end: i32 = 0;
  room: i32 = 0;

  get isEmpty(): bool {
    return this.end === this.start;
  }

  /** The list must be empty. */
  reserve(count: i32): void {
    if (count <= this.room) return;
    this.room = 2 * count;
    this.start = this.end = i32(heap.alloc(this.room * SIZE));
  }

  /** Levels must rise and costs fall. `place` is the first state in debt at `level` or above. */
  @inline
  add(level: i64, cost: f64, parent: i32, place: i32): void {
    const added = burn(this.end);
    added.level = level;
    added.cost = cost;
    added.parent = parent;
    added.from = place;
    this.end += SIZE;
  }

  /** Empties the list, and returns the steps taken. */
  @inline
  mergeInto(frontier: Frontier, history: History, island: i32): i32 {
    const start = this.start;
    const end = this.end;
    const count = (end - start) >> 5;
    const moved = frontier.gapEnd - frontier.gapStart < count * STRIDE ? frontier.widenGap(count) : 0;
    const gapEnd = frontier.gapEnd;
    const high = frontier.high;
    const charge = frontier.charge;
    if (frontier.gapStart > frontier.low && state(frontier.gapStart - STRIDE).level === burn(start).level)
      frontier.gapStart -= STRIDE;

    let shift = 0;
    let to = gapEnd;
    for (let at = start; at < end; at += SIZE) {
      const from = max(to, burn(at).from + moved);
      const cost = burn(at).cost - charge;
      for (to = from; to < high && state(to).cost >= cost; ) to += STRIDE;
      burn(at).from = from;
      burn(at).to = to;
      shift += to - from - STRIDE;
    }
    frontier.gapEnd += shift;
    // Stretches that move down go first, from the bottom; then those that move up, from the top. None is overwritten.
    for (let at = start, from = gapEnd; at < end; at += SIZE) {
      burn(at).shift = shift;
      if (shift < 0 && burn(at).from > from) move(from, burn(at).from, shift);
      from = burn(at).to;
      shift -= from - burn(at).from - STRIDE;
    }
    for (let at = end - SIZE; at >= start; at -= SIZE) {
      const each = burn(at);
      const from = at > start ? burn(at - SIZE).to : gapEnd;
      if (each.shift > 0 && each.from > from) move(from, each.from, each.shift);
      const added = state(each.from + each.shift);
      added.level = each.level;
      added.cost = each.cost - charge;
      added.steepest = Infinity;
      added.node = history.add(island, each.parent);
    }
    frontier.staleUpTo = max(frontier.staleUpTo, burn(end - SIZE).level);
    this.end = start;
    return 8 * count + ((to - gapEnd) >> 8);
  }
}
