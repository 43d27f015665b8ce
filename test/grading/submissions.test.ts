import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../lib/common/errors.ts";
import { labelOf } from "../../lib/grading/person.ts";
import { readSubmissions } from "../../lib/grading/submissions.ts";
import { readClaim } from "../../lib/grading/verdict.ts";
import { tarGzOf, under, zipOf } from "../support/archives.ts";

const root = mkdtempSync(join(tmpdir(), "submissions-"));
afterAll(() => rmSync(root, { recursive: true }));

/** A path that ends in a slash is an empty folder. */
function folderOf(files) {
  const folder = mkdtempSync(join(root, "handed-in-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(join(folder, dirname(`${path}x`)), { recursive: true });
    if (!path.endsWith("/")) writeFileSync(join(folder, path), content);
  }
  return folder;
}

const fileOf = (name, content) => join(folderOf({ [name]: content }), name);

/** A conflict shows as the names of its files. */
async function read(path, names = ["1", "2"], facts = {}) {
  const { contestants, warnings, close } = await readSubmissions(path, names, facts);
  const claims = contestants.map((each) => [
    labelOf(each) + (each.late ? " late" : ""),
    Object.fromEntries([
      ...each.outputs.map((output) => [output.case, readClaim(readFileSync(output.diskPath))]),
      ...each.conflicts.map((conflict) => [conflict.case, conflict.files.map(({ label }) => label)]),
    ]),
  ]);
  await close();
  return { claims, warnings };
}

describe.each([
  ["a folder", folderOf],
  ["a zip", (files) => fileOf("all.zip", zipOf(files))],
  ["a tar.gz", (files) => fileOf("all.tar.gz", tarGzOf(files))],
  ["a zip with an enclosing folder", (files) => fileOf("all.zip", zipOf(under("round 1", files)))],
  ["a zip with two enclosing folders", (files) => fileOf("all.zip", zipOf(under("all/submissions", files)))],
])("%s", (_, pack) => {
  test("holds contestants as folders and as archives, who come in natural order", async () => {
    const files = {
      "team-10/1.out": "1",
      "team-10/2.ans": Buffer.from("\ufeff2\r\n", "utf16le"),
      "team-10/.DS_Store": "",
      "team-2.zip": zipOf({ "mine\\1.txt": "3", "mine\\output_2.txt": "four", "__MACOSX/mine/._1.txt": "" }),
      "=1+1 <é>/final.tar.gz": tarGzOf({ "2.out": "5" }),
      "README.md": "",
    };
    expect(await read(pack(files))).toEqual({
      claims: [
        ["=1+1 <é>", { 2: 5 }],
        ["team-2", { 1: 3, 2: null }],
        ["team-10", { 1: 1, 2: 2 }],
      ],
      warnings: [],
    });
  });
});

test.each([
  ["a folder of the suite beside another", "all.zip", { "team-a/secret/1.out": "7", "team-a/notes/x.md": "" }],
  ["the suite's folders, in a zip of the same name", "team-a.zip", { "team-a/secret/1.out": "7" }],
  ["one folder of its own", "all.zip", { "team-a/final/secret/1.out": "7" }],
  ["its code beside its outputs", "all.zip", { "team-a/results/secret/1.out": "7", "team-a/src/main.cpp": "" }],
  [
    "archives named after the suite's folders",
    "all.zip",
    { "team-a/secret.zip": zipOf({ "1.out": "7" }), "team-a/sample.zip": zipOf({ "x.md": "" }) },
  ],
])("a lone contestant with %s is not taken for a wrapper", async (_, name, files) => {
  expect((await read(fileOf(name, zipOf(files)), ["sample/1", "secret/1"])).claims).toEqual([
    ["team-a", { "secret/1": 7 }],
  ]);
});

test.each([
  [{ "expected/x.out": "7", "mine/x.out": "8" }, "x"],
  [{ "expected/x.out": "7", "mine/x.out": "" }, "x"],
  [{ "expected/secret/x.out": "7", "mine/x.out": "8" }, "secret/x"],
  [{ "x (1).out": "8", "x.out": "7" }, "x"],
  [{ "x.ans": "0", "x.out": "7", "x.txt": "0" }, "x"],
  [{ "x.out": "7", "x.txt": "about 8" }, "x"],
])("the files %j are a conflict", async (files, name) => {
  expect((await read(folderOf(under("a", files)), [name])).claims).toEqual([["a", { [name]: Object.keys(files) }]]);
});

const INSTANCE = "2 1 1 1 1\n3 4\n";

test.each([
  [{ "in/x.txt": INSTANCE, "out/x.txt": "7" }, "x"],
  [{ "in/x.txt": INSTANCE, "out/x.txt": "7" }, "in/x"],
  [{ "given/x.txt": Buffer.from(`\ufeff${INSTANCE}`, "utf16le"), "mine/x.txt": "7" }, "x"],
  [{ "x.txt": INSTANCE, "x.txt.out": "7" }, "x"],
  [{ "input/input0.txt": INSTANCE, "output_000.txt": "7" }, "input/input0"],
  [{ "samples/x.out": "0", "secret/x.out": "7" }, "secret/x"],
])("of the files %j only the output counts", async (files, name) => {
  const { claims, warnings } = await read(folderOf(under("a", files)), [name]);
  expect(claims).toEqual([["a", { [name]: 7 }]]);
  expect(warnings).toEqual([expect.stringContaining(`output: "${Object.keys(files)[0]}"`)]);
});

test("an output may be named like the key that the package declares", async () => {
  const keys = { 1: "keys/seven.out", 2: "2.out" };
  const { claims } = await read(folderOf({ "a/seven.out": "7" }), ["1", "2"], { keyOf: (name) => keys[name] });
  expect(claims).toEqual([["a", { 1: 7 }]]);
});

test("a folder whose files bear several single names is shared if its own name says so, and else pointed out", async () => {
  const files = { "p1 - 1.out": "1", "p2 - 1.out": "1" };
  const { claims, warnings } = await read(folderOf({ ...under("Week 3", files), ...under("blue", files) }));
  expect(claims.map(([name]) => name)).toEqual(["blue", "p1", "p2"]);
  expect(warnings).toEqual([expect.stringMatching(/"blue".*several names: "p1", "p2"/)]);
});

test("a download that lies zipped among the contestants is pointed out", async () => {
  const { warnings } = await read(
    folderOf({ "class.zip": zipOf({ "Pupil One_11_assignsubmission_file_/1.out": "1" }) }),
  );
  expect(warnings).toEqual([expect.stringMatching(/"class".*whole download from Moodle/)]);
});

test("files that agree are one output", async () => {
  const files = { "a/1.out": "7", "a/1 (1).out": "7\r\n" };
  expect(await read(folderOf(files))).toEqual({ claims: [["a", { 1: 7 }]], warnings: [] });
});

test.each([
  [{ "a.out": "7" }, { "g1/a": 7, "g2/a": 7 }],
  [
    { "a.out": "7", "g2/a.out": "8" },
    { "g1/a": 7, "g2/a": 8 },
  ],
  [{ "g1/a.out": "7", "b.out": "8" }, { "g1/a": 7 }],
  [{ "c.out": "7" }, { c: 7, "g1/c": 7 }],
])("where cases of one name have equal instances, %j answers %j", async (files, claims) => {
  const contents = { "g1/a": "A", "g2/a": "A", "g1/b": "B", "g2/b": "other", c: "C", "g1/c": "C", "g2/c": "another" };
  const path = folderOf(under("team", files));
  expect((await read(path, Object.keys(contents), { contentOf: (name) => contents[name] })).claims).toEqual([
    ["team", claims],
  ]);
});

const ONE_AND_TWO = { "Pupil One": { 1: 1, 2: 2 }, "Pupil Two": { 1: 3 } };
const WITH_IDS = { "Pupil One (11)": { 1: 1, 2: 2 }, "Pupil Two (12)": { 1: 3 } };
const FROM_CANVAS = { "onepupil (11)": { 1: 1, 2: 2 }, "twopupil (12) late": { 1: 3 } };
/** One file for each of those outputs. */
const three = (first, second, third) => ({ [first]: "1", [second]: "2", [third]: "3" });
const BOTH_OUTPUTS = zipOf({ "1.out": "1", "2.out": "2" });

describe.each([
  ["as it is", (files) => folderOf(files)],
  ["zipped in a folder", (files) => fileOf("all.zip", zipOf(under("HW 3", files)))],
])("a download %s", (_, pack) => {
  test.each([
    [
      "Moodle, flat",
      three(
        "Pupil One_11_assignsubmission_file_1.out",
        "Pupil One_11_assignsubmission_file_2.out",
        "Pupil Two_12_assignsubmission_file_1.out",
      ),
      WITH_IDS,
    ],
    [
      "Moodle, in folders and archives",
      {
        "Pupil One_11_assignsubmission_file_/all.zip": BOTH_OUTPUTS,
        "Pupil One_11_assignsubmission_onlinetext_/onlinetext.html": "",
        "Pupil Two_12_assignsubmission_file/mine/1.out": "3",
      },
      WITH_IDS,
    ],
    [
      "Moodle, by section",
      {
        "A/Pupil One_11_assignsubmission_file_all.zip": BOTH_OUTPUTS,
        "B/Pupil Two_12_assignsubmission_file_/1.out": "3",
      },
      WITH_IDS,
    ],
    ["Moodle, with one pupil", { "Pupil One_11_assignsubmission_file_/1.out": "1" }, { "Pupil One (11)": { 1: 1 } }],
    [
      "Moodle, with hidden names",
      { "Participant_5_assignsubmission_file_/1.out": "1", "Participant_6_assignsubmission_file_/1.out": "2" },
      { "Participant (5)": { 1: 1 }, "Participant (6)": { 1: 2 } },
    ],
    [
      "Moodle, where a pupil's own folder is named like another's",
      { "Pupil One_11_assignsubmission_file_/Pupil Two_12_assignsubmission_file_/1.out": "1" },
      { "Pupil One (11)": { 1: 1 } },
    ],
    ["Canvas", three("onepupil_11_901_1.out", "onepupil_11_902_2.out", "twopupil_LATE_12_903_1.out"), FROM_CANVAS],
    [
      "Canvas, with an archive, a second upload and typed text",
      { "onepupil_11_901_all-1.zip": BOTH_OUTPUTS, "twopupil_LATE_12_903_1-2.out": "3", "zpupil_13_text.html": "" },
      { ...FROM_CANVAS, "zpupil (13)": {} },
    ],
    [
      "Canvas, with hidden names",
      { "anon_aB3dE_901_1.out": "1", "LATE_anon_zz9Yx_902_1.out": "2" },
      { "anonymous (aB3dE)": { 1: 1 }, "anonymous (zz9Yx) late": { 1: 2 } },
    ],
    ["a shared folder", three("Pupil One - 1.out", "pupil one - 2 (1).out", "Pupil Two - 1.out"), ONE_AND_TWO],
    ["a form", three("1 - Pupil One.out", "2 - Pupil One (1).out", "1 - Pupil Two.out"), ONE_AND_TWO],
    ["underscores", three("Pupil One_1.out", "2_Pupil One.out", "Pupil Two_output_1.txt"), ONE_AND_TWO],
    [
      "a shared folder with an archive",
      { "Pupil One - answers.zip": BOTH_OUTPUTS, "Pupil Two - 1.out": "3" },
      ONE_AND_TWO,
    ],
    ["a shared folder with a folder", three("Pupil One - 1.out", "Pupil One/2.out", "Pupil Two - 1.out"), ONE_AND_TWO],
    ["classes", three("A/Pupil One - 1.out", "B/Pupil One - 2.out", "A/Pupil Two - 1.out"), ONE_AND_TWO],
    ["logins", three("p1_1.out", "p1_2.out", "p2_1.out"), { p1: { 1: 1, 2: 2 }, p2: { 1: 3 } }],
  ])("from %s has one contestant a person", async (_, files, expected) => {
    expect((await read(pack(files))).claims).toEqual(Object.entries(expected));
  });
});

test.each([
  [{ "a/Pupil One - 1.out": "1", "b/b_1.out": "1" }, ["a", "b"]],
  [{ "a/first - 1.out": "1", "a/second - 1.out": "1", "b/1.out": "1" }, ["a", "b"]],
  [{ "a/1.out": "1", "notes_1.txt": "", "notes_2.txt": "" }, ["a"]],
  [{ "team_1_2_a.zip": BOTH_OUTPUTS, "team_1_3_b.zip": BOTH_OUTPUTS }, ["team_1_2_a", "team_1_3_b"]],
  [{ "a_2024_101_x.zip": BOTH_OUTPUTS, "b_2024_101_x.zip": BOTH_OUTPUTS }, ["a_2024_101_x", "b_2024_101_x"]],
  [{ "School - A.zip": BOTH_OUTPUTS, "School - B.zip": BOTH_OUTPUTS }, ["School - A", "School - B"]],
  [{ "a/1.out": "1", "HW 3/Pupil One - 1.out": "1", "HW 3/Pupil Two - 1.out": "1" }, ["Pupil One", "Pupil Two", "a"]],
])("contestants are told from what only looks like a signature (%#)", async (files, names) => {
  const { claims } = await read(folderOf(files));
  expect(claims.map(([name, own]) => [name, own[1]])).toEqual(names.map((name) => [name, 1]));
});

test("CMS's numbered submissions come with advice on exporting them by user", async () => {
  const { warnings } = await read(folderOf({ "17.output_000.txt": "1", "18.output_000.txt": "2" }), ["input/input0"]);
  expect(warnings).toEqual([expect.stringContaining("{user}/{file}{ext}")]);
});

test("numbered contestants stay apart where the suite's folders are numbered too", async () => {
  const files = under("round", { "1/1/a.out": "1", "2/1/a.out": "2", "3/1/a.out": "3" });
  expect((await read(fileOf("all.zip", zipOf(files)), ["1/a"])).claims).toEqual(
    [1, 2, 3].map((n) => [`${n}`, { "1/a": n }]),
  );
});

test("every file that is not graded is named in a warning", async () => {
  const files = { "list.csv": "", "a/secret/1.out": "7", "a/1.out": "1", "a/9.out": "9" };
  expect((await read(folderOf(files), ["sample/1", "secret/1"])).warnings).toEqual([
    `not graded, because it is in no contestant's folder: "list.csv"`,
    'contestant "a": not graded, because no case has this name: "9.out"',
    `contestant "a": not graded, because the name fits several cases (add the case's folder): "1.out"`,
  ]);
});

test.each([
  ["b.zip", Buffer.from("Rar!\x1a\x07\x00 and so on"), /"b.zip".*RAR/],
  ["b.zip", zipOf({ "1.out": "1" }).subarray(0, 50), /"b.zip".*damaged/],
  ["b.zip", zipOf({ "../1.out": "1" }), /"b.zip".*\.\.\/1.out/],
  ["b/", "", /no outputs/],
])("a bad or empty %s costs only its owner (%#)", async (name, content, warning) => {
  const { claims, warnings } = await read(folderOf({ "a/1.out": "1", [name]: content }));
  expect(claims).toEqual([
    ["a", { 1: 1 }],
    ["b", {}],
  ]);
  expect(warnings[0]).toMatch(warning);
});

test("one contestant's own folder, given by mistake, earns a warning or a refusal", async () => {
  const { warnings } = await read(folderOf({ "sample/1.out": "1", "secret/2.out": "2" }), ["sample/1", "secret/2"]);
  expect(warnings).toEqual([expect.stringMatching(/named like a folder.*"sample", "secret"/)]);
  await expect(read(folderOf({ "1.out": "1" }))).rejects.toThrow(/one folder or zip for each contestant/);
});

test("a path that does not exist is the user's to correct", async () => {
  await expect(read(join(root, "absent"))).rejects.toThrow(InputError);
});

test("closing removes what was unpacked", async () => {
  const { contestants, close } = await readSubmissions(folderOf({ "a.zip": zipOf({ "1.out": "1" }) }), ["1"]);
  const { diskPath } = contestants[0].outputs[0];
  expect(existsSync(diskPath)).toBe(true);
  await close();
  expect(existsSync(diskPath)).toBe(false);
});
