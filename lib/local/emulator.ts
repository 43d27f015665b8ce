/** S3, SQS and SNS in this process, wired from the same settings as the CDK stack. */
import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { buildApp, SnsStore, SqsStore } from "fauxqs";
import { type BucketReader, unquoted } from "../store/bucket-reader.ts";
import { EVENT_RULES, LANE_NAMES, LANES, type LaneName, MAX_RECEIVES, visibilitySeconds } from "../store/settings.ts";
import { BUCKET, NOTICE_TOPIC, queueArn, REGION, WIRING } from "./address.ts";
import { MAX_BODY_BYTES } from "./guard.ts";
import { ObjectStore } from "./object-store.ts";
import { correctS3 } from "./s3-corrections.ts";

export interface EmulatorOptions {
  /** The default keeps objects in memory. */
  store?: ObjectStore;
  /** Gets each message that is published to `NOTICE_TOPIC`. */
  onNotice?: (message: string) => void;
}

function topicFor(onNotice: EmulatorOptions["onNotice"]): SnsStore {
  const sns = new SnsStore();
  sns.createTopic("notices", undefined, undefined, REGION);
  sns.spy = {
    addMessage(message) {
      if (message.service === "sns" && message.topicArn === NOTICE_TOPIC) onNotice?.(message.body);
    },
  } as SnsStore["spy"];
  return sns;
}

export class Emulator {
  readonly s3: ObjectStore;
  readonly sqs = new SqsStore();
  private readonly app: ReturnType<typeof buildApp>;
  private readonly bodiesRead = new WeakMap<IncomingMessage, Buffer>();

  static async start(options: EmulatorOptions = {}): Promise<Emulator> {
    const emulator = new Emulator(options);
    await emulator.app.ready();
    return emulator;
  }

  private constructor({ store = new ObjectStore(), onNotice }: EmulatorOptions) {
    this.s3 = store;
    this.app = buildApp({
      logger: false,
      bodyLimit: MAX_BODY_BYTES,
      defaultRegion: REGION,
      stores: { s3Store: store, sqsStore: this.sqs, snsStore: topicFor(onNotice) },
    });
    this.app.addHook("preParsing", (request, _reply, payload, next) => {
      const body = this.bodiesRead.get(request.raw);
      next(null, body ? Readable.from([body], { objectMode: false }) : payload);
    });
    correctS3(this.app, store);
    const redrive = { deadLetterTargetArn: queueArn("deadLetters"), maxReceiveCount: MAX_RECEIVES };
    for (const lane of LANE_NAMES) {
      this.sqs.createQueue(lane, WIRING[lane], queueArn(lane), {
        VisibilityTimeout: String(visibilitySeconds(LANES[lane])),
        ...(lane !== "deadLetters" && { RedrivePolicy: JSON.stringify(redrive) }),
      });
    }
    this.s3.createBucket(BUCKET);
    this.s3.putBucketNotificationConfiguration(BUCKET, {
      queueConfigurations: EVENT_RULES.map(({ lane, event, prefix, suffix }) => ({
        arn: queueArn(lane),
        events: [event],
        filterRules: [
          { name: "prefix" as const, value: prefix },
          ...(suffix ? [{ name: "suffix" as const, value: suffix }] : []),
        ],
      })),
      topicConfigurations: [],
    });
  }

  /** `body` is the request's, if the caller has already read it. */
  handle(request: IncomingMessage, response: ServerResponse, body?: Buffer): void {
    if (body) this.bodiesRead.set(request, body);
    this.app.routing(request, response);
  }

  /** How many messages wait in a lane. */
  backlog(lane: LaneName): number {
    return this.sqs.getQueueByArn(queueArn(lane))?.messages.length ?? 0;
  }

  purgeLanes(): void {
    for (const lane of LANE_NAMES) this.sqs.getQueueByArn(queueArn(lane))?.purge();
  }

  /** Keeps one of each set of equal messages that wait in a lane. */
  dropRepeats(): void {
    for (const lane of LANE_NAMES) {
      const queue = this.sqs.getQueueByArn(queueArn(lane));
      if (queue) queue.messages = [...new Map(queue.messages.map((message) => [message.body, message])).values()];
    }
  }

  /** The bucket without HTTP in between, for scanning all of it. */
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
      const object = this.s3.peekObject(BUCKET, key);
      return object ? { etag: unquoted(object.etag), bytes: this.s3.read(BUCKET, object, maxBytes) } : null;
    },
  };

  /** Also ends every long poll. */
  async close(): Promise<void> {
    await this.app.close();
  }
}
