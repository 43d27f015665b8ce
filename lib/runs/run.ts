/**
 * A regrade, as it lies in the bucket. Its life:
 *
 *   running ─▶ staged ─▶ applying ─▶ applied ─▶ undoing ─▶ undone ─▶ applying …
 *      └─▶ cancelled     A run that is not applied, even in part, can be deleted.
 */
import pMap from "p-map";
import { NotFoundError } from "../common/errors.ts";
import { byCodeUnits, search } from "../common/lists.ts";
import { type BucketReader, IN_FLIGHT, listAll, readRecord } from "../store/bucket-reader.ts";
import { pagesOf } from "../store/chunks.ts";
import { FAILURE, MANIFEST, PAGE, RESULT } from "../store/codecs.ts";
import { isManaged, keyReader, type RunPart, runKeys, runsFolder } from "../store/keys.ts";
import type { Operation, PlanPage, RunManifest, RunTally, StoredResult } from "../store/records.ts";
import { ResultTable, type TabledResult } from "../store/result-table.ts";
import type { Snapshot } from "../store/snapshot.ts";
import type { SuiteIndex } from "../store/suite-index.ts";
import type { Task } from "../store/tasks.ts";
import { regradeTasks } from "./regrade-tasks.ts";
import type { RunStatus } from "./types.ts";

/** Stands for the results before any run was applied. No run may have this name. */
export const ORIGINAL = "original";

export interface RunProgress {
  tally: RunTally;
  error?: string;
  /** The work that is still expected, and the work that was given up. */
  awaited: Task[];
  abandoned: Task[];
}

const DURING = { apply: "applying", undo: "undoing", delete: "deleting" } as const;

export class Run {
  readonly name: string;
  readonly keys;

  static async find(bucket: BucketReader, suite: string, name: string): Promise<Run | null> {
    const isKey = isManaged(suite) && isManaged(name) && !/\/|^\.\.?$/.test(name);
    const manifest = isKey ? (await readRecord(bucket, runKeys(suite, name).manifest, MANIFEST)).record : null;
    return manifest && new Run(bucket, suite, manifest);
  }

  static async open(bucket: BucketReader, suite: string, name: string): Promise<Run> {
    const run = await Run.find(bucket, suite, name);
    if (!run) throw new NotFoundError(`the suite "${suite}" has no run "${name}"`);
    return run;
  }

  /** The oldest first. A folder with no manifest is what a deleted run left, and is no run. */
  static async all(bucket: BucketReader, suite: string): Promise<Run[]> {
    const names = isManaged(suite) ? (await listAll(bucket, runsFolder(suite), true)).folders : [];
    const runs = await pMap(names, (name) => Run.find(bucket, suite, name), IN_FLIGHT);
    const startOf = ({ manifest }: Run) => Date.parse(manifest.createdAt);
    return runs.filter((run) => run !== null).sort((a, b) => startOf(a) - startOf(b));
  }

  constructor(
    private readonly bucket: BucketReader,
    readonly suite: string,
    readonly manifest: RunManifest,
  ) {
    this.name = manifest.name;
    this.keys = runKeys(suite, manifest.name);
  }

  get isHalfDone(): boolean {
    return this.manifest.state === "applying" || this.manifest.state === "undoing";
  }

  /** Whether any of its results may be current. */
  get isInPlace(): boolean {
    return this.isHalfDone || this.manifest.state === "applied";
  }

  /** False for what an earlier run of the same name left. */
  owns({ runId }: { runId?: string }): boolean {
    return runId === undefined || runId === this.manifest.id;
  }

  /** Whether a current result is this run's. */
  made(result: TabledResult | null): boolean {
    return result?.run === this.name && (result.runId ? this.owns(result) : !this.manifest.tracked);
  }

  /** The pages of the plan so far. */
  async plan(): Promise<PlanPage[]> {
    const { objects } = await listAll(this.bucket, this.keys.plan);
    const stored = await pMap(objects.keys(), (key) => readRecord(this.bucket, key, PAGE), IN_FLIGHT);
    const pages = [];
    for (const { record } of stored) {
      if (!record || !this.owns(record)) break;
      pages.push(record);
      if (record.next === null) break;
    }
    return pages;
  }

  /** A case counts when a page of the plan names it, so a result stored twice counts once. */
  async progress(): Promise<RunProgress> {
    const { suite, manifest, keys } = this;
    if (manifest.tally) return { tally: manifest.tally, awaited: [], abandoned: [] };
    const pages = await this.plan();
    const paths = pages.flatMap(({ inputs }) => inputs).sort();
    const find = (path: string) => search(paths.length, (at) => byCodeUnits(paths[at], path));
    let isMarked = false;
    /** Which of the paths a part has an object for. */
    const list = async (part: RunPart) => {
      const positionOf = keyReader([keys.part(part), ".json"], paths.length, (at) => paths[at], find);
      const has = new Uint8Array(paths.length);
      for await (const objects of pagesOf(this.bucket, keys.part(part))) {
        for (const { key } of objects) {
          if (key === keys.planFailure) isMarked = true;
          else has[positionOf(key)] = 1;
        }
      }
      return has;
    };
    const [results, failures, gone] = await Promise.all([list("results"), list("failures"), list("removed")]);
    const failed = paths.filter((_, at) => !results[at] && !gone[at] && failures[at]);
    const expected = paths.filter((_, at) => !results[at] && !gone[at] && !failures[at]);
    const listed = pages.at(-1)?.next === null;
    const [total, done] = [paths.length, results.reduce((sum, has) => sum + has, 0)];
    const tally = {
      listed,
      total,
      done,
      failed: failed.length,
      removed: total - done - failed.length - expected.length,
    };
    if (manifest.state === "cancelled") return { tally, awaited: [], abandoned: [] };

    const awaited: Task[] = regradeTasks(suite, manifest, expected, true);
    const abandoned: Task[] = regradeTasks(suite, manifest, failed, true);
    const isGivenUp = !listed && isMarked;
    if (!listed) (isGivenUp ? abandoned : awaited).push({ kind: "plan", suite, run: this.name, page: pages.length });
    const mark = isGivenUp ? await readRecord(this.bucket, keys.planFailure, FAILURE) : undefined;
    return { tally, awaited, abandoned, error: mark && (mark.record?.reason ?? "the listing was given up") };
  }

  status({ tally, error, awaited }: RunProgress, operation?: Operation): RunStatus {
    const { name, id, createdAt, only, inputs, timeLimit, seed, state: stored } = this.manifest;
    const resting = stored === "staged" && awaited.length > 0 ? "running" : stored;
    const state = operation?.run === name ? DURING[operation.kind] : resting;
    return { name, id, createdAt, only, inputs, timeLimit, seed, state, ...tally, error };
  }

  /** Every result that the run made, or that applying it replaced in any round. */
  scan(index: SuiteIndex, part: "results" | "before", visit: (result: StoredResult) => void): Promise<void> {
    return index.records(this.keys.part(part), `runs/${this.name}/${part}`, RESULT, (result) => {
      if (result) visit(result);
    });
  }

  /** Its results, or those that it stands in place of now, for the cases whose content is still the same. */
  async table(snapshot: Snapshot, part: "results" | "before"): Promise<ResultTable> {
    const table = new ResultTable(snapshot.cases, snapshot.detail);
    if (part === "before" && !this.isInPlace) return table;
    await this.scan(snapshot.index, part, (result) => {
      const counts = part === "results" ? this.owns(result) : (result.round ?? 0) === (this.manifest.round ?? 0);
      const at = counts ? snapshot.caseOf(result) : -1;
      if (at >= 0) table.set(at, result);
    });
    return table;
  }
}
