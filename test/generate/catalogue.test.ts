import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { CATALOGUE, namedRecipe } from "../../lib/generate/catalogue.ts";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";
import { strictFault } from "../../lib/problem/strict.ts";
import { provenAnswer } from "../../lib/solver/outcome.ts";
import { solveInstance } from "../../lib/solver/solve.ts";
import { readCases } from "../support/cases.ts";
import { exhaustiveOptimum } from "../support/exhaustive.ts";

const instanceOf = (...choice) => makeInstance(namedRecipe(...choice).recipe);
const answerOf = (instance) => provenAnswer(solveInstance(instance, { steps: 1e8 }).outcome);

test.each(Object.keys(CATALOGUE))("%s is valid and provable, and right where it is small", (shape) => {
  for (const islands of [0, 3, 5, 6, 1000]) {
    const instance = instanceOf(shape, islands, islands);
    expect(strictFault([Buffer.from(formatInstance(instance))])).toBeNull();
    const answer = answerOf(instance);
    expect(answer).not.toBeNull();
    if (islands < 10) expect(answer === -1 ? Infinity : answer).toBe(exhaustiveOptimum(instance));
  }
});

test("the edge cases are what they say", () => {
  expect(["no-fuel", "disconnected"].map((shape) => answerOf(instanceOf(shape, 50, 1)))).toEqual([-1, -1]);
  expect(answerOf(instanceOf("desert", 4200, 1))).toBeGreaterThan(2 ** 32);
  const { edges } = instanceOf("repeats", 10, 1);
  const pairs = Array.from({ length: edges.length / 2 }, (_, at) => edges.slice(2 * at, 2 * at + 2).sort());
  expect([pairs.length, new Set(pairs.map(String)).size, pairs.filter(([a, b]) => a === b).length]).toEqual([
    19, 14, 5,
  ]);
});

/** Users keep seeds in place of files, and the tables' optima hold for these bytes only. */
test("generated instances never change", () => {
  const hashOf = (recipes) => {
    const texts = recipes.map((recipe) => formatInstance(makeInstance(recipe)));
    return createHash("sha256").update(texts.join("")).digest("hex").slice(0, 16);
  };
  const named = Object.keys(CATALOGUE).map((shape) => namedRecipe(shape, 100, 1).recipe);
  expect([hashOf(named), hashOf(readCases("small").map(({ recipe }) => recipe))]).toEqual([
    "f01d24c78c1bde02",
    "070e8c397452e3d0",
  ]);
});
