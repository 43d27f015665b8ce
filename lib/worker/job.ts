import type { Backend } from "../store/backend.ts";
import type { StoredResult } from "../store/records.ts";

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
  failed(place: Place, error: unknown): void;
  junk(messageId: string, body: string): void;
}

/** What one piece of work may use. */
export interface Job {
  readonly backend: Backend;
  readonly telemetry: Telemetry;
  /** Its share of the time before the function's timeout. */
  secondsLeft(): number;
  /** Other pieces have requests in flight, which long work would hold up. Such work throws `NeedsItsTurn` instead. */
  readonly isShared?: boolean;
}

/** The largest instance that is tried beside others. */
export const SMALL_BYTES = 2 ** 16;

export class NeedsItsTurn extends Error {}
