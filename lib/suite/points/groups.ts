/** Turns declared subtasks into groups, which know nothing of dependencies or of unequal cases. */

import { InputError } from "../../common/errors.ts";
import { grouped } from "../../common/text.ts";
import { quoted } from "../../common/wording.ts";
import { groupBy } from "../group-by.ts";
import type { Group } from "../scoring.ts";
import type { Subtask } from "./config.ts";

/** Dependencies copy cases from group to group, which a long chain would make quadratic. */
const MOST_COPIED_CASES = 5_000_000;

/** So that thirds add up to what was declared. */
const rounded = (points: number) => Number(points.toPrecision(14));

/** The cases of all that a subtask depends on, directly or not. `spend` is told of the work. */
function requiredCases(subtask: Subtask, byName: Map<string, Subtask>, spend: (cases: number) => void): string[] {
  const names = new Set(subtask.requires);
  const cases = new Set<string>();
  for (const name of names) {
    const required = byName.get(name);
    if (!required) throw new InputError(`${quoted(subtask.name)} depends on ${quoted(name)}, which is no group`);
    spend(1 + required.cases.length + required.requires.length);
    for (const each of required.cases) cases.add(each.name);
    for (const further of required.requires) names.add(further);
  }
  return [...cases];
}

/** A subtask with no case gives no group. */
export function toGroups(subtasks: readonly Subtask[]): Group[] {
  const byName = new Map(subtasks.map((subtask) => [subtask.name, subtask]));
  let copied = 0;
  const spend = (cases: number) => {
    copied += cases;
    if (copied > MOST_COPIED_CASES)
      throw new InputError(`its dependencies repeat more than ${grouped(MOST_COPIED_CASES)} cases`);
  };

  return subtasks.flatMap((subtask): Group[] => {
    const { name, points, cases } = subtask;
    if (cases.length === 0) return [];
    const required = requiredCases(subtask, byName, spend);
    const allOf = (name: string, points: number, own: Subtask["cases"]): Group => {
      spend(required.length);
      return {
        name,
        points: rounded(points),
        rule: "all",
        cases: [...new Set(own.map((each) => each.name).concat(required))],
      };
    };
    if (points !== null) return [allOf(name, points, cases)];
    if (required.length > 0) return cases.map((each) => allOf(`${name}: ${each.name}`, each.points, [each]));
    const byWorth = groupBy(cases, (each) => each.points);
    return [...byWorth].map(([worth, equals]) => ({
      name: byWorth.size > 1 ? `${name} (${rounded(worth)} each)` : name,
      points: rounded(worth * equals.length),
      rule: "sum",
      cases: equals.map((each) => each.name),
    }));
  });
}
