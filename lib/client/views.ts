/** A suite's cases as users see them: now, as a run would have them, or as they were before any. */
import { counted } from "../common/text.ts";
import { listed } from "../common/wording.ts";
import { totalsOf, withKey } from "../grading/case.ts";
import { ORIGINAL, Run } from "../runs/run.ts";
import { fileWarnings } from "../runs/suite-state.ts";
import type { BucketReader } from "../store/bucket-reader.ts";
import type { StoredResult } from "../store/records.ts";
import type { Detail, ResultTable, TabledResult } from "../store/result-table.ts";
import { type Claims, Snapshot } from "../store/snapshot.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { CaseList, CaseResult, SuiteOverview } from "./types.ts";

/** One result, or none, for the case at each position. */
export type Side = (at: number) => TabledResult | null;

/** What a table or a CSV row shows. */
export const TABLE = ["subproblem", "islands", "edges", "method", "legs", "seconds", "error", "warnings"] as const;

/** `fields`, and what else it takes to show these runs. */
export function detailFor(fields: readonly (keyof StoredResult)[], ...runs: (string | undefined)[]): Detail {
  return runs.includes(ORIGINAL) ? [...fields, "run", "runId"] : fields;
}

/** Follows each result back through the runs that replaced it. */
async function originals(snapshot: Snapshot): Promise<Side> {
  const replaced: [Run, ResultTable][] = [];
  for (const run of await Run.all(snapshot.index.bucket, snapshot.suite))
    if (run.isInPlace) replaced.push([run, await run.table(snapshot, "before")]);
  return (at) => {
    let result = snapshot.results.get(at);
    for (let steps = replaced.length; steps > 0; steps--)
      result = replaced.find(([run]) => run.made(result))?.[1].get(at) ?? result;
    return result;
  };
}

export class SuiteView {
  static async of(bucket: BucketReader, suite: string, detail: Detail): Promise<SuiteView> {
    const contents: number[] = [];
    const snapshot = await Snapshot.take(new SuiteIndex(bucket, suite), detail, ({ inputHash, link }, at) => {
      if (at >= 0 && inputHash !== undefined && !link) contents.push(Number.parseInt(inputHash.slice(0, 13), 16), at);
    });
    return new SuiteView(snapshot, await snapshot.claims(), twinWarnings(snapshot, contents));
  }

  readonly current: Side;
  private readonly runTables = new Map<string, ResultTable>();

  constructor(
    readonly snapshot: Snapshot,
    private readonly claims: Claims,
    private readonly twins: string[] = [],
  ) {
    this.current = (at) => snapshot.results.get(at);
  }

  /** With a run's results in place of the current ones, where it has any for the present content. */
  async sideOf(name: string | undefined): Promise<Side> {
    const { snapshot } = this;
    if (name === undefined) return this.current;
    if (name === ORIGINAL) return originals(snapshot);
    const own = await this.resultsOf(await Run.open(snapshot.index.bucket, snapshot.suite, name));
    return (at) => own.get(at) ?? this.current(at);
  }

  async resultsOf(run: Run): Promise<ResultTable> {
    const table = this.runTables.get(run.name) ?? (await run.table(this.snapshot, "results"));
    this.runTables.set(run.name, table);
    return table;
  }

  viewAt(at: number, result: TabledResult | null): CaseResult {
    const { name, instance: input, keyPath } = this.snapshot.cases.get(at);
    if (result) {
      const { inputETag, runId, operation, round, link, ...shown } = result as TabledResult & { inputETag?: string };
      return withKey(Object.assign(shown, { keyPath }) as CaseResult, this.claims[at]) as CaseResult;
    }
    const error = this.snapshot.failures.get(at);
    const status = error === undefined ? "pending" : "failed";
    const view: CaseResult = { name, status, time: null, lowerBound: null, error, warnings: [], input, keyPath };
    return withKey(view, this.claims[at]) as CaseResult;
  }

  /** Each case is made as it is asked for. */
  cases(side: Side): CaseList {
    const { length } = this.snapshot.cases;
    const viewAt = (at: number) => this.viewAt(at, side(at));
    return {
      length,
      *[Symbol.iterator]() {
        for (let at = 0; at < length; at++) yield viewAt(at);
      },
    };
  }

  overview(side: Side): SuiteOverview {
    const cases = this.cases(side);
    const warnings = [...fileWarnings(this.snapshot), ...this.twins];
    return { suite: this.snapshot.suite, totals: totalsOf(cases), cases, warnings };
  }
}

/** `contents` has pairs of 52 bits of an instance's hash, and its case. The same bytes can have different ETags. */
function twinWarnings({ cases }: Snapshot, contents: readonly number[]): string[] {
  const hashes = Float64Array.from({ length: contents.length / 2 }, (_, pair) => contents[2 * pair]).sort();
  const repeated = new Set(hashes.filter((hash, at) => hash === hashes[at + 1]));
  const twins = new Map<number, number[]>([...repeated].map((hash) => [hash, []]));
  for (let at = 0; at < contents.length; at += 2) twins.get(contents[at])?.push(contents[at + 1]);
  return [...twins.values()]
    .map((group) => group.sort((a, b) => a - b))
    .sort((a, b) => a[0] - b[0])
    .map(
      (group) => `${counted(group.length, "case")} have the same content: ${listed(group.map((at) => cases.name(at)))}`,
    );
}
