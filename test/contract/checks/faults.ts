/** Checks that hold up a lane, crash it or drop events, and so need control of moto. */
import assert from "node:assert/strict";
import pMap from "p-map";
import { taking } from "../../support/instances.ts";

const TWO = { "1.in": taking(1), "2.in": taking(2) };
const SOLVED = { 1: "optimal 1", 2: "optimal 2" };

export const FAULTS = {
  async "dead letters of an upload and of a regrade show as failures, until a retry"(stack, { lanes }) {
    const suite = stack.suite("dead");
    const failing = stack.with({ code: 1 });
    lanes.uploads.mode = "crashing";
    await stack.mail("upload", stack.folder(TWO), "--suite", suite);
    assert.match(await failing("status", suite, "--wait"), /2 failed/);
    assert.deepEqual(await stack.notices(suite, 1), ["upload failed"]);
    lanes.uploads.mode = "working";
    await stack.mail("retry", suite, "--wait");
    assert.deepEqual(await stack.outcomes("results", suite), SOLVED);

    lanes.regrades.mode = "crashing";
    assert.match(await failing("regrade", suite, "--wait"), /failed/);
    lanes.regrades.mode = "working";
    assert.match(await stack.mail("retry", suite, "--wait"), /staged; 2 of 2/);
  },

  async "a case that its batch has no time for goes to the overflow lane"(stack, { lanes }) {
    lanes.uploads.mode = "hurried";
    assert.deepEqual(await stack.outcomes("run", stack.folder(TWO), "--suite", stack.suite("overflow")), SOLVED);
    assert.equal(lanes.overflow.logged().filter(({ message }) => message === "solved").length, 2);
  },

  async "a regrade passes over a case that has gone, and a cancelled one drops its messages"(stack, moto) {
    const { mail, s3, Bucket } = stack;
    const suite = stack.suite("cancel");
    await mail("run", stack.folder(TWO), "--suite", suite);
    moto.lanes.regrades.mode = "held";
    for (const run of ["kept", "dropped"]) await mail("regrade", suite, "--name", run);
    await stack.until("both runs to be queued", async () => (await moto.depth("regrades")) === 4);
    assert.match(await mail("runs", "cancel", suite, "dropped"), /cancelled/);
    await s3.deleteObject({ Bucket, Key: `inputs/${suite}/2.in` });
    moto.lanes.regrades.mode = "working";
    await stack.until("the queue to empty", async () => (await moto.depth("regrades")) === 0);
    const notices = (await stack.notices(suite, 3)).sort();
    assert.deepEqual(notices, ["regrade cancelled", "regrade finished", "upload finished"]);
    const { runs } = await mail("runs", "list", suite, "--json");
    assert.deepEqual(
      runs.map(({ state, done, removed }) => `${state} ${done} ${removed}`),
      ["staged 1 1", "cancelled 0 0"],
    );
  },

  async "an upload finishes while a new stack drops its events"(stack, moto) {
    const suite = stack.suite("new");
    await moto.sendEvents(false);
    // The command takes the first 12 minutes for new. It asks for a last summary at their end.
    moto.front.stackAgeMs = 12 * 60_000 - 10_000;
    await stack.mail("upload", stack.folder(TWO), "--suite", suite);
    assert.deepEqual(await stack.notices(suite, 1), ["upload finished"]);
    assert.deepEqual(await stack.outcomes("results", suite), SOLVED);
  },

  async "a retry solves and sums up a suite that the stack never heard of, over two pages of listing"(stack, moto) {
    const suite = stack.suite("paged");
    await moto.sendEvents(false);
    const padding = Array.from({ length: 1000 }, (_, at) => `inputs/${suite}/1+ ${at}.md`);
    await pMap(padding, (Key) => moto.admin.s3.putObject({ Bucket: stack.Bucket, Key, Body: "" }), { concurrency: 4 });
    await stack.mail("upload", stack.folder(TWO), "--suite", suite);
    await moto.sendEvents(true);
    assert.equal((await stack.mail("status", suite, "--json")).statuses.pending, 2);
    await stack.mail("retry", suite);
    await stack.summary(suite, ({ statuses }) => statuses.optimal === 2);
    assert.match(await stack.mail("regrade", suite, "--wait"), /2 of 2 cases done/);
    assert.notEqual(await stack.text(`runs/${suite}/run-1/plan/000001.json`), null);
  },
};
