import { describe, expect, test } from "vitest";
import { drain } from "../support/functions.ts";
import { taking } from "../support/instances.ts";
import { HARD_GRAPH, LONG_ROUTE } from "../support/samples.ts";
import { holding, simulated } from "../support/simulated.ts";

const NOW = { wait: false };
const conflict = (message) => ({ name: "ConflictError", message: expect.stringMatching(message) });

/** A solved suite with finished runs, each given as its time limit. */
async function regraded(limits = {}) {
  const cloud = simulated({ "hard.in": HARD_GRAPH, "long.in": LONG_ROUTE, "easy.in": taking(1) });
  for (const [name, timeLimit] of Object.entries(limits)) await cloud.client.regrade("s", { name, timeLimit });
  await cloud.rest();
  const runsShown = async () => (await cloud.client.results("s")).cases.map(({ run }) => run);
  const unusedRoutes = () => {
    const used = cloud.store.keys().map((key) => /^(results|runs)\//.test(key) && cloud.store.json(key).route);
    return cloud.store.keys("routes/").filter((key) => !used.includes(key));
  };
  return { ...cloud, runsShown, unusedRoutes };
}

describe("a weaker run", () => {
  test("leaves a proof in place, and the diff and the apply say so", async () => {
    const { client, store } = await regraded({ quick: 0 });
    const { cases, kept } = await client.diff("s", "quick");
    expect([cases, kept > 0]).toEqual([[], true]);
    expect(await client.apply("s", "quick")).toMatchObject({ replaced: 3 - kept, kept });
    expect(await client.result("s", "hard")).toMatchObject({ status: "optimal", time: 25 });
    expect(store.text("answers/s/hard.out")).toBe("25\n");
    expect(await client.diff("s", "quick")).toMatchObject({ cases: [], kept });
  });

  test("replaces all with force, until it is undone", async () => {
    const { client, store } = await regraded({ quick: 0 });
    const before = await client.results("s");
    const forced = await client.diff("s", "quick", undefined, { force: true });
    expect(forced.cases).toContainEqual(
      expect.objectContaining({ name: "hard", after: expect.objectContaining({ status: "bounded" }) }),
    );
    expect(await client.apply("s", "quick", { force: true })).toMatchObject({ replaced: 3, kept: 0 });
    expect([store.text("answers/s/hard.out"), await client.diff("s", "quick")]).toEqual([null, forced]);
    await client.undo("s", "quick");
    expect([store.text("answers/s/hard.out"), await client.results("s")]).toEqual(["25\n", before]);
  });
});

test("a run corrects a stored proof that it contradicts", async () => {
  const { client, store } = await regraded({ full: 5 });
  store.put("results/s/hard.json", JSON.stringify({ ...store.json("results/s/hard.json"), time: 27, lowerBound: 27 }));
  expect(await client.apply("s", "full")).toMatchObject({ replaced: 3, kept: 0 });
  expect(await client.result("s", "hard")).toMatchObject({ time: 25, run: "full" });
});

describe("of two operations at once", () => {
  test("one apply is refused, and the other gets every case and can be undone", async () => {
    const { client, work, runsShown } = await regraded({ a: 5, b: 5 });
    const outcomes = await Promise.allSettled(["a", "b"].map((run) => client.apply("s", run, NOW)));
    expect(outcomes).toMatchObject([
      { value: { run: { state: "applying" } } },
      { reason: conflict(/"a".* being applied/) },
    ]);
    await work();
    expect(await runsShown()).toEqual(["a", "a", "a"]);
    expect(await client.undo("s", "a")).toMatchObject({ replaced: 3 });
  });

  test("an undo during an apply is refused, and the same apply joins it", async () => {
    const { client, runsShown } = await regraded({ a: 5 });
    await client.apply("s", "a", NOW);
    await expect(client.undo("s", "a")).rejects.toMatchObject(conflict(/being applied/));
    expect(await client.status("s")).toMatchObject({ finished: false });
    expect(await client.apply("s", "a")).toMatchObject({ replaced: 3, run: { state: "applied" } });
    expect(await runsShown()).toEqual(["a", "a", "a"]);
  });
});

test("a page that is overtaken by its twin and by an undo writes nothing", async () => {
  const { client, store, work, runsShown } = await regraded({ a: 5 });
  await client.apply("s", "a", NOW);
  const held = holding(({ name, input }) => name === "PutObject" && input.Key === "results/s/hard.json");
  const late = drain(store, ["operations"], { backend: store.backend(held) });
  await held.reached;
  await client.retry("s");
  await work();
  await client.undo("s", "a");
  held.release();
  await late;
  expect(await runsShown()).toEqual([undefined, undefined, undefined]);
});

test("runs on one case are undone last first, and runs on different cases in any order", async () => {
  const { client, rest, runsShown } = await regraded({ all: 5 });
  for (const name of ["easy", "hard"]) await client.regrade("s", { name, cases: [name] });
  await rest();
  for (const name of ["all", "easy", "hard"]) await client.apply("s", name);
  await expect(client.undo("s", "all")).rejects.toMatchObject(conflict(/"easy" was applied over "all"/));
  await client.undo("s", "easy");
  expect(await runsShown()).toEqual(["all", "hard", "all"]);
  expect((await client.results("s", { run: "original" })).cases.filter(({ run }) => run)).toEqual([]);
});

test("an apply that the stack gives up fails its command and its notice, and can be given again", async () => {
  const { client, store, kill, work, runsShown } = await regraded({ a: 5 });
  await client.apply("s", "a", NOW);
  kill("operations");
  await expect(client.apply("s", "a")).rejects.toMatchObject({ name: "WorkFailedError" });
  await work();
  expect(store.notices.at(-1)).toMatchObject({ kind: "apply", run: "a", outcome: "failed" });
  await client.apply("s", "a");
  expect(await runsShown()).toEqual(["a", "a", "a"]);
});

describe("with messages still queued", () => {
  async function running() {
    const cloud = await regraded();
    await cloud.client.regrade("s", { name: "r" });
    await cloud.work("plans");
    cloud.events.length = 0;
    return { ...cloud, solves: () => cloud.events.filter(([event]) => event === "solved").length };
  }

  test("a cancelled run solves no more, and cannot be applied", async () => {
    const { client, store, rest, solves } = await running();
    expect(await client.cancel("s", "r")).toMatchObject({ state: "cancelled", done: 0, total: 3 });
    await rest();
    expect([solves(), (await client.status("s")).finished]).toEqual([0, true]);
    expect(store.notices.at(-1)).toMatchObject({ kind: "regrade", outcome: "cancelled" });
    await expect(client.apply("s", "r")).rejects.toMatchObject(conflict(/cancelled/));
  });

  test("a deleted run leaves nothing, and a new one of its name gets none of its work", async () => {
    const { client, store, work, rest, solves, unusedRoutes } = await running();
    await client.deleteRun("s", "r", NOW);
    await work("operations");
    await client.regrade("s", { name: "r", cases: ["easy"] });
    await rest();
    expect([solves(), store.keys("runs/s/r/results/"), unusedRoutes()]).toEqual([
      1,
      ["runs/s/r/results/easy.in.json"],
      [],
    ]);
  });

  test("a run whose folder is deleted by hand upsets no command", async () => {
    const { client, store, rest } = await running();
    for (const key of store.keys("runs/")) store.delete(key);
    store.put("runs/s/r/results/easy.in.json", store.text("results/s/easy.json"));
    await rest();
    expect([await client.retry(), await client.status("s")]).toMatchObject([0, { finished: true, runs: [] }]);
    expect(await client.report("s")).toContain("<html");
  });

  test("a deleted suite leaves no key, and spares a suite whose name starts alike", async () => {
    const { client, store, work, rest } = await running();
    store.put("inputs/s2/1.in", taking(1));
    store.put("inputs/s/late.in", LONG_ROUTE);
    store.put("submissions/s/x.json", "{}");
    await client.delete("s", NOW);
    await expect(client.regrade("s")).rejects.toMatchObject(conflict(/being deleted/));
    await work("operations");
    await rest();
    expect(store.keys().filter((key) => !/\/s2[/.]/.test(key))).toEqual([]);
    expect(await client.suites()).toEqual(["s2"]);
  });
});

test("cancelling a finished run changes nothing", async () => {
  const { client, store } = await regraded({ a: 5 });
  const manifest = store.text("runs/s/a/run.json");
  expect(await client.cancel("s", "a")).toMatchObject({ state: "staged" });
  expect([store.text("runs/s/a/run.json"), store.messages]).toEqual([manifest, []]);
});

test("an applied run is deleted only once it is undone, with just the routes that nothing points to", async () => {
  const { client, store, rest, unusedRoutes } = await regraded({ a: 5, b: 5 });
  await client.apply("s", "a");
  await expect(client.deleteRun("s", "a")).rejects.toMatchObject(conflict(/undo it first/));
  await client.undo("s", "a");
  store.put("routes/s/orphan.route.gz", "");
  await client.deleteRun("s", "a");
  await rest();
  expect([unusedRoutes(), store.keys("routes/").length]).toEqual([[], 2]);
  expect(store.keys().filter((key) => key.includes("/a/"))).toEqual([]);
  await expect(client.run("s", "a")).rejects.toMatchObject({ name: "NotFoundError" });
});
