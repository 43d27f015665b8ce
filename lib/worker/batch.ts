/**
 * Works through a batch of messages. Small cases spend their time waiting for S3, so they are first tried together,
 * for a moment each. All else goes one step at a time, since a step may take the whole processor.
 */
import type { SQSBatchResponse, SQSRecord } from "aws-lambda";
import pMap from "p-map";
import type { Backend } from "../store/backend.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import { raiseFlag } from "../store/control.ts";
import { sha256 } from "../store/keys.ts";
import { type LaneName, RESERVE_SECONDS } from "../store/settings.ts";
import { laneOf, readMessage } from "../store/tasks.ts";
import { type Job, NeedsMoreTime, type Place, type Step, type StepsOf, type Telemetry } from "./job.ts";

/** A failed message would stay hidden for six timeouts. It comes back after this long, times its deliveries so far. */
const BACK_OFF_SECONDS = 30;

export interface Worker {
  backend: Backend;
  telemetry: Telemetry;
  stepsOf: StepsOf;
  /** The queue that it drains, if that is not the one that each task belongs in. */
  lane?: LaneName;
  /** The embedded stack that runs it. */
  stack?: string;
}

export type QueueRecord = Pick<SQSRecord, "messageId" | "receiptHandle" | "body"> & {
  attributes?: { ApproximateReceiveCount?: string; SentTimestamp?: string };
};

type Entry = Step & { record: QueueRecord; lane: LaneName };

const deliveriesOf = (record: QueueRecord) => Number(record.attributes?.ApproximateReceiveCount ?? 1);

/**
 * A case that crashes the process takes the rest of its batch with it. So first deliveries go first, and the others
 * are shuffled, in an order that each next delivery reverses: within two, every case has gone before the culprit.
 */
function rankOf({ record, place }: Entry): number {
  const deliveries = deliveriesOf(record);
  if (deliveries === 1) return 0;
  const draw = Number.parseInt(sha256(`${deliveries >> 1} ${place.suite} ${place.case}`).slice(0, 8), 16);
  return deliveries % 2 === 0 ? 1 + draw : 2 ** 32 - draw;
}

function entriesOf({ telemetry, stepsOf, lane }: Worker, record: QueueRecord): Entry[] {
  const { tasks, junk } = readMessage(record.body);
  if (junk) telemetry.junk(record.messageId, record.body);
  return tasks.flatMap((task) => {
    const steps = stepsOf(deliveriesOf(record) > 1 ? { ...task, again: true } : task);
    return steps.map((step) => ({ ...step, record, lane: lane ?? laneOf(task) }));
  });
}

/** Never throws: a throw would fail the whole batch. Only the messages that met a fault are reported. */
export async function runBatch(
  worker: Worker,
  records: readonly QueueRecord[],
  millisecondsLeft: () => number,
): Promise<SQSBatchResponse> {
  const { backend, telemetry, stack } = worker;
  const until = Date.now() + millisecondsLeft();
  const secondsLeft = () => millisecondsLeft() / 1000 - RESERVE_SECONDS;
  const failed = new Map<QueueRecord, LaneName | null>();
  const fail = (entries: readonly Entry[]) => (error: unknown) => {
    telemetry.failed(entries[0].place, error);
    for (const { record, lane } of entries) failed.set(record, lane);
  };
  const agenda = records.flatMap((record) => {
    try {
      return entriesOf(worker, record);
    } catch (error) {
      telemetry.failed({}, error);
      failed.set(record, null);
      return [];
    }
  });

  /** Whether the step is over, for better or worse. */
  async function attempt(entry: Entry, turn: Job["turn"]): Promise<boolean> {
    const { record, place } = entry;
    const lease = { message: record.messageId, delivery: deliveriesOf(record), until, stack };
    const sentAt = Number(record.attributes?.SentTimestamp ?? Date.now());
    try {
      if (secondsLeft() <= 0 && entry.later) return false;
      if (lease.delivery > 1 && !worker.lane) telemetry.retrying(place);
      await entry.work({ backend, telemetry, lease, sentAt, secondsLeft, turn });
    } catch (error) {
      if (error instanceof NeedsMoreTime) return false;
      fail([entry])(error);
    }
    return true;
  }
  const isOver = await pMap(agenda, (entry) => entry.isSmall && attempt(entry, "shared"), IN_FLIGHT);
  for (const entry of agenda.filter((_, at) => !isOver[at]).sort((a, b) => rankOf(a) - rankOf(b))) {
    if (await attempt(entry, entry.later ? "own" : "last")) continue;
    // It goes as a new message, so it uses up none of this one's deliveries.
    await backend.queues.send(entry.later ? [entry.later] : []).catch(fail([entry]));
  }

  const changing = agenda.filter(({ changesSuite }) => changesSuite);
  const flag = (suite: Place["suite"]) =>
    raiseFlag(backend.bucket, suite as string).catch(fail(changing.filter(({ place }) => place.suite === suite)));
  await Promise.all([...new Set(changing.map(({ place }) => place.suite))].map(flag));

  const backOff = async ([record, lane]: [QueueRecord, LaneName | null]) => {
    const seconds = BACK_OFF_SECONDS * Math.min(deliveriesOf(record), 10);
    if (lane) await backend.queues.release(lane, [record.receiptHandle], seconds);
  };
  // If this fails too, the message still comes back, only later.
  await Promise.allSettled([...failed].map(backOff));
  return { batchItemFailures: [...failed.keys()].map((record) => ({ itemIdentifier: record.messageId })) };
}
