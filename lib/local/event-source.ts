/** Feeds a function from a queue as Lambda's event source does: receive, invoke, and delete all but the failures. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Message } from "@aws-sdk/client-sqs";
import type { SQSBatchResponse } from "aws-lambda";
import type { Queues } from "../store/queues.ts";
import type { LaneName } from "../store/settings.ts";
import type { QueueRecord } from "../worker/batch.ts";

const POLL_SECONDS = 5;
/** Someone is waiting at a terminal, so a failure comes back sooner than it would on AWS. */
const RETRY_SECONDS = 1;

export function recordOf({ MessageId = "", ReceiptHandle = "", Body = "", Attributes }: Message): QueueRecord {
  return { messageId: MessageId, receiptHandle: ReceiptHandle, body: Body, attributes: Attributes };
}

/** Splits a batch by a handler's response. No response, or an id that is not in the batch, fails all of it. */
export function sortOut(
  records: QueueRecord[],
  response: SQSBatchResponse | null,
): { done: string[]; failed: string[] } {
  const ids = response?.batchItemFailures.map((failure) => failure.itemIdentifier);
  const allFail = !ids || ids.some((id) => !records.some((record) => record.messageId === id));
  const receipts = (fails: boolean) =>
    records
      .filter((record) => (allFail || ids.includes(record.messageId)) === fails)
      .map((record) => record.receiptHandle);
  return { done: receipts(false), failed: receipts(true) };
}

export interface Feed {
  queues: Queues;
  lane: LaneName;
  batchSize(): number;
  invoke(records: QueueRecord[]): Promise<SQSBatchResponse>;
  signal: AbortSignal;
}

/** Runs until `signal` aborts. */
export async function feed({ queues, lane, batchSize, invoke, signal }: Feed): Promise<void> {
  while (!signal.aborted) {
    try {
      const records = (await queues.receive(lane, batchSize(), POLL_SECONDS)).map(recordOf);
      // A message that has come back goes alone, so a case that crashes its thread takes no other to the dead letters.
      const fresh = records.filter((record) => record.attributes?.ApproximateReceiveCount === "1");
      const alone = records.filter((record) => !fresh.includes(record)).map((record) => [record]);
      for (const batch of [fresh, ...alone]) {
        if (batch.length === 0 || signal.aborted) continue;
        const { done, failed } = sortOut(batch, await invoke(batch).catch(() => null));
        if (signal.aborted) return;
        await Promise.all([queues.delete(lane, done), queues.release(lane, failed, RETRY_SECONDS)]);
      }
    } catch {
      if (!signal.aborted) await sleep(100);
    }
  }
}
