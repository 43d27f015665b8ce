/** A child process that makes its share of a suite's requests with the plain SDK, and parses and solves nothing. */
import {
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import { DeleteMessageBatchCommand, ReceiveMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import pMap from "p-map";
import { BUCKET, clientConfig, WIRING } from "../../lib/local/address.ts";
import { clientSettings } from "../../lib/store/backend.ts";
import { IN_FLIGHT } from "../../lib/store/bucket-reader.ts";
import { taking } from "../support/instances.ts";

const config = { ...clientSettings(), ...clientConfig(Number(process.argv[2])) };
const s3 = new S3Client({
  ...config,
  forcePathStyle: true,
  requestChecksumCalculation: "WHEN_REQUIRED",
  responseChecksumValidation: "WHEN_REQUIRED",
  expectContinueHeader: false,
});
const sqs = new SQSClient({ ...config, useQueueUrlAsEndpoint: false });

/** As long as a small case's result. */
const RESULT = "x".repeat(450);

const put = (Key, Body) => s3.send(new PutObjectCommand({ Bucket: BUCKET, Key, Body }));
const get = async (Key) => (await s3.send(new GetObjectCommand({ Bucket: BUCKET, Key }))).Body.transformToByteArray();

async function answer({ Body }) {
  const Key = JSON.parse(Body).Records[0].s3.object.key.replaceAll("%2F", "/");
  if (!Key.endsWith(".in")) return;
  const name = Key.slice("inputs/".length, -".in".length);
  await get(Key);
  await put(`results/${name}.json`, RESULT);
  await put(`answers/${name}.out`, "1\n");
  await s3.send(new HeadObjectCommand({ Bucket: BUCKET, Key }));
}

const STEPS = {
  upload: (suite, cases) =>
    pMap(
      cases,
      async (n) => {
        await put(`inputs/${suite}/${n}.ans`, `${n}\n`);
        await put(`inputs/${suite}/${n}.in`, taking(n));
      },
      IN_FLIGHT,
    ),
  async answer() {
    const QueueUrl = WIRING.uploads;
    for (;;) {
      const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
      if (Messages.length === 0) return;
      await Promise.all(Messages.map(answer));
      const Entries = Messages.map(({ ReceiptHandle }, at) => ({ Id: String(at), ReceiptHandle }));
      await sqs.send(new DeleteMessageBatchCommand({ QueueUrl, Entries }));
    }
  },
  async fetch(suite, cases, share) {
    // One client lists, once: the least that finding the results can take.
    for (const prefix of share === 0 ? ["inputs", "results"] : [])
      for await (const _page of paginateListObjectsV2(
        { client: s3 },
        { Bucket: BUCKET, Prefix: `${prefix}/${suite}/` },
      ));
    await pMap(cases, (n) => get(`results/${suite}/${n}.json`), IN_FLIGHT);
  },
};

process.on("message", async ({ step, suite, count, share, shares }) => {
  const cases = Array.from({ length: count }, (_, at) => at + 1).filter((n) => n % shares === share);
  await STEPS[step](suite, cases, share);
  process.send("done");
});
process.send("ready");
