/** The one set of numbers and names behind both the CDK stack and the embedded one. */
import { InputError } from "../common/errors.ts";

export const DEFAULT_DATA_FOLDER = ".electric-mail";

export const PREFIX = {
  inputs: "inputs/",
  results: "results/",
  answers: "answers/",
  routes: "routes/",
  failures: "failures/",
  runs: "runs/",
  submissions: "submissions/",
} as const;

/** A queue with the function that drains it. */
export interface Lane {
  /** The bundle under `dist/lambda/`. */
  readonly handler: "solve" | "fan-out";
  readonly timeoutSeconds: number;
  readonly batchSize: number;
  readonly maxConcurrency: number;
}

export const LANES = {
  // Ten cases at the default time limit fit with room to spare, and a crashed batch is back within half an hour.
  uploads: { handler: "solve", timeoutSeconds: 300, batchSize: 10, maxConcurrency: 50 },
  // Lambda's longest timeout. One message holds as many cases as fit in it, so a batch is one message.
  regrades: { handler: "solve", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 40 },
  // One invocation lists for as long as it can, which keeps a run far from Lambda's loop detection.
  plans: { handler: "fan-out", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 5 },
} as const satisfies Record<string, Lane>;

export type LaneName = keyof typeof LANES;
export type QueueName = LaneName | "deadLetters";
export const LANE_NAMES = Object.keys(LANES) as LaneName[];
export const QUEUE_NAMES: QueueName[] = [...LANE_NAMES, "deadLetters"];

export function byLane<T>(make: (lane: LaneName) => T): Record<LaneName, T> {
  return Object.fromEntries(LANE_NAMES.map((lane) => [lane, make(lane)])) as Record<LaneName, T>;
}

/** What the bucket tells the uploads queue about `inputs/`. A removal clears the case's result. */
export const BUCKET_EVENTS = ["s3:ObjectCreated:*", "s3:ObjectRemoved:*"];

/** One whole vCPU. The solvers use one thread. */
export const MEMORY_MB = 1769;
/** The least that AWS advises, so that throttled deliveries do not make a dead letter. */
export const MAX_RECEIVES = 5;
/** AWS advises six timeouts, so that a throttled batch can wait its turn unseen. */
export const visibilitySeconds = (lane: Lane) => 6 * lane.timeoutSeconds;

/** Kept back from a function's timeout to replay the largest route and write it. */
export const RESERVE_SECONDS = 40;
/** The longest time limit that a lane can honour, leaving 20 s to download the instance. */
export const longestTimeLimit = (lane: Lane) => lane.timeoutSeconds - RESERVE_SECONDS - 20;

export function checkTimeLimit(seconds: number, lane: Lane, what: string): void {
  if (seconds >= 0 && seconds <= longestTimeLimit(lane)) return;
  throw new InputError(`the time limit of ${what} can be 0 to ${longestTimeLimit(lane)} seconds, not ${seconds}`);
}

/** The bucket and the URL of each queue. */
export type Wiring = Record<"bucket" | QueueName, string>;

/** The environment variable that tells a handler each part of the wiring. */
export const WIRING_VARIABLES: Wiring = {
  bucket: "MAIL_BUCKET",
  uploads: "MAIL_UPLOADS_URL",
  regrades: "MAIL_REGRADES_URL",
  plans: "MAIL_PLANS_URL",
  deadLetters: "MAIL_DEAD_LETTERS_URL",
};

/** The stack output that tells the command. Inside a construct, CDK adds a path before it and a hash after. */
export const WIRING_OUTPUTS: Wiring = {
  bucket: "MailBucket",
  uploads: "MailUploadsUrl",
  regrades: "MailRegradesUrl",
  plans: "MailPlansUrl",
  deadLetters: "MailDeadLettersUrl",
};

/** A wiring made part by part. */
export function wiringOf(partOf: (part: keyof Wiring) => string): Wiring {
  return Object.fromEntries((["bucket", ...QUEUE_NAMES] as const).map((part) => [part, partOf(part)])) as Wiring;
}

export function environmentOf(wiring: Wiring): Record<string, string> {
  return Object.fromEntries(
    Object.entries(wiring).map(([part, value]) => [WIRING_VARIABLES[part as keyof Wiring], value]),
  );
}

export const METRICS_NAMESPACE = "ElectricMail";
export type MetricName = "Proven" | "Unproven" | "Invalid" | "SolveSeconds" | "Queued" | "Faults" | "Junk";
