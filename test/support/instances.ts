import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";

/** An instance whose answer is `minutes`: two islands, and one standard move that nothing beats. */
export const taking = (minutes) => `2 1 ${minutes} ${minutes + 1} 1\n1 0\n`;

export const IMPOSSIBLE = "2 1 1 1 1\n0 0\n";

/** `count` cases as files, where case `n` has the answer `n`, and a key that says so. */
export function numberedSuite(count, nameOf = String) {
  const files = {};
  for (let n = 1; n <= count; n++)
    Object.assign(files, { [`${nameOf(n)}.in`]: taking(n % 999), [`${nameOf(n)}.ans`]: `${n % 999}\n` });
  return files;
}

/** A line that a time limit of 0 leaves `bounded`, and whose route is too long to ride in its result. */
export const SCARCE_LINE = formatInstance(
  makeInstance({
    islands: 20_000,
    standardFuel: 999,
    standardMinutes: 100,
    efficiencyMinutes: 700,
    swimMinutes: 50,
    fuel: "uniform:1:1500",
    shape: "line",
    seed: 7,
  }),
);
