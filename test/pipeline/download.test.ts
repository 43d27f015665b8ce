import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { taking } from "../support/instances.ts";
import { HARD_GRAPH } from "../support/samples.ts";
import { simulated } from "../support/simulated.ts";

function downloading(files, present = {}) {
  const cloud = simulated(files);
  const out = scratch(present);
  const read = (path) => (existsSync(join(out, path)) ? readFileSync(join(out, path), "utf8") : null);
  const download = async (options?) => {
    await cloud.work();
    return cloud.client.download(await cloud.client.results("s"), out, options);
  };
  const spoil = (...names) => {
    for (const name of names) cloud.store.put(`inputs/s/${name}.in`, "broken");
  };
  return { ...cloud, out, read, download, spoil };
}

test("a download removes only the answers and routes that it created, and that nobody has edited", async () => {
  const files = Object.fromEntries(["own", "made", "edited", "stays"].map((name) => [`${name}.in`, taking(1)]));
  const { out, read, download, spoil } = downloading(files, { "own.ans": "1\r\n" });
  expect(await download()).toEqual([]);
  expect(["made.ans", "routes/made.route"].map(read)).toEqual(["1\n", "standard 2\n"]);
  writeFileSync(join(out, "edited.ans"), "7\n");
  await download();
  spoil("own", "made");
  expect(await download()).toEqual([expect.stringMatching(/no longer proven.*"own.ans"$/)]);
  expect(["own.ans", "made.ans", "routes/made.route", "stays.ans", "replaced/edited.ans.old"].map(read)).toEqual([
    "1\r\n",
    null,
    null,
    "1\n",
    "7\n",
  ]);
});

test("a different key is named and kept, each time, and is not removed later", async () => {
  const { out, read, download, spoil } = downloading({ "1.in": taking(25) }, { "1.ans": "27\n" });
  expect(await download()).toEqual([
    'replaced the key "1.ans", which was 27, and is now 25; the old file is "replaced/1.ans.old"',
  ]);
  writeFileSync(join(out, "1.ans"), "see me");
  await download();
  spoil("1");
  await download();
  expect(["1.ans", "replaced/1.ans.old", "replaced/1.ans.old2"].map(read)).toEqual(["25\n", "27\n", "see me"]);
});

test("a user's own route and results.json are kept, and so is what a linked key leads to", async () => {
  const present = { "results.json": "[1]", "routes/1.route": "mine", "shared.txt": "9" };
  const { out, read, download } = downloading({ "1.in": taking(1) }, present);
  symlinkSync("shared.txt", join(out, "1.ans"));
  expect(await download()).toHaveLength(3);
  expect(["replaced/results.json.old", "replaced/routes/1.route.old", "shared.txt", "1.ans"].map(read)).toEqual([
    "[1]",
    "mine",
    "9",
    "1\n",
  ]);
});

test("what the first release downloaded is not removed, since it did not note what it created", async () => {
  const index = { format: 1, suite: "s", cases: [{ name: "1", keyPath: "1.ans", status: "optimal", time: 1 }] };
  const { read, download } = downloading(
    { "1.in": "broken" },
    { "results.json": JSON.stringify(index), "1.ans": "1\n" },
  );
  expect([await download(), read("1.ans")]).toEqual([[expect.stringContaining('"1.ans"')], "1\n"]);
});

test("unproven times go into a folder of their own, only on request, and leave it once proven", async () => {
  const { client, store, out, read, download } = downloading({ "unproven/easy.in": taking(1) });
  store.put("inputs/s/hard.in", HARD_GRAPH, { "time-limit": "0" });
  await download();
  expect(readdirSync(out).sort()).toEqual(["results.json", "routes", "unproven"]);
  await download({ unproven: true });
  const { time } = await client.result("s", "hard");
  expect(["hard.ans", "unproven/hard.ans", "unproven-2/hard.ans"].map(read)).toEqual([null, null, `${time}\n`]);
  await client.upload(scratch({ "hard.in": HARD_GRAPH }), { suite: "s" });
  await download({ unproven: true });
  expect(["hard.ans", "unproven-2/hard.ans"].map(read)).toEqual(["25\n", null]);
});
