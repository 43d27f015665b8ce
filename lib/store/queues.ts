/** The queues as the pipeline uses them. */
import {
  type BatchResultErrorEntry,
  ChangeMessageVisibilityBatchCommand,
  DeleteMessageBatchCommand,
  GetQueueAttributesCommand,
  type Message,
  ReceiveMessageCommand,
  SendMessageBatchCommand,
  type SQSClient,
} from "@aws-sdk/client-sqs";
import pMap from "p-map";
import { IN_FLIGHT } from "./bucket-reader.ts";
import { sha256 } from "./keys.ts";
import { retrying } from "./retrying.ts";
import { LANE_NAMES, type QueueName, type Wiring } from "./settings.ts";
import { encodeTask, LANE_OF, type Task } from "./tasks.ts";

const BATCH = 10;

export function inGroupsOf<T>(size: number, items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, group) =>
    items.slice(group * size, (group + 1) * size),
  );
}

/** Entries fail one by one inside an HTTP 200, so those are sent again. */
async function inBatches<T>(
  items: readonly T[],
  send: (entries: (T & { Id: string })[]) => Promise<{ Failed?: BatchResultErrorEntry[] }>,
): Promise<void> {
  const sendBatch = (batch: T[]) => {
    let entries = batch.map((item, at) => ({ ...item, Id: String(at) }));
    return retrying(async () => {
      const { Failed = [] } = await send(entries);
      entries = entries.filter(({ Id }) => Failed.some((failure) => failure.Id === Id));
      if (Failed.length > 0) throw new Error(`SQS refused part of a batch: ${Failed[0].Message ?? Failed[0].Code}`);
    });
  };
  await pMap(inGroupsOf(BATCH, items), sendBatch, IN_FLIGHT);
}

export class Queues {
  constructor(
    private readonly sqs: SQSClient,
    private readonly urls: Wiring,
  ) {}

  /** Sends each task to its lane. */
  async send(tasks: readonly Task[]): Promise<void> {
    for (const lane of LANE_NAMES) {
      const messages = tasks
        .filter((task) => LANE_OF[task.kind] === lane)
        .map((task) => ({
          MessageBody: encodeTask(task),
          // SQS shares a standard queue fairly between groups, so a small run does not wait behind a vast one.
          MessageGroupId: task.kind === "regrade" ? sha256(`${task.suite}/${task.run}`) : undefined,
        }));
      await inBatches(messages, (Entries) =>
        this.sqs.send(new SendMessageBatchCommand({ QueueUrl: this.urls[lane], Entries })),
      );
    }
  }

  async receive(queue: QueueName, most: number, waitSeconds: number, hideSeconds?: number): Promise<Message[]> {
    const command = new ReceiveMessageCommand({
      QueueUrl: this.urls[queue],
      MaxNumberOfMessages: most,
      WaitTimeSeconds: waitSeconds,
      VisibilityTimeout: hideSeconds,
      MessageSystemAttributeNames: ["ApproximateReceiveCount"],
    });
    return (await this.sqs.send(command)).Messages ?? [];
  }

  async delete(queue: QueueName, receipts: readonly string[]): Promise<void> {
    const entries = receipts.map((ReceiptHandle) => ({ ReceiptHandle }));
    await inBatches(entries, (Entries) =>
      this.sqs.send(new DeleteMessageBatchCommand({ QueueUrl: this.urls[queue], Entries })),
    );
  }

  /** Makes received messages visible again after `seconds`. */
  async release(queue: QueueName, receipts: readonly string[], seconds: number): Promise<void> {
    const entries = receipts.map((ReceiptHandle) => ({ ReceiptHandle, VisibilityTimeout: seconds }));
    await inBatches(entries, (Entries) =>
      this.sqs.send(new ChangeMessageVisibilityBatchCommand({ QueueUrl: this.urls[queue], Entries })),
    );
  }

  /** Messages waiting or being worked on. On AWS the count can lag by a minute. */
  async depth(queue: QueueName): Promise<number> {
    const { Attributes = {} } = await this.sqs.send(
      new GetQueueAttributesCommand({
        QueueUrl: this.urls[queue],
        AttributeNames: ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"],
      }),
    );
    return Object.values(Attributes).reduce((sum, count) => sum + Number(count), 0);
  }
}
