import { expect, test } from "vitest";
import { casesToDraw } from "../../lib/report/index.ts";
import { bounded, optimal, unknown, withoutRoute } from "../grading/fixtures.ts";

const names = (cases) => casesToDraw(cases).map(({ name }) => name);

test("keys that a route beats come first, and a case without a route is never chosen", () => {
  const cases = [
    optimal("right", 5, 5),
    bounded("open", 1, 5),
    optimal("low", 5, 4),
    optimal("said-none", 5, -1),
    optimal("high", 5, 6),
    withoutRoute("none", "impossible", 5),
    unknown("unknown", 3, 1),
    withoutRoute("pending", "pending"),
  ];
  expect(names(cases)).toEqual(["high", "said-none", "low", "open", "right"]);
});

test("a large suite gives 24 wrong keys and 12 other routes", () => {
  const many = (make) => Array.from({ length: 600 }, (_, at) => make(at));
  const [right, open] = [many((at) => optimal(`right-${at}`, 5)), many((at) => bounded(`open-${at}`, 1, 5))];
  expect(names([...right, ...open, ...many((at) => optimal(`wrong-${at}`, 5, 6))])).toEqual([
    ...many((at) => `wrong-${at}`).slice(0, 24),
    ...["open", "right"].flatMap((kind) => [0, 100, 200, 300, 400, 500].map((at) => `${kind}-${at}`)),
  ]);
  expect([names(right).length, names(open).length]).toEqual([12, 12]);
});
