import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readLayout } from "../../lib/suite/layout.ts";
import { caseNameOf, compareNames } from "../../lib/suite/naming.ts";
import { LAYOUTS } from "../support/archives.ts";

const pairsOf = (...paths) => readLayout(paths).cases.map(({ instance, key }) => [instance, key]);

describe("names", () => {
  test.each([
    ["1.IN", "1"],
    ["a/b.c.in.gz", "a/b.c"],
    ["2.1.in", "2.1"],
    ["001.dat", "001"],
    ["I.1", "I.1"],
    ["tests/01", "tests/01"],
    ["input/input0.txt", "input/input0"],
    ["in/sample_01.txt", "in/sample_01"],
    ["line\nbreak.in", "line\nbreak"],
  ])("%j is the case %j", (path, name) => {
    expect(caseNameOf(path)).toBe(name);
  });

  test.each([
    "1.ans",
    "1.out",
    "tests/01.a",
    "O.1",
    "out/1.txt",
    "output0.txt",
    "in/README.txt",
    "in/",
    ".in",
    "../1.in",
  ])("%j is no instance", (path) => expect(caseNameOf(path)).toBeNull());

  test("numbers sort by value, however long", () => {
    const sorted = ["01", "1", "1.2", "1.10", "2", "10", "9007199254740992", "9007199254740993", "a2/9", "a10/1", "b"];
    expect(sorted.toReversed().sort(compareNames)).toEqual(sorted);
  });

  test("the order is total", () => {
    const name = fc.string({ unit: fc.constantFrom(..."0019/.a-"), maxLength: 5 });
    const property = fc.property(name, name, name, (a, b, c) => {
      expect(compareNames(a, b) === 0).toBe(a === b);
      expect(compareNames(a, b) < 0).toBe(compareNames(b, a) > 0);
      if (compareNames(a, b) < 0 && compareNames(b, c) < 0) expect(compareNames(a, c)).toBeLessThan(0);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe("keys", () => {
  test("a case may lack a key, and a key without a case earns a warning", () => {
    expect(readLayout(["1.in", "2.ans"])).toMatchObject({
      cases: [{ name: "1", key: null, keyPath: "1.ans" }],
      passedOver: ["2.ans"],
      warnings: ['named like keys, but the key of no instance: "2.ans"'],
    });
  });

  test("an extension may be in capitals or gzipped, but a name must match exactly", () => {
    expect(pairsOf("1.IN", "1.ANS", "2.in", "2.out.gz", "a.in", "A.in", "A.ans")).toEqual([
      ["1.IN", "1.ANS"],
      ["2.in", "2.out.gz"],
      ["A.in", "A.ans"],
      ["a.in", null],
    ]);
  });

  test(".ans comes before .out, which in a Kattis package is no key at all", () => {
    expect(pairsOf("1.in", "1.out", "1.ans")).toEqual([["1.in", "1.ans"]]);
    expect(pairsOf("data/sample/1.in", "data/sample/1.out")).toEqual([["data/sample/1.in", null]]);
  });

  test("a missing key would be named as the others are", () => {
    expect(readLayout(["1.in", "1.out", "2.in"]).cases[1].keyPath).toBe("2.out");
  });
});

describe.each(Object.keys(LAYOUTS))("the %s layout", (name) => {
  const paths = (key) => Object.keys(LAYOUTS[name]([1, 2, 3].map(() => ({ input: "", key }))));

  test("takes answers written at `keyPath` for its keys", () => {
    const written = readLayout(paths(null)).cases.map(({ keyPath }) => keyPath);
    expect(readLayout([...paths(null), ...written]).cases.map(({ key }) => key)).toEqual(written);
    // Bare X.in files do not say whether their judge wants .out.
    if (name !== "oj") expect(written).toEqual(readLayout(paths("")).cases.map(({ key }) => key));
  });

  test("gives the same cases from just the files that are uploaded, in any order", () => {
    const { cases, configs } = readLayout(paths(""));
    const uploaded = [...cases.flatMap(({ instance, key }) => [instance, key]), ...configs].reverse();
    expect(readLayout(uploaded)).toMatchObject({ cases, configs, passedOver: [], warnings: [] });
  });
});

test.each([
  ["kattis", "data/secret/g/1.in", ["problem.yaml"], ["attachments/1.in", "extra.in", "data/secret/1.files/a.in"]],
  ["polygon", "tests/01", ["problem.xml"], ["statement-sections/english/1.in", "files/1.in", "solutions/1.in"]],
  ["cms", "input/input0.txt", ["task.yaml"], ["att/input0.txt", "gen/1.in"]],
  ["tps", "tests/1-01.in", ["subtasks.json"], ["gen/manual/first.in", "public/examples/01.in", "export/1-01.in"]],
  ["sinol", "in/mai1a.in", ["config.yml"], ["makefile.in", "doc/mai0.in"]],
  ["atcoder", "in/a.in", ["info.toml"], ["gen/a.in"]],
])("look-alikes in a %s package are passed over with a warning", (kind, instance, markers, lookAlikes) => {
  const layout = readLayout([instance, ...markers, ...lookAlikes]);
  expect(layout).toMatchObject({ kind, cases: [{ instance }], passedOver: expect.arrayContaining(lookAlikes) });
  for (const path of lookAlikes) expect(layout.warnings.join()).toContain(`"${path}"`);
});

test("a folder that only resembles a package loses no case with a key", () => {
  expect(pairsOf("tests/01", "files/1.in", "files/1.ans")).toHaveLength(2);
  expect(pairsOf("data/secret/1.in", "extra/1.in")).toHaveLength(2);
});

test("a warning about thousands of files stays one line", () => {
  const { warnings } = readLayout(["1.in", ...Array.from({ length: 2000 }, (_, at) => `x${at}.ans`)]);
  expect(warnings).toEqual([expect.stringMatching(/"x4.ans" and 1,995 more$/)]);
});
