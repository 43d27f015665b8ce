/** Makes the groups that judges have in common. */
import { InputError } from "../../common/errors.ts";
import { grouped } from "../../common/text.ts";
import { quoted } from "../../common/wording.ts";
import type { CasePoints, Formula, Group } from "./formula.ts";

/** Dependencies copy cases from group to group, which a long chain would make quadratic. */
const MOST_COPIED_CASES = 5_000_000;

/** So that thirds add up to what was declared. */
export const rounded = (points: number) => Number(points.toPrecision(12));

export function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

export function sharing(names: readonly string[], points: number): CasePoints[] {
  return names.map((name) => ({ name, points: points / names.length }));
}

const everyOf = (names: readonly string[], points: number): Formula => ({
  combine: "min",
  parts: names.map((name) => ({ name, points })),
});

/** @param required Other groups' cases that must be accepted too. A group with no case of its own gets none. */
export function allOrNothing(name: string, points: number, cases: string[], required: string[] = []): Group {
  const all = cases.length > 0 ? [...new Set(cases.concat(required))] : [];
  return { name, points: rounded(points), rule: "all", cases: all };
}

/** Each case earns its own points, as long as the `required` ones are accepted. */
export function caseByCase(name: string, parts: CasePoints[], required: string[] = []): Group {
  const cases = [...new Set(parts.map((part) => part.name))];
  const group: Group = { name, points: rounded(sumOf(parts.map(({ points }) => points))), rule: "sum", cases };
  const isEven = cases.length === parts.length && parts.every(({ points }) => points === parts[0].points);
  if (isEven && required.length === 0) return group;
  return { ...group, formula: { combine: "sum", parts, requires: [everyOf(required, 0)] } };
}

function formulaOf({ points, rule, cases, formula }: Group): Formula {
  return formula ?? (rule === "all" ? everyOf(cases, points) : { combine: "sum", parts: sharing(cases, points) });
}

/** One group that earns the least of several sums of groups. */
export function leastOf(name: string, sums: readonly Group[][]): Group {
  const totals = sums.map((groups) => sumOf(groups.map(({ points }) => points)));
  return {
    name,
    points: rounded(totals.reduce((a, b) => Math.min(a, b))),
    rule: "min",
    cases: [...new Set(sums.flat().flatMap(({ cases }) => cases))],
    formula: { combine: "min", parts: sums.map((groups) => ({ combine: "sum", parts: groups.map(formulaOf) })) },
  };
}

export interface Dependent {
  name: string;
  cases: string[];
  /** Names of the groups that must be passed first. */
  requires: string[];
}

/** Gives the cases of all that a group depends on, directly or not. */
export function requiredCasesAmong(groups: readonly Dependent[]): (group: Omit<Dependent, "cases">) => string[] {
  const byName = new Map(groups.map((group) => [group.name, group]));
  let copied = 0;
  return (group) => {
    const names = new Set(group.requires);
    const cases = new Set<string>();
    for (const name of names) {
      const required = byName.get(name);
      if (!required) throw new InputError(`${quoted(group.name)} depends on ${quoted(name)}, which is no group`);
      copied += 1 + required.cases.length + required.requires.length;
      if (copied > MOST_COPIED_CASES)
        throw new InputError(`its dependencies repeat more than ${grouped(MOST_COPIED_CASES)} cases`);
      for (const each of required.cases) cases.add(each);
      for (const further of required.requires) names.add(further);
    }
    return [...cases];
  };
}
