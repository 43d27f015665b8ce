import { describe, expect, test } from "vitest";
import { formatInstance } from "../../lib/generate/shapes.ts";
import { readInstance } from "../../lib/problem/read.ts";
import { strictFault } from "../../lib/problem/strict.ts";
import { instancesOf } from "../../lib/programs/instances.ts";
import { Stress } from "../../lib/programs/stress.ts";
import { provenAnswer } from "../../lib/solver/outcome.ts";
import { solveInstance } from "../../lib/solver/solve.ts";
import { exhaustiveOptimum } from "../support/exhaustive.ts";

const SOLVER = { solve: async (instance, options) => solveInstance(instance, options) };
const optimum = (instance) => provenAnswer(solveInstance(instance).outcome);
const faultOf = (instance, subproblem) => strictFault([Buffer.from(formatInstance(instance))], subproblem);

function firstOf(series, count) {
  const instances = instancesOf(series);
  return Array.from({ length: count }, () => instances.next().value);
}

/** A program that answers in this process. What `answer` throws is its exit code. */
const programOf = (answer) => ({
  async run(input) {
    const { instance } = await readInstance([Buffer.from(input)]);
    try {
      return { output: Buffer.from(`${answer(instance)}\n`), errors: "" };
    } catch (code) {
      return { output: Buffer.alloc(0), errors: "", fault: { verdict: "crashed", reason: `code ${code}` } };
    }
  },
});

function exit(code) {
  throw code;
}

/** The first failure and each smaller one. */
async function failuresOf(answer, series, withImpossible = false) {
  const stress = new Stress(programOf(answer), SOLVER, withImpossible);
  const { failure } = await stress.search({ seed: 1, islands: 200, ...series }, 100);
  const failures = [failure];
  expect(await stress.shrink(failure, 100, (smaller) => failures.push(smaller))).toBe(true);
  for (const { instance } of failures) expect(faultOf(instance, series.subproblem)).toBe(null);
  return failures;
}

describe.each([1, 2])("in subproblem %i", (subproblem) => {
  test("the series is valid and seeded, and runs from no islands up to the limit", () => {
    const instances = firstOf({ seed: 5, islands: 200, subproblem }, 1000);
    const sizes = instances.map(({ fuel }) => fuel.length);
    expect([sizes.slice(0, 3), Math.max(...sizes)]).toEqual([[0, 1, 2], 200]);
    expect(instances.map((instance) => faultOf(instance, subproblem)).filter(Boolean)).toEqual([]);
    expect(firstOf({ seed: 5, islands: 200, subproblem }, 9)).toEqual(instances.slice(0, 9));
    expect(firstOf({ seed: 6, islands: 200, subproblem }, 9)).not.toEqual(instances.slice(0, 9));
  });

  test.each([0, 1, 2, 3])("a limit of %i islands holds", (islands) => {
    const instances = firstOf({ seed: 1, islands, subproblem }, 100);
    expect(Math.max(...instances.map(({ fuel }) => fuel.length))).toBe(islands);
  });

  const WRONG = {
    "never swims": (instance) => optimum({ ...instance, swimMinutes: 1e6 }),
    "finds 1 fuel on an empty island": (instance) => optimum({ ...instance, fuel: instance.fuel.map((f) => f || 1) }),
    "crashes at N = 1": (instance) => (instance.fuel.length === 1 ? exit(1) : optimum(instance)),
  };

  test.each(Object.keys(WRONG))("a program that %s is caught on at most 6 islands", async (name) => {
    for (let seed = 1; seed <= 5; seed++) {
      const { instance, outcome, answer } = (await failuresOf(WRONG[name], { seed, subproblem })).at(-1);
      expect(instance.fuel.length).toBeLessThanOrEqual(6);
      expect(outcome.time).toBe(exhaustiveOptimum(instance));
      expect(answer).not.toBe(outcome.time);
    }
  });

  test("a failure that needs size and a large number keeps just those", async () => {
    const isHit = ({ fuel }) => fuel.length >= 12 && fuel.some((amount) => amount >= 1234);
    const failures = await failuresOf((instance) => (isHit(instance) ? exit(1) : optimum(instance)), { subproblem });
    const { fuel, edges, ...rules } = failures.at(-1).instance;
    expect([...fuel.toSorted()]).toEqual([...Array(11).fill(0), 1234]);
    expect([edges?.length, Object.values(rules)]).toEqual([subproblem === 2 ? 22 : undefined, [0, 0, 0, 0]]);
  });
});

test("shrinking does not slip into another failure", async () => {
  const failure = { instance: { ...firstOf({ seed: 1, islands: 0 }, 1)[0], fuel: new Int32Array(20).fill(999) } };
  const smallestFor = async (answer, first) => {
    let smallest = { ...failure, outcome: solveInstance(failure.instance).outcome, ...first };
    await new Stress(programOf(answer), SOLVER, false).shrink(smallest, 100, (smaller) => {
      smallest = smaller;
    });
    return smallest.instance.fuel.length;
  };
  const crash = ({ fuel }) => exit(fuel.length >= 7 ? 3 : 4);
  expect(await smallestFor(crash, { verdict: "crashed", reason: "code 3" })).toBe(7);
  expect(await smallestFor(({ fuel }) => (fuel.length >= 5 ? 1e9 : -2), { verdict: "wrong", answer: 1e9 })).toBe(5);
});

test("a program that is wrong only on graphs is caught when no subproblem is named", async () => {
  const failures = await failuresOf((instance) => optimum({ ...instance, edges: null }), {});
  expect(failures.at(-1).instance).toMatchObject({ fuel: { length: 3 }, edges: { length: 4 } });
});

test("instances with no route are tried only when asked for", async () => {
  const neverSaysSo = (instance) => Math.max(0, optimum(instance));
  const { failure, leftOut } = await new Stress(programOf(neverSaysSo), SOLVER, false).search(
    { seed: 1, islands: 3 },
    1,
  );
  expect([failure, leftOut.impossible > 0]).toEqual([null, true]);
  const { instance } = (await failuresOf(neverSaysSo, { subproblem: 1 }, true)).at(-1);
  expect(formatInstance(instance)).toBe("2 1 0 0 0\n0 0\n");
});

test("an unproven answer is never compared", async () => {
  const bounded = { outcome: { status: "bounded", time: 1e9, lowerBound: 1e8 } };
  const solver = { solve: (instance) => (instance.fuel.length > 1 ? bounded : solveInstance(instance)) };
  const { failure, passed, leftOut } = await new Stress(programOf(optimum), solver, true).search(
    { seed: 1, islands: 9 },
    0.5,
  );
  expect([failure, passed.mostIslands, leftOut.unproven > 0]).toEqual([null, 1, true]);
});
