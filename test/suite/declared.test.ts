import { describe, expect, test } from "vitest";
import { pointsOf } from "../../lib/grading/points.ts";
import { readLayout } from "../../lib/suite/layout.ts";
import { readScoring } from "../../lib/suite/scoring.ts";
import { under, zipOf } from "../support/archives.ts";
import { filesAt, PACKINGS, read } from "./suites.ts";

/** Opens a package. Each case is `name instance key keyPath points`, as a reader of just the stored files finds it. */
async function casesOf(packing, files) {
  const { layout, contents, warnings } = await read(PACKINGS[packing](under("mail", files)));
  const stored = readLayout([
    ...layout.configs,
    ...layout.cases.flatMap(({ instance, key }) => [instance, key ?? []].flat()),
  ]);
  expect(stored.cases).toEqual(layout.cases);
  const points = pointsOf(await readScoring(stored, async (path) => files[path]));
  const cases = stored.cases.map(({ name, keyPath }, at) => {
    return `${name} ${contents[at].input} ${contents[at].key} ${keyPath} ${points((each) => each === name).total}`;
  });
  return [...cases, ...warnings];
}

const listing = (...cases) => `test_cases: [${cases.map((each, at) => `{${each}, points: ${at + 1}}`).join(", ")}]`;

describe.each(["folder", "zip", "tar.gz"])("in a %s", (packing) => {
  test("a data archive is read in place, and a loose file comes before its own", async () => {
    const files = {
      "init.yml": `archive: m.zip\n${listing("in: t/1.in, out: t/1.out", "in: t/2.in, out: t/2.out")}`,
      "m.zip": zipOf(filesAt("t/1.in", "t/1.out", "t/2.in", "t/2.out")),
      "t/2.out": "loose",
    };
    expect(await casesOf(packing, files)).toEqual(["t/1 t/1.in t/1.out t/1.out 1", "t/2 t/2.in loose t/2.out 2"]);
  });

  test.each([
    ["is damaged", Buffer.from("PK\x03\x04"), /m.zip": the archive is damaged/],
    ["is a bomb", zipOf([{ path: "1.in", size: 4e9 }]), /m.zip": it unpacks to more than/],
    ["leads out", zipOf(filesAt("../1.in")), /m.zip": the entry "..\/1.in" points outside/],
  ])("a data archive that %s is refused by name", async (_, bytes, message) => {
    await expect(casesOf(packing, { "init.yml": "archive: m.zip", "m.zip": bytes })).rejects.toThrow(message);
  });
});

test.each([
  [
    "that no convention knows",
    { ...filesAt("1.txt", "seven.out"), "init.yml": listing("in: 1.txt, out: seven.out") },
    ["1 1.txt seven.out seven.out 1"],
  ],
  [
    "against the convention",
    {
      ...filesAt("1.in", "2.in", "1.out", "2.out"),
      "init.yml": listing("in: 1.in, out: 2.out", "in: ./2.in, out: 1.out"),
    },
    ["1 1.in 2.out 2.out 1", "2 2.in 1.out 1.out 2"],
  ],
  [
    "with a key in another folder, one for two cases, and one still to come",
    {
      ...filesAt("q/a", "q/b", "q/c", "r/100%.txt"),
      "init.yml": listing("in: q/a, out: r/100%.txt", "in: q/b, out: r/100%.txt", "in: q/c, out: r/c"),
    },
    ["q/a q/a r/100%.txt r/100%.txt 1", "q/b q/b r/100%.txt r/100%.txt 2", "q/c q/c null r/c 3"],
  ],
  [
    "with keys that are named like instances",
    { ...filesAt("1.in", "1.dat", "2.in"), "init.yml": listing("in: 1.in, out: 1.dat", "in: 2.in, out: 2.in") },
    ["1 1.in 1.dat 1.dat 1", "2 2.in 2.in 2.in 2"],
  ],
  [
    "that would make two cases of one name",
    { ...filesAt("1.txt", "1.in", "a", "b"), "init.yml": listing("in: 1.txt, out: a", "in: 1.in, out: b") },
    ["1 1.in b b 2", "1.txt 1.txt a a 1", expect.stringContaining("renamed")],
  ],
  [
    "by DMOJ's usual patterns",
    { "init.yml": "archive: m.zip\npoints: 5", "m.zip": zipOf(filesAt("m.in.1", "m.out.1", "m.in.2", "m.out.2")) },
    ["m.in.1 m.in.1 m.out.1 m.out.1 5", "m.in.2 m.in.2 m.out.2 m.out.2 5"],
  ],
  [
    "by its own patterns",
    {
      ...filesAt("q1.txt", "a01.txt"),
      "init.yml":
        "test_cases: {input_format: 'q(?P<case>\\d+).txt$', output_format: 'a(?P<case>\\d+)', case_points: [3]}",
    },
    ["q1 q1.txt a01.txt a01.txt 3"],
  ],
  [
    "by Polygon's patterns",
    {
      ...filesAt("tests/q1.txt", "answers/001"),
      "problem.xml": `<problem><judging><testset><tests><test points="8"/></tests>
        <input-path-pattern>tests/q%d.txt</input-path-pattern><answer-path-pattern>answers/%03d</answer-path-pattern>
        </testset></judging></problem>`,
    },
    ["tests/q1 tests/q1.txt answers/001 answers/001 8"],
  ],
  [
    "with a key outside the package",
    { "1.in": "1.in", "init.yml": listing("in: 1.in, out: ../../x") },
    ["1 1.in null 1.out 1"],
  ],
])("a package may declare names %s", async (_, files, cases) => {
  expect(await casesOf("zip", files)).toEqual(cases);
});

test("a broken file that would have named the cases is given as the cause", async () => {
  const files = { "1.txt": "", "init.yml": "test_cases: [{in: 1.txt, points: many}]" };
  await expect(casesOf("zip", files)).rejects.toThrow(/no cases.*init.yml": test_cases.*points: expected a number/);
});

test("a data archive that is missing is named, unless it has been unpacked", async () => {
  await expect(casesOf("zip", { "init.yml": "archive: m.zip" })).rejects.toThrow('m.zip", which is not there');
  expect(await casesOf("zip", { "init.yml": "archive: m.zip", ...filesAt("1.in", "1.out") })).toHaveLength(1);
});

test.each(["..%2F..%2Fx", ".git%2Fconfig", "..%5C..%5Cx"])("a stored path cannot put an answer at %s", (key) => {
  expect(readLayout([`a/1.txt.key=${key}.in`]).cases).toMatchObject([{ name: "a/1", keyPath: "a/1.a" }]);
});

test("a scoring file is stored and named even above the cases' folder, and other settings are not stored", async () => {
  const files = { ...filesAt("cases/1.in", "points.csv"), "cases/login.ini": "password=x", "cases/a.cfg": "score=1" };
  expect(await read(PACKINGS.folder(files))).toMatchObject({
    names: ["1"],
    layout: { configs: ["a.cfg", "points.csv"], passedOver: ["login.ini"] },
    warnings: ['these files look like scoring, but are not honoured: "a.cfg", "points.csv"'],
  });
});
