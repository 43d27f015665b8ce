/**
 * Work that was given up. A dead letter becomes a mark in the bucket, where it outlasts the queue and shows to those
 * who may only read. The letter itself stays, and so does its alarm, until `retry` takes it.
 */
import pMap from "p-map";
import type { Backend } from "../store/backend.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import { FAILURE } from "../store/codecs.ts";
import { MAX_RECEIVES } from "../store/settings.ts";
import { SuiteReader } from "../store/suite-reader.ts";
import { failureKeysOf, readMessage, type Task } from "../store/tasks.ts";
import { everySuite, unfinishedIn } from "./unfinished.ts";

/** Long enough to read the whole queue, so that no letter is met twice. */
const HIDE_SECONDS = 120;

interface Letter {
  receipt: string;
  /** Null for a task of a later release. */
  tasks: Task[] | null;
}

function tasksIn(body: string): Task[] | null {
  try {
    return readMessage(body).tasks;
  } catch {
    return null;
  }
}

/** Hides the dead letters while `use` runs, then deletes those that it returns and puts the others back. */
async function withLetters({ queues }: Backend, use: (letters: Letter[]) => Promise<Letter[]>): Promise<void> {
  const letters = new Map<string | undefined, Letter>();
  let spent = new Set<Letter>();
  try {
    for (const depth = await queues.depth("deadLetters"); letters.size < depth; ) {
      const known = letters.size;
      for (const { MessageId, ReceiptHandle = "", Body = "" } of await queues.receive(
        "deadLetters",
        10,
        1,
        HIDE_SECONDS,
      )) {
        letters.set(MessageId, { receipt: ReceiptHandle, tasks: tasksIn(Body) });
      }
      if (letters.size === known) break;
    }
    spent = new Set(await use([...letters.values()]));
  } finally {
    const receipts = (isSpent: boolean) =>
      [...letters.values()].filter((letter) => spent.has(letter) === isSpent).map(({ receipt }) => receipt);
    await Promise.all([
      queues.delete("deadLetters", receipts(true)),
      queues.release("deadLetters", receipts(false), 0),
    ]);
  }
}

const etagOf = (task: Task) => (task.kind === "solve" ? task.inputETag : undefined);

/** Marks each case of `tasks` as failed, or those that `only` picks. Returns how many. */
export async function giveUp(
  { bucket }: Backend,
  tasks: readonly Task[],
  reason: string,
  only = (_key: string, _etag?: string) => true,
): Promise<number> {
  const marks = tasks.flatMap((task) => failureKeysOf(task).map((key) => ({ key, inputETag: etagOf(task) })));
  const chosen = marks.filter(({ key, inputETag }) => only(key, inputETag));
  await pMap(chosen, ({ key, inputETag }) => bucket.put(key, FAILURE.encode({ reason, inputETag })), IN_FLIGHT);
  return chosen.length;
}

/** Marks those of the awaited tasks that are dead letters. Returns how many. */
export async function markDeadLetters(backend: Backend, awaited: readonly Task[]): Promise<number> {
  let marked = 0;
  await withLetters(backend, async (letters) => {
    const dead = new Set(
      letters
        .flatMap(({ tasks }) => tasks ?? [])
        .flatMap((task) => failureKeysOf(task).map((key) => `${etagOf(task)} ${key}`)),
    );
    // A letter about older content says nothing of the present one.
    const isDead = (key: string, etag?: string) => dead.has(`${etag} ${key}`) || dead.has(`${undefined} ${key}`);
    if (dead.size > 0)
      marked = await giveUp(
        backend,
        awaited,
        `its worker failed ${MAX_RECEIVES} times; the function's log says why`,
        isDead,
      );
    return [];
  });
  return marked;
}

/** Queues all that is unfinished, and only then clears the letters and marks. Returns how many cases and listings. */
export async function retry(backend: Backend, only?: string): Promise<number> {
  const { bucket, queues } = backend;
  let queued = 0;
  await withLetters(backend, async (letters) => {
    for (const suite of only === undefined ? await everySuite(bucket) : [only]) {
      const { awaited, abandoned, marks } = await unfinishedIn(new SuiteReader(bucket, suite));
      const tasks = [...awaited, ...abandoned].map((task) => (task.kind === "plan" ? task : { ...task, again: true }));
      await queues.send(tasks);
      await pMap(marks, (key) => bucket.delete(key), IN_FLIGHT);
      queued += tasks.flatMap(failureKeysOf).length;
    }
    return letters.filter(({ tasks }) => tasks?.every(({ suite }) => suite === (only ?? suite)));
  });
  return queued;
}
