import { randomSource } from "../../../lib/solver/random.ts";

/** Recipes for graphs as the statement describes them: N edges, and every number drawn evenly from its range. */
export function drawnRecipes(count, islands, seed) {
  const random = randomSource(seed + islands);
  return Array.from({ length: count }, (_, index) => ({
    islands,
    standardFuel: random(0, 999),
    standardMinutes: random(0, 999),
    efficiencyMinutes: random(0, 999),
    swimMinutes: random(0, 999),
    fuel: "uniform:0:9999",
    shape: `sparse:${index % 2 ? 5 : islands}:${islands}`,
    seed: random(1, 2 ** 30),
  }));
}
