import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { clientConfig, endpointAt } from "../../lib/local/address.ts";
import { recordOf, sortOut } from "../../lib/local/event-source.ts";
import { ThreadFunction } from "../../lib/local/function.ts";
import { handlerEnvironment } from "../../lib/local/workers.ts";
import { LANE_NAMES, LANES, MAX_RECEIVES, METRICS_NAMESPACE } from "../../lib/store/settings.ts";
import { startIam } from "../infra/iam.ts";
import { synthesize } from "../infra/template.ts";
import { runCli, scratch } from "../support/cli.ts";
import { startCloud } from "../support/cloud.ts";
import { SCARCE_LINE, taking } from "../support/instances.ts";

/** Grants that no request below uses, each with the reason why it stays. */
const UNUSED = {
  "^(uploads|regrades|plans) logs:": "Lambda's runtime writes the log.",
  "^(uploads|regrades|plans) sqs:GetQueueAttributes": "Lambda's event source refuses a role without it.",
  "^plans sqs:SendMessage plans": "A listing hands over only after 14 minutes. The fan-out's own test does that.",
  "^(operator|reader) s3:GetObject bucket/answers/":
    "The command checks an answer by its ETag, and reads only one that differs. Readers fetch them with any client.",
};

/** The built handlers under their roles, and the built command under the two managed policies. */
async function deploy() {
  const cloud = await startCloud();
  const iam = await startIam(synthesize(), cloud.port);
  const log = new PassThrough().setEncoding("utf8");
  const lines = [];
  log.on("data", (text) => lines.push(text));
  const lanes = LANE_NAMES.map((lane) => {
    const env = { ...handlerEnvironment(iam.port), AWS_ACCESS_KEY_ID: lane, POWERTOOLS_METRICS_DISABLED: "false" };
    const thread = new ThreadFunction(LANES[lane], env, log);
    onTestFinished(() => thread.stop());
    const config = { ...clientConfig(iam.port), credentials: { accessKeyId: lane, secretAccessKey: "test" } };
    return { lane, thread, queues: cloud.connect({ config }).queues };
  });
  const as =
    (who) =>
    async (...words) => {
      const env = { ...handlerEnvironment(iam.port), AWS_ACCESS_KEY_ID: who, AWS_ENDPOINT_URL: endpointAt(iam.port) };
      const { code, stdout, stderr } = await runCli([...words, "--stack", "ElectricMail"], { env });
      expect(code, `${who} ${words.join(" ")}: ${stderr}`).toBe(0);
      return words.includes("--json") ? JSON.parse(stdout) : stdout;
    };
  /** Runs the named lanes until their queues are empty. A failed message comes back at once. */
  async function work(...names) {
    const chosen = lanes.filter(({ lane }) => names.length === 0 || names.includes(lane));
    while (chosen.some(({ lane }) => cloud.emulator.backlog(lane) > 0)) {
      for (const { lane, thread, queues } of chosen) {
        const records = (await queues.receive(lane, LANES[lane].batchSize, 0)).map(recordOf);
        if (records.length === 0) continue;
        const { done, failed } = sortOut(records, await thread.invoke(records));
        await queues.delete(lane, done);
        await cloud.queues.release(lane, failed, 0);
      }
    }
  }
  async function kill(lane) {
    for (let delivery = 0; delivery <= MAX_RECEIVES; delivery++)
      await cloud.queues.release(
        lane,
        (await cloud.take(lane)).map(({ receiptHandle }) => receiptHandle),
        0,
      );
  }
  return { cloud, iam, work, kill, lines, operator: as("operator"), reader: as("reader") };
}

test("every command works with --stack, under policies that allow all it does and little else", async () => {
  const { cloud, iam, work, kill, lines, operator, reader } = await deploy();
  const files = {
    "slow.in": SCARCE_LINE,
    "slow.ans": "1\n",
    "a.in": taking(1),
    "a.ans": "2\n",
    "b.in": taking(2),
    "c.in": taking(3),
  };
  const [suite, out] = [scratch(files), scratch()];
  for (const request of ["uploads s3:PutObject *", "regrades s3:PutObject *", "plans sqs:SendMessage *"])
    iam.failsOnce.add(request);
  await operator("upload", suite, "--suite", "s", "--time-limit", "0");
  await work();
  await operator("run", suite, "--suite", "s", "--out", out);
  await operator("grade", "s", scratch({ "one/a.out": "1", "two/a.out": "2" }));
  await operator("grade", "s", scratch({ "one/a.out": "1" }), "--prune");

  // A regrade, in the middle of which another client deletes a case.
  await operator("regrade", "s", "--name", "all");
  await work("plans");
  await cloud.bucket.delete("inputs/s/c.in");
  await work();
  await operator("regrade", "s", "--name", "wrong", "--only", "mismatched");
  await work();
  expect((await operator("runs", "watch", "s", "all", "--json")).run).toMatchObject({ done: 3, removed: 1 });
  for (const verb of ["apply", "undo", "apply"]) await operator("runs", verb, "s", "all");
  await operator("report", "s", "--out", join(out, "report.html"));

  // An upload, a listing and a run's cases each become dead letters.
  for (const file of ["b.in", "c.in"]) rmSync(join(suite, file));
  writeFileSync(join(suite, "a.in"), taking(9));
  await operator("upload", suite, "--suite", "s", "--prune");
  await operator("regrade", "s", "--name", "cases");
  await work("plans");
  await operator("regrade", "s", "--name", "listing");
  expect(await reader("status", "s", "--json")).toMatchObject({ finished: false });
  for (const lane of LANE_NAMES) await kill(lane);
  await operator("status", "s");
  expect(await reader("status", "s", "--json")).toMatchObject({ finished: true, failures: [{ name: "a" }] });
  await operator("retry");
  const waiting = operator("status", "s", "--wait", "--json");
  await expect
    .poll(() => [...iam.unused].filter((grant) => grant.startsWith("operator sqs:Get")), { timeout: 60_000 })
    .toEqual([]);
  await work();
  expect(await waiting).toMatchObject({ statuses: { optimal: 2 }, failures: [] });
  expect((await reader("results", "s", "--out", out, "--json")).cases).toMatchObject([
    { time: 9 },
    { status: "optimal" },
  ]);
  expect(await reader("route", "s", "a")).toBe("standard 2\n");

  // A reader's look at the dead letters is the one request that is meant to be refused.
  expect([...iam.denied]).toEqual(["reader sqs:GetQueueAttributes deadLetters"]);
  const reasons = Object.keys(UNUSED).map((pattern) => new RegExp(pattern));
  expect([...iam.unused].filter((grant) => !reasons.some((reason) => reason.test(grant)))).toEqual([]);
  expect(reasons.filter((reason) => ![...iam.unused].some((grant) => reason.test(grant)))).toEqual([]);

  const logged = lines
    .join("")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const metrics = logged.flatMap(({ _aws }) => _aws?.CloudWatchMetrics ?? []);
  expect(new Set(metrics.map(({ Namespace, Dimensions }) => `${Namespace} ${Dimensions}`))).toEqual(
    new Set([`${METRICS_NAMESPACE} service`]),
  );
  expect(metrics.flatMap(({ Metrics }) => Metrics.map(({ Name }) => Name))).toEqual(
    expect.arrayContaining(["Proven", "Unproven", "SolveSeconds", "Queued", "Faults"]),
  );
});
