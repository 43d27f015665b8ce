/** What the pipeline counts on in S3, and what other clients do to the bucket. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { taking } from "../../support/instances.ts";

/** A new bucket drops its events for about five minutes, so this goes before all else. */
export const EVENTS = {
  async "the bucket's events reach the functions"(stack) {
    const suite = stack.suite("events");
    const isAnswered = async () => {
      await stack.put(`inputs/${suite}/1.in`, taking(1));
      await sleep(2000);
      return (await stack.text(`answers/${suite}/1.out`)) === "1\n";
    };
    await stack.until("an answer to an instance", isAnswered, { patienceMs: 15 * 60_000, pauseMs: 0 });
  },
};

export const BUCKET = {
  async "conditional writes and deletes go by the current version, and take a delete marker for no object"(stack) {
    const { s3, Bucket } = stack;
    const Key = `inputs/${stack.suite("conditions")}/notes.md`;
    const isRefused = (request, ...statuses) =>
      assert.rejects(request, ({ $metadata }) => statuses.includes($metadata?.httpStatusCode));
    const first = await stack.put(Key, "first", { IfNoneMatch: "*" });
    await isRefused(stack.put(Key, "other", { IfNoneMatch: "*" }), 412);
    const second = await stack.put(Key, "second", { IfMatch: first.ETag });
    await isRefused(stack.put(Key, "other", { IfMatch: first.ETag }), 412);
    await isRefused(s3.deleteObject({ Bucket, Key, IfMatch: first.ETag }), 412);
    assert.equal(await stack.text(Key), "second");
    assert.equal((await s3.deleteObject({ Bucket, Key, IfMatch: second.ETag })).DeleteMarker, true);
    await isRefused(stack.put(Key, "other", { IfMatch: second.ETag }), 404, 412);
    await stack.put(Key, "third", { IfNoneMatch: "*" });
    await isRefused(s3.deleteObject({ Bucket, Key, IfMatch: second.ETag }), 412);
    assert.equal(await stack.text(Key), "third");
  },

  async "another client: a multipart upload, a control character, a folder marker, a restored version"(stack) {
    const { s3, Bucket } = stack;
    const suite = stack.suite("other");
    const [Key, restored] = [`inputs/${suite}/parts.in`, `inputs/${suite}/v.in`];
    const { UploadId } = await s3.createMultipartUpload({ Bucket, Key });
    const { ETag } = await s3.uploadPart({ Bucket, Key, UploadId, PartNumber: 1, Body: taking(1) });
    await s3.completeMultipartUpload({ Bucket, Key, UploadId, MultipartUpload: { Parts: [{ ETag, PartNumber: 1 }] } });
    await stack.put(`inputs/${suite}/folder/`, "");
    await stack.put(`inputs/${suite}/a\u0001b.in`, taking(2));
    const { VersionId } = await stack.put(restored, taking(3));
    await stack.put(restored, taking(4));
    await stack.until("the answer", async () => (await stack.text(`answers/${suite}/v.out`)) === "4\n");
    const CopySource = `${Bucket}/${restored}?versionId=${VersionId}`;
    await s3.copyObject({ Bucket, Key: restored, CopySource, MetadataDirective: "REPLACE" });
    await stack.mail("status", suite, "--wait");
    assert.deepEqual(await stack.outcomes("results", suite), {
      "a\u0001b": "optimal 2",
      parts: "optimal 1",
      v: "optimal 3",
    });
    // Its notice comes after a quiet time, by a delayed message.
    assert.equal((await stack.notices(suite, 1))[0], "upload finished");
  },
};
