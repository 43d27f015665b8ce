import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { allUnfinished } from "../../lib/runs/suite-state.ts";
import { MAX_RECEIVES } from "../../lib/store/settings.ts";
import { scratch } from "../support/cli.ts";
import { invoke, spying, startCloud } from "../support/cloud.ts";
import { numberedSuite, SCARCE_LINE, taking } from "../support/instances.ts";

async function uploaded(files, options = {}) {
  const cloud = await startCloud();
  const folder = scratch(files);
  await cloud.client.upload(folder, { suite: "s", ...options });
  return Object.assign(cloud, { folder, cases: async (view?) => (await cloud.client.results("s", view)).cases });
}

describe("uploading again", () => {
  test("sends and solves only the change, reports a removed case, and prunes it on request", async () => {
    const cloud = await uploaded(numberedSuite(3));
    await cloud.drain();
    writeFileSync(join(cloud.folder, "1.in"), taking(50));
    for (const file of ["3.in", "3.ans"]) rmSync(join(cloud.folder, file));
    cloud.events.length = 0;
    const again = await cloud.client.upload(cloud.folder, { suite: "s" });
    expect(again).toMatchObject({
      uploaded: 1,
      unchanged: 3,
      removed: ["3"],
      warnings: [expect.stringContaining("--prune")],
    });
    await cloud.drain();
    expect(cloud.events.flatMap(([event, place]) => (event === "solved" ? place.case : []))).toEqual(["1"]);
    expect(await cloud.cases()).toMatchObject([{ time: 50, verdict: "mismatch" }, { time: 2 }, { time: 3 }]);

    await cloud.client.upload(cloud.folder, { suite: "s", prune: true });
    await cloud.drain();
    expect(cloud.keys().filter((key) => key.includes("/3."))).toEqual([]);
  });

  test("retries a streamed file whose first try is cut off", async () => {
    let cuts = 1;
    const cloud = await startCloud({
      intercept: (request) =>
        request.method === "PUT" && request.url.includes("/inputs/") && cuts-- > 0 && request.socket.destroy(),
    });
    const large = taking(5) + "\n".repeat(600_000);
    await cloud.client.upload(scratch({ "1.in": large }), { suite: "s" });
    expect([cuts, await cloud.text("inputs/s/1.in")]).toEqual([-1, large]);
  });
});

describe("results", () => {
  test("come in natural order, and tell of twins and missing keys", async () => {
    const cloud = await uploaded({
      "10.in": taking(1),
      "2.in": taking(1),
      "1.in": taking(3),
      "1.ans": Buffer.from("\ufeff3\r\n", "utf16le"),
    });
    await cloud.drain();
    const { cases, warnings } = await cloud.client.results("s");
    expect(cases.map(({ name, verdict }) => [name, verdict])).toEqual([
      ["1", "match"],
      ["2", undefined],
      ["10", undefined],
    ]);
    expect(warnings.join()).toMatch(/same content/);
  });

  test("come from the index after a wait, with no request for a result or a key", async () => {
    const cloud = await uploaded({ ...numberedSuite(120), "7.ans": "8\r\n" });
    const reads = [];
    const client = cloud.clientOver(
      cloud.connect({ prepare: spying((name, { Key }) => name === "GetObject" && reads.push(Key)) }),
    );
    await client.wait("s");
    expect((await client.results("s")).totals).toMatchObject({ statuses: { optimal: 120 }, verdicts: { mismatch: 1 } });
    expect(reads.filter((key) => !/^(index|suites|summaries)\//.test(key))).toEqual([]);
  });

  test("of a later format are refused, not misread or overwritten", async () => {
    const cloud = await uploaded(numberedSuite(1));
    await cloud.bucket.put("results/s/1.json", '{"format":2}');
    await expect(cloud.cases()).rejects.toThrow(/results\/s\/1.json.*format/);
  });
});

describe("a regrade", () => {
  const FILES = { "slow.in": SCARCE_LINE, "wrong.in": "1 1 1 1 1\n1\n", "wrong.ans": "5\n", "right.in": "0 1 1 1 1\n" };
  async function withBounded() {
    const cloud = await uploaded(FILES, { timeLimit: 0 });
    await cloud.drain();
    return cloud;
  }

  test.each([
    ["all", ["right", "slow", "wrong"]],
    ["unproven", ["slow"]],
    ["mismatched", ["wrong"]],
  ])("of %s takes %j", async (only, names) => {
    const cloud = await withBounded();
    await cloud.client.regrade("s", { only });
    await cloud.drain();
    expect(cloud.keys("runs/s/run-1/results/")).toEqual(names.map((name) => `runs/s/run-1/results/${name}.in.json`));
  });

  test("runs beside another and stays apart from it", async () => {
    const cloud = await withBounded();
    const [short, long] = await Promise.all([0, 10].map((timeLimit) => cloud.client.regrade("s", { timeLimit })));
    await cloud.drain();
    expect(await cloud.client.runs("s")).toMatchObject([
      { state: "staged", done: 3 },
      { state: "staged", done: 3 },
    ]);
    const slowIn = async ({ name }) => (await cloud.cases({ run: name }))[1].status;
    expect([await slowIn(short), await slowIn(long)]).toEqual(["bounded", "optimal"]);
    expect((await cloud.client.diff("s", long.name, short.name)).cases).toMatchObject([{ name: "slow" }]);
  });

  test("never replaces a result for newer content, when applied or undone", async () => {
    const cloud = await withBounded();
    await cloud.client.regrade("s");
    await cloud.drain();
    await cloud.bucket.put("inputs/s/right.in", taking(4));
    await cloud.drain();
    expect(await cloud.client.apply("s", "run-1")).toMatchObject({ replaced: 2, outdated: 1 });
    await cloud.bucket.put("inputs/s/slow.in", taking(5));
    await cloud.drain();
    expect(await cloud.client.undo("s", "run-1")).toMatchObject({ replaced: 1 });
    expect((await cloud.cases()).map(({ time }) => time)).toEqual([4, 5, 0]);
  });

  test("cannot be applied while it runs, or started under a name that is taken", async () => {
    const cloud = await withBounded();
    await cloud.client.regrade("s", { name: "x" });
    await expect(cloud.client.apply("s", "x")).rejects.toThrow(/running/);
    await expect(cloud.client.regrade("s", { name: "x" })).rejects.toThrow(/already/);
  });
});

describe("work that is given up", () => {
  test("shows as failed, ends a wait, and comes back with retry", async () => {
    const cloud = await uploaded({ "1.in": taking(1) });
    for (let delivery = 0; delivery <= MAX_RECEIVES; delivery++)
      await cloud.queues.release(
        "uploads",
        (await cloud.take("uploads")).map(({ receiptHandle }) => receiptHandle),
        0,
      );
    expect(await cloud.queues.depth("deadLetters")).toBe(1);
    await cloud.client.wait("s");
    expect(await cloud.client.status("s")).toMatchObject({ finished: true, failures: [{ name: "1" }] });
    expect(await cloud.client.retry("s")).toBe(1);
    await cloud.client.wait("s");
    expect(await cloud.cases()).toMatchObject([{ status: "optimal" }]);
    expect([await cloud.queues.depth("deadLetters"), cloud.keys("failures/")]).toEqual([0, []]);
  });

  test("overlaps the requests of small cases when a restart queues it, as for their events", async () => {
    const cloud = await uploaded({ "1.in": taking(1), "2.in": taking(2) });
    cloud.emulator.purgeLanes();
    await cloud.queues.send(await allUnfinished(cloud.bucket));
    const calls = [];
    await invoke(
      cloud.connect({ prepare: spying((name) => calls.push(name)) }),
      "uploads",
      await cloud.take("uploads"),
    );
    expect(calls.slice(0, 2)).toEqual(["GetObject", "GetObject"]);
    expect(await cloud.cases()).toMatchObject([{ time: 1 }, { time: 2 }]);
  });

  test("is sent again by a wait if its event was lost", async () => {
    const cloud = await uploaded({ "1.in": taking(1) });
    cloud.emulator.purgeLanes();
    await cloud.client.wait("s");
    expect(await cloud.cases()).toMatchObject([{ status: "optimal" }]);
  });
});
