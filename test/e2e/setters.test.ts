import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { CATALOGUE } from "../../lib/generate/catalogue.ts";
import { HARD_GRAPH, SAVED_FORMS } from "../problem/forms.ts";
import { runMeasured } from "../problem/measured.ts";
import { tarOf, zipOf } from "../support/archives.ts";
import { runCli, SAMPLES, scratch } from "../support/cli.ts";

const GRAPH = readFileSync(join(SAMPLES, "graph-2.in"), "utf8");
const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

describe("check", () => {
  const CALLS = { testlib: ["in", "out", "key"], kattis: ["in", "key", "."], cms: ["in", "key", "out"] };
  const RULINGS = {
    accepted: { testlib: [0, ""], kattis: [42, ""], cms: [0, "1.0\n"] },
    wrong: { testlib: [1, ""], kattis: [43, ""], cms: [0, "0.0\n"] },
    unreadable: { testlib: [2, ""], kattis: [43, ""], cms: [0, "0.0\n"] },
    fault: { testlib: [3, ""], kattis: [3, ""], cms: [3, ""] },
  };

  async function check(protocol, files, words = CALLS[protocol]) {
    const all = { in: GRAPH, key: "25\n", out: "25\n", ...files };
    const cwd = scratch(all);
    return { cwd, ...(await runCli(["check", "--protocol", protocol, ...words], { cwd, input: all.out })) };
  }

  describe.each(Object.keys(CALLS))("as %s's checker", (protocol) => {
    test.each([
      ["accepted", "is proven right", { key: SAVED_FORMS["UTF-16 LE"]("25\r\n"), out: " 25" }],
      ["wrong", "27, is above a route that takes 25", { out: "27\n" }],
      ["unreadable", "not one integer", { out: "25 25\n" }],
      ["fault", "The contestant's 25 is right", { key: "27\n" }],
      ["fault", "the input is at fault: line 1", { in: "seven" }],
    ])("rules %s: %s", async (ruling, message, files) => {
      const { code, stdout, stderr, cwd } = await check(protocol, files);
      expect([code, stdout]).toEqual(RULINGS[ruling][protocol]);
      expect(protocol === "kattis" ? contentsOf(cwd)["judgemessage.txt"] : stderr).toContain(message);
    });

    test("gives no verdict on a wrong call", async () => {
      const [input, ...rest] = CALLS[protocol];
      for (const words of [rest, ["gone", ...rest], [input, ...rest, "--time-limit", "soon"]]) {
        expect(await check(protocol, {}, words)).toMatchObject({
          code: 3,
          stdout: "",
          stderr: expect.stringMatching(/^error: /),
        });
      }
    });
  });

  test.each([
    [0, "-1, is proven right", { in: "2 1 1 1 1\n0 0\n", key: "-1", out: "-1" }],
    [1, "below the proven optimum of 25", { out: "24" }],
    [1, "that no route exists, but one takes 25", { out: "-1" }],
    [2, "not one integer", { out: `25${" ".repeat(2 ** 20)}25` }],
    [3, "its answer, 27, is above a route that takes 25", { key: "27", out: "27" }],
    [3, "the key is at fault: it is not one integer", { key: "" }],
  ])("exits %i: %s", async (code, message, files) => {
    expect(await check("testlib", files)).toMatchObject({ code, stderr: expect.stringContaining(message) });
  });

  test("accepts nothing unproven, even if the key agrees, but still rejects what is proven wrong", async () => {
    const { time, lowerBound } = JSON.parse(
      (await runCli(["solve", "--json", "--steps", "1"], { input: HARD_GRAPH })).stdout,
    );
    const key = String(time ?? lowerBound);
    const words = [...CALLS.testlib, "--steps", "1"];
    expect(await check("testlib", { in: HARD_GRAPH, key, out: key }, words)).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("undecided"),
    });
    expect((await check("testlib", { in: HARD_GRAPH, key, out: "0" }, words)).code).toBe(1);
  });

  test.each([[["check", "in", "out", "key"]], [["check", "--protocol", "other"]], [["check", "--protocl", "cms"]]])(
    "%j exits 3, which no judge takes for a verdict",
    async (words) => expect(await runCli(words)).toMatchObject({ code: 3, stdout: "" }),
  );

  test("follows testlib on a missing output and a report file", async () => {
    const { code, cwd } = await check("testlib", {}, ["in", "gone", "key", "report"]);
    expect([code, contentsOf(cwd).report]).toEqual([2, "the output is not one integer\n"]);
  });

  test("takes Kattis's validator flags, and needs its feedback folder", async () => {
    expect((await check("kattis", {}, [...CALLS.kattis, "float_tolerance", "1e-6"])).code).toBe(42);
    expect((await check("kattis", {}, ["in", "key", "gone"])).code).toBe(3);
  });

  test("keeps the answer out of the line that CMS shows to the contestant", async () => {
    expect((await check("cms", { out: "27" })).stderr.split("\n")[0]).toBe("translate:wrong");
  });
});

describe("validate", () => {
  test("takes many suites without a word from Node", async () => {
    const { code, stdout, stderr } = await runCli(["validate", ...Array(12).fill(SAMPLES)]);
    expect([code, stdout, stderr]).toEqual([0, "48 of 48 instances valid\n", ""]);
  });

  const LOOSE = GRAPH.replace("\n", " \n");

  test.each([
    [[], GRAPH, 0],
    [[], LOOSE, 2],
    [["--protocol", "kattis"], GRAPH, 42],
    [["--protocol", "kattis"], LOOSE, 43],
    [["--protocol", "kattis", "--subproblem", "1"], GRAPH, 43],
    [["--protocol", "kattis", "case.in"], GRAPH, 2],
    [["gone.in"], GRAPH, 2],
  ])("with %j on %j exits %i", async (words, input, code) => {
    const result = await runCli(["validate", ...words], { input });
    expect([result.code, result.stderr === ""]).toEqual([code, code === 0 || code === 42]);
  });

  test("names each invalid case among files, folders and archives", async () => {
    const cwd = scratch({ "a.in": GRAPH, "suite.zip": zipOf({ "1.in": GRAPH, "1.ans": "25", "2.in": LOOSE }) });
    expect(await runCli(["validate", "a.in", "suite.zip", SAMPLES], { cwd })).toEqual({
      code: 2,
      stdout: "6 of 7 instances valid\n",
      stderr: "suite.zip: 2.in: line 1, column 11: the line ends in a space\n",
    });
  });

  /** A tar.gz of files of zeros, with a gzip member for every `perMember` headers. */
  function zeros(count, size, perMember) {
    const header = tarOf([{ path: "0000000.in", content: Buffer.alloc(size) }]).subarray(0, 512);
    const checksum = Number.parseInt(header.toString("latin1", 148, 154), 8);
    const content = gzipSync(Buffer.alloc(size));
    const members = Array.from({ length: count / perMember }, (_, member) => {
      const headers = Buffer.alloc(512 * perMember, header);
      for (let at = 0; at < perMember; at++) {
        const digits = String(member * perMember + at).padStart(7, "0");
        const sum = [...digits].reduce((total, digit) => total + Number(digit), checksum);
        headers.write(digits, 512 * at);
        headers.write(sum.toString(8).padStart(6, "0"), 512 * at + 148);
      }
      return [gzipSync(headers, { level: 1 }), content];
    });
    return Buffer.concat(members.flat());
  }

  test.each([
    ["more than the limit of 500,000 files", () => zeros(510_000, 0, 1000)],
    ["it unpacks to more than", () => zeros(1000, 2 ** 23, 1)],
    ["it unpacks to more than", () => zipOf([{ path: "1.in", size: 4e9 }])],
  ])("refuses an archive that is past a limit (%s) within 200 MB", async (message, content) => {
    const result = await runMeasured(["validate", "suite.zip"], scratch({ "suite.zip": content() }), 128);
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
    expect(result.megabytes).toBeLessThan(200);
  });
});

describe("generate", () => {
  const generate = (folder, ...words) => runCli(["generate", folder, ...words]);

  test("writes one valid case of each shape that it lists, with a key that check accepts", async () => {
    const folder = join(scratch(), "new/suite");
    const shapes = (await runCli(["generate", "--list"])).stdout.match(/(?<=\n)\S+/g);
    expect(shapes).toEqual(Object.keys(CATALOGUE));
    expect(await generate(folder, "--time-limit", "200")).toMatchObject({ code: 0, stderr: "" });
    expect(readdirSync(folder)).toHaveLength(2 * shapes.length);
    expect((await runCli(["validate", folder])).stdout).toBe(`${shapes.length} of ${shapes.length} instances valid\n`);
    const files = ["in", "ans", "ans"].map((extension) => join(folder, `tree-n1000-s1.${extension}`));
    expect((await runCli(["check", "--protocol", "testlib", ...files])).code).toBe(0);
  });

  test("adds one full-size line to a folder, and keeps what is there", async () => {
    const folder = scratch();
    cpSync(SAMPLES, folder, { recursive: true });
    expect((await generate(folder, "--shape", "line", "--islands", "999999", "--time-limit", "200")).code).toBe(0);
    const { "line-n999999-s1.in": instance, "line-n999999-s1.ans": key, ...others } = contentsOf(folder);
    expect([instance.split(" ", 1)[0], key, others]).toEqual(["999999", "321096400\n", contentsOf(SAMPLES)]);
  });

  test("takes the shapes in turn, and a case depends on its name alone", async () => {
    const [first, second] = [scratch(), scratch()];
    await generate(first, "--shape", "line,star", "--islands", "20", "--count", "3", "--seed", "7");
    await generate(second, "--shape", "line", "--islands", "20", "--seed", "8");
    const files = contentsOf(first);
    const instances = Object.keys(files).filter((name) => name.endsWith(".in"));
    expect(instances).toEqual(["line-n20-s7.in", "line-n20-s8.in", "star-n20-s7.in"]);
    expect(files).toMatchObject({ "line-n20-s8.in": contentsOf(second)["line-n20-s8.in"] });
    expect(files["line-n20-s7.in"]).not.toBe(files["line-n20-s8.in"]);
  });

  test("may run twice, but replaces an edited file only when forced", async () => {
    const folder = scratch();
    const again = (...words) => generate(folder, "--shape", "one-island", ...words);
    expect([(await again()).code, (await again()).code]).toEqual([0, 0]);
    writeFileSync(join(folder, "one-island-n1-s1.ans"), "edited");
    expect(await again()).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
    expect(contentsOf(folder)["one-island-n1-s1.ans"]).toBe("edited");
    expect([(await again("--force")).code, contentsOf(folder)["one-island-n1-s1.ans"]]).toEqual([0, "0\n"]);
  });

  test("leaves out a case that it cannot prove", async () => {
    const folder = scratch();
    const result = await generate(folder, "--shape", "line", "--islands", "200000", "--time-limit", "0");
    expect(result).toMatchObject({ code: 3, stderr: expect.stringContaining("line-n200000-s1 is left out") });
    expect(readdirSync(folder)).toEqual([]);
  });

  test.each([
    [[], "give the folder"],
    [["suite", "--shape", "constructor"], '"constructor" is no shape'],
    [["suite", "--islands", "1000000"], "Expected 0 to 999,999"],
    [["file"], "cannot make the folder file"],
  ])("exits 2 on %j", async (words, message) => {
    const cwd = scratch({ file: "" });
    expect(await runCli(["generate", ...words], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
    expect(readdirSync(cwd)).toEqual(["file"]);
  });
});

test.each(["check", "validate", "generate"])("%s has examples in its help", async (command) => {
  const help = expect.stringContaining(`Examples:\n  electric-mail ${command} `);
  expect(await runCli([command, "--help"])).toMatchObject({ code: 0, stdout: help });
});
