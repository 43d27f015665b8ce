/** The steps of the band search, as `band.ts` calls them. Each `advance…` returns the steps that it took, or 0 when done. */
import { moves } from "../course";
import { Plan } from "../route";
import { CostToGo } from "./cost-to-go";
import { modulus, surveyDepots } from "./depots";
import { BandSearch } from "./search";
import { Streams } from "./streams";
import { LANES, prepareTiles, ROW_BYTES } from "./tile";
import { Traceback } from "./traceback";

let toGo = changetype<CostToGo>(0);
let streams = changetype<Streams>(0);
let search = changetype<BandSearch>(0);
let traceback = changetype<Traceback>(0);
let arena: usize = 0;

/** False if the line is too large for it. `tuning.ts` explains the sizes. */
export function prepareBand(block: i32, stretch: i32, tileBytes: i32, streamBytes: i32): bool {
  if (!surveyDepots()) return false;
  prepareTiles();
  const bytesEach = modulus * ROW_BYTES;
  // A band wider than the line is long comes from rich islands, which are the sweep's to settle.
  const capacity = max(1, min(tileBytes / bytesEach, moves / LANES + 1024));
  // Rows start on cache lines.
  arena = (heap.alloc(64 + capacity * bytesEach) + 63) & ~63;
  toGo = new CostToGo(block);
  streams = new Streams(stretch, streamBytes);
  search = new BandSearch(toGo, streams, stretch, arena, capacity);
  return true;
}

export function advanceCostToGo(): i32 {
  return toGo.isReady ? 0 : toGo.addBlock();
}

export function costToGo(island: i32, credit: i32): f64 {
  return toGo.at(island, credit);
}

export function latestCostToGo(credit: i32, share: f64): f64 {
  return toGo.latest(credit, share);
}

export function startBand(knownCost: f64, width: i32): void {
  search.start(knownCost, width);
}

export function advanceBand(): i32 {
  return search.isOver ? 0 : 1 + search.advance();
}

export function bandFinished(): bool {
  return search.island > moves;
}

export function bandBound(): f64 {
  return search.bound;
}

export function startTraceback(recent: i32): Plan {
  traceback = new Traceback(search, streams, arena, recent);
  return traceback.plan;
}

export function advanceTraceback(steps: i32): i32 {
  return traceback.isOver ? 0 : 1 + traceback.advance(steps);
}
