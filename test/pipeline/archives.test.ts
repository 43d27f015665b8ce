import { describe, expect, test } from "vitest";
import { LAYOUTS, tarGzOf, under, zipOf } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";
import { deliver, drain, invoke, takeBatch } from "../support/functions.ts";
import { numberedSuite, taking } from "../support/instances.ts";
import { holding, simulated, tick } from "../support/simulated.ts";

const LARGE = taking(5) + "\n".repeat(600_000);
const storedIn = (store, suite) =>
  store.keys(`inputs/${suite}/`).map((key) => [key.slice(`inputs/${suite}/`.length), store.text(key)]);

test.each([
  ["zip", zipOf],
  ["tar.gz", tarGzOf],
  ["tgz", tarGzOf],
])("a %s becomes the suite that upload would make of it, with one notice", async (extension, pack) => {
  const { client, store, work } = simulated();
  const cases = [taking(3), LARGE].map((input) => ({ input, key: "3\n" }));
  const archive = pack(under("contest", { ...LAYOUTS.kattis(cases), "old.zip": zipOf({ "1.in": taking(1) }) }));
  store.put(`inputs/s.${extension}`, archive);
  expect([await client.suites(), (await client.status("s")).finished]).toEqual([["s"], false]);
  await work();
  expect(store.json("summaries/s.json")).toMatchObject({
    finished: true,
    statuses: { optimal: 2 },
    wrongKeys: 1,
    warnings: expect.arrayContaining([expect.stringContaining("old.zip")]),
  });
  expect(store.notices).toMatchObject([{ kind: "upload", outcome: "finished" }]);
  await client.upload(`${scratch({ [`t.${extension}`]: archive })}/t.${extension}`);
  expect(storedIn(store, "s")).toEqual(storedIn(store, "t"));
});

test.each([
  ["a RAR", Buffer.from("Rar!\x1a\x07\x01\x00 and so on", "latin1"), /RAR/],
  ["an empty file", "", /s\.zip/],
  ["a zip that is cut short", zipOf(numberedSuite(9)).subarray(0, 500), /damaged|cut short/],
  ["a zip with no case", zipOf({ "notes.md": "" }), /no cases/],
])("%s is refused in the summary, the status and a notice, until a good one comes", async (_, bytes, cause) => {
  const { client, store, rest } = simulated();
  store.put("inputs/s.zip", bytes);
  await rest();
  const refused = { error: expect.stringMatching(cause) };
  expect([store.json("summaries/s.json"), await client.status("s")]).toMatchObject(
    Array(2).fill({ ...refused, total: 0, finished: true }),
  );
  expect(store.notices).toMatchObject([{ ...refused, outcome: "failed" }]);
  store.put("inputs/s.zip", zipOf(numberedSuite(1)));
  await rest();
  expect([store.json("summaries/s.json").error, store.notices[1].outcome]).toEqual([undefined, "finished"]);
});

describe("unpacking", () => {
  async function queued(files) {
    const cloud = simulated();
    cloud.store.put("inputs/s.zip", zipOf(files));
    await cloud.work("uploads");
    const written = [];
    cloud.store.onWrite = (key, object) => tick() && object && key.startsWith("inputs/s/") && written.push(key);
    return { ...cloud, written };
  }

  test("that runs out of time goes on where it stopped, and sends no file twice", async () => {
    const { store, written, rest } = await queued(numberedSuite(200));
    let invocations = 0;
    for (let batch = takeBatch(store, "archives"); batch.length > 0; batch = takeBatch(store, "archives")) {
      const until = written.length + 100;
      await invoke(store.backend(), "archives", batch.map(deliver), {
        millisecondsLeft: () => (written.length < until ? 900_000 : 0),
      });
      invocations++;
    }
    await rest();
    expect([invocations > 2, written.length, store.notices.length]).toEqual([true, 400, 1]);
  });

  test("that gets nowhere in its time is refused, and does not go round for ever", async () => {
    const { store, rest } = await queued(numberedSuite(2));
    await drain(store, ["archives"], { millisecondsLeft: () => 0 });
    await rest();
    expect(store.json("summaries/s.json").error).toMatch(/too long/);
  });

  test("that is killed is finished by the next delivery", async () => {
    const { store, written, rest } = await queued(numberedSuite(50));
    const [message] = takeBatch(store, "archives");
    const held = holding(({ input }) => input.Key === "inputs/s/9.in");
    void invoke(
      store.backend({
        gate: async (request, go) => (message.deliveries > 1 ? new Promise(() => {}) : held.gate(request, go)),
      }),
      "archives",
      [deliver(message)],
    );
    await held.reached;
    store.messages.push(message);
    await rest();
    expect([new Set(written).size, store.json("summaries/s.json").statuses.optimal]).toEqual([100, 50]);
  });

  test.each(["replaced", "deleted"])("of an archive that is %s meanwhile leaves none of its files", async (how) => {
    const { client, store, work, rest } = await queued({ "1.in": taking(1) });
    const held = holding(({ input }) => input.Key === "inputs/s/1.in");
    const first = drain(store, ["archives"], { backend: store.backend(held) });
    await held.reached;
    if (how === "replaced") store.put("inputs/s.zip", zipOf({ "1.in": taking(2) }));
    else await client.delete("s");
    await work();
    held.release();
    await first;
    await rest();
    expect(store.keys("answers/").map(store.text)).toEqual(how === "replaced" ? ["2\n"] : []);
    expect(await client.suites()).toEqual(how === "replaced" ? ["s"] : []);
  });
});
