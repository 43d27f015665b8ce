/** Subproblem 2 on graphs as the statement describes them, drawn afresh from the seed and solved at the default limit. */
import { makeInstance } from "../../lib/generate/shapes.ts";
import { drawnRecipes } from "../solver/graph/drawn-recipes.ts";
import { percentGap } from "./graph.ts";
import { fixed, instanceFile, isProven, printTable, printTarget, solveFile } from "./measure.ts";

/** The islands, the draws, and the percentage to be proven. An unproven draw takes the whole 10 s. */
const SIZES = [
  [100, 100, 95],
  [2000, 60, 80],
  [999_999, 20, 80],
];

const percentProven = (rows) => (100 * rows.filter(isProven).length) / rows.length;
const most = (values) => Math.max(0, ...values);

export function drawn(seed, sizes = SIZES) {
  const groups = sizes.map(([islands, count, target]) => {
    const rows = drawnRecipes(count, islands, seed).map((recipe) => ({
      ...solveFile(instanceFile(makeInstance(recipe))),
      recipe,
    }));
    return { islands, target, rows };
  });
  const all = groups.flatMap(({ rows }) => rows);
  const unproven = all.filter((row) => !isProven(row));
  printTable(
    ["unproven: islands", "S", "TS", "TE", "TW", "shape", "seed", "gap, %"],
    unproven.map(({ recipe, ...row }) => [
      recipe.islands,
      recipe.standardFuel,
      recipe.standardMinutes,
      recipe.efficiencyMinutes,
      recipe.swimMinutes,
      recipe.shape,
      recipe.seed,
      fixed(percentGap(row), 5),
    ]),
  );

  const withQuickStandard = ({ recipe }) => recipe.standardMinutes <= recipe.efficiencyMinutes;
  printTarget("draws with TS ≤ TE unproven", unproven.filter(withQuickStandard).length, { atMost: 0 });
  for (const { islands, target, rows } of groups)
    printTarget(`proven of ${rows.length} draws of ${islands} islands, %`, percentProven(rows), { atLeast: target });
  const gaps = unproven.map(percentGap).sort((a, b) => a - b);
  printTarget("widest gap, %", most(gaps), { atMost: 1 });
  printTarget("median gap of the unproven, %", gaps[gaps.length >> 1] ?? 0, { atMost: 0.1 });
  printTarget("longest run, s", most(all.map(({ seconds }) => seconds)), { atMost: 11 });
  printTarget("peak MB", most(all.map(({ megabytes }) => megabytes)), { atMost: 1024 });
}
