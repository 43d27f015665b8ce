import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../lib/common/errors.ts";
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

async function read(path, names = ["1", "2"]) {
  const { contestants, warnings, close } = await readSubmissions(path, names);
  const claimsOf = (outputs) =>
    Object.fromEntries(outputs.map((each) => [each.case, readClaim(readFileSync(each.diskPath))]));
  const claims = contestants.map(({ name, outputs }) => [name, claimsOf(outputs)]);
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
  [{ "x.ans": "0", "x.out": "7", "x.txt": "0" }, "x"],
  [{ "backup/x.out": "0", "x.txt.out": "7" }, "x"],
  [{ "backup/x.out": "0", "x.ans": "7" }, "x"],
  [{ "x.out": "0", "secret/x.out": "7" }, "secret/x"],
  [{ "input/input0.txt": "0", "output0.txt": "7" }, "input/input0"],
])("of the files %j the likeliest is graded, with a warning", async (files, name) => {
  const { claims, warnings } = await read(folderOf(under("a", files)), [name]);
  expect(claims).toEqual([["a", { [name]: 7 }]]);
  expect(warnings).toEqual([expect.stringContaining("another file answers the same case")]);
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
