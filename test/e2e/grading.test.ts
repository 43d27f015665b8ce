import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { under, zipOf } from "../support/archives.ts";
import { ROOT, SAMPLES, scratch } from "../support/cli.ts";
import { embedded } from "../support/embedded.ts";

/** They take 3 and 6 minutes. */
const [THREE, SIX] = ["2 1 3 5 7\n1 0\n", "3 1 3 5 7\n2 0 0\n"];
const scores = ({ contestants }) => contestants.map(({ name, id, score }) => [name, id, score]);

async function withSuite(files, ...flags) {
  const mail = embedded();
  await mail.json("run", scratch(files), "--suite", "hw", ...flags);
  return mail;
}

test("contestants stored in format 1 keep their outputs, and the same download does not double them", async () => {
  const mail = embedded();
  cpSync(join(ROOT, "test/fixtures/contestants-format-1"), mail.data, { recursive: true });
  expect(scores(await mail.json("grade", "hw"))).toEqual([
    ["Pupil One_11_assignsubmission_file_", undefined, 15],
    ["team-a", undefined, 7.5],
    ["twopupil_LATE_12_903_all", undefined, 7.5],
    ["HW 3", undefined, 0],
    ["Pupil One_11_assignsubmission_onlinetext_", undefined, 0],
  ]);
  const download = scratch({
    "Pupil One_11_assignsubmission_file_/1.out": "3",
    "Pupil One_11_assignsubmission_file_/2.out": "6",
    "twopupil_LATE_12_977_all-1.zip": zipOf({ "2.out": "6" }),
    "HW 3/Pupil Three - 1.out": "3",
    "HW 3/Pupil Four - 1.out": "4",
  });
  const board = await mail.json("grade", "hw", download);
  expect(scores(board)).toEqual([
    ["Pupil One", "11", 15],
    ["Pupil Three", undefined, 7.5],
    ["team-a", undefined, 7.5],
    ["twopupil", "12", 7.5],
    ["Pupil Four", undefined, 0],
  ]);
  expect(board.contestants.filter(({ late }) => late)).toMatchObject([{ id: "12" }]);

  // One pupil sends a folder by mail, and another now comes with an id.
  const later = scratch({ "Pupil One/1.out": "3", "Pupil Four_14_assignsubmission_file_2.out": "6" });
  expect(scores(await mail.json("grade", "hw", later)).map(([name, id]) => [name, id])).toEqual([
    ["Pupil Four", "14"],
    ["Pupil One", "11"],
    ["Pupil Three", undefined],
    ["team-a", undefined],
    ["twopupil", "12"],
  ]);
});

test("grade says why points are held back, and what is wrong with a request", async () => {
  const mail = await withSuite({ "g1/a.in": THREE, "g2/a.in": THREE, "x.in": SIX, "broken.in": "1 2 three" });
  const files = { "a.out": "3", "expected/x.out": "6", "mine/x.out": "7", "broken.out": "1" };
  await mail.json("grade", "hw", scratch(under("team", files)));
  const { stdout, stderr } = await mail.run("grade", "hw");
  expect(stdout).toMatch(/team +7.5 +2 accepted, 2 undecided/);
  expect(stdout).toContain('with an invalid instance: "broken"');
  expect(stderr).toContain('"x" in "expected/x.out", "mine/x.out"');

  expect(await mail.run("grade", "hw", "--against", "key")).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("has no keys"),
  });
  const refused = await mail.run("grade", "hw", scratch({ "team/main\n.cpp": "" }));
  expect([refused.code, ...refused.stderr.split("\n")]).toEqual([
    2,
    expect.stringContaining("has no outputs"),
    expect.stringContaining('"main\\u000a.cpp"'),
    expect.stringContaining("every case is missing"),
    "",
  ]);
});

test("--against both lets a key decide an unproven case, and the scores go to Excel and into a gradebook", async () => {
  const hard = readFileSync(join(SAMPLES, "graph-2.in"));
  const easy = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`${n}.in`, THREE]));
  const mail = await withSuite({ ...easy, "hard.in": hard, "hard.ans": "25" }, "--time-limit", "0");
  const folder = scratch({
    "in/élèveune_11_901_hard.out": "25",
    "grades.csv": 'Student,ID,HW 3 (42)\r\n"Une, Élève",11,\r\n"Two, Pupil",12,\r\n',
  });
  const [download, gradebook, csv] = ["in", "grades.csv", "out.csv"].map((name) => join(folder, name));
  const filling = ["grade", "hw", "--against", "both", "--gradebook", gradebook, "--csv", csv, "--column"];
  expect(await mail.run(...filling, "HW 4")).toMatchObject({ code: 2, stderr: expect.stringContaining("HW 3 (42)") });
  expect(existsSync(csv)).toBe(false);

  expect(await mail.run("grade", "hw", download, "--csv", csv)).toMatchObject({
    stdout: expect.stringMatching(/2\.14 points undecided.*--against both/s),
    stderr: expect.stringContaining("--excel"),
  });
  const plain = readFileSync(csv, "utf8");
  expect(plain).toMatch(/^rank,.*,id,late\r\n1,élèveune,0,2.142857,.*,11,\r\n$/);
  await mail.run("grade", "hw", "--csv", csv, "--excel");
  expect(readFileSync(csv, "utf8")).toBe(`\ufeff${plain}`);

  expect(await mail.run(...filling, "HW 3")).toMatchObject({
    stdout: expect.stringMatching(/élèveune +11 +2\.14 .*1 case rests on a key/s),
    stderr: expect.stringContaining("Two, Pupil"),
  });
  expect(readFileSync(csv, "utf8")).toBe('Student,ID,HW 3 (42)\r\n"Une, Élève",11,2.14\r\n"Two, Pupil",12,\r\n');
});
