import { expect, test } from "vitest";
import { strongest } from "../../lib/store/strongest.ts";

const outcome = (low, high, name) => ({
  status: low === Infinity ? "impossible" : high === Infinity ? "unknown" : low === high ? "optimal" : "bounded",
  time: high === Infinity ? null : high,
  lowerBound: low === Infinity ? null : low,
  routeText: high === Infinity ? undefined : `${name} route`,
  proof: `${name} proof`,
  warnings: [],
});
const ENDS = [1, 2, 3, 4, Infinity];
const RANGES = ENDS.flatMap((low) => ENDS.filter((high) => high >= low).map((high) => [low, high]));

test("of any two ranges that agree, the result is what both allow, with the route and the proof that show it", () => {
  for (const [low, high] of RANGES) {
    for (const [freshLow, freshHigh] of RANGES) {
      const [held, fresh] = [outcome(low, high, "held"), outcome(freshLow, freshHigh, "fresh")];
      const both = [Math.max(low, freshLow), Math.min(high, freshHigh)];
      const result = strongest(held, fresh);
      if (both[0] > both[1]) {
        expect(result, "a contradiction corrects the earlier result").toBe(fresh);
        continue;
      }
      const { status, time, lowerBound } = outcome(both[0], both[1], "");
      expect(result).toMatchObject({ status, time, lowerBound });
      expect([held, fresh].filter((each) => each.time === time).map((each) => each.routeText)).toContain(
        result.routeText,
      );
      expect([held, fresh].filter((each) => each.lowerBound === lowerBound).map((each) => each.proof)).toContain(
        result.proof,
      );
      expect(result === held).toBe(both[0] === low && both[1] === high && (freshLow < low || freshHigh > high));
    }
  }
});

test("an invalid result replaces only another", () => {
  const [invalid, valid] = [{ ...outcome(Infinity, Infinity), status: "invalid" }, outcome(1, Infinity)];
  expect([strongest(valid, invalid), strongest(invalid, valid)]).toEqual([valid, valid]);
  expect(strongest({ ...invalid }, invalid)).toBe(invalid);
});
