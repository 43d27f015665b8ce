/** The state of suites and runs, as `--json`, the client and the summaries give it. */
import type { Totals } from "../grading/case.ts";
import type { RunManifest, RunSettings, RunTally } from "../store/records.ts";

export interface RunStatus extends RunSettings, RunTally {
  /** A run is `running` until each of its cases is done, failed or removed. */
  state: RunManifest["state"] | "running" | "deleting";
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
  /** Why the suite's archive was not unpacked. */
  error?: string;
}

/** Says that a piece of work has ended. It is sent at least once, and a repeat has the same `id`. */
export interface Notice {
  id: string;
  kind: "upload" | "regrade" | "apply" | "undo";
  outcome: "finished" | "failed" | "cancelled";
  suite: string;
  run?: string;
  /** One line for people. */
  text: string;
  error?: string;
}
