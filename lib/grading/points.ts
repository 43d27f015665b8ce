/** The points that a set of accepted cases earns. O(the groups' sizes) a contestant. */
import type { Group, Scoring } from "../suite/scoring.ts";

type IsAccepted = (caseName: string) => boolean;

function pointsOfGroup({ points, rule, cases }: Group, isAccepted: IsAccepted): number {
  if (cases.length === 0) return 0;
  if (rule === "all") return cases.every((name) => isAccepted(name)) ? points : 0;
  const accepted = cases.filter((name) => isAccepted(name)).length;
  return accepted === cases.length ? points : (points * accepted) / cases.length;
}

/**
 * Gives one unrounded score for each of `scoring.groups`, and their sum.
 * It is monotone: accepting one more case never lowers a score.
 *
 * @example
 * pointsOf(scoring)((name) => name !== "secret/3"); // { total: 40, groups: [40, 0] }
 */
export function pointsOf(
  scoring: Pick<Scoring, "groups">,
): (isAccepted: IsAccepted) => { total: number; groups: number[] } {
  return (isAccepted) => {
    const groups = scoring.groups.map((group) => pointsOfGroup(group, isAccepted));
    return { total: groups.reduce((sum, points) => sum + points, 0), groups };
  };
}
