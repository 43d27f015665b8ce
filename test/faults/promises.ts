/** What always holds, as checks against what the user last put. */
import { expect } from "vitest";
import { readInstance } from "../../lib/problem/read.ts";
import { replay } from "../../lib/problem/replay.ts";
import { readRoute } from "../../lib/problem/route-file.ts";
import { md5 } from "../../lib/store/keys.ts";
import { IMPOSSIBLE, taking } from "../support/instances.ts";

/** Each move empties the tank, and the modes take turns, so that its route is an object of its own. */
const ZIGZAG = `400 2 1 3 9\n${Array.from({ length: 400 }, (_, island) => 2 - (island % 2)).join(" ")}\n`;

export const CONTENTS = [
  ...[11, 22, 33].map((time) => ({ text: taking(time), status: "optimal", time, answer: `${time}\n` })),
  { text: ZIGZAG, status: "optimal", time: 797, answer: "797\n" },
  { text: IMPOSSIBLE, status: "impossible", time: null, answer: "-1\n" },
  { text: "not an instance", status: "invalid", time: null, answer: null },
];

/** At any moment, a case shows the result for its latest content, or none. */
export async function checkShown(client, truth) {
  const { cases } = await client.results("s");
  expect(cases.map(({ name }) => name).sort()).toEqual([...truth.keys()].sort());
  for (const { name, status, time } of cases.filter(({ status }) => status !== "pending" && status !== "failed")) {
    expect(truth.get(name), `${name} shows older content`).toMatchObject({ status, time });
  }
  return cases;
}

/** Notes each write by which a worker replaces a result with another for the same content. */
export function watchReplacements(cloud) {
  const needless = [];
  const stored = async (key) => JSON.parse(await cloud.text(key));
  return {
    needless,
    async around({ name, input: { Key } }, lane, go) {
      if (!lane || name !== "PutObject" || !Key.includes("results/")) return go();
      const before = await stored(Key);
      await go();
      const after = await stored(Key);
      if (before && before.inputETag === after.inputETag && JSON.stringify(before) !== JSON.stringify(after))
        needless.push(Key);
    },
  };
}

async function checkBucket(cloud, truth) {
  const names = [...truth.keys()];
  expect(cloud.keys("results/")).toEqual(names.map((name) => `results/s/${name}.json`).sort());
  expect(cloud.keys("answers/")).toEqual(
    names.flatMap((name) => (truth.get(name).answer ? `answers/s/${name}.out` : [])).sort(),
  );
  for (const result of await checkShown(cloud.client, truth)) {
    const { text, status, time, answer } = truth.get(result.name);
    expect(JSON.parse(await cloud.text(`results/s/${result.name}.json`))).toMatchObject({
      status,
      time,
      inputETag: md5(text),
    });
    expect(await cloud.text(`answers/s/${result.name}.out`)).toBe(answer);
    if (time === null) continue;
    const { instance } = await readInstance([Buffer.from(text)]);
    expect(replay(instance, await readRoute(await cloud.client.route(result)))).toBe(time);
  }
}

/** Once the queues are empty, all is done, or else is shown as failed and comes back with `retry`. */
export async function checkAtRest(cloud, truth, hasRun) {
  const { client, queues } = cloud;
  const run = hasRun ? await client.run("s", "run-1") : undefined;
  // A command that was cut off is given again, as its message asks.
  if (run?.state === "applying") await client.apply("s", "run-1");
  if (run?.state === "undoing") await client.undo("s", "run-1");
  if ((await queues.depth("deadLetters")) > 0) {
    expect(await client.status("s")).toMatchObject({ finished: true, statuses: { pending: 0 } });
    await client.retry();
    await cloud.drain();
    expect(await queues.depth("deadLetters")).toBe(0);
  }
  await checkBucket(cloud, truth);
  expect(await client.status("s")).toMatchObject({ finished: true, failures: [] });
  if (!run) return;
  const { total, done, removed, failed, listed } = await client.run("s", "run-1");
  expect({ counted: done + removed, failed, listed }).toEqual({ counted: total, failed: 0, listed: true });
  expect(cloud.keys("runs/s/run-1/results/")).toHaveLength(done);
}
