import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { expect, test } from "vitest";
import { zipOf } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";
import { embedded, eventually } from "../support/embedded.ts";
import { taking } from "../support/instances.ts";
import { HARD_GRAPH } from "../support/samples.ts";

test("from a zip that is dropped in to a deleted suite, serve prints one line for each thing that ends", async () => {
  const [mail, out] = [embedded(), scratch()];
  const { address, output } = await mail.serve();
  const notices = () =>
    output.stdout
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => JSON.parse(line));
  const s3 = new S3Client({ ...address, forcePathStyle: true });
  const Body = zipOf({ "graph/1.in": HARD_GRAPH, "line/équipe.in": taking(2) });
  await s3
    .send(new PutObjectCommand({ Bucket: address.bucket, Key: "inputs/s.zip", Body }))
    .finally(() => s3.destroy());
  await eventually(() => expect(notices()).toMatchObject([{ kind: "upload", suite: "s", outcome: "finished" }]));

  const weak = await mail.run("regrade", "s", "--case", "1", "--time-limit", "0", "--name", "weak", "--wait");
  expect(weak.stdout).toMatch(/1 of 1 case done.*1 result kept/s);
  expect((await mail.run("runs", "apply", "s", "weak")).stdout).toMatch(/0 results replaced; 1 result kept/);
  expect(await mail.run("runs", "delete", "s", "weak")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("undo it first"),
  });
  await mail.json("runs", "undo", "s", "weak");
  await mail.json("runs", "apply", "s", "weak", "--force", "--no-wait");
  expect((await mail.json("status", "s", "--wait")).runs).toMatchObject([{ state: "applied" }]);
  expect((await mail.json("runs", "cancel", "s", "weak")).run.state).toBe("applied");

  const { cases } = await mail.json("results", "s", "1", "--out", out, "--unproven");
  expect(cases).toMatchObject([{ name: "graph/1", status: "bounded" }]);
  expect(readFileSync(join(out, "unproven/graph/1.ans"), "utf8")).toBe(`${cases[0].time}\n`);
  const csv = join(out, "cases.csv");
  expect((await mail.run("results", "s", "--csv", csv)).stderr).toContain("--excel");
  await mail.run("results", "s", "--csv", csv, "--excel");
  expect(readFileSync(csv, "utf8")).toMatch(/^\ufeffname,.*équipe/s);
  await eventually(() =>
    expect(notices().map(({ kind }) => kind)).toEqual(["upload", "regrade", "apply", "undo", "apply"]),
  );

  expect(await mail.run("delete", "s")).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
  await mail.json("delete", "s", "--yes");
  expect(await mail.json("status")).toEqual({ suites: [] });
});

test("an apply whose command has gone is finished by the next that serves the folder", async () => {
  const mail = embedded();
  await mail.json("run", scratch({ "1.in": HARD_GRAPH }), "--suite", "s", "--time-limit", "0");
  await mail.json("regrade", "s", "--wait");
  expect(await mail.run("runs", "apply", "s", "run-1", "--no-wait")).toMatchObject({
    stdout: "regrade run-1 is applying\n",
    stderr: expect.stringContaining("No worker is running"),
  });
  expect(await mail.json("status", "s", "--wait")).toMatchObject({
    statuses: { optimal: 1 },
    runs: [{ state: "applied" }],
  });
});

test.each([
  [["status"], 0, /no such data folder/],
  [["results", "s"], 2, /no such data folder.*no suite "s"/s],
  [["runs", "cancle", "s", "r"], 2, /unknown command 'cancle'\n.*cancel/],
  [["results", "s", "--unproven"], 2, /--unproven needs --out/],
])("%j exits %i with a message, and creates nothing", async (words, code, message) => {
  const mail = embedded();
  expect(await mail.run(...words)).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(existsSync(mail.data)).toBe(false);
});
