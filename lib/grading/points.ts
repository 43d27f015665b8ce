/** The points that a set of accepted cases earns. O(the groups' sizes) a contestant. */
import { evaluator, type Group, type IsAccepted } from "../suite/points/formula.ts";
import type { Scoring } from "../suite/scoring.ts";

function pointsOfEqualCases({ points, rule, cases }: Group, isAccepted: IsAccepted): number {
  if (cases.length === 0) return 0;
  if (rule === "all") return cases.every((name) => isAccepted(name)) ? points : 0;
  const accepted = cases.filter((name) => isAccepted(name)).length;
  return accepted === cases.length ? points : (points * accepted) / cases.length;
}

/**
 * Gives one unrounded score for each of `scoring.groups`, and their sum.
 *
 * Accepting one more case never lowers a score, except in a legacy Kattis package where the judging then goes on to
 * something that does: a lower part of an `avg` or `min`, or a negative `reject_score`.
 *
 * @example
 * pointsOf(scoring)((name) => name !== "secret/3"); // { total: 40, groups: [40, 0] }
 */
export function pointsOf(
  scoring: Pick<Scoring, "groups">,
): (isAccepted: IsAccepted) => { total: number; groups: number[] } {
  return (isAccepted) => {
    const evaluate = evaluator(isAccepted);
    const groups = scoring.groups.map((group) =>
      group.formula ? evaluate(group.formula).score : pointsOfEqualCases(group, isAccepted),
    );
    return { total: groups.reduce((sum, points) => sum + points, 0), groups };
  };
}
