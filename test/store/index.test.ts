import { expect, test } from "vitest";
import { scanFolder } from "../../lib/store/chunks.ts";
import { RESULT } from "../../lib/store/codecs.ts";
import { deliver, drain, invoke, takeBatch } from "../support/functions.ts";
import { numberedSuite, taking } from "../support/instances.ts";
import { simulated } from "../support/simulated.ts";

/** A solved suite, written straight into the store, that has no index yet. */
function solved(count) {
  const cloud = simulated();
  const { store } = cloud;
  store.sendsEvents = false;
  for (let n = 1; n <= count; n++) {
    const inputETag = store.put(`inputs/s/${n}.in`, taking(n));
    const result = {
      name: `${n}`,
      status: "optimal",
      time: n,
      lowerBound: n,
      warnings: [],
      input: `${n}.in`,
      inputETag,
    };
    store.put(`results/s/${n}.json`, RESULT.encode(result));
    for (const key of [`answers/s/${n}.out`, `inputs/s/${n}.ans`]) store.put(key, `${n}\n`);
  }
  store.sendsEvents = true;
  const counting = async (use) => {
    const keys = [];
    const value = await use(cloud.clientWith((request, go) => keys.push(request.input.Key ?? "") && go(request)));
    return { value, keys };
  };
  return { ...cloud, counting };
}

test("any splits give every key of a folder once", async () => {
  const { store } = solved(3000);
  for (const splits of [[], ["answers/s/2.out"], ["answers/s/9", "answers/s/15", "answers/s/15", "a", "z"]]) {
    const seen = [];
    await scanFolder(store.backend().bucket, "answers/s/", { splits }, ({ objects }) => void seen.push(...objects));
    expect(seen.map(({ key }) => key).sort()).toEqual(store.keys("answers/"));
  }
});

test("a large suite is read for less than a request a hundred cases, in ranges side by side, and with little detail", async () => {
  const count = 24_000;
  const { store, client, work, counting } = solved(count);
  await client.retry("s");
  await work();
  expect(store.objects.has("index/s/splits.json.gz")).toBe(true);
  const status = await counting((reader) => reader.status("s"));
  expect(status.value).toMatchObject({ finished: true, statuses: { optimal: count } });
  const overview = await counting((reader) => reader.overview("s"));
  expect(overview.value.totals.verdicts.match).toBe(count);
  expect([...overview.value.cases].every(({ name, time }, at) => name === `${at + 1}` && time === at + 1)).toBe(true);
  for (const { keys } of [status, overview]) expect(keys.length).toBeLessThan(count / 100);

  // One change rewrites one page of results.
  store.put("inputs/s/5.in", taking(6));
  const written = [];
  store.onWrite = (key) => key.startsWith("index/s/results/") && written.push(key);
  await work();
  expect(written).toHaveLength(1);
  expect(store.json("summaries/s.json")).toMatchObject({ total: count, wrongKeys: 1 });
});

test("an index that lags or is damaged costs requests, and never shows a stale result or key", async () => {
  const { store, client, work } = simulated(numberedSuite(5));
  await work();
  store.put("inputs/s/1.in", taking(50));
  store.put("inputs/s/2.in", taking(60));
  store.put("inputs/s/3.ans", "4");
  store.delete("inputs/s/4.in");
  await drain(store, ["uploads"]);
  store.put("inputs/s/2.in", taking(70));
  const shown = async () => (await client.results("s")).cases.map(({ name, time, verdict }) => [name, time, verdict]);
  const expected = [
    ["1", 50, "mismatch"],
    ["2", null, "undecided"],
    ["3", 3, "mismatch"],
    ["5", 5, "match"],
  ];
  expect(await shown()).toEqual(expected);
  expect(store.keys("index/")).toHaveLength(2);
  for (const key of store.keys("index/")) store.put(key, "damaged");
  expect(await shown()).toEqual(expected);
});

test("a summary that runs out of time keeps its pages, and the next goes on from them", async () => {
  const { store, client } = solved(9000);
  await client.retry("s");
  let looks = 0;
  for (let batch = takeBatch(store, "summaries"); batch.length > 0; batch = takeBatch(store, "summaries"), looks++) {
    let pages = 0;
    const gate = (request, go) => {
      if (request.name === "PutObject" && request.input.Key.startsWith("index/")) pages++;
      return go(request);
    };
    const millisecondsLeft = () => (pages < 2 ? 900_000 : 0);
    await invoke(store.backend({ gate }), "summaries", batch.map(deliver), { millisecondsLeft });
  }
  expect(store.json("summaries/s.json")).toMatchObject({ statuses: { optimal: 9000 } });
  expect(looks).toBeGreaterThan(1);
});

test("one case is read by its short name, without the others", async () => {
  const { counting, client } = solved(50);
  const { value, keys } = await counting((reader) => reader.result("s", "7"));
  expect(value).toMatchObject({ name: "7", time: 7, verdict: "match" });
  expect(keys.filter((key) => key.startsWith("results/"))).toEqual(["results/s/7.json"]);
  await expect(client.result("s", "x")).rejects.toMatchObject({ name: "NotFoundError" });
});
