import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GetObjectCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { expect, test } from "vitest";
import { LIMITS } from "../../lib/problem/limits.ts";
import { LAYOUTS, tarGzOf, under, zipOf } from "../support/archives.ts";
import { runCli, SAMPLES, scratch, startCli } from "../support/cli.ts";
import { embedded, eventually } from "../support/embedded.ts";
import { IMPOSSIBLE, numberedSuite, SCARCE_LINE, taking } from "../support/instances.ts";

test("run answers the samples, shows the route that beats the printed 27, and writes routes that verify", async () => {
  const [mail, out] = [embedded(), scratch()];
  const { code, stdout } = await mail.run("run", SAMPLES, "--out", out);
  expect(code).toBe(0);
  expect(stdout).toMatch(/graph-2: the key 27 is beaten by a route that takes 25:\n {2}efficiency 2, /);
  for (const [name, minutes] of Object.entries({ "line-1": 28, "line-2": 4, "graph-1": 6, "graph-2": 25 })) {
    expect(readFileSync(join(out, `${name}.ans`), "utf8")).toBe(`${minutes}\n`);
    const verified = await runCli(["verify", join(SAMPLES, `${name}.in`), join(out, `routes/${name}.route`)]);
    expect(verified.stdout).toBe(`${minutes}\n`);
  }
  expect(await mail.run("run", SAMPLES, "--strict")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("8 unchanged"),
  });
});

test("with serve running, a plain SDK client gets results for what it puts, in any layout", async () => {
  const mail = embedded();
  const { address, child, done } = await mail.serve();
  const s3 = new S3Client({ ...address, forcePathStyle: true });
  const put = (Key, Body) => s3.send(new PutObjectCommand({ Bucket: address.bucket, Key, Body }));
  const get = async (Key) =>
    (await s3.send(new GetObjectCommand({ Bucket: address.bucket, Key }))).Body.transformToString();
  await put("inputs/mine/a b+c.in", taking(5));
  await put("inputs/mine/long.in", SCARCE_LINE);
  for (const [path, content] of Object.entries(LAYOUTS.polygon([{ input: taking(6), key: "6\n" }])))
    await put(`inputs/polygon/${path}`, content);
  expect(await eventually(() => get("answers/mine/a b+c.out"))).toBe("5\n");
  expect(JSON.parse(await get("results/mine/a b+c.json"))).toMatchObject({ format: 1, status: "optimal", time: 5 });
  s3.destroy();

  await mail.json("status", "--wait");
  expect((await mail.json("results", "polygon")).cases).toMatchObject([{ name: "tests/01", verdict: "match" }]);
  const route = (await mail.run("route", "mine", "long")).stdout;
  const verified = await runCli(["verify", join(scratch({ in: SCARCE_LINE }), "in"), "-"], { input: route });
  expect(Number(verified.stdout)).toBe((await mail.json("results", "mine")).cases[1].time);

  child.kill("SIGTERM");
  expect((await done).code).toBe(0);
  const log = readFileSync(join(mail.data, "handlers.log"), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(log).toContainEqual(expect.objectContaining({ message: "solved", suite: "mine", case: "a b+c", time: 5 }));
});

test("1,100 awkward cases that one process uploads, another retrieves complete and right", {
  tags: ["slow"],
}, async () => {
  const forms = ["Case", "case", "a b+c=1%", "île (2)", "sub/Z", "sub/z/_", "😀&<", "-x"];
  const nameOf = (n) => `${forms[n % forms.length]}${n}`;
  const suite = scratch({ ...numberedSuite(1098, nameOf), "broken.in": "3 1 1\n", "empty.in": "" });
  const [mail, out] = [embedded(), scratch()];
  const uploaded = await mail.run("upload", suite, "--suite", "big");
  expect(uploaded.stderr.trim().split("\n").at(-1)).toMatch(/^No worker is running/);
  expect(uploaded.stderr).not.toMatch(/Stream/);
  writeFileSync(join(suite, `${nameOf(7)}.in`), taking(700));
  expect(await mail.json("upload", suite, "--suite", "big")).toMatchObject({ uploaded: 1 });

  expect(await mail.json("status", "big", "--wait")).toMatchObject({
    total: 1100,
    statuses: { optimal: 1098, invalid: 2 },
  });
  const { cases } = await mail.json("results", "big", "--out", out);
  expect(
    cases
      .filter(({ verdict }) => verdict !== "match")
      .map(({ name }) => name)
      .sort(),
  ).toEqual([nameOf(7), "broken", "empty"]);
  for (let n = 1; n <= 1098; n++)
    expect(readFileSync(join(out, `${nameOf(n)}.ans`), "utf8")).toBe(`${n === 7 ? 700 : n % 999}\n`);
});

test("every layout, as a folder, zip or tar.gz, gives the plain one's results, and gets its keys back in place", async () => {
  const cases = [taking(3), IMPOSSIBLE, taking(9)].map((input, at) => ({ input, key: ["3\n", "-1\n", "10\n"][at] }));
  const expected = [
    ["optimal", 3, "match"],
    ["impossible", null, "match"],
    ["optimal", 9, "mismatch"],
  ];
  const { connect } = await import("../../dist/client.js");
  const client = await connect({ data: join(scratch(), "data") });
  try {
    for (const [layout, lay] of Object.entries(LAYOUTS)) {
      const files = lay(cases);
      const root = scratch({
        ...under("folder", files),
        "a.zip": zipOf(under("inner", files)),
        "b.tar.gz": tarGzOf(files),
      });
      for (const path of ["folder", "a.zip", "b.tar.gz"]) {
        const { suite } = await client.upload(join(root, path), { suite: `${layout}-${path}` });
        await client.wait(suite);
        const results = await client.results(suite);
        expect(
          results.cases.map(({ status, time, verdict }) => [status, time, verdict]),
          suite,
        ).toEqual(expected);
        const out = scratch();
        await client.download(results, out);
        const wrongKey = Object.keys(files).find((file) => files[file] === "10\n");
        expect(readFileSync(join(out, wrongKey), "utf8")).toBe("9\n");
      }
    }
  } finally {
    await client.close();
  }
});

test("an oversized case is one invalid result, and the rest are solved", async () => {
  const suite = scratch({ "big.in": "", "small.in": taking(1) });
  truncateSync(join(suite, "big.in"), 4 * LIMITS.fileBytes);
  const mail = embedded();
  expect((await mail.json("run", suite)).cases).toMatchObject([
    { status: "invalid", error: expect.stringContaining("limit") },
    { time: 1 },
  ]);
  expect(readFileSync(join(mail.data, "handlers.log"), "utf8")).not.toContain("trying again");
});

test.each([
  [["run", "nowhere"], /nowhere/],
  [["run", SAMPLES, "--suite", "a/b"], /cannot name a suite/],
  [["results", "nothing"], /no suite "nothing"/],
  [["upload", SAMPLES, "--time-limit", "9999"], /time limit/],
  [["status", "--stack", "Both"], /cannot be used with/],
])("%j exits 2 with a message", async (words, message) => {
  const { code, stderr } = await embedded().run(...words);
  expect([code, stderr.includes("    at ")]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test("every command has examples in its help", async () => {
  const commands = [
    ...(await runCli(["--help"])).stdout.matchAll(/^ {2}([a-z]+) \[options\]|^ {2}(verify|runs) /gm),
  ].map((match) => match[1] ?? match[2]);
  expect(commands).toHaveLength(19);
  for (const command of commands)
    expect((await runCli([command, "--help"])).stdout).toContain(`electric-mail ${command}`);
});

test("help ends quietly when its reader has left", async () => {
  const { child, done } = startCli(["run", "--help"]);
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: "" });
});
