import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";
import { HARD_GRAPH, SAVED_FORMS } from "../problem/forms.ts";
import { runMeasured } from "../problem/measured.ts";
import { zipOf } from "../support/archives.ts";
import { BIN, runCli, SAMPLES, scratch } from "../support/cli.ts";

const sample = (name) => join(SAMPLES, `${name}.in`);
const GRAPH = readFileSync(sample("graph-2"), "utf8");
const ONE_ERROR = /^error: [^\n]+\n$/;

describe("solve", () => {
  test.each([
    ["line-1", 28],
    ["line-2", 4],
    ["graph-1", 6],
    ["graph-2", 25],
  ])("answers %s with %i, and a route that verify accepts", async (name, minutes) => {
    const route = join(scratch(), "case.route");
    const answered = { code: 0, stdout: `${minutes}\n`, stderr: "" };
    expect(await runCli(["solve", sample(name), "--route", route])).toEqual(answered);
    expect(await runCli(["verify", sample(name), route])).toEqual(answered);
  });

  test.runIf(process.platform === "linux")("works under a limit on address space, and the library says how to", () => {
    const limited = (...args) =>
      spawnSync("sh", ["-c", 'ulimit -v 4000000 && exec "$@"', "sh", process.execPath, ...args], {
        input: readFileSync(sample("line-1")),
        encoding: "utf8",
      });
    expect(limited(BIN, "solve")).toMatchObject({ status: 0, stdout: "28\n", stderr: "" });
    const library = JSON.stringify(join(BIN, "../index.js"));
    const script = `import(${library}).then(({ solve }) => solve(process.stdin)).then((s) => console.log(s.outcome.time))`;
    const [flag] = /(?<=NODE_OPTIONS=)--[a-z-]+/.exec(limited("-e", script).stderr.split("ElectricMailError: ").at(-1));
    expect(limited(flag, "-e", script).stdout).toBe("28\n");
  });

  test("gives a route for a line of 999,999 islands on standard input", async () => {
    const rules = { standardFuel: 999, standardMinutes: 100, efficiencyMinutes: 700, swimMinutes: 999 };
    const recipe = { ...rules, islands: 999_999, fuel: "desert:499999:1000:1000", shape: "line", seed: 32 };
    const input = formatInstance(makeInstance(recipe));
    const route = join(scratch(), "case.route");
    const answered = { code: 0, stdout: "249749900499200\n", stderr: "" };
    expect(await runCli(["solve", "--route", route, "--time-limit", "200"], { input })).toEqual(answered);
    expect(await runCli(["verify", "-", route], { input })).toEqual(answered);
  });

  test.each([[["--json", "--subproblem", "2"]], [["-", "--json", "--subproblem=2"]]])(
    "prints one object with %j",
    async (words) => {
      const { code, stdout } = await runCli(["solve", ...words], { input: GRAPH });
      expect([code, JSON.parse(stdout)]).toMatchObject([0, { status: "optimal", time: 25, lowerBound: 25, edges: 9 }]);
    },
  );

  test("prints -1 where no route exists, and writes none", async () => {
    const route = join(scratch(), "case.route");
    const result = await runCli(["solve", sample("line-1"), "--subproblem", "2", "--route", route]);
    expect(result).toEqual({ code: 0, stdout: "-1\n", stderr: expect.stringContaining("There is no route") });
    expect(existsSync(route)).toBe(false);
  });

  test("exits 3 when the answer is not proven, and says so", async () => {
    const { code, stdout, stderr } = await runCli(["solve", "--steps", "1", "--json"], { input: HARD_GRAPH });
    expect([code, stderr]).toEqual([3, expect.stringContaining("Not proven")]);
    expect(["bounded", "unknown"]).toContain(JSON.parse(stdout).status);
  });

  test("solves past the statement's bounds, with a warning", async () => {
    expect(await runCli(["solve"], { input: "2 1 1000 2000 1\n5 0\n" })).toMatchObject({
      code: 0,
      stdout: "1000\n",
      stderr: expect.stringMatching(/^warning: TS is 1000, above the statement's bound/),
    });
  });

  test.each(["a byte-order mark", "UTF-16 LE", "CR", "no-break spaces", "a closing Ctrl-Z", "gzip"])(
    "reads a file saved with %s",
    async (form) => {
      const cwd = scratch({ "case.in": SAVED_FORMS[form](GRAPH) });
      expect(await runCli(["solve", "case.in"], { cwd })).toEqual({ code: 0, stdout: "25\n", stderr: "" });
    },
  );

  test.each([
    ["the file is empty", ""],
    ['line 1, column 3: "\\u202ex" is not a whole number', "5 \u202ex"],
    ["binary data", "\x1b[2J"],
    ["line 2 has 7 values, but N asks for 6", GRAPH.replace("7", "6")],
    ["zip archive", zipOf({ "1.in": GRAPH })],
    ["cut short", gzipSync(GRAPH).subarray(0, 20)],
  ])("exits 2 with one line: %s", async (message, input) => {
    const result = await runCli(["solve"], { input });
    expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(ONE_ERROR) });
    expect(result.stderr).toContain(message);
  });

  test("gives an invalid file a result too under --json", async () => {
    const { code, stdout } = await runCli(["solve", "--json"]);
    expect([code, JSON.parse(stdout)]).toMatchObject([
      2,
      { status: "invalid", time: null, error: "the file is empty" },
    ]);
  });

  test.each([
    [["gone.in"], "cannot read gone.in: no such file"],
    [["."], "it is a folder"],
    [[sample("line-1"), "--route", "gone/case.route"], "cannot write gone/case.route"],
    [["--time-limit", "soon"], "Expected a number of seconds"],
    [["--subproblem", "3"], "Expected 1 or 2"],
    [["a.in", "b.in"], "too many arguments"],
  ])("exits 2 on %j", async (words, message) => {
    const result = await runCli(["solve", ...words], { cwd: scratch() });
    expect(result).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  const gzipped = (start, piece, times) => Buffer.concat([gzipSync(start), ...Array(times).fill(gzipSync(piece))]);

  test.each([
    ["above the limit of 12,000,000", 100, () => "2000000000 1 1 1 1\n1 1\n"],
    ["more edges than the limit", 300, () => gzipped("2 1 1 1 1\n1 1\n", "1 2 ".repeat(2 ** 18), 4000)],
    ["larger than the limit of 256 MiB", 200, () => gzipped(GRAPH, " ".repeat(2 ** 20), 4000)],
  ])("refuses a file that is past a limit (%s) within %i MB", async (message, megabytes, content) => {
    const result = await runMeasured(["solve", "case.in"], scratch({ "case.in": content() }));
    expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
    expect(result.megabytes).toBeLessThan(megabytes);
  });
});

describe("verify", () => {
  test("gives the time of a legal route that is not the best, from standard input", async () => {
    const legs = "swim 2,swim 1,standard 2,standard 3,standard 4,swim 6,swim 4,standard 5,standard 7,efficiency 6";
    const input = SAVED_FORMS["UTF-16 LE"](legs.replaceAll(",", "\r\n"));
    expect(await runCli(["verify", sample("graph-2"), "-"], { input })).toEqual({
      code: 0,
      stdout: "27\n",
      stderr: "",
    });
  });

  test.each([
    ["swim 2\nswim 7\nswim 9\n", 1, "leg 2 (swim 7): no edge joins islands 2 and 7"],
    ["efficiency 2\n", 1, "the route ends before the boat has been to island 3"],
    ["swim 2\nfly 3\n", 2, 'case.route: line 2: "fly 3" is not a leg'],
  ])("on %j exits %i", async (route, code, message) => {
    const result = await runCli(["verify", sample("graph-2"), "case.route"], { cwd: scratch({ "case.route": route }) });
    expect(result).toEqual({ code, stdout: "", stderr: expect.stringMatching(ONE_ERROR) });
    expect(result.stderr).toContain(message);
  });

  test("says which file is bad when the two are swapped", async () => {
    const cwd = scratch({ "case.route": "swim 2\n" });
    expect(await runCli(["verify", "case.route", sample("line-1")], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('case.route: line 1, column 1: "swim"'),
    });
  });
});
