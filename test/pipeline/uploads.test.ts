import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RESERVE_SECONDS } from "../../lib/store/settings.ts";
import { scratch } from "../support/cli.ts";
import { deliver, drain, invoke, takeBatch } from "../support/functions.ts";
import { numberedSuite, taking } from "../support/instances.ts";
import { HARD_GRAPH, UNPROVABLE } from "../support/samples.ts";
import { clientOver, holding, simulated, tick } from "../support/simulated.ts";

const AS_S = { suite: "s" };

describe("a longer time limit on an unchanged suite", () => {
  const folder = scratch({ "hard.in": HARD_GRAPH, "easy.in": taking(1) });

  test.each(["solved", "still queued"])("solves again what a shorter one has %s", async (how) => {
    const { client, store, work, rest } = simulated();
    await client.upload(folder, { ...AS_S, timeLimit: 0 });
    if (how === "solved") await work();
    expect(await client.upload(folder, { ...AS_S, timeLimit: 20 })).toMatchObject({ uploaded: 0 });
    expect(await client.status("s")).toMatchObject({ finished: false });
    await rest();
    expect(await client.result("s", "hard")).toMatchObject({ status: "optimal", time: 25, timeLimit: 20 });
    expect(store.text("answers/s/hard.out")).toBe("25\n");
    expect(await client.upload(folder, { ...AS_S, timeLimit: 30 })).toMatchObject({ solvedAgain: 0 });
  });

  test("is the only one that does", async () => {
    const { client, work } = simulated();
    await client.upload(folder, { ...AS_S, timeLimit: 0 });
    await work();
    expect(await client.upload(folder, { ...AS_S, timeLimit: 0 })).toMatchObject({ solvedAgain: 0 });
    expect(await client.upload(folder, AS_S)).toMatchObject({ solvedAgain: 1 });
  });
});

test("the same bytes as a multipart upload's are not sent again, so a regrade's result stays", async () => {
  const { client, store, rest } = simulated();
  store.put("inputs/s/1.in", taking(1));
  store.objects.get("inputs/s/1.in").etag = "0123456789abcdef0123456789abcdef-2";
  await client.regrade("s");
  await rest();
  await client.apply("s", "run-1");
  expect(await client.upload(scratch({ "1.in": taking(1) }), AS_S)).toMatchObject({ uploaded: 0 });
  expect(await client.result("s", "1")).toMatchObject({ run: "run-1" });
  expect(await client.upload(scratch({ "1.in": taking(2) }), AS_S)).toMatchObject({ uploaded: 1 });
});

test.each([1, 7])("a prune that meets a new upload of its case (taking %i) leaves a result", async (minutes) => {
  const { client, store, work, rest } = simulated({ "1.in": taking(1), "2.in": taking(2) });
  await rest();
  await client.upload(scratch({ "2.in": taking(2) }), { ...AS_S, prune: true });
  const held = holding(({ name }) => name === "DeleteObject");
  const clearing = drain(store, ["uploads"], { backend: store.backend(held) });
  await held.reached;
  store.put("inputs/s/1.in", taking(minutes));
  await work();
  held.release();
  await clearing;
  expect([store.json("results/s/1.json").time, store.text("answers/s/1.out")]).toEqual([minutes, `${minutes}\n`]);
});

test("cases that are links to one another earn no warning of equal content", async () => {
  const { client, rest } = simulated();
  const folder = scratch({ "a.in": taking(1), "c.in": taking(2), "d.in": taking(2) });
  symlinkSync("a.in", join(folder, "b.in"));
  await client.upload(folder, AS_S);
  await rest();
  expect((await client.results("s")).warnings).toEqual(['2 cases have the same content: "c", "d"']);
});

test("work started in a new stack's first minutes is done, though the bucket sends no events yet", async () => {
  const { store, work, rest } = simulated();
  store.sendsEvents = false;
  const client = clientOver(store.backend({ eventsFrom: Date.now() + 300_000 }));
  await client.upload(scratch(numberedSuite(3)), AS_S);
  await client.regrade("s");
  await work();
  expect(await client.status("s")).toMatchObject({ finished: true, statuses: { optimal: 3 }, runs: [{ done: 3 }] });
  await rest();
  expect([store.json("summaries/s.json").finished, store.keys("suites/")]).toEqual([true, []]);
});

test("ten hard cases in one batch each get their whole limit, on their first delivery and in a chain of two", async () => {
  const { store, events } = simulated();
  const timeLimit = 0.2;
  for (let n = 0; n < 10; n++) store.put(`inputs/s/${n}.in`, UNPROVABLE, { "time-limit": `${timeLimit}` });
  const batch = takeBatch(store, "uploads");
  const end = performance.now() + 1000 * (RESERVE_SECONDS + 0.5 + 3 * timeLimit);
  const response = await invoke(store.backend(), "uploads", batch.map(deliver), {
    millisecondsLeft: () => end - performance.now(),
  });
  expect([batch.length, response.batchItemFailures]).toEqual([10, []]);
  const handedOn = store.messages.filter(({ lane }) => lane !== "summaries");
  expect(new Set(handedOn.map(({ lane, deliveries }) => `${lane} ${deliveries}`))).toEqual(new Set(["overflow 0"]));
  await drain(store, ["overflow"], { events });
  expect(events).toHaveLength(handedOn.length);
  expect(store.keys("results/").map(store.json)).toMatchObject(
    Array(10).fill({ status: "bounded", timeLimit, warnings: [] }),
  );
});

describe("a notice", () => {
  test("for another client's files comes once, after a quiet time, with the summary", async () => {
    const { store, work, rest } = simulated({ "1.in": taking(1), "1.ans": "2\n" });
    await work();
    expect([store.notices, store.json("summaries/s.json").finished]).toEqual([[], false]);
    tick(1000);
    store.put("inputs/s/2.in", taking(2));
    store.put("inputs/s/more.zip", "");
    await rest();
    expect(store.notices).toMatchObject([{ text: "s: upload finished: 2 cases: 2 optimal; 1 wrong key" }]);
    expect(store.json("summaries/s.json")).toMatchObject({
      format: 1,
      total: 2,
      finished: true,
      wrongKeys: 1,
      warnings: [expect.stringMatching(/not unpacked.*"more.zip"/)],
    });
    store.delete("inputs/s/2.in");
    await rest();
    expect([store.notices.length, store.json("summaries/s.json").total]).toEqual([1, 1]);
  });

  test("comes for each upload, regrade, apply and undo, under ids of their own", async () => {
    const { client, store, rest } = simulated();
    await client.upload(scratch(numberedSuite(2)), AS_S);
    await rest();
    await client.regrade("s");
    await rest();
    for (const verb of ["apply", "undo", "apply"]) await client[verb]("s", "run-1");
    await rest();
    expect(store.notices.map(({ kind }) => kind)).toEqual(["upload", "regrade", "apply", "undo", "apply"]);
    expect(new Set(store.notices.map(({ id, outcome }) => outcome === "finished" && id)).size).toBe(5);
  });

  test("says that an upload failed if its command died", async () => {
    const { store, clientWith, rest } = simulated();
    const held = holding(({ input }) => input.Key === "inputs/s/2.in");
    void clientWith(held.gate).upload(scratch(numberedSuite(2)), AS_S);
    await held.reached;
    await rest();
    expect(store.notices).toMatchObject([
      { kind: "upload", outcome: "failed", error: expect.stringContaining("cut off") },
    ]);
  });
});

test("an upload is told if its suite was deleted under it", async () => {
  const { client, clientWith } = simulated();
  const held = holding(({ input }) => input.Key === "inputs/s/2.in");
  const uploading = clientWith(held.gate).upload(scratch(numberedSuite(2)), AS_S);
  await held.reached;
  await client.delete("s");
  held.release();
  await expect(uploading).rejects.toMatchObject({ name: "ConflictError", message: expect.stringContaining("deleted") });
});
