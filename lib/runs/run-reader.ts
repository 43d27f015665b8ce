/** The state of a regrade. A case counts when a page of the plan names it, so a result stored twice counts once. */
import pMap from "p-map";
import type { RunStatus } from "../client/types.ts";
import { InputError } from "../common/errors.ts";
import { IN_FLIGHT, listAll, readRecord, recordsOnce } from "../store/bucket-reader.ts";
import { MANIFEST, PAGE } from "../store/codecs.ts";
import { LOOSE_SUITE, type RunShelf, runKeys, runsFolder } from "../store/keys.ts";
import type { RunManifest, StoredResult } from "../store/records.ts";
import type { SuiteReader } from "../store/suite-reader.ts";
import type { Task } from "../store/tasks.ts";
import { compareNames } from "../suite/naming.ts";
import { regradeTasks } from "./regrade-tasks.ts";

export interface RunState {
  status: RunStatus;
  /** The work that is still expected, and the work that was given up. */
  awaited: Task[];
  abandoned: Task[];
  /** The keys that mark work as given up. */
  marks: string[];
}

export class RunReader {
  readonly keys;
  private readonly pages;

  constructor(
    readonly reader: SuiteReader,
    readonly name: string,
  ) {
    this.keys = runKeys(reader.suite, name);
    this.pages = recordsOnce(reader.bucket, PAGE);
  }

  async manifest(): Promise<{ etag: string; manifest: RunManifest }> {
    const { etag, record } = await readRecord(this.reader.bucket, this.keys.manifest, MANIFEST);
    if (etag === null || record === null)
      throw new InputError(`the suite "${this.reader.suite}" has no run "${this.name}"`);
    return { etag, manifest: record };
  }

  async state(): Promise<RunState> {
    const { bucket, suite } = this.reader;
    const { manifest } = await this.manifest();
    const [plan, results, failures, gone] = await Promise.all([
      listAll(bucket, this.keys.plan),
      this.list("results"),
      this.list("failures"),
      this.list("removed"),
    ]);
    const pages = await pMap(plan.objects.values(), (page) => this.pages.get(page), IN_FLIGHT);
    const paths = pages.flatMap((page) => page?.inputs ?? []);
    const open = paths.filter((path) => !results.has(this.keys.on("results", path)));
    const present = open.filter((path) => !gone.has(this.keys.on("removed", path)));
    const hasFailed = (path: string) => failures.has(this.keys.on("failures", path));
    const failed = present.filter(hasFailed);
    const awaited: Task[] = regradeTasks(
      suite,
      manifest,
      present.filter((path) => !hasFailed(path)),
      true,
    );
    const abandoned: Task[] = regradeTasks(suite, manifest, failed, true);

    const listed = pages.at(-1)?.next === null;
    const mark = listed ? undefined : failures.get(this.keys.planFailure);
    if (!listed) (mark ? abandoned : awaited).push({ kind: "plan", suite, run: this.name, page: pages.length });
    const status: RunStatus = {
      ...manifest,
      state: manifest.state === "staged" && awaited.length > 0 ? "running" : manifest.state,
      listed,
      total: paths.length,
      done: paths.length - open.length,
      failed: failed.length,
      removed: open.length - present.length,
      error: mark && ((await this.reader.failures.get(mark))?.reason ?? "the listing was given up"),
    };
    return { status, awaited, abandoned, marks: [...failures.keys()] };
  }

  /** The run's own results, or those that it replaced, by the path of their instance. */
  async read(shelf: "results" | "before"): Promise<Map<string, StoredResult>> {
    const records = await pMap(
      (await this.list(shelf)).values(),
      (object) => this.reader.results.get(object),
      IN_FLIGHT,
    );
    return new Map(records.flatMap((result) => (result ? [[result.input, result]] : [])));
  }

  private async list(shelf: RunShelf) {
    return (await listAll(this.reader.bucket, this.keys.shelf(shelf))).objects;
  }
}

export async function runNames({ bucket, suite }: SuiteReader): Promise<string[]> {
  if (suite === LOOSE_SUITE) return [];
  return (await listAll(bucket, runsFolder(suite), true)).folders.sort(compareNames);
}

/** Every run of a suite, the oldest first. */
export async function runStates(reader: SuiteReader): Promise<RunState[]> {
  const states = await pMap(await runNames(reader), (name) => new RunReader(reader, name).state(), { concurrency: 4 });
  return states.sort((a, b) => Date.parse(a.status.createdAt) - Date.parse(b.status.createdAt));
}
