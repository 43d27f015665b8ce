/** Reads what a key or an output claims, and holds it against what is known of the instance. */
import { gunzipSync } from "node:zlib";
import { PlainText } from "../problem/plain-text.ts";
import type { Outcome } from "../solver/outcome.ts";

/**
 * The integer in a key or an output, where -1 says that no route exists. Null if the file is not one integer.
 * One too large for a double is kept as its digits, so two claims are equal exactly when `===` says so.
 */
export type Claim = number | `${bigint}` | null;

/** A longer file is unreadable, so one byte more than this is all that need be fetched. */
export const MAX_CLAIM_BYTES = 65_536;

export const KEY_VERDICTS = ["match", "mismatch", "undecided", "unreadable"] as const;
export type KeyVerdict = (typeof KEY_VERDICTS)[number];

export interface Judgement {
  verdict: KeyVerdict;
  /** Completes "the answer is …". Only a match has none. */
  reason?: string;
}

/** A case that is not solved has neither a time nor a bound. */
type Knowledge = Pick<Outcome, "time" | "lowerBound"> & { status: Outcome["status"] | "pending" | "failed" };

const NO_ROUTE = -1;
const CTRL_Z = "\x1a";

function unpacked(file: Buffer): Buffer | null {
  if (file[0] !== 0x1f || file[1] !== 0x8b) return file;
  try {
    return gunzipSync(file, { maxOutputLength: MAX_CLAIM_BYTES });
  } catch {
    return null;
  }
}

/** A file's text, in any of the encodings that an instance may have. */
export function plainText(file: Buffer): string {
  const decoder = new PlainText(file);
  return Buffer.concat([decoder.push(file), decoder.finish()]).toString("latin1");
}

/**
 * Takes the encodings, line ends and gzip that an instance may have.
 *
 * @example
 * readClaim(Buffer.from("25\r\n")); // 25
 * readClaim(Buffer.from("25 minutes")); // null
 */
export function readClaim(bytes: Uint8Array): Claim {
  const file = bytes.length > MAX_CLAIM_BYTES ? null : unpacked(Buffer.from(bytes));
  if (file === null) return null;
  let text = plainText(file).trim();
  while (text.endsWith(CTRL_Z)) text = text.slice(0, -1).trimEnd();
  if (!/^[+-]?\d+$/.test(text)) return null;
  const value = BigInt(text);
  return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`;
}

const mismatch = (reason: string): Judgement => ({ verdict: "mismatch", reason });
const undecided = (reason: string): Judgement => ({ verdict: "undecided", reason });

/**
 * `match` and `mismatch` are both proofs. A claim equal to an unproven route's time is `undecided`.
 *
 * @example
 * judgeKey({ status: "optimal", time: 25, lowerBound: 25 }, 27);
 * // { verdict: "mismatch", reason: "above a route that takes 25" }
 */
export function judgeKey({ status, time, lowerBound }: Knowledge, claim: Claim): Judgement {
  if (claim === null) return { verdict: "unreadable", reason: "not one integer" };
  if (status === "invalid") return undecided("for an invalid instance");
  if (status === "pending" || status === "failed") return undecided("for a case with no result yet");
  // Rounding cannot reorder them: a rounded claim is at least 2^53, and every time is below that.
  const minutes = Number(claim);
  if (minutes < NO_ROUTE) return mismatch("negative, and only -1 stands for no route");
  if (status === "impossible")
    return minutes === NO_ROUTE ? { verdict: "match" } : mismatch("a time, but no route exists");
  if (minutes === NO_ROUTE) {
    if (time === null) return undecided("that no route exists, and none is found or ruled out");
    return mismatch(`that no route exists, but one takes ${time}`);
  }
  if (time !== null && minutes > time) return mismatch(`above a route that takes ${time}`);
  if (lowerBound !== null && minutes < lowerBound)
    return mismatch(`below the proven ${status === "optimal" ? "optimum" : "lower bound"} of ${lowerBound}`);
  if (status === "optimal") return { verdict: "match" };
  if (time === null) return undecided("a time, and no route is found or ruled out");
  return undecided(`within the unproven range of ${lowerBound} to ${time}`);
}
