import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { pointsOf } from "../../lib/grading/points.ts";
import { readLayout } from "../../lib/suite/layout.ts";
import { readScoring } from "../../lib/suite/scoring.ts";
import { under } from "../support/archives.ts";
import { filesAt } from "./suites.ts";

const scoringOf = (files) => readScoring(readLayout(Object.keys(files)), async (path) => files[path]);

/** The score with all cases right, and then with each case in turn wrong. */
async function scoresOf(files) {
  const scoring = await scoringOf(files);
  const names = readLayout(Object.keys(files)).cases.map(({ name }) => name);
  const scores = [null, ...names].map((wrong) => +pointsOf(scoring)((name) => name !== wrong).total.toFixed(6));
  return { scores, warnings: scoring.warnings };
}

const cms = (count, files) => ({
  ...filesAt(...Array.from({ length: count }, (_, at) => `input/input${at}.txt`)),
  ...files,
});
const task = (type, parameters, more = "") => ({
  "task.yaml": `score_type: ${type}\nscore_type_parameters: ${parameters}\n${more}`,
});
const dmoj = (init) => ({ ...filesAt("1.in", "2.in", "3.in"), "init.yml": init });
const sinol = (config, names = "m1a m1b m2a m3a") => ({
  ...filesAt(...names.split(" ").map((name) => `in/${name}.in`)),
  "config.yml": config,
});
const tps = (files) => ({ ...filesAt("tests/0-01.in", "tests/1-01.in", "tests/extra-01.in"), ...files });
const SUBTASKS = { "subtasks.json": '{"subtasks": {"a": {"index": 0, "score": 40}, "b": {"index": 1, "score": 60}}}' };
const polygon = (tests, groups = "", judging = "") => ({
  ...filesAt("tests/01", "tests/02", "tests/03"),
  "problem.xml": `<problem><judging ${judging}><testset name="tests"><tests>${tests}</tests><groups>${groups}</groups></testset></judging></problem>`,
});

/** `settings` is by folder below `data/`. */
function kattis(file, problem, names, settings) {
  const texts = Object.entries(settings).map(([folder, text]) => [`${folder}${folder && "/"}${file}`, text]);
  const cases = filesAt(...names.split(" ").map((name) => `${name}.in`));
  return { "problem.yaml": problem, ...under("data", { ...cases, ...Object.fromEntries(texts) }) };
}
const legacy = (names, settings, more = "") => kattis("testdata.yaml", `type: scoring\n${more}`, names, settings);
const modern = (names, settings) =>
  kattis("test_group.yaml", "problem_format_version: 2025-09\ntype: scoring", names, settings);
const THREE = "secret/1 secret/2 secret/3";
const GROUPED = "secret/a/1 secret/a/2 secret/b/1";
const FORGIVING = "on_reject: continue\ngrader_flags: accept_if_any_accepted";
const MINIMA = { "secret/a": "accept_score: 40\ngrader_flags: min", "secret/b": "accept_score: 60\ngrader_flags: min" };

const GEN_TOML = `samples = 1
[group.small]
testcases = [{ args = "1", repeat = 2 }]
[subtask.easy]
score = 30
include = ["small"]
[subtask.hard]
score = 70
include = ["*"]
copy = ["gen/hard.txt"]`;

test.each([
  ["CMS by counts", cms(3, task("GroupMin", "[[40, 1], [60, 2]]")), [100, 60, 40, 40]],
  [
    "CMS by patterns, before GEN",
    cms(2, {
      ...task("GroupMin", "[[40, '000'], [60, '000|001']]", "n_input: 2"),
      "gen/GEN": "#ST: 40\n1\n#ST: 60\n2",
    }),
    [100, 0, 40],
  ],
  ["CMS by lists", cms(2, task("GroupMul", "[{max_score: 5, testcases: ['001']}, [7, ['000']]]")), [12, 5, 7]],
  ["CMS thresholds", cms(2, task("GroupThreshold", "[[30, 2, 1]]")), [30, 0, 0]],
  ["CMS points a case", cms(2, task("Sum", "4")), [8, 4, 4]],
  ["CMS total_value", cms(2, { "task.yaml": "total_value: 200" }), [200, 100, 100]],
  ["CMS without subtasks", cms(2, { "gen/GEN": "1\n2\n" }), [100, 50, 50]],
  ["CMS with one subtask", cms(2, { "gen/GEN": "#ST: 100\n1\n2\n" }), [100, 0, 0]],
  ["task-maker with one subtask", cms(2, { "gen/GEN": "#ST: 100\n1\n2\n", "task.yaml.orig": "" }), [100, 50, 50]],
  [
    "task-maker sums",
    cms(3, { "gen/GEN": "#ST: 40\n1\n2\n#ST: 60\n3", "task.yaml": "score_type: sum" }),
    [100, 80, 80, 40],
  ],
  [
    "task-maker dependencies",
    cms(3, { "gen/GEN": "#ST: 10\n#STNAME: a\n1\n#ST: 30\n#STDEP: a\n2\n#ST: 20\n3\n#ST: 40\n#STDEP: *" }),
    [100, 20, 30, 40],
  ],
  [
    "task-maker cases.gen, before GEN",
    cms(3, {
      "gen/cases.gen":
        ": GEN default g.py\n: SUBTASK 12.5 a b\n: COPY x\n# no case\n:SUBTASK 87.5\n:STDEP ab\n1 # c\n: RUN g 2",
      "gen/GEN": "#ST: 100\n1\n2\n3",
    }),
    [100, 0, 12.5, 12.5],
  ],
  ["task-maker's written task.yaml", cms(2, { ...task("Sum", "[[8, '00']]"), "task.yaml.orig": "" }), [8, 4, 4]],
  ["task-maker gen.toml", cms(4, { "task.toml": "title = 'Mail'", "gen/gen.toml": GEN_TOML }), [100, 30, 0, 0, 30]],

  [
    "DMOJ stops at a wrong case of no points",
    dmoj("test_cases: [{in: 1.in, points: 10}, {in: 2.in, points: 0}, {in: 3.in, points: 100}]"),
    [110, 100, 10, 10],
  ],
  [
    "DMOJ pretests",
    dmoj("points: 5\npretest_test_cases: [{in: 3.in, points: 9}]\ntest_cases: [{in: 1.in}, {in: 2.in}]"),
    [10, 5, 5, 0],
  ],
  ["DMOJ case_points", dmoj("test_cases: {case_points: [0, 30, 70]}"), [100, 0, 70, 30]],
  [
    "DMOJ points inside a batch",
    dmoj("test_cases: [{batched: [{in: 1.in, points: 7}, {in: 2.in, points: 7}]}, {in: 3.in}]"),
    [8, 1, 1, 7],
  ],

  ["Kattis breaks", legacy(THREE, { secret: "accept_score: 10\ngrader_flags: sum always_accept" }), [30, 0, 10, 20]],
  [
    "Kattis breaks in order of name",
    legacy("secret/2 secret/10", { "": "accept_score: 10\ngrader_flags: always_accept" }),
    [20, 10, 0],
  ],
  ["Kattis groups", legacy(GROUPED, { secret: FORGIVING, ...MINIMA }), [100, 60, 60, 40]],
  [
    "Kattis breaks between groups",
    legacy(GROUPED, { secret: "grader_flags: always_accept", ...MINIMA }),
    [100, 0, 0, 40],
  ],
  ["Kattis max", legacy(GROUPED, { secret: `${FORGIVING} max`, ...MINIMA }), [60, 60, 60, 40]],
  [
    "Kattis avg and reject_score",
    legacy(THREE, { secret: `accept_score: 90\nreject_score: 30\n${FORGIVING} avg` }),
    [90, 70, 70, 70],
  ],
  ["Kattis samples", legacy(`sample/1 ${GROUPED}`, { secret: FORGIVING, ...MINIMA }), [101, 0, 61, 61, 41]],
  [
    "Kattis ignore_sample",
    legacy(`sample/1 ${GROUPED}`, {
      "": "on_reject: continue\ngrader_flags: ignore_sample",
      secret: FORGIVING,
      ...MINIMA,
    }),
    [100, 100, 60, 60, 40],
  ],
  [
    "Kattis settings in problem.yaml",
    legacy(THREE, { "": "grader_flags: always_accept" }, "grading: {accept_score: 4, on_reject: grade}"),
    [12, 8, 8, 8],
  ],
  [
    "Kattis 2025-09, the least of sums",
    modern(GROUPED, {
      secret: "score_aggregation: min",
      "secret/a": "max_score: 100\nscore_aggregation: sum",
      "secret/b": "max_score: 100\nscore_aggregation: sum",
    }),
    [100, 50, 50, 0],
  ],
  [
    "Kattis 2025-09 require_pass",
    modern(`sample/1 ${GROUPED}`, {
      "secret/a": "max_score: 40\nscore_aggregation: sum\nrequire_pass: [sample]",
      "secret/b": "max_score: 60",
    }),
    [100, 60, 80, 80, 40],
  ],
  [
    "Kattis's draft",
    modern(GROUPED, { "secret/a": "scoring: {score: 30, aggregation: min}", "secret/b": "scoring: {score: 70}" }),
    [100, 70, 70, 30],
  ],

  [
    "Polygon tests that depend on a group",
    polygon(
      '<test group="a" points="1"/><test group="b" points="2"/><test group="b" points="4"/>',
      '<group name="b" points-policy="each-test"><dependencies><dependency group="a"/></dependencies></group>',
    ),
    [7, 0, 5, 3],
  ],

  ["sinol", sinol("scores: {1: 40, 2: 60}", "m1a m1b m2a"), [100, 60, 60, 40]],
  ["sinol without scores", sinol("", "m0 m1 m2 m3 m4 m5 m10"), [100, 100, 84, 84, 83, 83, 83, 83]],
  [
    "sinol dependencies, which are not transitive",
    sinol("scores: {1: 10, 2: 30, 3: 60}\nsubtask_dependencies: {2: [1], 3: [2]}"),
    [100, 60, 60, 10, 40],
  ],
  ["sinol with a digit in its id", sinol("sinol_task_id: k2", "k21a k22a"), [100, 50, 50]],
  ["sinol for ICPC", sinol("sinol_contest_type: icpc", "m1a m2a"), [1, 0, 0]],

  ["TPS", tps({ ...SUBTASKS, "tests/mapping": "a 0-01\nb 0-01\nb 1-01\nb extra-01" }), [100, 0, 40, 40]],
  [
    "TPS from gen/data",
    tps({
      ...SUBTASKS,
      "gen/data": "@testset extra\ngen 1\n@subtask a\n# none\nmanual x.in\n@subtask b\n@include extra\ngen 2",
    }),
    [100, 60, 40, 40],
  ],
  [
    "TPS as exported",
    tps({
      "subtasks/00-a.json": '{"score": 25, "testcases": ["0-01"]}',
      "subtasks/01-b.json": '{"score": 75, "testcases": ["1-01", "extra-01"]}',
    }),
    [100, 75, 25, 25],
  ],
])("%s", async (_, files, scores) => {
  expect(await scoresOf(files)).toEqual({ scores, warnings: [] });
});

test("on Kattis a rejected submission has no score, which a package with groups is warned of", async () => {
  expect(await scoresOf(legacy(GROUPED, { secret: "on_reject: continue", ...MINIMA }))).toEqual({
    scores: [100, 0, 0, 0],
    warnings: [expect.stringContaining("one rejected case costs all points")],
  });
});

test("CMS's score_type counts without n_input too, and says so where GEN differs", async () => {
  const files = cms(2, { ...task("GroupMin", "[[40, '000'], [60, '000|001']]"), "gen/GEN": "#ST: 40\n1\n#ST: 60\n2" });
  expect(await scoresOf(files)).toEqual({ scores: [100, 0, 40], warnings: [expect.stringContaining("n_input")] });
});

test.each([
  ['"max_score" may bear', cms(1, { "task.yaml": "max_score: 50\ntime_limit: 1" })],
  ['"score_precision"', cms(3, { "task.yaml": "score_precision: 1" })],
  ['"threshold"', cms(1, task("GroupThreshold", "[[30, 1, 0.5]]"))],
  ['"STMIN"', cms(1, { "gen/GEN": "# TODO: more\n#ST: 100\n#STMIN: 3\n1" })],
  ['"WEIGHT"', cms(1, { "gen/cases.gen": ": SUBTASK 100\n: WEIGHT 3\n1" })],
  [
    'not run, so a case earns all its points or none: "check/checker.cpp"',
    cms(1, { "task.yaml": "", "check/checker.cpp": "" }),
  ],
  ['"checker"', dmoj("checker: {name: floats}")],
  ['"custom_judge"', dmoj("custom_judge: judge.py")],
  ['"points+"', dmoj("test_cases: [{in: 1.in, points+: 2 * 3}, {in: 2.in}, {in: 3.in}]")],
  ['"objective: min"', legacy("secret/1", {}, "scoring: {objective: min}")],
  ['"validation: custom score"', legacy("secret/1", {}, "validation: custom score")],
  [
    '"acept_score" may bear on the score, but is not honoured: "data/testdata.yaml"',
    legacy("secret/1", { "": "acept_score: 3" }),
  ],
  ['"median"', legacy("secret/1", { "": "grader_flags: median" })],
  ['"range"', legacy("secret/1", { "": "accept_score: 9\nrange: 0 5" })],
  ['"static_validation_score"', modern(THREE, { secret: "static_validation_score: 10" })],
  ['"max_score: unbounded"', modern(THREE, { secret: "max_score: unbounded" })],
  ["add up to more than its 100", modern(GROUPED, { "secret/a": "max_score: 90", "secret/b": "max_score: 20" })],
  ["from-checker", polygon('<test points="1"/>'.repeat(3), "", 'treat-points-from-checker-as-percent="true"')],
  ['"group_weights"', sinol("group_weights: {1: 2}")],
  [
    '"depends_on"',
    tps({ "subtasks/a.json": '{"score": 1, "testcases": ["0-01", "1-01", "extra-01"], "depends_on": []}' }),
  ],
  ['look like scoring, but are not honoured: "scores.txt"', filesAt("1.in", "scores.txt")],
  ["named as in sinol", filesAt("in/m1a.in", "in/m1b.in")],
  ['"gen/GEN"', { "input/a.txt": "", "gen/GEN": "#ST: 100\n1" }],
  ['beside it: "data/secret/testdata.yaml"', { ...modern(THREE, { secret: "" }), "data/secret/testdata.yaml": "" }],
  ["lists no case", cms(1, { "gen/cases.gen": "" })],
  ['"valuer.cfg"', filesAt("tests/001.dat", "valuer.cfg")],
  ['"config.yaml"', { "1.in": "", "config.yaml": "subtasks: []", "settings.json": '{"endpoint": 1}' }],
  ['"config.yml"', { "1.in": "", "config.yml": "1.in: {score: 10}" }],
  ['"task.yaml"', { "1.in": "", "task.yaml": "score_type: Sum" }],
  ['"subtasks.json"', { ...dmoj(""), ...SUBTASKS }],
])("a warning says %s", async (text, files) => {
  expect((await scoringOf(files)).warnings).toEqual([expect.stringContaining(text)]);
});

describe("against a literal reading of the judge's rules", () => {
  const accepting = fc.func(fc.nat(3)).map((draw) => (name) => draw(name) > 0);

  test("legacy Kattis", async () => {
    const settings = fc.record(
      {
        accept_score: fc.integer({ min: 2, max: 9 }),
        reject_score: fc.nat(1),
        on_reject: fc.constantFrom("break", "continue"),
        grader_flags: fc
          .subarray(["avg", "always_accept", "min", "max", "first_error", "accept_if_any_accepted"], { maxLength: 2 })
          .map((flags) => flags.join(" ")),
      },
      { requiredKeys: [] },
    );
    const folder = (item) => fc.record({ settings, items: fc.array(item, { minLength: 1, maxLength: 3 }) });
    const leaf = folder(fc.constant(null));
    const trees = folder(fc.oneof(leaf, folder(fc.option(leaf))));

    function filesOf({ settings, items }, path) {
      const inner = items.map((item, at) => (item ? filesOf(item, `${path}${at}/`) : { [`${path}${at}.in`]: "" }));
      return Object.assign({ [`${path}testdata.yaml`]: stringify({ ...settings }) }, ...inner);
    }
    function judge({ settings, items }, path, inherited, isAccepted) {
      const own = { ...inherited, ...settings };
      const results = [];
      for (const [at, item] of items.entries()) {
        const ok = isAccepted(path + at);
        const score = ok ? own.accept_score : own.reject_score;
        results.push(item ? judge(item, `${path}${at}/`, own, isAccepted) : { ok, score });
        if (!results.at(-1).ok && own.on_reject === "break") break;
      }
      const scores = results.map(({ score }) => score);
      const sum = scores.reduce((a, b) => a + b);
      const modes = { avg: sum / scores.length, min: Math.min(...scores), max: Math.max(...scores) };
      const flags = own.grader_flags.split(" ");
      const ok =
        results.every(({ ok }) => ok) ||
        (flags.includes("always_accept") && !flags.includes("first_error")) ||
        (flags.includes("accept_if_any_accepted") && results.some(({ ok }) => ok));
      return { ok, score: modes[flags.findLast((flag) => flag in modes)] ?? sum };
    }

    const defaults = { accept_score: 1, reject_score: 0, on_reject: "break", grader_flags: "" };
    const property = fc.asyncProperty(trees, accepting, async (secret, isAccepted) => {
      const scoring = await scoringOf({ "problem.yaml": "type: scoring", ...filesOf(secret, "data/secret/") });
      const { ok, score } = judge(secret, "data/secret/", defaults, isAccepted);
      expect(pointsOf(scoring)(isAccepted).total).toBeCloseTo(ok ? score : 0, 9);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("DMOJ", async () => {
    const batch = fc.record({ points: fc.nat(3), size: fc.integer({ min: 1, max: 2 }), needs: fc.subarray([1, 2, 3]) });
    const property = fc.asyncProperty(fc.array(batch, { maxLength: 5 }), accepting, async (drawn, isAccepted) => {
      const test_cases = [...drawn, { points: 9, size: 1, needs: [] }].map(({ points, size, needs }, at) => ({
        points,
        dependencies: needs.filter((number) => points > 0 && number <= at),
        batched: Array.from({ length: size }, (_, place) => ({ in: `${at}.${place}.in` })),
      }));
      const passed = new Set();
      let total = 0;
      for (const [at, { points, dependencies, batched }] of test_cases.entries()) {
        const ok =
          dependencies.every((each) => passed.has(each)) && batched.every((each) => isAccepted(each.in.slice(0, -3)));
        if (!ok && points === 0) break;
        if (ok) passed.add(at + 1);
        total += ok ? points : 0;
      }
      const instances = test_cases.flatMap(({ batched }) => batched.map((each) => each.in));
      const scoring = await scoringOf({ ...filesAt(...instances), "init.yml": stringify({ test_cases }) });
      expect(pointsOf(scoring)(isAccepted).total).toBe(total);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
