/** The endless, seeded series of instances that `stress` tries. All are inside the statement's bounds. */
import { CATALOGUE, namedRecipe } from "../generate/catalogue.ts";
import { makeInstance, type Recipe } from "../generate/shapes.ts";
import type { Instance, Subproblem } from "../problem/instance.ts";
import { BOUNDS } from "../problem/limits.ts";
import { type Random, randomSource } from "../solver/random.ts";

/** The largest size doubles this often, so a program that takes 50 ms a run meets 200 islands within 10 s. */
const DRAWS_A_DOUBLING = 30;

export interface Series {
  seed: number;
  /** The most islands. */
  islands: number;
  /** Without it, lines and graphs are mixed. */
  subproblem?: Subproblem;
}

const pick = <T>(random: Random, choices: readonly T[]) => choices[random(0, choices.length - 1)];

/** Small numbers make ties and exact fits likely, and fuel on the scale of S makes all three moves matter. */
function freeRecipe(random: Random, islands: number, isGraph: boolean, seed: number): Recipe {
  const scales = [3, 9, 9, 40, BOUNDS.rule];
  const standardFuel = random(0, pick(random, scales));
  const mostMinutes = pick(random, scales);
  const [standardMinutes, efficiencyMinutes, swimMinutes] = [0, 0, 0].map(() => random(0, mostMinutes));
  const most = pick(random, [standardFuel + 1, 2 * standardFuel + 1, 4 * standardFuel + 2, BOUNDS.fuel]);
  const fuel = pick(random, [
    `uniform:0:${most}`,
    `uniform:1:${most}`,
    `uniform:${Math.min(standardFuel, most)}:${most}`,
    `zeros:${random(10, 70)}:${most}`,
    `desert:${random(1, Math.ceil(islands / 2))}:${most}`,
    `blocks:${random(1, 8)}:${most}`,
    `${pick(random, ["rising", "falling"])}:${most - 1}`,
  ]);
  const reach = random(1, islands);
  const edges = islands + random(0, pick(random, [2, islands]));
  const graphs = ["path", "star", `tree:${reach}`, `sparse:${reach}:${edges}`, `planted:${edges}`, `grid:${reach}`];
  const shape = isGraph && islands > 1 ? pick(random, graphs) : "line";
  return { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes, islands, fuel, shape, seed };
}

/** A third come from the shapes of `generate`. The series opens with the least sizes, from 0 islands. */
export function* instancesOf({ seed, islands: limit, subproblem }: Series): Generator<Instance, never> {
  const random = randomSource(seed);
  for (let draw = 0; ; draw++) {
    const most = Math.min(limit, draw < 3 ? draw : Math.floor(3 * 2 ** (draw / DRAWS_A_DOUBLING)));
    // Each order of magnitude is as likely as the next.
    const islands = draw < 3 || most === 0 || random(1, 5) === 1 ? most : Math.round(most ** (random(0, 1000) / 1000));
    const isGraph = (subproblem ?? random(1, 2)) === 2;
    const ownSeed = random(0, 2 ** 31 - 1);
    const named = Object.keys(CATALOGUE)
      .map((shape) => namedRecipe(shape, islands, ownSeed).recipe)
      .filter((recipe) => recipe.islands === islands && (recipe.shape !== "line") === isGraph);
    const isNamed = named.length > 0 && random(1, 3) === 1;
    yield makeInstance(isNamed ? pick(random, named) : freeRecipe(random, islands, isGraph, ownSeed));
  }
}
