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
import { ElectricMailError } from "../common/errors.ts";
import { inGroupsOf } from "../common/lists.ts";
import { IN_FLIGHT } from "./bucket-reader.ts";
import { sha256 } from "./keys.ts";
import type { Retrier } from "./retrying.ts";
import { LANE_NAMES, type LaneName, type Wiring } from "./settings.ts";
import { encodeTask, laneOf, type Task } from "./tasks.ts";

const BATCH = 10;
const LONGEST_DELAY_SECONDS = 900;

export class Queues {
  constructor(
    private readonly sqs: Pick<SQSClient, "send">,
    private readonly urls: Wiring,
    private readonly retrier: Retrier,
  ) {}

  /** Sends each task to its lane. */
  async send(tasks: readonly Task[], delayMs = 0): Promise<void> {
    const DelaySeconds = delayMs > 0 ? Math.min(Math.ceil(delayMs / 1000), LONGEST_DELAY_SECONDS) : undefined;
    for (const lane of LANE_NAMES) {
      const messages = tasks
        .filter((task) => laneOf(task) === lane)
        .map((task) => ({
          MessageBody: encodeTask(task),
          DelaySeconds,
          // SQS shares a standard queue fairly between groups, so a small run does not wait behind a vast one.
          MessageGroupId: task.kind === "regrade" ? sha256(`${task.suite}/${task.run}`) : undefined,
        }));
      await this.inBatches(`send to the ${lane} queue`, messages, (Entries) =>
        this.sqs.send(new SendMessageBatchCommand({ QueueUrl: this.urls[lane], Entries })),
      );
    }
  }

  async receive(lane: LaneName, most: number, waitSeconds: number): Promise<Message[]> {
    const receive = () =>
      this.sqs.send(
        new ReceiveMessageCommand({
          QueueUrl: this.urls[lane],
          MaxNumberOfMessages: most,
          WaitTimeSeconds: waitSeconds,
          MessageSystemAttributeNames: ["ApproximateReceiveCount", "SentTimestamp"],
        }),
      );
    return (await this.retrier.run(`read the ${lane} queue`, receive)).Messages ?? [];
  }

  async delete(lane: LaneName, receipts: readonly string[]): Promise<void> {
    const entries = receipts.map((ReceiptHandle) => ({ ReceiptHandle }));
    await this.inBatches(`delete from the ${lane} queue`, entries, (Entries) =>
      this.sqs.send(new DeleteMessageBatchCommand({ QueueUrl: this.urls[lane], Entries })),
    );
  }

  /** Makes received messages visible again after `seconds`. */
  async release(lane: LaneName, receipts: readonly string[], seconds: number): Promise<void> {
    const entries = receipts.map((ReceiptHandle) => ({ ReceiptHandle, VisibilityTimeout: seconds }));
    await this.inBatches(`hand back to the ${lane} queue`, entries, (Entries) =>
      this.sqs.send(new ChangeMessageVisibilityBatchCommand({ QueueUrl: this.urls[lane], Entries })),
    );
  }

  /** Messages waiting or being worked on. On AWS the count can lag by a minute. */
  async depth(lane: LaneName): Promise<number> {
    const count = () =>
      this.sqs.send(
        new GetQueueAttributesCommand({
          QueueUrl: this.urls[lane],
          AttributeNames: ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"],
        }),
      );
    const { Attributes = {} } = await this.retrier.run(`count the ${lane} queue`, count);
    return Object.values(Attributes).reduce((sum, each) => sum + Number(each), 0);
  }

  /** Entries fail one by one inside an HTTP 200, so those are sent again. */
  private async inBatches<T>(
    what: string,
    items: readonly T[],
    send: (entries: (T & { Id: string })[]) => Promise<{ Failed?: BatchResultErrorEntry[] }>,
  ): Promise<void> {
    const sendBatch = (batch: T[]) => {
      let entries = batch.map((item, at) => ({ ...item, Id: String(at) }));
      return this.retrier.run(what, async () => {
        const { Failed = [] } = await send(entries);
        if (Failed.length === 0) return;
        entries = entries.filter(({ Id }) => Failed.some((failure) => failure.Id === Id));
        const [{ SenderFault, Message, Code }] = Failed;
        throw new (SenderFault ? ElectricMailError : Error)(`SQS refused part of a batch: ${Message ?? Code}`);
      });
    };
    await pMap(inGroupsOf(BATCH, items), sendBatch, IN_FLIGHT);
  }
}
