import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scoreboard, twoDecimals } from "../../lib/grading/score.ts";
import { bounded, contestant, equalShares, optimal, SAMPLE_ANSWERS, solveSamples, withoutRoute } from "./fixtures.ts";

const group = (name, points, rule, cases) => ({ name, points, rule, cases });
const placings = ({ contestants }) => contestants.map(({ rank, name, score }) => [rank, name, score]);
const verdicts = (standing) => standing.cases.map(({ verdict }) => verdict);

describe("the statement's samples", async () => {
  const { cases } = await solveSamples();
  const scoring = await equalShares(cases);
  const contestants = [
    contestant("said-27", { ...SAMPLE_ANSWERS, "graph-2": 27 }),
    contestant("said-25", SAMPLE_ANSWERS),
  ];

  test.each([
    ["solver", "said-25", "said-27"],
    ["key", "said-27", "said-25"],
  ])("against the %s, %s scores 15 and %s 11.25", (against, first, second) => {
    const board = scoreboard(cases, scoring, contestants, against);
    expect(board.points).toBe(15);
    expect(placings(board)).toEqual([
      [1, first, 15],
      [2, second, 11.25],
    ]);
    expect(board.corrections[0]).toEqual({
      name: "said-25",
      before: { score: 11.25, undecided: 0, rank: 2 },
      after: { score: 15, undecided: 0, rank: 1 },
      cases: [{ name: "graph-2", before: "wrong", after: "accepted" }],
    });
  });
});

describe("groups", () => {
  const cases = ["a", "b", "c", "d"].map((name) => optimal(name, 1));
  const groups = [group("small", 30, "all", ["a", "b"]), group("large", 60, "sum", ["b", "c", "d"])];

  test.each([
    [{ a: 1, b: 1, c: 1, d: 1 }, [30, 60]],
    [{ a: 2, b: 1, c: 1, d: 1 }, [0, 60]],
    [{ a: 1, b: null, c: 1, d: 1 }, [0, 40]],
    [{ a: 1, b: 1, other: 1 }, [30, 20]],
    [{}, [0, 0]],
  ])("%j earns %j", (claims, scores) => {
    const [standing] = scoreboard(cases, { groups }, [contestant("x", claims)], "solver").contestants;
    expect(standing.groups.map(({ score }) => score)).toEqual(scores);
    expect(standing.score).toBe(scores[0] + scores[1]);
  });

  test("a case named twice counts once, and a group whose cases are gone gives nobody its points", () => {
    const odd = [group("twice", 10, "sum", ["a", "a", "b", "gone"]), group("empty", 5, "all", ["gone"])];
    const board = scoreboard(cases, { groups: odd }, [contestant("x", { a: 1 })], "solver");
    expect([board.points, board.contestants[0].score]).toEqual([10, 5]);
  });

  test("without keys there is nothing to correct", () => {
    expect(scoreboard(cases, { groups }, [contestant("x", { a: 1 })], "solver").corrections).toEqual([]);
  });
});

describe("undecided points", () => {
  const cases = [
    optimal("a", 5, 5),
    bounded("b", 10, 20, 20),
    withoutRoute("c", "invalid", null),
    withoutRoute("d", "impossible"),
  ];
  const groups = [group("whole", 8, "all", ["a", "b"]), group("shared", 4, "sum", ["a", "b", "c", "d"])];
  const standingOf = (claims, against) =>
    scoreboard(cases, { groups }, [contestant("x", claims)], against).contestants[0];

  test("are neither earned nor lost", () => {
    const standing = standingOf({ a: 5, b: 20, c: 1, d: -1 }, "solver");
    expect(verdicts(standing)).toEqual(["accepted", "undecided", "undecided", "accepted"]);
    expect(standing).toMatchObject({ score: 2, undecided: 10 });
  });

  test("do not include a group that a wrong output has already lost", () => {
    const standing = standingOf({ a: 6, b: 15, c: null }, "solver");
    expect(standing.counts).toEqual({ accepted: 0, wrong: 1, undecided: 1, unreadable: 1, missing: 1 });
    expect(standing).toMatchObject({ score: 0, undecided: 1 });
  });

  test("against the keys are those of the cases with no readable key", () => {
    const standing = standingOf({ a: 5, b: 20, c: 1, d: -1 }, "key");
    expect(verdicts(standing)).toEqual(["accepted", "accepted", "undecided", "undecided"]);
    expect(standing).toMatchObject({ score: 10, undecided: 2 });
  });
});

describe("against both", () => {
  const cases = [
    optimal("proven", 25, 27),
    bounded("usable key", 10, 20, 15),
    bounded("key ruled out", 10, 20, 21),
    bounded("no key", 10, 20),
    withoutRoute("invalid", "invalid", 3),
  ];
  const groups = [
    group(
      "all",
      5,
      "sum",
      cases.map(({ name }) => name),
    ),
  ];
  const boardOf = (answers, against) =>
    scoreboard(
      cases,
      { groups },
      [contestant("x", Object.fromEntries(cases.map(({ name }, at) => [name, answers[at]])))],
      against,
    );

  test.each([
    [
      [25, 15, 20, 20, 3],
      ["accepted", "accepted", "undecided", "undecided", "accepted"],
    ],
    [
      [27, 16, 21, 9, 4],
      ["wrong", "wrong", "wrong", "wrong", "wrong"],
    ],
  ])("%j is %j", (answers, expected) => {
    expect(verdicts(boardOf(answers, "both").contestants[0])).toEqual(expected);
  });

  test.each([
    ["solver", 0, ["usable key", "key ruled out", "no key", "invalid"]],
    ["both", 2, ["key ruled out", "no key"]],
    ["key", 4, ["no key"]],
  ])("or the %s, %i cases rest on a key and %j are undecided", (against, casesOnKeys, undecided) => {
    expect(boardOf([], against)).toMatchObject({
      casesOnKeys,
      undecidedCases: undecided.map((name) => ({ name })),
      invalidCases: ["invalid"],
    });
  });
});

test.each([
  [[1, 2], "undecided", 15],
  [[2, null], "wrong", 0],
])("files that claim %j of a case that takes 1 are %s", async (claims, verdict, undecided) => {
  const cases = [optimal("a", 1)];
  const conflicts = new Map([["a", claims.map((claim, at) => ({ file: `${at}/a.out`, claim }))]]);
  const board = scoreboard(cases, await equalShares(cases), [{ ...contestant("x", {}), conflicts }], "solver");
  expect(board.contestants[0]).toMatchObject({
    score: 0,
    undecided,
    cases: [{ verdict, files: ["0/a.out", "1/a.out"] }],
  });
});

test("namesakes are told apart by their ids when scores are compared", async () => {
  const cases = [optimal("a", 25, 27)];
  const pupil = (id, a) => ({ ...contestant("Pupil One", { a }), id, system: "moodle" });
  const { corrections } = scoreboard(cases, await equalShares(cases), [pupil("11", 25), pupil("12", 27)], "solver");
  expect(corrections.map(({ id, before, after }) => [id, before.score, after.score]).sort()).toEqual([
    ["11", 0, 15],
    ["12", 15, 0],
  ]);
});

test("two decimals round a half up", () => {
  expect([2.142857, 1.005, 15, 7.5, 1e-7].map(twoDecimals)).toEqual([2.14, 1.01, 15, 7.5, 0]);
});

describe("ranks", () => {
  test("are shared by equal scores, skip after a tie, and list names in natural order", async () => {
    const cases = [optimal("a", 1), optimal("b", 1)];
    const contestants = [contestant("t1", {}), contestant("t10", { a: 1 }), contestant("t2", { b: 1 })];
    expect(placings(scoreboard(cases, await equalShares(cases), contestants, "solver"))).toEqual([
      [1, "t2", 7.5],
      [1, "t10", 7.5],
      [3, "t1", 0],
    ]);
  });

  test("under equal shares follow the number of cases alone, however the folders split the points", () => {
    const row = fc.tuple(fc.nat(6), fc.array(fc.boolean(), { minLength: 6, maxLength: 6 }));
    const follows = async (rows) => {
      const cases = rows.map(([folder], at) => optimal(`${folder}/${at}`, 1));
      const entrant = (who) =>
        contestant(`t${who}`, Object.fromEntries(cases.map(({ name }, at) => [name, +rows[at][1][who]])));
      const board = scoreboard(cases, await equalShares(cases), [0, 1, 2, 3, 4, 5].map(entrant), "solver");
      expect(board.points).toBe(15);
      for (const { rank, score, counts } of board.contestants) {
        expect(score).toBeCloseTo((15 * counts.accepted) / cases.length, 5);
        expect(rank).toBe(1 + board.contestants.filter((other) => other.counts.accepted > counts.accepted).length);
      }
    };
    return fc.assert(fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 130, size: "max" }), follows), {
      seed: 1,
    });
  });
});
