/** The client as programs see it. Nothing here names a type of another package, so users need install none. */
import type { CaseView, Totals } from "../grading/case.ts";
import type { RunDiff } from "../grading/diff.ts";
import type { Judge, Scoreboard } from "../grading/score.ts";
import type { Submitted } from "../grading/submissions.ts";
import type { Notice, RunStatus, SuiteStatus } from "../runs/types.ts";
import type { Counts, RunSettings } from "../store/records.ts";

export type { Notice, RunStatus, SuiteStatus };

export interface Progress {
  onProgress?: (done: number, total: number) => void;
}

export interface UploadOptions extends Progress {
  /** The default is the base name of the path. */
  suite?: string;
  /** Removes what the stored suite has and this upload lacks. */
  prune?: boolean;
  /** Seconds for each case that is new or changed, or that a shorter limit left unproven. */
  timeLimit?: number;
}

export interface Upload {
  suite: string;
  layout: string;
  cases: number;
  /** Counts of files: instances, keys and scoring files. */
  uploaded: number;
  unchanged: number;
  /** Unchanged cases that are queued again, unless they are proven, because the time limit is longer. */
  solvedAgain: number;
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

/** Cases that are made one by one as they are read, so that a million take little memory. It can be read again. */
export type CaseList = Iterable<CaseResult> & { readonly length: number };

export interface SuiteOverview extends Omit<SuiteResults, "cases"> {
  /** In a suite of over 20,000 cases they have only the fields of a CSV row, and no route. */
  cases: CaseList;
}

export interface DownloadOptions {
  /** Also writes the best known time of each unproven case, under `unproven/`. */
  unproven?: boolean;
  /** These are only some of the suite's cases, so what an earlier download wrote for the others stays. */
  partial?: boolean;
}

export interface ViewOptions {
  /** Shows the suite with this run's results in place of the current ones. `original` shows it before any run. */
  run?: string;
}

export interface RegradeOptions {
  /** The default is the first free one of `run-1`, `run-2`, … */
  name?: string;
  only?: RunSettings["only"];
  /** Limits the run to these cases, by their full or short names. */
  cases?: string[];
  timeLimit?: number;
  seed?: number;
}

export interface DiffOptions {
  /** Lets a weaker result take the place of a stronger one. */
  force?: boolean;
}

export interface RegradeDiff extends RunDiff {
  /** How many results stay, because the run's are weaker. */
  kept: number;
}

export interface OperationOptions extends Progress {
  /** If false, the call returns at once, and the stack finishes alone. */
  wait?: boolean;
}

/** The counts are 0 after a call that did not wait. */
export interface RunChange extends Counts {
  run: RunStatus;
}

export interface Client {
  /** Stores a folder, an archive or one instance as a suite. Only what is new or changed is sent, and so solved. */
  upload(path: string, options?: UploadOptions): Promise<Upload>;
  /** The names of all suites. Files put straight under `inputs/` form the suite with the empty name. */
  suites(): Promise<string[]>;
  status(suite: string): Promise<SuiteStatus>;
  /**
   * Returns once every case has a result or has failed. With `run`, it waits for that run's cases instead. With `all`,
   * it also waits for every run, and for an apply, undo or deletion.
   */
  wait(suite: string, options?: Progress & { run?: string; all?: boolean }): Promise<void>;
  results(suite: string, options?: ViewOptions): Promise<SuiteResults>;
  /** As `results`, for suites too large to hold. */
  overview(suite: string, options?: ViewOptions): Promise<SuiteOverview>;
  /** One case, by its full or short name, without reading the others. */
  result(suite: string, name: string, options?: ViewOptions): Promise<CaseResult>;
  /** Writes answers, routes and `results.json` into a folder. It loses nothing that was there. Returns warnings. */
  download(results: SuiteResults, folder: string, options?: DownloadOptions): Promise<string[]>;
  /** A case's route as text, in chunks. Null if it has none. */
  route(result: CaseResult): Promise<AsyncIterable<Uint8Array> | Iterable<Uint8Array> | null>;
  /** Queues again whatever lacks a current result, in one suite or in all. Returns the number of cases and other tasks. */
  retry(suite?: string): Promise<number>;
  /** Removes a suite with all its results, routes, runs and submissions, and its archive. */
  delete(suite: string, options?: OperationOptions): Promise<void>;

  /** Starts a run and returns. Nothing changes until it is applied. */
  regrade(suite: string, options?: RegradeOptions): Promise<RunStatus>;
  /** The oldest first. */
  runs(suite: string): Promise<RunStatus[]>;
  run(suite: string, name: string): Promise<RunStatus>;
  /** What a run changes: against the results that it replaces or, with `base`, against another run. */
  diff(suite: string, run: string, base?: string, options?: DiffOptions): Promise<RegradeDiff>;
  /**
   * Makes a run's results current, but for those that are weaker than what they would replace. A suite has one apply,
   * undo or deletion at a time: another is refused with a `ConflictError`.
   *
   * @example
   * const { name } = await client.regrade("finals", { only: "unproven", timeLimit: 60 });
   * await client.wait("finals", { run: name });
   * const { replaced, kept } = await client.apply("finals", name);
   */
  apply(suite: string, run: string, options?: OperationOptions & DiffOptions): Promise<RunChange>;
  undo(suite: string, run: string, options?: OperationOptions): Promise<RunChange>;
  /** Stops a run that is running. One that has finished stays as it is. */
  cancel(suite: string, run: string): Promise<RunStatus>;
  /** Removes a run, and the routes that nothing points to any more. An applied run must be undone first. */
  deleteRun(suite: string, run: string, options?: OperationOptions): Promise<void>;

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
