import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { randomSource } from "../../lib/solver/random.ts";
import { zipOf } from "../support/archives.ts";
import { ROOT, runCli, scratch, startCli } from "../support/cli.ts";
import { embedded, eventually } from "../support/embedded.ts";
import { numberedSuite, taking } from "../support/instances.ts";

function expectAllRight({ cases }, count) {
  expect(cases.map(({ name, time, verdict }) => [name, time, verdict])).toEqual(
    Array.from({ length: count }, (_, at) => [String(at + 1), (at + 1) % 999, "match"]),
  );
}

test("2,000 cases, killed at random moments and started again, end complete and right with no process left", {
  tags: ["slow"],
}, async () => {
  const [mail, suite, random] = [embedded(), scratch(numberedSuite(2000)), randomSource(1)];
  let kills = 0;
  for (let round = 0; round < 6; round++) {
    const { child, done } = mail.start("run", suite, "--suite", "s");
    await Promise.race([sleep(random(200, 3500)), done]);
    child.kill("SIGKILL");
    if ((await done).code === null) kills++;
  }
  expect(kills).toBeGreaterThan(0);
  const { code, stdout, stderr } = await mail.run("run", suite, "--suite", "s", "--json");
  expect([code, stderr.includes("damaged")]).toEqual([0, false]);
  expectAllRight(JSON.parse(stdout), 2000);
  expect(execFileSync("ps", ["-A", "-ww", "-o", "args"], { encoding: "utf8" })).not.toContain(mail.data);
});

test("commands that start at once on one data folder all finish right, whichever owns it and leaves first", async () => {
  const mail = embedded();
  const counts = [3, 200, 200, 60];
  const suites = [scratch(numberedSuite(3)), ...Array(2).fill(scratch(numberedSuite(200))), scratch(numberedSuite(60))];
  const results = await Promise.all(suites.map((suite) => mail.json("run", suite)));
  for (const [at, count] of counts.entries()) expectAllRight(results[at], count);
});

test("a case that keeps crashing its worker fails alone, ends the wait, and comes back with retry", async () => {
  // A copy of the build, whose handler ends its thread on meeting the case.
  const copy = join(scratch({ "package.json": '{"type":"module"}' }), "dist");
  cpSync(join(ROOT, "dist"), copy, { recursive: true });
  const handler = join(copy, "lambda/solve/index.cjs");
  const crash = `\nconst sound = module.exports.handler;
    module.exports = { handler: (event, context) => (JSON.stringify(event).includes("poison") ? process.exit(1) : sound(event, context)) };`;
  writeFileSync(handler, readFileSync(handler, "utf8") + crash);
  const mail = embedded();
  const suite = scratch({ ...numberedSuite(30), "poison.in": taking(5) });
  const crashed = await runCli(["run", suite, "--suite", "s", "--data", mail.data], {
    bin: join(copy, "electric-mail.cjs"),
  });
  expect([crashed.code, crashed.stderr.trim().split("\n").at(-1)]).toEqual([1, "1 case got no result."]);
  const failures = [{ name: "poison", error: expect.stringContaining("failed 5 times") }];
  expect(await mail.json("status", "s")).toMatchObject({
    finished: true,
    statuses: { optimal: 30, failed: 1 },
    failures,
  });
  expect(await mail.json("retry", "s", "--wait")).toMatchObject({ statuses: { optimal: 31, failed: 0 } });
});

test("Ctrl-C in the middle of an upload leaves nothing of the archive behind", async () => {
  const [cwd, TMPDIR] = [scratch({ "suite.zip": await zipOf(numberedSuite(3000)) }), scratch()];
  const { child, done } = startCli(["run", "suite.zip"], { cwd, env: { ...process.env, TMPDIR } });
  await eventually(() => expect(readdirSync(TMPDIR)).toHaveLength(1));
  child.kill("SIGINT");
  expect(await done).toMatchObject({ code: 130, stderr: "" });
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("the embedded stack ignores the user's AWS settings", async () => {
  const broken = join(scratch({ config: "[default]\nuse_fips_endpoint = true\nretry_mode = nonsense\n" }), "config");
  const env = {
    PATH: process.env.PATH,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_CONFIG_FILE: broken,
    AWS_PROFILE: "missing",
  };
  const { code, stdout } = await runCli(["run", scratch(numberedSuite(2)), "--json", "--data", embedded().data], {
    env,
  });
  expect(code).toBe(0);
  expectAllRight(JSON.parse(stdout), 2);
});

test("a data folder in format 1 opens whole: results, routes, runs, submissions and unfinished work", async () => {
  const mail = embedded();
  cpSync(join(ROOT, "test/fixtures/data-format-1"), mail.data, { recursive: true });
  const statusOf = async (...words) =>
    (await mail.json("results", "finals", ...words)).cases.map(({ name, status, time }) => [name, status, time]);
  const { suites } = await mail.json("status");
  expect(suites).toMatchObject([
    {
      suite: "finals",
      finished: true,
      runs: [
        { name: "longer", state: "applied" },
        { name: "staged", state: "staged" },
      ],
    },
    { suite: "waiting", statuses: { pending: 1 } },
  ]);
  expect(await statusOf()).toEqual([
    ["broken", "invalid", null],
    ["graph-2", "optimal", 25],
    ["none", "impossible", null],
    ["slow", "optimal", 202600],
  ]);
  expect((await mail.run("route", "finals", "slow")).stdout.split("\n").length).toBeGreaterThan(150);
  expect((await mail.json("grade", "finals")).contestants).toMatchObject([{ name: "one", score: 7.5 }]);
  await mail.json("runs", "undo", "finals", "longer");
  expect((await statusOf())[3][1]).toBe("bounded");
  expect(await mail.json("status", "waiting", "--wait")).toMatchObject({ statuses: { optimal: 1 } });
});
