/** Groups, and the formulas for those that are more than a set of equal cases. Linear in the size of a formula. */

export type IsAccepted = (caseName: string) => boolean;

export interface CasePoints {
  name: string;
  points: number;
  /** What the case earns when it is rejected. The default is 0. */
  rejected?: number;
}

export interface Formula {
  /** How the parts' scores make one. */
  combine: "sum" | "avg" | "min" | "max";
  parts: (Formula | CasePoints)[];
  /** Whether the parts after the first rejected one are left out. */
  stops?: boolean;
  /** How many parts must be accepted for the whole to be. The default is `all`. */
  needs?: "all" | "any" | "none";
  /** Unless all these are accepted, the whole is rejected and scores 0. */
  requires?: Formula[];
}

export interface Group {
  name: string;
  /** What it earns when every case is accepted. */
  points: number;
  /** `all` gives the points only if every case is accepted. The others say how the scores of its parts combine. */
  rule: "all" | "sum" | "min" | "max";
  /** Case names. A case may be in several groups. */
  cases: string[];
  /** Gives the score, and may look at other groups' cases. Without it the cases of a `sum` share the points equally. */
  formula?: Formula;
}

interface Outcome {
  isAccepted: boolean;
  score: number;
}

function combined(combine: Formula["combine"], scores: readonly number[]): number {
  if (scores.length === 0) return 0;
  if (combine === "min" || combine === "max") return scores.reduce((a, b) => Math[combine](a, b));
  return scores.reduce((a, b) => a + b) / (combine === "avg" ? scores.length : 1);
}

/** Works out formulas for one contestant. A formula that several share is worked out once. */
export function evaluator(isAccepted: IsAccepted): (formula: Formula) => Outcome {
  const known = new Map<Formula, Outcome>();

  function evaluate(part: Formula | CasePoints): Outcome {
    if ("name" in part)
      return isAccepted(part.name)
        ? { isAccepted: true, score: part.points }
        : { isAccepted: false, score: part.rejected ?? 0 };
    const outcome = known.get(part) ?? aggregate(part);
    known.set(part, outcome);
    return outcome;
  }

  function aggregate({ combine, parts, stops, needs = "all", requires = [] }: Formula): Outcome {
    if (!requires.every((required) => evaluate(required).isAccepted)) return { isAccepted: false, score: 0 };
    const scores: number[] = [];
    let accepted = 0;
    for (const part of parts) {
      const outcome = evaluate(part);
      scores.push(outcome.score);
      if (outcome.isAccepted) accepted++;
      else if (stops) break;
    }
    const needed = { all: scores.length, any: 1, none: 0 }[needs];
    return { isAccepted: accepted >= needed, score: combined(combine, scores) };
  }

  return evaluate;
}
