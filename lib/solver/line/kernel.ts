/** Runs the WebAssembly that is built from `assembly/`: hands it a line, and takes back routes. */
import type { Line } from "../../problem/instance.ts";
import { SWIM } from "../../problem/route.ts";
import { instancesOf } from "../../problem/wasm.ts";
import type { Solution } from "../solution.ts";
import { base64 } from "./assembly.wasm.js";

/** The address of a plan in the kernel's memory: the mode of each boat move. */
export type Plan = number;
type Flag = 0 | 1;

/** What `assembly/index.ts` exports. Costs are times less TS for each move. */
interface Calls {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;

  begin(islands: number, standardFuel: number, burnCost: number, swimCost: number): void;
  addFuel(address: number, count: number): void;
  addCeilings(count: number): Flag;
  isPossible(): Flag;
  planWithFreeStandard(): Plan;
  greedyPlan(): Plan;

  startSweep(eager: boolean): void;
  advanceSweep(steps: number): number;
  sweepIsland(): number;
  sweepPlan(): Plan;
  sweepBound(): number;

  prepareBand(block: number, stretch: number, tileBytes: number, streamBytes: number): Flag;
  advanceCostToGo(): number;
  costToGo(island: number, credit: number): number;
  latestCostToGo(credit: number, share: number): number;
  startBand(knownCost: number, width: number): void;
  advanceBand(): number;
  bandFinished(): Flag;
  bandBound(): number;
  startTraceback(recent: number): Plan;
  advanceTraceback(steps: number): number;

  burnAll(keys: number, from: number, to: number, floor: number, mask: number): void;

  startRoute(plan: Plan): void;
  writeLegs(modes: number, islands: number, room: number): number;
  routeBurns(): number;
  routeSwims(): number;
}

export type Found = Pick<Solution, "route" | "time" | "method">;

/** Islands and legs cross in pieces of this many, which stay in the cache. */
const PIECE = 2 ** 14;
/** An instance's memory never shrinks. Up to this size it is used again, which spares the page faults of a new one. */
const MOST_KEPT_BYTES = 2 ** 27;

const instantiate = instancesOf<Calls>(base64);
let kept: Calls | undefined;

/** Lends `use` a kernel that holds the line, which must have two islands or more. */
export function withKernel<Result>(line: Line, use: (kernel: Kernel) => Result): Result {
  const calls = kept ?? instantiate();
  kept = undefined;
  const result = use(new Kernel(calls, line));
  if (calls.memory.buffer.byteLength <= MOST_KEPT_BYTES) kept = calls;
  return result;
}

export class Kernel {
  readonly moves: number;
  /** What a burn costs beyond a standard move, before any swim. */
  readonly burnCost: number;
  /** A time is a cost and this. */
  readonly baseMinutes: number;
  private readonly numbersAt: number;
  private readonly modesAt: number;

  constructor(
    readonly calls: Calls,
    readonly line: Line,
  ) {
    const { fuel, standardFuel, standardMinutes, efficiencyMinutes, swimMinutes } = line;
    this.moves = fuel.length - 1;
    this.burnCost = efficiencyMinutes - standardMinutes;
    this.baseMinutes = this.moves * standardMinutes;
    calls.begin(fuel.length, standardFuel, this.burnCost, 2 * swimMinutes);
    this.numbersAt = calls.allocate(4 * PIECE);
    this.modesAt = calls.allocate(PIECE);
    const numbers = new Int32Array(calls.memory.buffer, this.numbersAt, PIECE);
    for (let from = 0; from < fuel.length; from += PIECE) {
      const piece = fuel.subarray(from, from + PIECE);
      numbers.set(piece);
      calls.addFuel(this.numbersAt, piece.length);
    }
  }

  /** Works out the fuel ceilings, which every search needs, and tells whether any route exists. S must be above 0. */
  findCeilings(): boolean {
    while (this.calls.addCeilings(Math.min(PIECE, 1 + (this.moves >> 4))));
    return this.calls.isPossible() === 1;
  }

  copyIn(modes: Uint8Array): Plan {
    const plan = this.calls.allocate(modes.length);
    new Uint8Array(this.calls.memory.buffer).set(modes, plan >>> 0);
    return plan;
  }

  /** A plan's route, and its minutes. */
  follow(plan: Plan, method: string): Found {
    const { calls, line, modesAt, numbersAt } = this;
    // A move brings at most one swim out and back. Pages that stay unwritten take no memory.
    const modes = new Uint8Array(3 * this.moves);
    const islands = new Int32Array(3 * this.moves);
    calls.startRoute(plan);
    let legs = 0;
    for (let count = 1; count > 0; legs += count) {
      count = calls.writeLegs(modesAt, numbersAt, PIECE);
      const piece = new Uint8Array(calls.memory.buffer, modesAt, count);
      // A boat's leg that the pause cut in two is joined again.
      if (count > 0 && piece[0] !== SWIM && piece[0] === modes[legs - 1]) legs--;
      modes.set(piece, legs);
      islands.set(new Int32Array(calls.memory.buffer, numbersAt, count), legs);
    }
    return {
      route: { modes: modes.subarray(0, legs), islands: islands.subarray(0, legs) },
      time: this.baseMinutes + calls.routeBurns() * this.burnCost + calls.routeSwims() * 2 * line.swimMinutes,
      method,
    };
  }
}
