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
  /** A short route is held here, which saves a request. A long one is the gzipped object that `route` names. */
  routeText?: string;
  route?: string;
  /** The regrade that made it. Absent for the result of an upload. */
  run?: string;
}

/** The content of `answers/SUITE/CASE.out`, or null where there must be no such object. */
export function answerText(result: Parameters<typeof provenAnswer>[0] | null): string | null {
  const answer = result && provenAnswer(result);
  return answer === null ? null : `${answer}\n`;
}

/** Says that work was given up. A result, if one comes after all, overrides it. */
export interface Failure {
  reason: string;
  /** The content that failed. Absent when that is not known, or in a run. */
  inputETag?: string;
}

export const SELECTIONS = ["all", "unproven", "mismatched"] as const;

export interface RunManifest {
  name: string;
  /** Tells two runs apart that were started under one name at one moment. */
  id: string;
  createdAt: string;
  only: (typeof SELECTIONS)[number];
  timeLimit: number;
  seed: number;
  /** `applying` and `undoing` are left by a command that was cut off; giving either command again finishes. */
  state: "staged" | "applying" | "applied" | "undoing" | "undone";
}

/** The cases that one page of the listing gave a run. Once written it never changes, so each is counted once. */
export interface PlanPage {
  inputs: string[];
  /** The key that the next page starts after, or null on the last. */
  next: string | null;
}

/** One contestant's output files, each as its case's name and its bytes in base64. */
export interface Submission {
  name: string;
  outputs: [string, string][];
}

/** User metadata on an instance. */
export const METADATA = {
  timeLimit: "time-limit",
  /** Marks a stand-in for a file that was too large to be worth sending. */
  oversize: "oversize",
} as const;
