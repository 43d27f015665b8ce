import { expect, test } from "vitest";
import { MANIFEST } from "../../lib/store/codecs.ts";
import { LANES } from "../../lib/store/settings.ts";
import { encodeTask } from "../../lib/store/tasks.ts";
import { invoke, recordWith } from "../support/cloud.ts";

const KEYS = 1_000_000;
/** Lambda ends a longer chain of invocations as a loop. */
const LONGEST_CHAIN = 16;
/** Several times what AWS takes. A page's batches go to SQS at once. */
const MILLISECONDS = { list: 500, object: 200, send: 300 };

/** A million keys are too many for the emulator, so the listing is computed and the clock is counted. */
function vastSuite(only) {
  const run = { name: "r", id: "1", createdAt: "", only, timeLimit: 10, seed: 1, state: "staged" };
  const objects = new Map([["runs/s/r/run.json", MANIFEST.encode(run)]]);
  const world = { clock: 0, queued: new Uint8Array(KEYS), plans: [{ kind: "plan", suite: "s", run: "r", page: 0 }] };
  const listed = (key) => ({ key, etag: "e", size: 1 });
  const bucket = {
    async page(prefix, { after }: { after?: string } = {}) {
      world.clock += MILLISECONDS.list;
      if (prefix !== "inputs/s/")
        return { objects: [...objects.keys()].filter((key) => key.startsWith(prefix)).map(listed), folders: [] };
      const from = after ? Number(after.match(/\d+/)[0]) + 1 : 0;
      const keys = Array.from({ length: Math.min(1000, KEYS - from) }, (_, at) => `${prefix}${from + at}.in`);
      return { objects: keys.map(listed), folders: [], token: from + 1000 < KEYS ? "more" : undefined };
    },
    async read(key) {
      // Results are read 32 at a time.
      world.clock += MILLISECONDS.object / (key.startsWith("results/") ? 32 : 1);
      return objects.has(key) ? { etag: "e", bytes: Buffer.from(objects.get(key)) } : null;
    },
    async put(key, text) {
      world.clock += MILLISECONDS.object;
      return objects.has(key) ? null : objects.set(key, text) && "e";
    },
  };
  const queues = {
    async send(tasks) {
      world.clock += MILLISECONDS.send;
      for (const task of tasks) {
        if (task.kind === "plan") world.plans.push(task);
        else for (const path of task.paths) world.queued[Number.parseInt(path, 10)]++;
      }
    },
  };
  return Object.assign(world, { backend: { bucket, queues } });
}

test.each(["all", "unproven"])("a million keys (%s) are each queued once, far from loop detection", async (only) => {
  const world = vastSuite(only);
  for (const task of world.plans) {
    const deadline = world.clock + 1000 * LANES.plans.timeoutSeconds;
    const millisecondsLeft = () => deadline - world.clock;
    const response = await invoke(world.backend, "plans", [recordWith(encodeTask(task))], { millisecondsLeft });
    expect(response.batchItemFailures).toEqual([]);
    expect(world.clock).toBeLessThan(deadline);
  }
  expect(world.queued.every((times) => times === 1)).toBe(true);
  expect(world.plans.length).toBeGreaterThan(1);
  expect(world.plans.length).toBeLessThan(LONGEST_CHAIN * 0.7);
});
