/** One contestant's place on a scoreboard. */
import type { Person } from "./person.ts";
import type { Claim } from "./verdict.ts";

export const OUTPUT_VERDICTS = ["accepted", "wrong", "undecided", "unreadable", "missing"] as const;
export type OutputVerdict = (typeof OUTPUT_VERDICTS)[number];

interface Points {
  score: number;
  /** The points that would be added if every undecided output were accepted. */
  undecided: number;
}

export interface Standing extends Person, Points {
  /** Equal scores share a rank: 1, 1, 3. */
  rank: number;
  counts: Record<OutputVerdict, number>;
  groups: (Points & { name: string })[];
  /** A case has `files` in place of `answer` if these answer it differently. */
  cases: { name: string; verdict: OutputVerdict; answer?: Claim; files?: string[] }[];
}
