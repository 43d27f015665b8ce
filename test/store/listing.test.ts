import { ListObjectsV2Command, S3Client } from "@aws-sdk/client-s3";
import { expect, onTestFinished, test } from "vitest";
import { BUCKET, clientConfig } from "../../lib/local/address.ts";
import { readListingsQuickly } from "../../lib/store/quick-listing.ts";
import { spoil, startCloud } from "../support/cloud.ts";

const KEYS = ["a b", "a+b", "a&<b>", "é😀", "<Contents>", "d/x", "q'\"", "t\tn"];

test.each([{ EncodingType: "url" }, { EncodingType: "url", Prefix: "x/", Delimiter: "/", MaxKeys: 6 }, {}])(
  "a listing with %j is what the SDK's own reader makes of it",
  async (options) => {
    const { bucket, port } = await startCloud();
    for (const key of KEYS) await bucket.put(`x/${key}`, key);
    const list = async (prepare) => {
      const s3 = new S3Client({ ...clientConfig(port), forcePathStyle: true });
      onTestFinished(() => s3.destroy());
      prepare?.(s3);
      const { $metadata, Contents, ...rest } = await s3.send(new ListObjectsV2Command({ Bucket: BUCKET, ...options }));
      return {
        ...rest,
        objects: Contents.map(({ Key, ETag, Size, LastModified }) => [
          Key,
          ETag.replaceAll('"', ""),
          Size,
          LastModified,
        ]),
      };
    };
    const quick = await list(readListingsQuickly);
    expect(quick).toEqual(await list(undefined));
    expect(quick.objects.length).toBeGreaterThan(3);
  },
);

test.each(["cut", "stall"])("a listing that is %s half way is asked for again", async (how) => {
  let spoilt = 0;
  const cloud = await startCloud({
    intercept: ({ url }, response) => void (url.includes("list-type") && spoilt++ === 0 && spoil(response, how)),
  });
  for (const key of KEYS) await cloud.bucket.put(`x/${key}`, key);
  const { objects } = await cloud.connect({ timeoutMs: 500 }).bucket.page("x/");
  expect([objects.map(({ key }) => key.slice(2)).sort(), spoilt > 1]).toEqual([KEYS.toSorted(), true]);
});
