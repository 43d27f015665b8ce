import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { HARD_GRAPH, SAVED_FORMS } from "../problem/forms.ts";
import { zipOf } from "../support/archives.ts";
import { BIN, ROOT, runCli, SAMPLES, scratch, startCli } from "../support/cli.ts";

const LINE_PATH = join(SAMPLES, "line-1.in");
const LINE = readFileSync(LINE_PATH, "utf8");
const SOLVE = `'${process.execPath}' '${BIN}' solve`;
const shell = (script) => ["sh", "-c", script];
const read = (...path) => readFileSync(join(...path), "utf8");
const until = (check) => vi.waitFor(check, { timeout: 60_000 });

async function tested(words, command, options) {
  const { code, stdout } = await runCli(["test", "--json", ...words, "--", ...command], options);
  return { code, ...JSON.parse(stdout) };
}

/** The ids in the file `ids` that still run. One that has ended may wait to be reaped. */
function survivors(cwd) {
  const ids = read(cwd, "ids").trim().split(/\s+/);
  return ids.filter((id) => /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", id]).stdout.toString()));
}

describe("test", () => {
  test.each([
    ["accepted", undefined, "echo noise >&2; echo 28"],
    ["accepted", undefined, "cat /dev/stdin >/dev/stderr && echo 28 >/dev/stdout"],
    ["accepted", undefined, "head -c 3000000 /dev/zero >&2; echo 28"],
    ["wrong", "its answer is below the proven optimum of 28", "echo 27"],
    ["unreadable", 'it printed "Answer: 28", which is not one integer', "echo Answer: 28"],
    ["unreadable", "it printed nothing", "true"],
    ["unreadable", "it printed more than 65,536 bytes", "yes 28"],
    ["crashed", "it exited with code 3", "echo 28; exit 3"],
    ["crashed", "it was ended by SIGTERM", "kill $$"],
  ])("rules %s (%s) on `%s`", async (verdict, reason, script) => {
    const { code, cases } = await tested([LINE_PATH], shell(script));
    expect([code, cases[0].verdict, cases[0].reason]).toEqual([Number(verdict !== "accepted"), verdict, reason]);
  });

  test("gives the words to the program as they are", async () => {
    const cwd = scratch({ "my program": '#!/bin/sh\nprintf "%s|" "$@" >words\necho 28' });
    chmodSync(join(cwd, "my program"), 0o755);
    const { code } = await tested([LINE_PATH], ["./my program", "$HOME; *", "--help", "--", "-V"], { cwd });
    expect([code, read(cwd, "words")]).toEqual([0, "$HOME; *|--help|--|-V|"]);
  });

  test("gives plain text, however an instance was saved", async () => {
    const forms = ["a byte-order mark", "UTF-16 LE", "UTF-16 BE without a mark", "CRLF"];
    const files = [...forms.map((form) => SAVED_FORMS[form](LINE)), `${LINE.replaceAll("\n", "\r")}\x1a`, LINE.trim()];
    const suite = { ...Object.fromEntries(files.map((file, at) => [`${at}.in`, file])), "9.in.gz": gzipSync(LINE) };
    const cwd = scratch({ "suite.zip": zipOf(suite) });
    await tested(["suite.zip"], shell("cat >>seen"), { cwd });
    expect(read(cwd, "seen")).toBe(LINE.repeat(7));
  });

  test("judges by the solver, and decides nothing on an invalid or unproven case", async () => {
    const cwd = scratch({ "bad.in": "seven", "hard.in": HARD_GRAPH, "key.in": LINE, "key.ans": "30" });
    const hard = JSON.parse((await runCli(["solve", "hard.in", "--json", "--time-limit", "0"], { cwd })).stdout);
    const script = `read islands rest; [ $islands = 5 ] && echo 28 || echo ${hard.time ?? hard.lowerBound}`;
    const { code, cases, score, warnings } = await tested([".", "--time-limit", "0"], shell(script), { cwd });
    expect(cases).toMatchObject([
      { name: "bad", verdict: "undecided", reason: expect.stringContaining("the instance is invalid: line 1") },
      { name: "hard", verdict: "undecided", optimum: null },
      { name: "key", verdict: "accepted", optimum: 28 },
    ]);
    expect([code, score, warnings]).toEqual([1, 5, [expect.stringContaining("key: the key 30 is wrong")]]);
  });

  test("scores by the package's points, and keeps outputs to which grade gives the same score", async () => {
    const suite = join(ROOT, "examples/contest/package");
    const cwd = scratch({ "mine.sh": `answer=$(${SOLVE}); echo $answer; [ $answer != 25 ]` });
    const { score, points, counts } = await tested([suite, "--out", "outputs"], ["sh", "mine.sh"], { cwd });
    expect([counts.accepted, counts.crashed, score > 0 && score < points]).toEqual([4, 1, true]);
    await runCli(["upload", suite], { cwd });
    const board = JSON.parse((await runCli(["grade", "package", "outputs", "--json"], { cwd })).stdout);
    expect(board).toMatchObject({ points, contestants: [{ name: "mine.sh", score }] });
  });

  test("never writes outputs over the suite's keys", async () => {
    const cwd = scratch({ "true/1.in": LINE, "true/1.out": "28" });
    const { code } = await runCli(["test", "true", "--out", ".", "--", "true"], { cwd });
    expect([code, read(cwd, "true/1.out")]).toEqual([2, "28"]);
  });

  test("catches a 32-bit sum on a generated suite", async () => {
    const cwd = scratch();
    await runCli(["generate", "suite", "--shape", "desert,line", "--islands", "5000"], { cwd });
    const { cases } = await tested(["suite"], shell(`echo $(( $(${SOLVE}) % 4294967296 ))`), { cwd });
    expect(cases.map(({ verdict }) => verdict)).toEqual(["wrong", "accepted"]);
  });

  test("shows a crash's standard error once, as text", async () => {
    const { stdout } = await runCli(["test", SAMPLES, "--", ...shell("printf '\\033[31moops\\n' >&2; exit 1")]);
    expect(stdout.match(/.*oops/g)).toEqual(["  \\u001b[31moops"]);
  });
});

describe("nothing is left behind", () => {
  const HANG = 'trap "" TERM INT; sleep 600 & echo $$ $! >draft; mv draft ids; wait';

  test.for([
    ["hangs and ignores SIGTERM", "timeout", HANG],
    ["floods standard error", "timeout", "echo $$ >ids; exec yes >&2"],
    ["has a child that floods its output", "unreadable", 'sh -c "echo \\$\\$ >ids; exec yes" & wait'],
    ["leaves a child holding its output", "accepted", "sleep 600 & echo $! >ids; echo 0"],
    ["leaves a child in another session", "accepted", "setsid sleep 600 & echo $! >ids; echo 0"],
    ["leaves a child in another group", "accepted", "timeout 600 sleep 600 >&- 2>&- & echo $! >ids; sleep .2; echo 0"],
  ])("by a program that never reads its input, and %s", async ([name, verdict, script], { skip }) => {
    skip(name.includes("another") && process.platform !== "linux");
    const cwd = scratch({ "big.in": `99999 0 0 0 0\n${"9999 ".repeat(99_999)}\n` });
    const { cases } = await tested(["big.in", "--timeout", verdict === "timeout" ? "1" : "60"], shell(script), { cwd });
    expect(cases[0].verdict).toBe(verdict);
    await until(() => expect(survivors(cwd)).toEqual([]));
  });

  test.each([
    ["SIGINT", 130, ["stress"]],
    ["SIGTERM", 143, ["test", SAMPLES]],
    ["SIGHUP", 129, ["test", SAMPLES]],
  ])("after %s", async (signal, code, words) => {
    const [cwd, TMPDIR] = [scratch(), scratch()];
    const env = { ...process.env, TMPDIR };
    const { child, done } = startCli([...words, "--timeout", "600", "--", ...shell(HANG)], { cwd, env });
    await until(() => expect(survivors(cwd)).toHaveLength(2));
    child.kill(signal);
    expect([(await done).code, readdirSync(TMPDIR)]).toEqual([code, []]);
    await until(() => expect(survivors(cwd)).toEqual([]));
  });

  test("after Ctrl-C while the solver is busy", async () => {
    const [cwd, TMPDIR] = [scratch({ "suite.zip": zipOf({ "1.in": LINE, "2.in": HARD_GRAPH }) }), scratch()];
    const words = ["test", "suite.zip", "--time-limit", "9999", "--out", ".", "--", "true"];
    const { child, done } = startCli(words, { cwd, env: { ...process.env, TMPDIR } });
    await until(() => expect(existsSync(join(cwd, "true/1.out"))).toBe(true));
    setTimeout(() => child.kill("SIGINT"), 300);
    expect([(await done).code, readdirSync(TMPDIR)]).toEqual([130, []]);
  });
});

test.each([
  [["./gone"], "there is no such program"],
  [["sh plain.sh"], "No shell splits it into words"],
  [["plain.sh"], "Write ./plain.sh"],
  [["./plain.sh"], "it is not executable"],
  [["./crlf.sh"], "ends in CRLF"],
  [[process.execPath, "gone.js"], '"gone.js": there is no such file'],
  [["env", "gone"], "gone"],
])("%j cannot be started, which is one error", async (command, message) => {
  const cwd = scratch({ "plain.sh": "echo 28", "crlf.sh": "#!/bin/sh\r\necho 28\r\n" });
  chmodSync(join(cwd, "crlf.sh"), 0o755);
  const { code, stdout, stderr } = await runCli(["test", SAMPLES, "--", ...command], { cwd });
  expect([code, stdout, stderr]).toEqual([2, "", expect.stringMatching(/^error: cannot start .*\n$/)]);
  expect(stderr).toContain(message);
});

describe("stress", () => {
  test("writes a counterexample that validate and verify take, and gives the proof for too low an answer", async () => {
    const cwd = scratch();
    const { code, stdout } = await runCli(["stress", "--subproblem", "2", "--out", "a/b", "--", "echo", "0"], { cwd });
    expect([code, stdout]).toEqual([1, expect.stringMatching(/answer {3}0\noptimum {2}1\nroute {4}.+\nproof {4}.+/)]);
    const [input, key, route] = ["in", "ans", "route"].map((end) => join(cwd, `a/b/counterexample.${end}`));
    expect((await runCli(["validate", "--subproblem", "2", input])).code).toBe(0);
    expect([(await runCli(["verify", input, route])).stdout, read(key)]).toEqual(["1\n", "1\n"]);
  });

  test("reports a program that always hangs on the least instance", async () => {
    const cwd = scratch();
    const { code, stdout } = await runCli(["stress", "--timeout", "0.1", "--", "sleep", "600"], { cwd });
    expect([code, read(cwd, "counterexample.in")]).toEqual([1, "0 0 0 0 0\n\n"]);
    expect(stdout).toContain("timeout: it did not end within 0.1 s");
  });

  test("passes a right program, and writes nothing", async () => {
    const cwd = scratch();
    const words = ["stress", "--seconds", "1", "--timeout", "60", "--impossible", "--", process.execPath, BIN, "solve"];
    expect(await runCli(words, { cwd })).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Passed [1-9]/) });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

test.each(["test", "stress"])("the help of %s says that it is no sandbox, and shows one", async (command) => {
  expect((await runCli([command, "--help"])).stdout).toMatch(/no\s+sandbox.*-- bwrap /s);
});
