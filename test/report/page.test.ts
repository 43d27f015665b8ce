import { expect, test } from "vitest";
import { makeInstance } from "../../lib/generate/shapes.ts";
import { scoreboard } from "../../lib/grading/score.ts";
import { routeFigure } from "../../lib/report/figure.ts";
import { renderReport, sketchRoute } from "../../lib/report/index.ts";
import { distance, placeIslands } from "../../lib/report/placement.ts";
import { MOST_ROWS } from "../../lib/report/table.ts";
import { ticks } from "../../lib/report/timeline.ts";
import { solveInstance } from "../../lib/solver/solve.ts";
import {
  bounded,
  contestant,
  equalShares,
  optimal,
  reportOf,
  samplesReport,
  unknown,
  withoutRoute,
} from "../grading/fixtures.ts";

const textOf = (report) => renderReport(report).replace(/<head>.*<\/head>|<[^>]*>/gs, "");

test.each([
  [optimal("a", 2500, 2700), "The key says 2,700, but a route takes 2,500."],
  [bounded("a", 20, 25, -1), "The key says no route exists, but a route takes 25."],
  [bounded("a", 20, 25, 19), "The key says 19, but no route takes under 20."],
  [unknown("a", 20, 19), "The key says 19, but no route takes under 20."],
  [withoutRoute("a", "impossible", 7), "The key says 7, but no route exists."],
  [optimal("a", 5, "9".repeat(5000)), `The key says ${"9".repeat(24)}…, but a route takes 5.`],
])("a wrong key is shown with what refutes it (%#)", (view, finding) => {
  expect(textOf(reportOf({ cases: [view] }))).toContain(finding);
});

test("a sketch whose time is not the case's is not drawn", async () => {
  const { cases, sketches } = await samplesReport();
  expect(textOf(reportOf({ cases, sketches }))).not.toContain("could not be drawn");
  const swapped = new Map([["graph-2", sketches.get("graph-1")]]);
  expect(textOf(reportOf({ cases, sketches: swapped }))).toContain("could not be drawn");
});

test("scores have two decimals, and a contestant's id and conflicting files are shown", async () => {
  const cases = [1, 2, 3, 4, 5, 6, 7].map((n) => optimal(`${n}/a`, 25, 27));
  const conflicts = new Map([
    [
      "2/a",
      [
        { file: "x.out", claim: 25 },
        { file: "y.out", claim: 26 },
      ],
    ],
  ]);
  const pupil = { ...contestant("Pupil One", { "1/a": 25 }), id: "11", system: "canvas", late: true, conflicts };
  const text = textOf(reportOf({ cases, scoreboard: scoreboard(cases, await equalShares(cases), [pupil], "solver") }));
  expect(text).toContain("Pupil One 11, late2.14");
  expect(text).toContain("answered differently in x.out, y.out");
  expect(text).not.toContain("2.1428");
});

test("an empty suite and an empty diff say so", () => {
  const text = textOf(reportOf({ run: { name: "r", state: "staged", diff: { cases: [], contestants: [] } } }));
  expect(text).toContain("The suite has no cases.");
  expect(text).toContain("changes no case and the standing of no contestant.");
});

test("a table that is cut says so, and keeps the cases that need a look", () => {
  const cases = Array.from({ length: MOST_ROWS }, (_, at) => optimal(`a${at}`, 1, 1));
  const text = textOf(reportOf({ cases: [...cases, bounded("z-open", 1, 2), withoutRoute("z-bad", "invalid")] }));
  expect(text).toContain("holds 20,000 of the 20,002 cases");
  expect(["z-open", "z-bad", "a19997", "a19998"].map((name) => text.includes(name))).toEqual([true, true, true, false]);
});

test.each([
  ["line", [1, 2, 9, 300], "minutes"],
  ["star", [2, 3, 24, 60], "numbered move"],
  ["planted:40", [4, 10, 24], "numbered move"],
])(
  "every route on a %s is drawn with finite coordinates, free moves and an empty tank included",
  (shape, sizes, label) => {
    const figures = sizes.flatMap((islands) =>
      [0, 1].map((unit) => {
        const rules = { standardFuel: unit, standardMinutes: unit, efficiencyMinutes: unit, swimMinutes: 0 };
        const instance = makeInstance({ ...rules, islands, fuel: `uniform:${3 * unit}:${9 * unit}`, shape, seed: 1 });
        return routeFigure(sketchRoute(instance, solveInstance(instance, { steps: 1e5 }).route)).markup;
      }),
    );
    for (const figure of figures) expect(figure).not.toMatch(/NaN|Infinity|undefined/);
    expect(figures[3]).toContain(label);
  },
);

test("the islands of a grid are placed about one unit apart along its edges", () => {
  const rows = [0, 1, 3, 4, 6, 7].map((island) => [island, island + 1]);
  const edges = [...rows, ...[0, 1, 2, 3, 4, 5].map((island) => [island, island + 3])];
  const points = placeIslands(9, edges);
  for (const [a, b] of edges) expect(Math.abs(distance(points[a], points[b]) - 1)).toBeLessThan(0.25);
  expect(distance(points[0], points[8])).toBeGreaterThan(3);
});

test("an axis is marked at round whole numbers", () => {
  expect(ticks([0, 28], 6)).toEqual([0, 5, 10, 15, 20, 25]);
  expect(ticks([1, 999_999], 4)).toEqual([200_000, 400_000, 600_000, 800_000]);
  expect(ticks([0, 0], 4)).toEqual([0]);
});
