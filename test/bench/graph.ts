/** The graph solver at its default limit: the listed rows, graphs built to be hard, small ones, and the largest. */
import { makeInstance } from "../../lib/generate/shapes.ts";
import { HARD_FAMILIES, hardGraph } from "../solver/graph/families.ts";
import { smallRecipes } from "../solver/graph/small-recipes.ts";
import { readCases } from "../support/cases.ts";
import { checkAgainst, fixed, gapOf, instanceFile, isProven, printTable, printTarget, solveFile } from "./measure.ts";

function solveRow(name, instance, optimum = null) {
  const outcome = solveFile(instanceFile(instance));
  checkAgainst(name, optimum, outcome);
  return { ...outcome, name };
}

function printRows(rows) {
  printTable(
    ["case", "islands", "edges", "status", "time", "bound", "gap", "method", "s", "MB"],
    rows.map((row) => [
      row.name,
      row.islands,
      row.edges,
      row.status,
      row.time,
      row.lowerBound,
      gapOf(row),
      row.method,
      fixed(row.seconds),
      Math.round(row.megabytes),
    ]),
  );
  printTarget("longest run, s", Math.max(...rows.map(({ seconds }) => seconds)), { atMost: 11 });
  printTarget("peak MB", Math.max(...rows.map(({ megabytes }) => megabytes)), { atMost: 1024 });
}

export const percentGap = ({ time, lowerBound }) => 100 * ((time ?? Infinity) / lowerBound - 1);
const unproven = (rows) => rows.filter((row) => !isProven(row)).length;

export function graphs() {
  const rows = readCases("graph").map(({ name, tier, optimum, recipe }) => ({
    ...solveRow(name, makeInstance(recipe), optimum),
    tier,
  }));
  printRows(rows);
  printTarget("structured and Hamiltonian rows unproven", unproven(rows.filter(({ tier }) => tier !== "open")), {
    atMost: 0,
  });
  for (const { name, time, lowerBound } of rows.filter(({ tier }) => tier === "open"))
    printTarget(`gap on ${name}, %`, percentGap({ time, lowerBound }), { atMost: name.endsWith("scarce") ? 10 : 5 });
}

export function hamiltonian(seed) {
  const rows = Object.keys(HARD_FAMILIES).map((family) => {
    const instance = hardGraph(family, 10_000, seed);
    return solveRow(family, instance, instance.fuel.length - 1);
  });
  printRows(rows);
  printTarget("families unproven", unproven(rows), { atMost: 0 });
}

/** Goes up in size until fewer than 9 cases in 10 are proven. */
export function smallGraphs(seed) {
  const count = 50;
  const rows = [];
  let reached = 0;
  for (const islands of [16, 25, 32, 40, 48, 56, 64, 80]) {
    const outcomes = smallRecipes(count, islands, seed).map((recipe) => solveRow("", makeInstance(recipe)));
    const proven = count - unproven(outcomes);
    rows.push([islands, proven, count]);
    if (proven < 0.9 * count) break;
    reached = islands;
  }
  printTable(["islands", "proven", "of"], rows);
  printTarget("most islands with 9 in 10 proven", reached, { atLeast: 25 });
}

const RULES = { standardFuel: 500, standardMinutes: 100, efficiencyMinutes: 700, swimMinutes: 50 };
/** Scarce fuel pays for about 9 in 10 moves of the shortest walk, which in a star has two for each island. */
const fuelsFor = (shape) => ({ rich: "uniform:1000:9999", scarce: `uniform:1:${shape === "star" ? 1800 : 900}` });
const LARGEST = {
  star: [999_999, "star"],
  path: [999_999, "path"],
  "largest star": [2_000_000, "star"],
  "largest path": [2_000_000, "path"],
  dense: [4400, "planted:9600000"],
  "most edges": [999_999, "sparse:999999:10000000"],
  "most of both": [2_000_000, "sparse:2000000:10000000"],
};

export function largestGraphs(seed) {
  const rows = Object.entries(LARGEST).flatMap(([name, [islands, shape]]) =>
    Object.entries(fuelsFor(shape)).map(([supply, fuel]) =>
      solveRow(`${name}, ${supply}`, makeInstance({ ...RULES, islands, shape, fuel, seed })),
    ),
  );
  printRows(rows);
  printTarget("gap on the scarce star, %", percentGap(rows.find(({ name }) => name === "star, scarce")), {
    atMost: 10,
  });
  printTarget("rows without a route", rows.filter(({ status }) => status === "unknown").length, { atMost: 0 });
}
