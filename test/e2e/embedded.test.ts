import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { S3 } from "@aws-sdk/client-s3";
import { SNS } from "@aws-sdk/client-sns";
import { expect, test } from "vitest";
import { NOTICE_TOPIC } from "../../lib/local/address.ts";
import { lastClaim } from "../../lib/local/ownership.ts";
import { ROOT, runCli, scratch } from "../support/cli.ts";
import { embedded, eventually } from "../support/embedded.ts";
import { numberedSuite, taking } from "../support/instances.ts";

const notice = { id: "1", text: "done\u001b[2J" };

test("serve --private solves for a client with its credentials, and prints each notice as a line of JSON", async () => {
  const { address, output, child, done } = await embedded().serve("--private");
  const { bucket: Bucket, endpoint } = address;
  const s3 = new S3({ ...address, forcePathStyle: true });
  await new SNS(address).publish({ TopicArn: NOTICE_TOPIC, Message: JSON.stringify(notice, null, 2) });
  await s3.putObject({ Bucket, Key: "inputs/s/a b+é.in", Body: taking(5) });
  const { Body } = await eventually(() => s3.getObject({ Bucket, Key: "answers/s/a b+é.out" }));
  expect(await Body.transformToString()).toBe("5\n");
  expect((await fetch(`${endpoint}/${Bucket}`)).status).toBe(403);
  child.kill("SIGTERM");
  expect((await done).code).toBe(0);
  expect(JSON.parse(output.stdout.split("\n")[1])).toEqual(notice);
});

test("plain serve is open and says so, and prints a notice's text", async () => {
  const { output } = embedded().start("serve");
  const endpoint = await eventually(() => /http:[^, ]+/.exec(output.stdout)[0]);
  expect(output.stdout).toContain("It is open");
  expect((await fetch(`${endpoint}/electric-mail`)).status).toBe(200);
  await new SNS({ endpoint }).publish({ TopicArn: NOTICE_TOPIC, Message: JSON.stringify(notice) });
  await eventually(() => expect(output.stdout).toContain("\ndone\\u001b[2J\n"));
});

test("an owner that was paused and deposed ends with an error, and nothing is lost", { tags: ["slow"] }, async () => {
  const mail = embedded();
  const { child, done } = await mail.serve();
  await mail.json("upload", scratch(numberedSuite(3)), "--suite", "first");
  child.kill("SIGSTOP");
  await mail.json("run", scratch(numberedSuite(2)), "--suite", "second");
  child.kill("SIGCONT");
  expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining("took it over") });
  const { suites } = await mail.json("status", "--wait");
  expect(suites.map(({ statuses }) => statuses.optimal)).toEqual([3, 2]);
});

test("a data folder in format 2 opens whole, and its saved messages are worked off", async () => {
  const mail = embedded();
  cpSync(join(ROOT, "test/fixtures/data-format-2"), mail.data, { recursive: true });
  expect((await mail.json("results", "solved")).cases).toMatchObject([{ name: "1", time: 5, verdict: "match" }]);
  // Nothing waits for this suite, and the close was clean, so only its saved message can get it solved.
  const { address } = await mail.serve();
  const s3 = new S3({ ...address, forcePathStyle: true });
  const { Body } = await eventually(() => s3.getObject({ Bucket: address.bucket, Key: "answers/waiting/1.out" }));
  expect(await Body.transformToString()).toBe("7\n");
  expect(readdirSync(join(mail.data, "queues"))).toEqual([]);
});

test("handlers are told the id of their stack", async () => {
  const copy = join(scratch({ "package.json": '{"type":"module"}' }), "dist");
  cpSync(join(ROOT, "dist"), copy, { recursive: true });
  const handler = join(copy, "lambda/solve/index.cjs");
  writeFileSync(handler, `console.log("stack", process.env.MAIL_STACK_ID);\n${readFileSync(handler, "utf8")}`);
  const { data } = embedded();
  await runCli(["run", scratch(numberedSuite(1)), "--data", data], { bin: join(copy, "electric-mail.cjs") });
  expect(readFileSync(join(data, "handlers.log"), "utf8")).toContain(`stack ${lastClaim(data).owner.id}\n`);
});
