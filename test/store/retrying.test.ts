import { describe, expect, test } from "vitest";
import { scratch } from "../support/cli.ts";
import { startCloud } from "../support/cloud.ts";
import { numberedSuite } from "../support/instances.ts";

const slowDown = (_request, response) => response.writeHead(503).end("<Error><Code>SlowDown</Code></Error>");
const drop = (request) => request.socket.destroy();

describe("an outage", () => {
  /** Begins at the tenth write of an instance, and meets the workers too. */
  async function during(fault, milliseconds, retry) {
    let [writes, until] = [0, 0];
    const cloud = await startCloud({
      intercept(request, response) {
        if (request.method === "PUT" && request.url.includes(".in") && ++writes === 10)
          until = Date.now() + milliseconds;
        return Date.now() < until && Boolean(fault(request, response));
      },
    });
    const told = [];
    const client = cloud.clientOver(cloud.connect({ retry: { ...retry, onWaiting: (message) => told.push(message) } }));
    const run = async () => {
      await client.work();
      await client.upload(scratch(numberedSuite(60)), { suite: "s" });
      await client.wait("s");
      return (await client.results("s")).totals.verdicts.match;
    };
    return { run, told };
  }

  test.each([
    ["503s", slowDown],
    ["dropped connections", drop],
  ])("of %s is waited out, with one word of that", async (_, fault) => {
    const { run, told } = await during(fault, 3000, { seconds: 60 });
    expect(await run()).toBe(60);
    expect(told).toEqual([expect.stringMatching(/requests are failing \(.+\); waiting/)]);
  });

  test("that lasts ends with an error that names the request and the cause", async () => {
    const { run } = await during(slowDown, Infinity, { seconds: 0.5 });
    await expect(run()).rejects.toMatchObject({
      name: "OutageError",
      message: expect.stringMatching(/^cannot write inputs\/s\/\d+\.in: .*unavailable.*HTTP 503/),
    });
  });
});

test("a refused HEAD says that access was denied, and to what, at once", async () => {
  let asked = 0;
  const { bucket } = await startCloud({ intercept: (_, response) => ++asked && response.writeHead(403).end() });
  await expect(bucket.etagOf("inputs/s/1.in")).rejects.toMatchObject({
    name: "AccessDeniedError",
    message: expect.stringContaining("cannot read inputs/s/1.in: access denied"),
  });
  expect(asked).toBe(1);
});
