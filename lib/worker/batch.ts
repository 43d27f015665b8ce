/**
 * Works through a batch of messages. Small cases spend their time waiting for S3, so they are first tried together,
 * for a moment each. All else goes one piece at a time, since a piece may take the whole processor.
 */
import type { SQSBatchResponse, SQSRecord } from "aws-lambda";
import pMap from "p-map";
import { DEFAULT_TIME_LIMIT } from "../solver/solve.ts";
import type { Backend } from "../store/backend.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import { sha256 } from "../store/keys.ts";
import { type LaneName, RESERVE_SECONDS } from "../store/settings.ts";
import { LANE_OF, readMessage, type Task } from "../store/tasks.ts";
import { type Job, NeedsItsTurn, type Place, type Telemetry } from "./job.ts";

/** A failed message would stay hidden for six timeouts. It comes back after this long, times its deliveries so far. */
const BACK_OFF_SECONDS = 30;
/** The solver's time for a case that is tried beside others. One that needs more is started again in its turn. */
const MOMENT_SECONDS = 0.05;

/** One case, or one run's listing. */
export interface Piece {
  place: Place;
  /** Likely to be done in a moment. */
  isSmall?: boolean;
  work(job: Job): Promise<void>;
}

export interface Worker {
  backend: Backend;
  telemetry: Telemetry;
  /** @param again Whether the message has been delivered before. */
  piecesOf(task: Task, again: boolean): Piece[];
}

export type QueueRecord = Pick<SQSRecord, "messageId" | "receiptHandle" | "body"> & {
  attributes?: { ApproximateReceiveCount?: string };
};

const deliveriesOf = (record: QueueRecord) => Number(record.attributes?.ApproximateReceiveCount ?? 1);

/**
 * A case that crashes the process takes the rest of its batch with it. So first deliveries go first, and the others
 * are shuffled, in an order that each next delivery reverses: within two, every case has gone before the culprit.
 */
function turnOf(record: QueueRecord, place: Place): number {
  const deliveries = deliveriesOf(record);
  if (deliveries === 1) return 0;
  const draw = Number.parseInt(sha256(`${deliveries >> 1} ${place.suite} ${place.case}`).slice(0, 8), 16);
  return deliveries % 2 === 0 ? 1 + draw : 2 ** 32 - draw;
}

/** A piece may use all that is left, less a default limit for each piece after it, and never less than its share. */
function shareOf(seconds: number, piecesAfter: number): number {
  return Math.max(seconds - piecesAfter * DEFAULT_TIME_LIMIT, seconds / (piecesAfter + 1));
}

/** Never throws: a throw would fail the whole batch. Only the messages that met a fault are reported. */
export async function runBatch(
  worker: Worker,
  records: readonly QueueRecord[],
  millisecondsLeft: () => number,
): Promise<SQSBatchResponse> {
  const { backend, telemetry } = worker;
  const failed = new Map<QueueRecord, LaneName | null>();
  const agenda = records.flatMap((record) => {
    try {
      const { tasks, junk } = readMessage(record.body);
      if (junk) telemetry.junk(record.messageId, record.body);
      return tasks.flatMap((task) =>
        worker
          .piecesOf(task, deliveriesOf(record) > 1)
          .map((piece) => ({ ...piece, record, lane: LANE_OF[task.kind], turn: turnOf(record, piece.place) })),
      );
    } catch (error) {
      telemetry.failed({}, error);
      failed.set(record, null);
      return [];
    }
  });

  const secondsLeft = () => millisecondsLeft() / 1000 - RESERVE_SECONDS;
  /** Whether the piece is over, for better or worse. */
  const attempt = async ({ place, work, record, lane }: (typeof agenda)[number], job: Job): Promise<boolean> => {
    try {
      if (secondsLeft() <= 0) throw new Error("the function ran out of time before this was started");
      if (deliveriesOf(record) > 1) telemetry.retrying(place);
      await work(job);
    } catch (error) {
      if (error instanceof NeedsItsTurn) return false;
      telemetry.failed(place, error);
      failed.set(record, lane);
    }
    return true;
  };
  const shared = { backend, telemetry, secondsLeft: () => MOMENT_SECONDS, isShared: true };
  const isOver = await pMap(agenda, (piece) => piece.isSmall && attempt(piece, shared), IN_FLIGHT);
  const rest = agenda.filter((_, at) => !isOver[at]).sort((a, b) => a.turn - b.turn);
  for (const [at, piece] of rest.entries())
    await attempt(piece, { backend, telemetry, secondsLeft: () => shareOf(secondsLeft(), rest.length - at - 1) });

  const backOff = async ([record, lane]: [QueueRecord, LaneName | null]) => {
    if (lane) await backend.queues.release(lane, [record.receiptHandle], BACK_OFF_SECONDS * deliveriesOf(record));
  };
  // If this fails too, the message still comes back, only later.
  await Promise.allSettled([...failed].map(backOff));
  return { batchItemFailures: [...failed.keys()].map((record) => ({ itemIdentifier: record.messageId })) };
}
