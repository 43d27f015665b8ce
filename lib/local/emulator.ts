/** S3, SQS and SNS in this process, wired from the same settings as the CDK stack. */
import type { IncomingMessage, ServerResponse } from "node:http";
import { buildApp, S3Store, SnsStore, SqsStore } from "fauxqs";
import { type BucketReader, unquoted } from "../store/bucket-reader.ts";
import {
  BUCKET_EVENTS,
  LANE_NAMES,
  LANES,
  type LaneName,
  MAX_RECEIVES,
  PREFIX,
  visibilitySeconds,
} from "../store/settings.ts";
import { BUCKET, NOTICE_TOPIC, queueArn, REGION, WIRING } from "./address.ts";
import { attachDisk } from "./disk.ts";
import { MAX_BODY_BYTES } from "./guard.ts";
import { correctS3 } from "./s3-corrections.ts";

export interface EmulatorOptions {
  /** Without a data folder, objects are kept in memory. */
  dataFolder?: string;
  /** Gets each message that is published to `NOTICE_TOPIC`. */
  onNotice?: (message: string) => void;
}

export class Emulator {
  readonly s3 = new S3Store();
  readonly sqs = new SqsStore();
  private readonly sns = new SnsStore();
  readonly damagedFiles: string[];
  private readonly app = buildApp({
    logger: false,
    bodyLimit: MAX_BODY_BYTES,
    defaultRegion: REGION,
    stores: { s3Store: this.s3, sqsStore: this.sqs, snsStore: this.sns },
  });

  static async start(options: EmulatorOptions = {}): Promise<Emulator> {
    const emulator = new Emulator(options);
    await emulator.app.ready();
    return emulator;
  }

  private constructor({ dataFolder, onNotice }: EmulatorOptions) {
    correctS3(this.app, this.s3);
    this.sns.createTopic("notices", undefined, undefined, REGION);
    this.sns.spy = {
      addMessage(message) {
        if (message.service === "sns" && message.topicArn === NOTICE_TOPIC) onNotice?.(message.body);
      },
    } as SnsStore["spy"];
    this.damagedFiles = dataFolder === undefined ? [] : attachDisk(this.s3, dataFolder);
    this.sqs.createQueue("deadLetters", WIRING.deadLetters, queueArn("deadLetters"));
    for (const lane of LANE_NAMES) {
      this.sqs.createQueue(lane, WIRING[lane], queueArn(lane), {
        VisibilityTimeout: String(visibilitySeconds(LANES[lane])),
        RedrivePolicy: JSON.stringify({ deadLetterTargetArn: queueArn("deadLetters"), maxReceiveCount: MAX_RECEIVES }),
      });
    }
    this.s3.createBucket(BUCKET);
    this.s3.putBucketNotificationConfiguration(BUCKET, {
      queueConfigurations: [
        { arn: queueArn("uploads"), events: BUCKET_EVENTS, filterRules: [{ name: "prefix", value: PREFIX.inputs }] },
      ],
      topicConfigurations: [],
    });
  }

  handle(request: IncomingMessage, response: ServerResponse): void {
    this.app.routing(request, response);
  }

  /** How many messages wait in a lane. */
  backlog(lane: LaneName): number {
    return this.sqs.getQueueByArn(queueArn(lane))?.messages.length ?? 0;
  }

  purgeLanes(): void {
    for (const lane of LANE_NAMES) this.sqs.getQueueByArn(queueArn(lane))?.purge();
  }

  /** The bucket without HTTP in between, for reading all of it at start. */
  readonly reader: BucketReader = {
    page: async (prefix, { after, shallow } = {}) => {
      const options = { prefix, startAfter: after, delimiter: shallow ? "/" : undefined, maxKeys: Infinity };
      const { objects, commonPrefixes } = this.s3.listObjects(BUCKET, options);
      return {
        objects: objects.map(({ key, etag, contentLength, lastModified }) => ({
          key,
          etag: unquoted(etag),
          size: contentLength,
          modified: lastModified.getTime(),
        })),
        folders: commonPrefixes,
      };
    },
    read: async (key, maxBytes) => {
      if (!this.s3.peekObject(BUCKET, key)) return null;
      const { etag, body } = this.s3.getObject(BUCKET, key);
      return { etag: unquoted(etag), bytes: body.subarray(0, maxBytes) };
    },
  };

  /** Also ends every long poll. */
  async close(): Promise<void> {
    await this.app.close();
  }
}
