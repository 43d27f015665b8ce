import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { SummaryPacer } from "../../lib/local/summary-pacer.ts";

/** Work that lasts until `end` is called. */
function held() {
  let end = () => {};
  const work = new Promise((resolve) => {
    end = resolve;
  });
  return { work, end };
}

test("a suite's summary waits for its own last one, even a failed one, and not for another suite's", async () => {
  const pacer = new SummaryPacer(new AbortController().signal);
  const order = [];
  const large = held();
  const first = pacer.summary("large", () => large.work.then(() => Promise.reject(new Error("crashed"))));
  const second = pacer.summary("large", async () => order.push("large"));
  await pacer.summary("small", async () => order.push("small"));
  expect(order).toEqual(["small"]);
  large.end();
  await expect(first).rejects.toThrow("crashed");
  await second;
  expect(order).toEqual(["small", "large"]);
});

test("while other lanes work, only the suite that took long rests", async () => {
  const pacer = new SummaryPacer(new AbortController().signal);
  const order = [];
  const regrade = held();
  pacer.other(regrade.work);
  await pacer.summary("large", () => sleep(250));
  const rested = pacer.summary("large", async () => order.push("large"));
  await pacer.summary("small", async () => order.push("small"));
  expect(order).toEqual(["small"]);
  regrade.end();
  await rested;
  expect(order).toEqual(["small", "large"]);
});
