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
  summaries: "summaries/",
  index: "index/",
  suites: "suites/",
} as const;

/** The ends of the keys that set a function to work. */
export const SUFFIX = { manifest: "run.json", record: "record.json", flag: "stale.flag", upload: ".upload" } as const;

/** A queue with the function that drains it. */
export interface Lane {
  /** The bundle under `dist/lambda/`. */
  readonly handler: "solve" | "fan-out" | "operate" | "summarize" | "unpack" | "give-up";
  readonly timeoutSeconds: number;
  readonly batchSize: number;
  readonly maxConcurrency: number;
}

/** 900 s is Lambda's longest timeout. Work that outlasts it hands over, which is far from the loop detection at 16. */
export const LANES = {
  // Ten cases at the default time limit fit with room to spare, and a crashed batch is back within half an hour.
  uploads: { handler: "solve", timeoutSeconds: 300, batchSize: 10, maxConcurrency: 50 },
  // A case that its batch had no time for comes here. It runs alone, so it is never handed on again.
  overflow: { handler: "solve", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 50 },
  // One message holds as many cases as fit in the timeout.
  regrades: { handler: "solve", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 40 },
  plans: { handler: "fan-out", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 5 },
  // Each has 32 requests in flight, so five stay below S3's 3,500 writes a second to a prefix.
  operations: { handler: "operate", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 5 },
  summaries: { handler: "summarize", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 5 },
  archives: { handler: "unpack", timeoutSeconds: 900, batchSize: 1, maxConcurrency: 5 },
  deadLetters: { handler: "give-up", timeoutSeconds: 120, batchSize: 10, maxConcurrency: 2 },
} as const satisfies Record<string, Lane>;

export type LaneName = keyof typeof LANES;
export const LANE_NAMES = Object.keys(LANES) as LaneName[];

export function byLane<T>(make: (lane: LaneName) => T): Record<LaneName, T> {
  return Object.fromEntries(LANE_NAMES.map((lane) => [lane, make(lane)])) as Record<LaneName, T>;
}

export interface EventRule {
  readonly lane: LaneName;
  readonly event: "s3:ObjectCreated:*" | "s3:ObjectRemoved:*";
  readonly prefix: string;
  readonly suffix?: string;
}

/** What the bucket tells the queues. A command starts work with one write, so it cannot die half way through that. */
export const EVENT_RULES: readonly EventRule[] = [
  // An instance may have any suffix. A removal clears the case's result.
  { lane: "uploads", event: "s3:ObjectCreated:*", prefix: PREFIX.inputs },
  { lane: "uploads", event: "s3:ObjectRemoved:*", prefix: PREFIX.inputs },
  { lane: "plans", event: "s3:ObjectCreated:*", prefix: PREFIX.runs, suffix: SUFFIX.manifest },
  { lane: "operations", event: "s3:ObjectCreated:*", prefix: PREFIX.suites, suffix: SUFFIX.record },
  { lane: "summaries", event: "s3:ObjectCreated:*", prefix: PREFIX.suites, suffix: SUFFIX.flag },
  { lane: "summaries", event: "s3:ObjectCreated:*", prefix: PREFIX.suites, suffix: SUFFIX.upload },
];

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

/** How long a failing request is tried again. A function gives up sooner, since its message comes back. */
export const RETRY_SECONDS = { command: 60, function: 35 };

/** The command renews its upload's record this often, and counts as dead once it has not for this long. */
export const UPLOAD_RENEWAL_MS = 15_000;
export const UPLOAD_EXPIRY_MS = 60_000;

/** The waits that differ between AWS and the embedded stack. */
export interface Pace {
  /** How long empty queues may be a lag in S3's events or SQS's counts, before they mean that work was lost. */
  patienceMs: number;
  /** Files from another client count as one upload until none has come for this long. */
  quietMs: number;
  /** The rest between two summaries of a suite, for each of its cases. It bounds the cost of the listings. */
  restMsPerCase: number;
  /** How far the clocks of SQS and of a function may be apart. */
  skewMs: number;
}

export const DEPLOYED_PACE: Pace = { patienceMs: 120_000, quietMs: 10_000, restMsPerCase: 0.2, skewMs: 2000 };
/** Counts are exact here, and the event source spaces the summaries by how busy the machine is. */
export const EMBEDDED_PACE: Pace = { patienceMs: 1500, quietMs: 3000, restMsPerCase: 0, skewMs: 0 };

/** The bucket, the URL of each queue, and the ARN of the topic for notices. */
export type Wiring = Record<"bucket" | LaneName | "notices", string>;

/** A wiring made part by part. */
export function wiringOf(partOf: (part: keyof Wiring) => string): Wiring {
  const parts = ["bucket", ...LANE_NAMES, "notices"] as const;
  return Object.fromEntries(parts.map((part) => [part, partOf(part)])) as Wiring;
}

/** The stack output that tells the command each part. Inside a construct, CDK adds a path before it and a hash after. */
export const WIRING_OUTPUTS = wiringOf((part) => {
  const kind = part === "bucket" ? "" : part === "notices" ? "Arn" : "Url";
  return `Mail${part[0].toUpperCase()}${part.slice(1)}${kind}`;
});

/** The environment variable that tells a handler, such as `MAIL_DEAD_LETTERS_URL`. */
export const WIRING_VARIABLES = wiringOf((part) => WIRING_OUTPUTS[part].replace(/\B(?=[A-Z])/g, "_").toUpperCase());

export function environmentOf(wiring: Wiring): Record<string, string> {
  return Object.fromEntries(
    Object.entries(wiring).map(([part, value]) => [WIRING_VARIABLES[part as keyof Wiring], value]),
  );
}

export const METRICS_NAMESPACE = "ElectricMail";
export type MetricName = "Proven" | "Unproven" | "Invalid" | "SolveSeconds" | "Queued" | "Faults" | "Junk" | "GivenUp";
