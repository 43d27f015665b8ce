/** The verdict on one run of a program. */
import { grouped } from "../common/text.ts";
import { quoted } from "../common/wording.ts";
import { type Claim, judgeKey, MAX_CLAIM_BYTES, readClaim } from "../grading/verdict.ts";
import type { Outcome } from "../solver/outcome.ts";
import type { Execution } from "./program.ts";

export const PROGRAM_VERDICTS = ["accepted", "wrong", "undecided", "unreadable", "timeout", "crashed"] as const;

export interface Judged {
  verdict: (typeof PROGRAM_VERDICTS)[number];
  /** What the program printed. Absent if it timed out or crashed. */
  answer?: Claim;
  /** Absent if it is accepted. */
  reason?: string;
  /** The end of standard error, after a crash. */
  stderr?: string;
}

function whyUnreadable(output: Buffer): string {
  if (output.length > MAX_CLAIM_BYTES) return `it printed more than ${grouped(MAX_CLAIM_BYTES)} bytes`;
  const text = output.toString().trim().replace(/\s+/g, " ");
  return text === "" ? "it printed nothing" : `it printed ${quoted(text)}, which is not one integer`;
}

export function judge(outcome: Outcome, { output, errors, fault }: Execution): Judged {
  if (fault) return fault.verdict === "crashed" ? { ...fault, stderr: errors } : fault;
  const answer = readClaim(output);
  const { verdict, reason } = judgeKey(outcome, answer);
  if (verdict === "match") return { verdict: "accepted", answer };
  if (verdict === "unreadable") return { verdict, answer, reason: whyUnreadable(output) };
  return { verdict: verdict === "mismatch" ? "wrong" : verdict, answer, reason: `its answer is ${reason}` };
}
