import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readLayout } from "../../lib/suite/layout.ts";
import { readScoring } from "../../lib/suite/scoring.ts";
import { slips, withSlips } from "../problem/forms.ts";
import { under } from "../support/archives.ts";
import { filesAt } from "./suites.ts";

const scoringOf = (files) => readScoring(readLayout(Object.keys(files)), async (path) => files[path]);

/** Each group as `name: points rule cases`, with the cases by their last segment. */
async function groupsOf(files) {
  const { groups, declared, warnings } = await scoringOf(files);
  expect({ declared, warnings }).toEqual({ declared: true, warnings: [] });
  return groups.map(({ name, points, rule, cases }) => {
    return `${name}: ${points} ${rule} ${cases.map((each) => each.split("/").at(-1)).join(" ")}`;
  });
}

const KATTIS_CASES = filesAt(...["sample/s", "secret/g1/a", "secret/g1/b", "secret/g2/c"].map((n) => `data/${n}.in`));
const PACKAGES = {
  "legacy Kattis": {
    ...KATTIS_CASES,
    "problem.yaml": "type: scoring\n",
    "data/testdata.yaml": "on_reject: continue\nrange: 0 100\ngrader_flags: ignore_sample\n",
    "data/secret/testdata.yaml": "grader_flags: first_error accept_if_any_accepted\n",
    "data/secret/g1/testdata.yaml": "on_reject: break\naccept_score: 30\ngrader_flags: min\n",
    "data/secret/g2/testdata.yaml": "accept_score: '70'\ngrader_flags: min\n",
  },
  Kattis: {
    ...KATTIS_CASES,
    "problem.yaml": "problem_format_version: 2025-09\ntype: [scoring]\n",
    "data/secret/g1/test_group.yaml": "max_score: 40\nscore_aggregation: sum\n",
    "data/secret/g2/test_group.yaml": "max_score: 60\nrequire_pass: secret/g1\n",
  },
  Polygon: {
    ...filesAt("tests/01", "tests/02", "tests/03", "tests/04", "tests/05"),
    "problem.xml": `<?xml version="1.0" encoding="utf-8" standalone="no"?>
<problem><judging><testset name="tests">
  <input-path-pattern>tests/%02d</input-path-pattern>
  <tests>
    <test group="0" method="manual" points="0.0" sample="true"/>
    <test group="1" points="0.0"/> <test group="1" points="20.0"/>
    <test group="2" points="2.5"/> <test group="2" points="7.5"/>
  </tests>
  <groups>
    <group name="0" points-policy="complete-group"/>
    <group name="1" points="20.0" points-policy="complete-group">
      <dependencies><dependency group="0"/></dependencies>
    </group>
    <group name="2" points-policy="each-test"/>
  </groups>
</testset></judging></problem>`,
  },
  CMS: {
    ...filesAt(...[0, 1, 2, 3].map((number) => `input/input${number}.txt`)),
    "gen/GEN": "# The samples\n# ST: 0\n#COPY: testo/a.txt\n\n#ST: 40\n10 1 # small\n10 2\n# ST: 60\n1000 3\n",
  },
  DMOJ: {
    ...filesAt("1.1.in", "1.2.in", "2.1.in", "3.in"),
    "init.yml": `test_cases:
- points: 30
  batched:
  - {in: 1.1.in, out: 1.1.out}
  - {in: 1.2.in, out: 1.2.out}
- points: 60
  dependencies: [1]
  batched:
  - {in: 2.1.in, out: 2.1.out}
- {in: 3.in, out: 3.out, points: 10}
`,
  },
  sinol: {
    ...filesAt("in/mai0.in", "in/mai1ocen.in", "in/mai1a.in", "in/mai1b.in", "in/mai2a.in"),
    "config.yml": "title: Mail\nscores:\n  1: 40\n  2: 60\ntime_limit: 1000\nsinol_expected_scores: {}\n",
  },
  TPS: {
    ...filesAt("tests/0-01.in", "tests/1-01.in", "tests/2-01.in"),
    "subtasks.json": JSON.stringify({
      global_validators: ["validator.cpp"],
      subtasks: { b: { index: 2, score: 60 }, samples: { index: 0, score: 0 }, a: { index: 1, score: 40 } },
    }),
    "tests/mapping": "samples 0-01\na 1-01\nb 1-01\nb 2-01\n",
  },
};
const EXPECTED = {
  "legacy Kattis": ["sample: 0 all s", "secret/g1: 30 all a b", "secret/g2: 70 all c"],
  Kattis: ["sample: 0 all s", "secret/g1: 40 sum a b", "secret/g2: 60 all c a b"],
  Polygon: ["group 0: 0 all 01", "group 1: 20 all 02 03 01", "group 2: 10 sum 04 05"],
  CMS: ["subtask 1: 0 all input0", "subtask 2: 40 all input1 input2", "subtask 3: 60 all input3"],
  DMOJ: ["batch 1: 30 all 1.1 1.2", "batch 2: 60 all 2.1 1.1 1.2", "case 1: 10 all 3"],
  sinol: ["group 0: 0 all mai0 mai1ocen", "group 1: 40 all mai1a mai1b", "group 2: 60 all mai2a"],
  TPS: ["samples: 0 all 0-01", "a: 40 all 1-01", "b: 60 all 1-01 2-01"],
};

test("without declared points the cases share the statement's 15, in groups by folder", async () => {
  expect(await scoringOf(filesAt("1.in", "a/1.in", "a/2.in", "a/3.in"))).toEqual({
    groups: [
      { name: "top folder", points: 3.75, rule: "sum", cases: ["1"] },
      { name: "a", points: 11.25, rule: "sum", cases: ["a/1", "a/2", "a/3"] },
    ],
    declared: false,
    warnings: [],
  });
});

test.each([
  { ...KATTIS_CASES, "problem.yaml": "name: Mail\n", "data/testdata.yaml": "output_validator_flags: x\n" },
  {
    "tests/01": "",
    "problem.xml": '<problem><judging><testset name="tests"><tests><test/></tests></testset></judging></problem>',
  },
])("package %#, which is pass or fail, declares no points", async (files) => {
  expect(await scoringOf(files)).toMatchObject({ declared: false, warnings: [] });
});

describe.each(Object.keys(PACKAGES))("a %s package", (judge) => {
  const files = PACKAGES[judge];
  const { configs } = readLayout(Object.keys(files));
  const resaved = (save) => ({ ...files, ...Object.fromEntries(configs.map((path) => [path, save(files[path])])) });

  test("gives its groups and points, at the root or in a folder", async () => {
    expect(await groupsOf(files)).toEqual(EXPECTED[judge]);
    expect(await groupsOf(under("round/mail", files))).toEqual(EXPECTED[judge]);
  });

  test("gives the same when saved on Windows", async () => {
    const windows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
    expect(await groupsOf(resaved(windows))).toEqual(EXPECTED[judge]);
    expect(await groupsOf(resaved((text) => Buffer.from(windows(text), "utf16le").toString()))).toEqual(
      EXPECTED[judge],
    );
  });

  test("keeps every case in a group with sound points, whatever slips its files have", async () => {
    const names = readLayout(Object.keys(files)).cases.map(({ name }) => name);
    const property = fc.asyncProperty(fc.constantFrom(...configs), slips, async (path, edits) => {
      const { groups } = await scoringOf({ ...files, [path]: withSlips(files[path], edits).toString() });
      expect(new Set(groups.flatMap(({ cases }) => cases))).toEqual(new Set(names));
      for (const { points } of groups) expect(points >= 0 && points < Infinity).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

test("Kattis's secret cases share 100 unless groups say otherwise", async () => {
  const files = { ...KATTIS_CASES, "problem.yaml": PACKAGES.Kattis["problem.yaml"] };
  expect(await groupsOf(files)).toEqual(["sample: 0 all s", "secret: 100 sum a b c"]);
});

test("DMOJ finds batches in the files' names, by its own pattern or the package's", async () => {
  const usual = { ...PACKAGES.DMOJ, "init.yml": "test_cases:\n  case_points: [30, 60, 10]\n" };
  expect(await groupsOf(usual)).toEqual(["batch 1: 30 all 1.1 1.2", "batch 2: 60 all 2.1", "case 1: 10 all 3"]);
  const init = "points: 5\ntest_cases:\n  input_format: 'c(?P<case>\\d)b(?P<batch>\\d)'\n";
  expect(await groupsOf({ ...filesAt("c1b1.in", "c2b1.in"), "init.yml": init })).toEqual(["batch 1: 5 all c1b1 c2b1"]);
});

test("two packages in one suite keep their groups apart", async () => {
  const groups = await groupsOf({ ...under("line", PACKAGES.CMS), ...under("graph", PACKAGES.CMS) });
  expect(groups.toSorted()).toEqual(["graph/", "line/"].flatMap((root) => EXPECTED.CMS.map((group) => root + group)));
});

test("cases that the scoring misses, or that the suite lacks, earn warnings", async () => {
  const { groups, warnings } = await scoringOf({
    ...filesAt("1.1.in", "3.in", "4.in"),
    "init.yml": PACKAGES.DMOJ["init.yml"],
  });
  expect(groups.at(-1)).toEqual({ name: "no points", points: 0, rule: "sum", cases: ["4"] });
  expect(warnings).toEqual([
    expect.stringMatching(/the suite lacks.*"1.2", "2.1"$/),
    expect.stringMatching(/cannot be earned: "batch 2"$/),
    expect.stringMatching(/no points: "4"$/),
  ]);
});

test.each([
  ["legacy Kattis", "data/secret/g1/testdata.yaml", "accept_score: [", '"data/secret/g1/testdata.yaml"'],
  ["legacy Kattis", "data/secret/g1/testdata.yaml", "accept_score: -1", "accept_score: expected a number of points"],
  ["legacy Kattis", "data/secret/g1/testdata.yaml", "grading: custom", "only the default grader"],
  ["Kattis", "data/secret/g2/test_group.yaml", "max_score: 1\nrequire_pass: g9", '"g9", which is no group'],
  ["Polygon", "problem.xml", "<problem><judging></problem>", '"problem.xml": line 1'],
  ["CMS", "gen/GEN", "1\n# ST: many\n", '"gen/GEN": line 2'],
  ["CMS", "gen/GEN", "#".repeat(5_000_000), "longer than the limit"],
  ["CMS", "task.yaml", "score_type: Custom", '"task.yaml": score_type'],
  ["CMS", "task.yaml", "{n_input: 4, score_type: GroupMin, score_type_parameters: [[1, '(']]}", "the pattern ("],
  ["CMS", "gen/GEN", "#ST: 1\n#STDEP: gone\n1", '"gone", which is no group'],
  ["sinol", "config.yml", "scores: {one: 40}", '"config.yml": scores'],
  ["TPS", "subtasks.json", "{", '"subtasks.json"'],
  ["DMOJ", "init.yml", "test_cases: [{in: other.in}]", "it names no case of this suite"],
  ["DMOJ", "init.yml", "test_cases: {case_points: [1]}", "case_points has 1 values for 3"],
])("a broken %s file, %s, gives a warning and the statement's points (%#)", async (judge, path, text, message) => {
  const { declared, groups, warnings } = await scoringOf({ ...PACKAGES[judge], [path]: text });
  expect([declared, groups.reduce((sum, { points }) => sum + points, 0)]).toEqual([false, 15]);
  expect(warnings).toEqual([expect.stringContaining(message)]);
});

test("a fault in fetching a scoring file is not blamed on the package", async () => {
  const fault = new Error("connection reset");
  await expect(readScoring(readLayout(Object.keys(PACKAGES.CMS)), () => Promise.reject(fault))).rejects.toBe(fault);
});
