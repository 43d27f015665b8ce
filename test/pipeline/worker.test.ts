import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";
import { LIMITS } from "../../lib/problem/limits.ts";
import { MAX_KEY_BYTES, sha256 } from "../../lib/store/keys.ts";
import { readMessage } from "../../lib/store/tasks.ts";
import { readCases } from "../support/cases.ts";
import { invoke, recordWith, s3Event, spoil, spying, startCloud, TEST_EVENT } from "../support/cloud.ts";
import { IMPOSSIBLE, SCARCE_LINE, taking } from "../support/instances.ts";

const resultOf = async (cloud, name) => JSON.parse(await cloud.text(`results/s/${name}.json`));
const eventFor = (name, deliveries?) => recordWith(s3Event(`inputs/s/${name}.in`), deliveries);

describe("an event", () => {
  const read = (body) => readMessage(JSON.stringify(body));

  test("has its key form-decoded", () => {
    expect(read(s3Event("inputs/s/a b+c=1% île.in")).tasks).toMatchObject([{ suite: "s", path: "a b+c=1% île.in" }]);
  });

  test.each([
    ["inputs/s/", []],
    ["results/s/1.in", []],
    ["runs/s/r/results/in/run.json", []],
    ["inputs/notes.md", []],
    ["inputs/s/1.ans", [{ kind: "touch", suite: "s" }]],
    ["inputs/s/.1.in", [{ kind: "touch", suite: "s" }]],
    ["inputs/s/t.zip", [{ kind: "touch", suite: "s" }]],
    ["inputs/s.v2.TAR.GZ", [{ kind: "archive", suite: "s.v2" }]],
  ])("for %s asks for %j", (key, tasks) => {
    expect(read(s3Event(key))).toEqual({ tasks, junk: false });
  });

  test("is checked by its major version only", () => {
    expect(read(s3Event("inputs/s/1.in", { eventVersion: "2.9" })).tasks).toHaveLength(1);
    expect(read(s3Event("inputs/s/1.in", { eventVersion: "3.0" }))).toEqual({ tasks: [], junk: true });
  });

  test("from S3's own test is neither work nor junk", () => {
    expect(read(TEST_EVENT)).toEqual({ tasks: [], junk: false });
  });
});

describe("the solve handler", () => {
  test("writes a result for every instance, and an answer only for what is proven", async () => {
    const cloud = await startCloud();
    await cloud.bucket.put("inputs/s/good.in", taking(7));
    await cloud.bucket.put("inputs/s/packed.in.gz", gzipSync(taking(8)));
    await cloud.bucket.put("inputs/s/none.in", IMPOSSIBLE);
    await cloud.bucket.put("inputs/s/bad.in", "2 1 1 1 1\n1 x\n");
    await cloud.bucket.put("inputs/s/slow.in", SCARCE_LINE, { metadata: { "time-limit": "0" } });
    await cloud.drain();
    const good = { format: 1, status: "optimal", time: 7, routeText: "standard 2\n", inputHash: sha256(taking(7)) };
    expect(await resultOf(cloud, "good")).toMatchObject(good);
    expect(await resultOf(cloud, "bad")).toMatchObject({ status: "invalid", error: expect.stringContaining("line 2") });
    expect(await resultOf(cloud, "slow")).toMatchObject({ status: "bounded", route: cloud.keys("routes/")[0] });
    const answers = await Promise.all(cloud.keys("answers/").map(async (key) => [key, await cloud.text(key)]));
    expect(Object.fromEntries(answers)).toEqual({
      "answers/s/good.out": "7\n",
      "answers/s/none.out": "-1\n",
      "answers/s/packed.out": "8\n",
    });
    expect(cloud.events.filter(([name]) => name === "failed")).toEqual([]);
  });

  test("takes four requests for a new case, and one for its batch", async () => {
    const cloud = await startCloud();
    const calls = [];
    await cloud.bucket.put("inputs/s/1.in", taking(1));
    await invoke(
      cloud.connect({ prepare: spying((name) => calls.push(name)) }),
      "uploads",
      await cloud.take("uploads"),
    );
    expect(calls).toEqual(["GetObject", "PutObject", "PutObject", "HeadObject", "PutObject"]);
  });

  test("overlaps the requests of small cases, and gives a slow one its whole time limit alone", async () => {
    const cloud = await startCloud();
    const slow = formatInstance(
      makeInstance(readCases("graph").find(({ name }) => name === "sample-like-1000").recipe),
    );
    await cloud.bucket.put("inputs/s/slow.in", slow, { metadata: { "time-limit": "0.3" } });
    for (const name of [1, 2, "grown"]) await cloud.bucket.put(`inputs/s/${name}.in`, taking(1));
    const records = await cloud.take("uploads");
    await cloud.bucket.put("inputs/s/grown.in", SCARCE_LINE);
    const calls = [];
    const backend = cloud.connect({ prepare: spying((name, { Key }) => calls.push(`${name} ${Key}`)) });
    expect(await invoke(backend, "uploads", records)).toEqual({ batchItemFailures: [] });

    expect(calls.slice(0, 4).every((call) => call.startsWith("GetObject inputs/"))).toBe(true);
    // The two quick cases are through before either of the others starts again, and those do not overlap.
    const alone = ["GetObject inputs", "PutObject routes", "PutObject results"];
    expect(calls.slice(10, 13).map((call) => call.split("/")[0])).toEqual(alone);
    expect(await resultOf(cloud, "slow")).toMatchObject({ status: "bounded", timeLimit: 0.3, warnings: [] });
    expect(await resultOf(cloud, "grown")).toMatchObject({ status: "optimal", islands: 20_000 });
  });

  test("drops junk, and fails only the record that met a fault", async () => {
    const cloud = await startCloud({
      intercept: ({ method, url }, response) =>
        method === "GET" && url.includes("/2.in") && response.writeHead(403).end(),
    });
    for (const name of [1, 2, 3]) await cloud.bucket.put(`inputs/s/${name}.in`, taking(name));
    const records = [recordWith(TEST_EVENT), eventFor(1), recordWith("{"), eventFor(2), eventFor(3), eventFor("gone")];
    expect(await invoke(cloud.backend, "uploads", records)).toEqual({
      batchItemFailures: [{ itemIdentifier: records[3].messageId }],
    });
    expect(cloud.keys("results/")).toEqual(["results/s/1.json", "results/s/3.json"]);
  });

  test.each(["cut", "stall"])("takes a %s body for a fault, never for a short file", async (how) => {
    const cloud = await startCloud({
      intercept: ({ method }, response) => void (method === "GET" && spoil(response, how)),
    });
    await cloud.bucket.put("inputs/s/1.in", SCARCE_LINE);
    const { batchItemFailures } = await invoke(cloud.connect({ timeoutMs: 200 }), "uploads", [eventFor(1)]);
    expect([batchItemFailures.length, cloud.keys("results/")]).toEqual([1, []]);
  });

  test("frees the socket of each body that it refuses early", async () => {
    const cloud = await startCloud();
    const names = Array.from({ length: 60 }, (_, name) => name);
    for (const name of names) await cloud.bucket.put(`inputs/s/${name}.in`, `x ${"1 ".repeat(300_000)}`);
    const response = await invoke(
      cloud.backend,
      "uploads",
      names.map((name) => eventFor(name)),
    );
    expect([response.batchItemFailures, cloud.keys("results/").length]).toEqual([[], 60]);
  });

  test("refuses an oversized object by its length, as a result", async () => {
    const cloud = await startCloud({
      intercept({ method, url }, response) {
        if (method !== "GET" || !url.includes("inputs/")) return false;
        response.writeHead(200, { "content-length": LIMITS.fileBytes + 1, etag: '"big"' }).write("1");
        return true;
      },
    });
    await cloud.bucket.put("inputs/s/1.in", "1");
    const events = [];
    const backend = cloud.connect();
    backend.bucket.etagOf = async () => "big";
    await invoke(backend, "uploads", [eventFor(1)], { events });
    expect(await resultOf(cloud, 1)).toMatchObject({ status: "invalid", error: expect.stringContaining("limit") });
  });

  test("changes nothing for a repeated event, and follows an overwrite and a delete", async () => {
    const cloud = await startCloud();
    await cloud.bucket.put("inputs/s/1.in", taking(1));
    await cloud.drain();
    const first = await cloud.text("results/s/1.json");
    await invoke(cloud.backend, "uploads", [eventFor(1), eventFor(1, 2)]);
    expect(await cloud.text("results/s/1.json")).toBe(first);

    await cloud.bucket.put("inputs/s/1.in", "broken");
    expect((await cloud.client.results("s")).cases).toMatchObject([{ status: "pending", time: null }]);
    await cloud.drain();
    expect([(await resultOf(cloud, 1)).status, cloud.keys("answers/")]).toEqual(["invalid", []]);
    await cloud.bucket.delete("inputs/s/1.in");
    await cloud.drain();
    expect(cloud.keys()).toEqual([]);
  });

  test("gives a result to an instance whose key is as long as S3 allows", async () => {
    const cloud = await startCloud();
    const names = ["a", "b"].map((last) => `${"é".repeat(505)}x${last}`);
    for (const [at, name] of names.entries()) await cloud.bucket.put(`inputs/s/${name}.in`, taking(at));
    await cloud.drain();
    expect(Math.max(...cloud.keys().map((key) => Buffer.byteLength(key)))).toBe(MAX_KEY_BYTES);
    expect((await cloud.client.results("s")).cases).toMatchObject(names.map((name, time) => ({ name, time })));
  });
});
