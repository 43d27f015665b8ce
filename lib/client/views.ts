/** A suite's cases as users see them: now, as a run would have them, or as they were before it. */
import pMap from "p-map";
import { counted } from "../common/text.ts";
import { listed } from "../common/wording.ts";
import { totalsOf, withKey } from "../grading/case.ts";
import { RunReader } from "../runs/run-reader.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import type { StoredResult } from "../store/records.ts";
import { type CaseState, isResultFor, type Snapshot, type SuiteReader } from "../store/suite-reader.ts";
import type { CaseResult, SuiteResults } from "./types.ts";

/** Stands for the results before any run was applied. No run may have this name. */
export const ORIGINAL = "original";

/** Results to show in place of the current ones, by the path of their instance. Those for older content are ignored. */
export type Overlay = ReadonlyMap<string, StoredResult>;

/** Follows each result back through the runs that replaced it. */
async function originals(reader: SuiteReader, { cases }: Snapshot): Promise<Overlay> {
  const shelves = new Map<string, Overlay>();
  const overlay = new Map<string, StoredResult>();
  for (const state of cases) {
    const passed = new Set<string>();
    for (let run = state.result?.run; run !== undefined && !passed.has(run); ) {
      passed.add(run);
      if (!shelves.has(run)) shelves.set(run, await new RunReader(reader, run).read("before"));
      const earlier = shelves.get(run)?.get(state.instance);
      if (!isResultFor(earlier, state)) break;
      overlay.set(state.instance, earlier);
      run = earlier.run;
    }
  }
  return overlay;
}

export async function overlayOf(reader: SuiteReader, snapshot: Snapshot, name: string | undefined): Promise<Overlay> {
  if (name === undefined) return new Map();
  if (name === ORIGINAL) return originals(reader, snapshot);
  const run = new RunReader(reader, name);
  await run.manifest();
  return run.read("results");
}

/** What a run replaced, if it is applied. Until then it would replace the current results. */
export async function baseOf(run: RunReader): Promise<Overlay> {
  const { state } = (await run.manifest()).manifest;
  return state === "staged" || state === "undone" ? new Map() : run.read("before");
}

function viewOf({ name, instance: input, keyPath, failure }: CaseState, result: StoredResult | null): CaseResult {
  if (result) {
    const { inputETag: _, ...shown } = result;
    return { ...shown, keyPath };
  }
  const status = failure === undefined ? "pending" : "failed";
  return { name, status, time: null, lowerBound: null, error: failure, warnings: [], input, keyPath };
}

export function viewsOf(reader: SuiteReader, { cases, files }: Snapshot, overlay: Overlay): Promise<CaseResult[]> {
  const judged = async (state: CaseState) => {
    const other = overlay.get(state.instance);
    const result = isResultFor(other, state) ? other : state.result;
    const key = state.key === null ? undefined : files.get(state.key);
    return withKey(viewOf(state, result), key && (await reader.keys.get(key, result))) as CaseResult;
  };
  return pMap(cases, judged, IN_FLIGHT);
}

/** The hash is the better witness, since the same bytes can have different ETags. */
function twinWarnings({ cases }: Snapshot): string[] {
  const byContent = new Map<string, string[]>();
  for (const { name, result, inputETag } of cases) {
    const content = result?.inputHash ?? inputETag;
    if (!byContent.get(content)?.push(name)) byContent.set(content, [name]);
  }
  const twins = [...byContent.values()].filter((names) => names.length > 1);
  return twins.map((names) => `${counted(names.length, "case")} have the same content: ${listed(names)}`);
}

export async function resultsOf(reader: SuiteReader, snapshot: Snapshot, run?: string): Promise<SuiteResults> {
  const cases = await viewsOf(reader, snapshot, await overlayOf(reader, snapshot, run));
  const warnings = [...snapshot.layout.warnings, ...twinWarnings(snapshot)];
  return { suite: reader.suite, totals: totalsOf(cases), cases, warnings };
}
