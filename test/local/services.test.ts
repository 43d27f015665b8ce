import { once } from "node:events";
import { createServer } from "node:http";
import { S3 } from "@aws-sdk/client-s3";
import { SNS } from "@aws-sdk/client-sns";
import { SQS } from "@aws-sdk/client-sqs";
import { expect, onTestFinished, test } from "vitest";
import { BUCKET as Bucket, clientConfig, HOST, NOTICE_TOPIC, queueArn, WIRING } from "../../lib/local/address.ts";
import { Emulator } from "../../lib/local/emulator.ts";

async function start(options) {
  const emulator = await Emulator.start(options);
  const server = createServer((request, response) => emulator.handle(request, response));
  await once(server.listen(0, HOST), "listening");
  onTestFinished(async () => {
    await emulator.close();
    server.close().closeAllConnections();
  });
  const config = clientConfig(server.address().port);
  const sqs = new SQS({ ...config, useQueueUrlAsEndpoint: false });
  const receive = async (QueueUrl, more) =>
    (await sqs.receiveMessage({ QueueUrl, MaxNumberOfMessages: 10, MessageSystemAttributeNames: ["All"], ...more }))
      .Messages ?? [];
  return { emulator, config, sqs, receive, s3: new S3({ ...config, forcePathStyle: true }) };
}

const eventsIn = (messages) =>
  messages
    .map(({ Body }) => JSON.parse(Body).Records[0])
    .map(({ eventName, s3 }) => `${eventName} ${s3.object.key}`)
    .sort();

test("a delete honours If-Match", async () => {
  const { s3, emulator } = await start();
  const { ETag } = await s3.putObject({ Bucket, Key: "k", Body: "1" });
  const remove = (IfMatch) => s3.deleteObject({ Bucket, Key: "k", IfMatch });
  await expect(remove('"other"')).rejects.toMatchObject({ $metadata: { httpStatusCode: 412 } });
  expect(await emulator.reader.read("k")).not.toBeNull();
  await remove(ETag);
  await expect(remove(ETag)).rejects.toMatchObject({ name: "NoSuchKey", $metadata: { httpStatusCode: 404 } });
});

test("DeleteObjects removes keys that XML escapes, and a rule with a suffix hears of its own only", async () => {
  const { s3, emulator, receive } = await start();
  const keys = ["a\n<&#34;>.zip", "b.zip", "c.in"];
  for (const Key of keys) await s3.putObject({ Bucket, Key, Body: "1" });
  const filterRules = [{ name: "suffix", value: ".zip" }];
  emulator.s3.putBucketNotificationConfiguration(Bucket, {
    queueConfigurations: [{ arn: queueArn("uploads"), events: ["s3:ObjectRemoved:*"], filterRules }],
    topicConfigurations: [],
  });
  await s3.deleteObjects({ Bucket, Delete: { Objects: keys.map((Key) => ({ Key })) } });
  expect((await emulator.reader.page("")).objects).toEqual([]);
  expect(eventsIn(await receive(WIRING.uploads))).toEqual(
    keys.slice(0, 2).map((key) => `ObjectRemoved:Delete ${encodeURIComponent(key)}`),
  );
});

test("a read honours Range and If-Match, and both listings give the time of the write", async () => {
  const { s3, emulator } = await start();
  const before = Date.now();
  const { ETag } = await s3.putObject({ Bucket, Key: "k", Body: "0123456789" });
  const read = async (Range, IfMatch = ETag) =>
    (await s3.getObject({ Bucket, Key: "k", Range, IfMatch })).Body.transformToString();
  expect([await read("bytes=2-4"), await read("bytes=-2"), await read("bytes=-99")]).toEqual([
    "234",
    "89",
    "0123456789",
  ]);
  await expect(read("bytes=2-4", '"other"')).rejects.toMatchObject({ name: "PreconditionFailed" });
  const [{ modified }] = (await emulator.reader.page("")).objects;
  expect(modified).toBeGreaterThanOrEqual(before);
  expect((await s3.listObjectsV2({ Bucket })).Contents[0].LastModified.getTime()).toBe(modified);
});

test("a batch's message can be delayed, and keeps the time it was sent as a dead letter", async () => {
  const { sqs, receive } = await start();
  const QueueUrl = WIRING.uploads;
  await sqs.sendMessageBatch({ QueueUrl, Entries: [{ Id: "0", MessageBody: "late", DelaySeconds: 1 }] });
  const [first] = await receive(QueueUrl, { WaitTimeSeconds: 10, VisibilityTimeout: 0 });
  const { SentTimestamp, ApproximateFirstReceiveTimestamp } = first.Attributes;
  expect(ApproximateFirstReceiveTimestamp - SentTimestamp).toBeGreaterThanOrEqual(1000);
  while ((await receive(QueueUrl, { VisibilityTimeout: 0 })).length > 0);
  expect(await receive(WIRING.deadLetters)).toMatchObject([{ Body: "late", Attributes: { SentTimestamp } }]);
});

test("what is published to the topic is a notice", async () => {
  const notices = [];
  const { config } = await start({ onNotice: (message) => notices.push(message) });
  const Message = JSON.stringify({ id: "1", text: "é + & done" });
  await new SNS(config).publish({ TopicArn: NOTICE_TOPIC, Message });
  expect(notices).toEqual([Message]);
});
