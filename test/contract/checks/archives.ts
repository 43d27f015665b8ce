/** The whole job with nothing but an S3 client. */
import assert from "node:assert/strict";
import { tarGzOf, zipOf } from "../../support/archives.ts";
import { taking } from "../../support/instances.ts";

const FILES = { "1.in": taking(1), "1.ans": "1\n", "2.in": taking(2), "2.ans": "3\n" };

export const ARCHIVES = {
  async "an archive becomes a suite, with a summary and one notice, and a later one adds to it"(stack) {
    const suite = stack.suite("archive");
    await stack.put(`inputs/${suite}.zip`, zipOf(FILES));
    assert.deepEqual(await stack.notices(suite, 1), ["upload finished"]);
    const { total, statuses, wrongKeys } = await stack.summary(suite, ({ finished }) => finished);
    assert.deepEqual([total, statuses.optimal, wrongKeys], [2, 2, 1]);
    assert.equal(await stack.text(`answers/${suite}/2.out`), "2\n");

    await stack.put(`inputs/${suite}.tgz`, tarGzOf({ "3.in": taking(3) }));
    assert.deepEqual(await stack.notices(suite, 2), ["upload finished", "upload finished"]);
    assert.equal(await stack.text(`answers/${suite}/3.out`), "3\n");
  },

  async "a RAR named .zip is refused, and its summary and notice say so"(stack) {
    const suite = stack.suite("refused");
    await stack.put(`inputs/${suite}.zip`, Buffer.from(`Rar!\x1a\x07\x01\x00${"x".repeat(100)}`, "latin1"));
    assert.match((await stack.summary(suite, ({ error }) => error)).error, /RAR/);
    assert.deepEqual(await stack.notices(suite, 1), ["upload failed"]);
  },
};
