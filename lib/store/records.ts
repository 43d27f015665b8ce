/** The JSON objects in the bucket. Each is stored with `format`, the version of its shape. */
import { type Outcome, provenAnswer } from "../solver/outcome.ts";

export const FORMAT = 1;

export interface StoredResult extends Outcome {
  name: string;
  /** The instance's path in its suite, and the ETag that it had. The result is current while it still has. */
  input: string;
  inputETag: string;
  /** SHA-256 of the instance's bytes. Absent when it was refused before its end. */
  inputHash?: string;
  /** The instance was a link to another, so that their equal content is no mistake. */
  link?: boolean;
  /** A short route is held here, which saves a request. A long one is the gzipped object that `route` names. */
  routeText?: string;
  route?: string;
  /** The regrade that made it. Absent for the result of an upload. */
  run?: string;
  runId?: string;
  /** The apply or undo that put it in place. It gives a restored result a new ETag, so that a late writer fails. */
  operation?: string;
  /** Under `before/`: the run's `round` when this was replaced. */
  round?: number;
}

/** The content of `answers/SUITE/CASE.out`, or null where there must be no such object. */
export function answerText(result: Parameters<typeof provenAnswer>[0] | null): string | null {
  const answer = result && provenAnswer(result);
  return answer === null ? null : `${answer}\n`;
}

export const isUnproven = ({ status }: { status: string }) => status === "bounded" || status === "unknown";

/** Whether a limit of `seconds` may prove what this result's own did not. */
export const gainsBy = (result: Outcome, seconds: number) => isUnproven(result) && (result.timeLimit ?? 0) < seconds;

/** Says that work was given up. A result, if one comes after all, overrides it. */
export interface Failure {
  reason: string;
  /** The content that failed. Absent when that is not known, or in a run. */
  inputETag?: string;
  /** When the message that failed was first sent. It names the attempt, so the mark says nothing of a later one. */
  sentAt?: number;
  runId?: string;
}

export const SELECTIONS = ["all", "unproven", "mismatched"] as const;
export const RUN_STATES = ["staged", "applying", "applied", "undoing", "undone", "cancelled"] as const;

export interface RunTally {
  /** Whether the suite has been listed to its end. Until then `total` grows. */
  listed: boolean;
  total: number;
  done: number;
  failed: number;
  /** Cases that left the suite before their turn. */
  removed: number;
}

export interface RunSettings {
  name: string;
  /** Tells apart two runs that had one name. */
  id: string;
  createdAt: string;
  only: (typeof SELECTIONS)[number];
  /** Limits the run to these instances. */
  inputs?: string[];
  timeLimit: number;
  seed: number;
}

export interface RunManifest extends RunSettings {
  /** With no operation in the suite's record, `applying` and `undoing` were cut off. Either command finishes that. */
  state: (typeof RUN_STATES)[number];
  /** Set once the run has ended with no failure, or was cancelled. Its state then costs one request. */
  tally?: RunTally;
  /** How often it has been undone. What it replaced in an earlier round no longer counts. */
  round?: number;
  /** Whether it was applied with `--force`. */
  forced?: boolean;
  /** The last operation that changed `state`. */
  operation?: string;
  /** Its results carry its id, and its end is announced. Runs from the first release lack this. */
  tracked?: boolean;
}

/** The cases that one page of the listing gave a run. Once written it never changes, so each is counted once. */
export interface PlanPage {
  inputs: string[];
  /** The key that the next page starts after, or null on the last. */
  next: string | null;
  runId?: string;
}

/** A function's sole right to a piece of work, while it runs. */
export interface WorkLease {
  message: string;
  delivery: number;
  until: number;
  /** The embedded stack that ran the function. */
  stack?: string;
}

export interface Counts {
  /** Cases whose current result was replaced. */
  replaced: number;
  /** Cases that kept their result, because the run's was weaker. */
  kept: number;
  /** Cases passed over, because their instance has changed or gone since. */
  outdated: number;
}

export const NO_COUNTS: Counts = { replaced: 0, kept: 0, outdated: 0 };

/** An apply or an undo. */
export interface Exchange {
  id: string;
  kind: "apply" | "undo";
  run: string;
  runId: string;
  round: number;
  force?: boolean;
  /** How many pages of work it has. Set once they are queued. */
  pages?: number;
}

/** The deletion of a run or, without one, of the whole suite. */
export interface Deletion {
  id: string;
  kind: "delete";
  run?: string;
  lease?: WorkLease;
}

export type Operation = Exchange | Deletion;
export type EndedOperation = Pick<Operation, "id" | "kind" | "run"> & Counts & { error?: string };

/** It changes only by compare-and-swap, so a suite has one operation at a time. */
export interface SuiteRecord {
  operation?: Operation;
  /** The last few, the newest first, for the commands that wait and for the notices. */
  ended: EndedOperation[];
}

/** An upload by the command. It is removed once its notice is out. */
export interface UploadRecord {
  id: string;
  state: "open" | "closed" | "failed";
  timeLimit: number;
  /** Counts the renewals, which show that the command is alive. */
  beat: number;
  /** Unchanged instances that are solved again under `timeLimit`, unless they are proven. */
  again?: string[];
  error?: string;
}

/** How far the suite's newest archive has been unpacked. */
export interface ArchiveRecord {
  id: string;
  source: { key: string; etag: string; modified: number };
  /** A `refused` archive is at fault itself. One that `failed` can be retried. */
  state: "unpacking" | "unpacked" | "refused" | "failed";
  /** One bit for each file that is stored, in base64. */
  stored?: string;
  /** How many invocations have run out of time on it. */
  handovers?: number;
  lease?: WorkLease;
  warnings?: string[];
  error?: string;
}

/** User metadata on an instance. */
export const METADATA = {
  timeLimit: "time-limit",
  /** Marks a stand-in for a file that was too large to be worth sending. */
  oversize: "oversize",
  link: "link",
} as const;
