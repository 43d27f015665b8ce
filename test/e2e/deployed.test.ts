/** Holds the template's policies against the requests of every handler and command, in both directions. */
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { LANE_NAMES, METRICS_NAMESPACE } from "../../lib/store/settings.ts";
import { Actor } from "../faults/injector.ts";
import { playSchedule } from "../faults/schedule.ts";
import { deploy } from "../infra/deployment.ts";
import { needsOf, policiesIn } from "../infra/policies.ts";
import { synthesize } from "../infra/synthesize.ts";
import { zipOf } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";
import { SCARCE_LINE, taking } from "../support/instances.ts";
import { stopClock } from "../support/simulated.ts";

/** Grants that the story below does not use, each with the reason why it stays. */
const UNUSED = {
  "^\\w+ logs:": "Lambda's runtime writes the log.",
  "^(?!operator)\\w+ sqs:GetQueueAttributes": "Lambda's event source refuses a role without it.",
  "^(uploads|overflow|regrades) s3:DeleteObject bucket/routes/":
    "A worker whose result lost to a twin's removes its own route.",
  "^(regrades|plans) s3:(Get|Delete)Object bucket/runs/./(results|removed|plan)/":
    "`RunGuard.putFirst` reads what a twin wrote, and takes back a write into a run that has ended.",
  "^regrades sqs:SendMessage operations": "It asks for a sweep after it has taken back a result that has a route.",
  "^(regrades|plans|archives) sqs:SendMessage \\1$": "Work that outlasts the function's timeout is handed over.",
  "^operations sqs:SendMessage uploads": "A case that changes during an apply or a deletion is queued for the solver.",
  "^(operations|archives) s3:GetObject bucket/(results|failures)/":
    "A look at a suite reads the records that its index lacks.",
  "^operations s3:DeleteObject bucket/failures/": "Deleting a suite takes its marks of failure too.",
  "^summaries s3:PutObject bucket/suites/./stale": "A summary that loses to a twin, or runs out of time, asks again.",
  "^summaries s3:DeleteObject bucket/summaries/": "A suite whose last file another client removes loses its summary.",
  "^deadLetters s3:DeleteObject bucket/(runs/./)?failures/": "A mark that a retry has overtaken is taken back.",
  "^operator s3:DeleteObject bucket/(runs/./run.json|suites/./uploads/)":
    "A regrade or an upload that finds a deletion under way takes back its record.",
  "^operator s3:(ListBucketVersions|GetObjectVersion)": "The runbook restores old versions with any client.",
  "^(summaries|operator|reader) s3:GetObject bucket/answers/":
    "An answer is checked by its ETag, and read only if that differs. People fetch them with any client.",
};

const template = synthesize();
const FILES = { "slow.in": SCARCE_LINE, "slow.ans": "1\n", "a.in": taking(1), "a.ans": "2\n", "b.in": taking(2) };

/** Each lane meets one fault, and hands its message back. */
async function uploadAndGrade({ failsOnce, during, operator, reader }) {
  const [suite, out] = [scratch({ ...FILES, "c.in": taking(3) }), scratch()];
  for (const lane of LANE_NAMES) failsOnce.add(`${lane} s3:PutObject *`);
  await during(operator("run", suite, "--suite", "s", "--time-limit", "0", "--out", out));
  await operator("grade", "s", scratch({ "one/a.out": "1", "two/a.out": "2" }));
  await operator("grade", "s", scratch({ "one/a.out": "1" }), "--prune");
  await operator("report", "s", "--out", join(out, "report.html"));
  expect((await reader("results", "s", "--out", out, "--json")).cases).toHaveLength(4);
  for (const user of [reader, operator]) expect(await user("route", "s", "a")).toBe("standard 2\n");
}

/** In the middle of the first regrade, another client deletes a case. */
async function regrade({ cloud, work, during, operator, reader }) {
  await operator("regrade", "s", "--name", "all");
  await work("plans");
  await cloud.bucket.delete("inputs/s/c.in");
  expect((await during(operator("runs", "watch", "s", "all", "--json"))).run).toMatchObject({ done: 3, removed: 1 });
  await during(operator("regrade", "s", "--name", "wrong", "--only", "mismatched", "--wait"));
  for (const verb of ["apply", "undo"]) await during(operator("runs", verb, "s", "all"));
  await operator("regrade", "s", "--name", "cancelled");
  await operator("runs", "cancel", "s", "cancelled");
  await during(operator("runs", "delete", "s", "all"));
  expect((await reader("status", "s", "--wait", "--json")).runs).toMatchObject([{ done: 2 }, { state: "cancelled" }]);
}

/** Both solving lanes store a route, and clear a case whose instance has gone. */
async function overflow({ cloud, work, hurry }) {
  for (const first of [work, hurry]) {
    await cloud.bucket.put("inputs/s/long.in", SCARCE_LINE);
    await first("uploads");
    await work();
    expect(await cloud.text("answers/s/long.out")).toMatch(/^\d+\n$/);
    await cloud.bucket.delete("inputs/s/long.in");
    await first("uploads");
    await work();
    expect(cloud.keys("results/s/long")).toEqual([]);
  }
}

/** An upload, a listing, a run's cases, an apply and an archive each become dead letters. */
async function giveUpAndRetry({ cloud, work, during, kill, operator, reader }) {
  await operator("upload", scratch({ "a.in": taking(9), "b.in": taking(2) }), "--suite", "s", "--prune");
  await operator("regrade", "s", "--name", "cases");
  await work("plans");
  await operator("regrade", "s", "--name", "listing");
  await operator("runs", "apply", "s", "wrong", "--no-wait");
  await cloud.bucket.put("inputs/s.zip", zipOf({ "a.IN": taking(9), "z.in": taking(5) }));
  await kill("uploads", "plans", "regrades", "operations", "summaries");
  await work();
  expect(await reader("status", "s", "--json")).toMatchObject({ finished: true, failures: [{ name: "a" }] });
  expect(await during(operator("retry", "s", "--wait", "--json"))).toMatchObject({
    statuses: { optimal: 3 },
    failures: [],
  });
}

/** Each kind of wait counts its queues, finds its work lost, and queues that again. */
async function loseWork({ cloud, during, impatient }) {
  const client = impatient("operator");
  const starts = [
    () => cloud.bucket.put("inputs/s/lost.in", taking(4)),
    () => client.regrade("s", { name: "lost" }),
    () => client.apply("s", "lost", { wait: false }),
  ];
  for (const start of starts) {
    await start();
    cloud.emulator.purgeLanes();
    await during(client.wait("s", { all: true }));
  }
  expect(await client.run("s", "lost")).toMatchObject({ state: "applied", done: 4 });
}

test("every handler and command works under policies that allow all it does and little else", async () => {
  const policies = policiesIn(template);
  const stack = await deploy(template, policies);
  onTestFinished(() => expect([...policies.denied]).toEqual([]));
  for (const part of [uploadAndGrade, regrade, overflow, giveUpAndRetry, loseWork]) await part(stack);
  await stack.during(stack.operator("delete", "s", "--yes"));
  expect(stack.cloud.keys()).toEqual([]);

  const reasons = Object.keys(UNUSED).map((pattern) => new RegExp(pattern));
  const unused = [...policies.unused];
  expect(unused.filter((grant) => !reasons.some((reason) => reason.test(grant)))).toEqual([]);
  expect(reasons.filter((reason) => !unused.some((grant) => reason.test(grant)))).toEqual([]);

  const metrics = stack.logged().flatMap(({ _aws }) => _aws?.CloudWatchMetrics ?? []);
  expect(new Set(metrics.map(({ Namespace, Dimensions }) => `${Namespace} ${Dimensions}`))).toEqual(
    new Set([`${METRICS_NAMESPACE} service`]),
  );
  expect(metrics.flatMap(({ Metrics }) => Metrics.map(({ Name }) => Name))).toEqual(
    expect.arrayContaining(["Proven", "Unproven", "SolveSeconds", "Queued", "Faults", "GivenUp"]),
  );
});

test("the policies allow every request that races and faults bring about", async () => {
  const policies = policiesIn(template);
  const { atRest } = Actor.prototype;
  const spy = vi.spyOn(Actor.prototype, "atRest").mockImplementation(async function () {
    await atRest.call(this);
    for (const need of this.waiting.flatMap(needsOf)) policies.allows(this.lane ?? "operator", need);
  });
  onTestFinished(() => spy.mockRestore());
  stopClock();
  for (let seed = 1; seed <= Number(process.env.FAULT_SCHEDULES ?? 20); seed++) await playSchedule(seed);
  expect([...policies.denied]).toEqual([]);
  const flags = [...policies.unused].filter((grant) => /^(uploads|regrades|plans|operations) .*stale/.test(grant));
  expect(flags, "the requests were seen, each under its lane").toEqual([]);
});
