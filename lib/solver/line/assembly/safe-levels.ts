/** A state is *safe* if standard moves alone take it to the last island and it is never in debt again. */
import { goal, moves, STAGE, stageLevels } from "./course";
import { blank } from "./memory";

export class SafeLevels {
  private readonly stages: i32 = (moves + STAGE - 1) / STAGE;
  private readonly levels: StaticArray<i64> = blank<i64>(moves / STAGE + 2);

  /** O(stages). */
  constructor() {
    this.levels[this.stages] = goal();
    for (let stage = this.stages - 1; stage >= 0; stage--)
      this.levels[stage] = min(this.levels[stage + 1], stageLevels[stage]);
  }

  /** The highest level that is safe on `island`, a multiple of `STAGE`. */
  levelFrom(island: i32): i64 {
    return this.levels[island / STAGE];
  }

  /** An island from `from` on where `level` is safe, at most a stage late. -1 if its fuel runs out. */
  firstIslandFor(level: i64, from: i32): i32 {
    let low = from / STAGE;
    let high = this.stages;
    if (this.levels[high] < level) return -1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.levels[middle] >= level) high = middle;
      else low = middle + 1;
    }
    return min(moves, low * STAGE);
  }
}
