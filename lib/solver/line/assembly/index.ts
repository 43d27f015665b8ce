/**
 * The line's kernel, in AssemblyScript: `scripts/wasm.mjs` compiles it, and `../kernel.ts` calls it. Long work is cut
 * into calls, both so that the caller can stop it and because V8 swaps in optimised code only between calls.
 */
import { boundFrom } from "./bound";
import { moves } from "./course";
import { Plan, RouteWriter } from "./route";
import { Sweep } from "./sweep";

export * from "./band/index";
export { addCeilings, addFuel, begin, isPossible } from "./course";
export { greedyPlan, planWithFreeStandard } from "./direct";
export { burnAll } from "./free-swims";

let sweep = changetype<Sweep>(0);
let writer = changetype<RouteWriter>(0);

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function startSweep(eager: bool): void {
  sweep = new Sweep(eager);
}

export function advanceSweep(steps: i32): i32 {
  return sweep.island < moves ? sweep.run(steps) : 0;
}

export function sweepIsland(): i32 {
  return sweep.island;
}

export function sweepPlan(): Plan {
  return sweep.finish();
}

export function sweepBound(): f64 {
  return boundFrom(sweep.frontier, sweep.island);
}

export function startRoute(plan: Plan): void {
  writer = new RouteWriter(plan);
}

export function writeLegs(modes: StaticArray<u8>, islands: StaticArray<i32>, room: i32): i32 {
  return writer.write(modes, islands, room);
}

export function routeBurns(): i32 {
  return writer.burns;
}

export function routeSwims(): f64 {
  return writer.swum;
}
