/** The client as programs see it. Nothing here names a type of another package, so users need install none. */
import type { CaseView, Totals } from "../grading/case.ts";
import type { RunDiff } from "../grading/diff.ts";
import type { Judge, Scoreboard } from "../grading/score.ts";
import type { Submitted } from "../grading/submissions.ts";
import type { RunManifest } from "../store/records.ts";

export interface Progress {
  onProgress?: (done: number, total: number) => void;
}

export interface UploadOptions extends Progress {
  /** The default is the base name of the path. */
  suite?: string;
  /** Removes what the stored suite has and this upload lacks. */
  prune?: boolean;
  /** Seconds for each case that is new or changed. */
  timeLimit?: number;
}

export interface Upload {
  suite: string;
  layout: string;
  cases: number;
  /** Counts of files: instances, keys and scoring files. */
  uploaded: number;
  unchanged: number;
  /** The stored cases that this upload lacks. They are gone if `pruned`. */
  removed: string[];
  pruned: boolean;
  passedOver: string[];
  warnings: string[];
}

export interface CaseResult extends CaseView {
  /** The instance's path in the suite. */
  input: string;
  /** Where the case's key is, or would be, in the suite's own layout. */
  keyPath: string;
  /** A short route itself. For a long one, `route` is the key of the gzipped text. */
  routeText?: string;
}

export interface SuiteResults {
  suite: string;
  totals: Totals;
  cases: CaseResult[];
  warnings: string[];
}

export interface ViewOptions {
  /** Shows the suite with this run's results in place of the current ones. `original` shows it before any run. */
  run?: string;
}

export interface RunStatus extends Omit<RunManifest, "state"> {
  /** A run is `running` until each of its cases is done, failed or removed. */
  state: RunManifest["state"] | "running";
  /** Whether the suite has been listed to its end. Until then `total` grows. */
  listed: boolean;
  total: number;
  done: number;
  failed: number;
  /** Cases that left the suite before their turn. */
  removed: number;
  /** Why the listing was given up. */
  error?: string;
}

export interface SuiteStatus {
  suite: string;
  total: number;
  statuses: Totals["statuses"];
  failures: { name: string; error: string }[];
  runs: RunStatus[];
  /** Whether nothing is left to wait for. */
  finished: boolean;
}

export interface RegradeOptions {
  /** The default is the first free one of `run-1`, `run-2`, … */
  name?: string;
  only?: RunManifest["only"];
  timeLimit?: number;
  seed?: number;
}

export interface RunChange {
  run: RunStatus;
  /** Cases whose current result was replaced, and those passed over because their instance has changed since. */
  replaced: number;
  outdated: number;
}

export interface Client {
  /** Stores a folder, an archive or one instance as a suite. Only what is new or changed is sent, and so solved. */
  upload(path: string, options?: UploadOptions): Promise<Upload>;
  /** The names of all suites. Files put straight under `inputs/` form the suite with the empty name. */
  suites(): Promise<string[]>;
  status(suite: string): Promise<SuiteStatus>;
  /** Returns once every case has a result or has failed. With `run`, it waits for that run's cases instead. */
  wait(suite: string, options?: Progress & { run?: string }): Promise<void>;
  results(suite: string, options?: ViewOptions): Promise<SuiteResults>;
  /** One case, without reading the others. */
  result(suite: string, name: string, options?: ViewOptions): Promise<CaseResult>;
  /** Writes answers, routes and `results.json` into a folder. Returns warnings. */
  download(results: SuiteResults, folder: string): Promise<string[]>;
  /** A case's route as text, in chunks. Null if it has none. */
  route(result: CaseResult): Promise<AsyncIterable<Uint8Array> | Iterable<Uint8Array> | null>;
  /** Queues again whatever lacks a current result, in one suite or in all. Returns the number of cases and listings. */
  retry(suite?: string): Promise<number>;

  /** Starts a run and returns. Nothing changes until it is applied. */
  regrade(suite: string, options?: RegradeOptions): Promise<RunStatus>;
  /** The oldest first. */
  runs(suite: string): Promise<RunStatus[]>;
  run(suite: string, name: string): Promise<RunStatus>;
  /** What a run changes: against the results that it replaces or, with `base`, against another run. */
  diff(suite: string, run: string, base?: string): Promise<RunDiff>;
  apply(suite: string, run: string, options?: Progress): Promise<RunChange>;
  undo(suite: string, run: string, options?: Progress): Promise<RunChange>;

  /** Stores contestants' output files with the suite, in place of any earlier ones under the same names. */
  submit(suite: string, path: string, options?: { prune?: boolean }): Promise<Submitted>;
  scoreboard(suite: string, options?: ViewOptions & { against?: Judge }): Promise<Scoreboard & { warnings: string[] }>;
  /** One HTML page that needs no network. It has the diff of `run`, or else of the newest finished run. */
  report(suite: string, options?: ViewOptions): Promise<string>;

  /** Starts the embedded workers now, and not at the first wait. They run until `close`. On AWS it does nothing. */
  work(): Promise<void>;
  /** Whether queued work goes on after `close`. It always does on AWS. */
  isAttended(): Promise<boolean>;
  close(): Promise<void>;
}
