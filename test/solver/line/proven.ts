import { expect } from "vitest";
import { replay } from "../../../lib/problem/replay.ts";
import { solveLine } from "../../../lib/solver/line/solve.ts";

/** `LINE_ROUNDS=50` makes the random tests that much longer. */
export const ROUNDS = Number(process.env.LINE_ROUNDS ?? 1);

/** Returns the solution, with the steps that it took. */
export function expectProven(line, optimum, label, tuning) {
  let steps = 0;
  const count = (more) => {
    steps += more;
    return false;
  };
  const solution = solveLine(line, count, tuning);
  const { route, time, lowerBound } = solution;
  const found = [time, lowerBound, route ? replay(line, route) : Infinity];
  if (found.some((each) => each !== optimum))
    expect(found, JSON.stringify([label, tuning])).toEqual([optimum, optimum, optimum]);
  return { ...solution, steps };
}
