/**
 * A table of the least cost still to come, by a state's next depot and the rungs that it has gained. It is a relaxation,
 * worked out backwards over blocks of islands: `docs/solver-line.md` has the argument. O(N · piece + cells · log block).
 */
import type { Stop } from "../stop.ts";
import { offerOf, suitsAscents } from "./ascents.ts";
import { type Course, firstAbove } from "./course.ts";

export interface Grid {
  /** Islands a row. */
  block: number;
  /** Rungs a column. A count of rungs is rounded up to the next one. */
  step: number;
}

const LEAST_ROWS = 150;
const LEAST_BLOCK = 256;
/** 64 MB. */
const MOST_CELLS = 8e6;

/** With fewer rungs than this, a move from the island swims. A burn at it swims as many edges as it falls short by. */
const depthAt = ({ collected, standardFuel }: Course, island: number) =>
  island + 1 - Math.floor(collected[island] / standardFuel);

function greatestDepth(course: Course): number {
  let most = 0;
  for (let island = 0; island <= course.moves; island++) most = Math.max(most, depthAt(course, island));
  return most;
}

/** Each row gives away up to a column's rungs, so columns widen only when few rows are left. */
function gridFor(course: Course): Grid {
  const depth = greatestDepth(course) + 1;
  const step = Math.ceil((depth * LEAST_ROWS) / MOST_CELLS);
  const rows = Math.floor((MOST_CELLS * step) / depth);
  return { block: Math.max(LEAST_BLOCK, Math.ceil((course.moves + 1) / rows)), step };
}

/**
 * Sets `least[row]` to the least of `values[row + k] + weights[row] · curve[k]`, over k from 1, for the rows from `first`.
 * Weights fall and the curve is convex and rising, so the best `row + k` never falls as the row rises.
 */
function leastSums(
  least: Float64Array,
  first: number,
  values: Float64Array,
  weights: Float64Array,
  curve: Float64Array,
) {
  const divide = (low: number, high: number, left: number, right: number): void => {
    const row = (low + high) >> 1;
    const weight = weights[row];
    const end = Math.min(right, row + curve.length - 1);
    let best = Math.max(left, row + 1);
    let sum = Infinity;
    for (let at = best; at <= end; at++) {
      const each = values[at] + weight * curve[at - row];
      if (each < sum) {
        sum = each;
        best = at;
      }
    }
    least[row] = sum;
    if (low < row) divide(low, row - 1, left, best);
    if (row < high) divide(row + 1, high, best, right);
  };
  if (first < values.length - 1) divide(first, values.length - 2, 0, values.length - 1);
}

export class Outlook {
  private readonly rows: Float64Array[] = [];
  /** Covers the rounding in the table's sums many times over. */
  private readonly margin: number;

  /** Null if it is stopped, or S is too large. S must be positive. */
  static of(course: Course, stop: Stop, grid = gridFor(course)): Outlook | null {
    if (!suitsAscents(course)) return null;
    const outlook = new Outlook(course, grid);
    for (let row = outlook.rows.length - 2; row >= 0; row--) {
      if (stop(0)) return null;
      outlook.rows[row] = outlook.rowBefore(row * grid.block, outlook.rows[row + 1], stop);
    }
    return outlook;
  }

  private constructor(
    private readonly course: Course,
    private readonly grid: Grid,
  ) {
    const { moves, burnCost, swimCost } = course;
    const depth = greatestDepth(course);
    const needed = Math.max(0, Math.ceil((depthAt(course, moves) - 1) / grid.step));
    const last = new Float64Array(Math.ceil(depth / grid.step) + 1).fill(Infinity, 0, needed);
    this.rows = new Array(Math.ceil((moves + 1) / grid.block) + 1).fill(last);
    this.margin = (Math.abs(burnCost) + swimCost * (depth + 1)) * (moves + 1) * 2 ** -36;
  }

  /** No plan from this state costs less. It must not be on the last island, nor above the ceiling. */
  floor(island: number, level: number): number {
    const { block, step } = this.grid;
    const index = Math.floor(this.depotOf(island, level) / block);
    const row = this.rows[index];
    const column = Math.ceil(-Math.floor(level / this.course.standardFuel) / step);
    const cost = row[Math.max(0, Math.min(row.length - 1, column))];
    return Math.ceil(cost + this.course.swimCost * (index * block - island) - this.margin);
  }

  /** The same, made smooth so that near states can be compared. It is no bound. */
  estimate(island: number, level: number): number {
    const { block, step } = this.grid;
    const depot = this.depotOf(island, level);
    const index = Math.floor(depot / block);
    const column = Math.max(0, -level / this.course.standardFuel / step);
    const cost = between(along(this.rows[index], column), along(this.rows[index + 1], column), depot / block - index);
    return cost + this.course.swimCost * (depot - island);
  }

  private depotOf(island: number, level: number): number {
    return firstAbove(this.course.collected, island, level + this.course.standardFuel * island);
  }

  private rowBefore(start: number, next: Float64Array, stop: Stop): Float64Array {
    const { course } = this;
    const { moves, collected, burnCost, swimCost } = course;
    const { block, step } = this.grid;
    const end = Math.min(moves + 1, start + block);
    const { depots, detours } = offerOf(course, start, end, stop);
    const most = detours.length - 1;
    const size = next.length;

    let shallowest = Infinity;
    // At first, the moves for which each column is the last with a swim.
    const staying = new Float64Array(size);
    for (let island = start; island < end; island++) {
      const depth = depthAt(course, island);
      if (collected[island] > 0) shallowest = Math.min(shallowest, depth);
      if (island < moves && depth > 0) staying[Math.ceil(depth / step) - 1]++;
    }
    const surcharge = (rungs: number) => (depots > 0 ? burnCost + swimCost * Math.max(0, shallowest - rungs - 1) : 0);
    for (let column = size - 1, swims = 0; column >= 0; column--) {
      swims += staying[column];
      staying[column] = next[column] + swimCost * swims + depots * Math.min(0, surcharge(column * step));
    }
    stop(2 * size);
    if (most === 0) return staying;

    // What ascents cost up to each column; and up to its first rung, with all that follows the block.
    const climbed = new Float64Array(size);
    const arriving = new Float64Array(size);
    const weights = new Float64Array(size);
    for (let column = 0, rungs = 1, sum = 0; column < size; column++) {
      arriving[column] = staying[column] + sum + Math.max(0, surcharge(rungs));
      for (; rungs <= column * step; rungs++) sum += Math.max(0, surcharge(rungs));
      climbed[column] = sum;
      weights[column] = Math.max(0, surcharge(column * step + most));
    }
    const curve = Float64Array.from({ length: 1 + Math.ceil(most / step) }, (_, columns) =>
      columns > 0 ? detours[(columns - 1) * step + 1] : 0,
    );
    const row = new Float64Array(size).fill(Infinity);
    const first = next.findIndex((cost) => cost < Infinity) - (curve.length - 1);
    leastSums(row, Math.max(0, first), arriving, weights, curve);
    for (let column = 0; column < size; column++)
      row[column] = Math.min(staying[column], row[column] - climbed[column]);
    stop(size * (6 + step));
    return row;
  }
}

const between = (from: number, to: number, share: number) =>
  from + to < Infinity ? from + (to - from) * share : Infinity;

function along(row: Float64Array, column: number): number {
  const whole = Math.floor(column);
  return whole < row.length - 1 ? between(row[whole], row[whole + 1], column - whole) : row[row.length - 1];
}
