import type { Backend } from "../store/backend.ts";
import type { StoredResult, WorkLease } from "../store/records.ts";
import type { Task } from "../store/tasks.ts";

/** Where a case is, for the logs. */
export interface Place {
  suite?: string;
  case?: string;
  run?: string;
}

/** What the handlers tell the logs and metrics. */
export interface Telemetry {
  /** Called before the solver runs on a case that came back, so that a crash leaves the case's name behind. */
  retrying(place: Place): void;
  solved(place: Place, result: StoredResult): void;
  planned(place: Place, page: number, cases: number): void;
  /** A step that is neither of those, such as a page applied or a notice sent. */
  did(place: Place, what: string, details?: object): void;
  failed(place: Place, error: unknown): void;
  gaveUp(place: Place, kind: Task["kind"]): void;
  junk(messageId: string, body: string): void;
}

/** What one step may use. */
export interface Job {
  readonly backend: Backend;
  readonly telemetry: Telemetry;
  /** Names the invocation, and says when it ends at the latest. */
  readonly lease: WorkLease;
  /** When the message was first sent. */
  readonly sentAt: number;
  /** The time before the function's timeout, less a reserve. */
  secondsLeft(): number;
  /**
   * `shared`: other steps have requests in flight, which long work would hold up. `last`: the step cannot be handed on.
   * Unless it is `last`, a step that needs more time than it has throws `NeedsMoreTime`.
   */
  readonly turn: "shared" | "own" | "last";
}

/** One case, or one task that is about no single case. */
export interface Step {
  place: Place;
  /** Likely to be done in a moment. */
  isSmall?: boolean;
  /** Queued in its place if it needs more time than the invocation has left. */
  later?: Task;
  /** Whether its suite needs a new summary afterwards. */
  changesSuite?: boolean;
  work(job: Job): Promise<void>;
}

/** A function's work for a task. `task.again` is set if its message has been delivered before. */
export type StepsOf = (task: Task) => Step[];

/** The largest instance that is tried beside others. */
export const SMALL_BYTES = 2 ** 16;

export class NeedsMoreTime extends Error {}

export const misrouted = ({ kind }: Task) => new Error(`a task of the kind "${kind}" reached the wrong function`);

/** Whether `own` may take over: the holder has timed out, or went down with its stack, or its message has come back. */
export function isFree(held: WorkLease | undefined, own: WorkLease): boolean {
  if (!held || held.until < Date.now() || held.stack !== own.stack) return true;
  return held.message === own.message && held.delivery < own.delivery;
}

export const holds = (held: WorkLease | undefined, own: WorkLease) =>
  held?.message === own.message && held.delivery === own.delivery && held.until === own.until;
