/** Reads long runs of plain numbers at full speed, with the WebAssembly that is built from `assembly/`. */
import { base64 } from "./assembly.wasm.js";
import { instancesOf } from "./wasm.ts";

/** What `assembly/index.ts` exports. */
interface Calls {
  memory: WebAssembly.Memory;
  TEXT_BYTES: WebAssembly.Global;
  text: WebAssembly.Global;
  numbers: WebAssembly.Global;
  scan(from: number, room: number, low: number, high: number): number;
  position(): number;
}

/** It holds nothing between one `load` and the next, so all scanners share one. */
export class NumberRuns {
  private static shared: NumberRuns | undefined;
  private readonly calls: Calls;
  private readonly text: Uint8Array;
  private readonly numbers: Int32Array;
  /** The most that `load` takes. */
  readonly pieceBytes: number;

  static get(): NumberRuns {
    NumberRuns.shared ??= new NumberRuns();
    return NumberRuns.shared;
  }

  private constructor() {
    const calls = instancesOf<Calls>(base64)();
    this.calls = calls;
    this.text = new Uint8Array(calls.memory.buffer, calls.text.value);
    this.numbers = new Int32Array(calls.memory.buffer, calls.numbers.value);
    this.pieceBytes = calls.TEXT_BYTES.value;
  }

  load(piece: Uint8Array): void {
    this.text.set(piece);
    this.text[piece.length] = 0;
  }

  /**
   * From byte `from` on, takes numbers from `low` to `high` that a single space follows. They go to `run`, less `low`,
   * from `at` up to `end` at most. Returns how many.
   */
  take(from: number, low: number, high: number, run: Int32Array, at: number, end: number): number {
    const count = this.calls.scan(from, end - at, low, high);
    // A view costs more than copying a few numbers, as on a line with one edge.
    if (count > 16) run.set(this.numbers.subarray(0, count), at);
    else for (let each = 0; each < count; each++) run[at + each] = this.numbers[each];
    return count;
  }

  /** The first byte that the last `take` left. */
  get position(): number {
    return this.calls.position();
  }
}
