/** How the stack moves an operation along and ends it. Every write here first checks that it is still the suite's. */
import pMap from "p-map";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT, readRecord } from "../store/bucket-reader.ts";
import { COUNTS, MANIFEST, SUITE_RECORD } from "../store/codecs.ts";
import { type Control, readOperation } from "../store/control.ts";
import { controlKeys, runKeys } from "../store/keys.ts";
import { type Counts, type Exchange, NO_COUNTS, type Operation, type RunManifest } from "../store/records.ts";
import type { TaskOf } from "../store/tasks.ts";
import { update } from "../store/update.ts";

/** A command that waits looks every second, so it finds its own among these. */
const MOST_ENDED = 16;

const STATES = { apply: ["applying", "applied"], undo: ["undoing", "undone"] } as const;

/** Returns the operation as it is afterwards, or undefined if it is no longer the suite's. */
export async function changeOperation<Kind extends Operation>(
  bucket: Bucket,
  suite: string,
  { id }: Kind,
  change: (operation: Kind) => Kind | undefined,
): Promise<Kind | undefined> {
  const record = await update(bucket, controlKeys(suite).record, SUITE_RECORD, (held) => {
    const operation = held?.operation?.id === id ? change(held.operation as Kind) : undefined;
    return held && operation ? { ...held, operation } : undefined;
  });
  return record?.operation?.id === id ? (record.operation as Kind) : undefined;
}

/** A failed apply or undo leaves its run half done, for either command to finish. */
export async function endOperation(
  bucket: Bucket,
  suite: string,
  { id, kind, run }: Operation,
  outcome: Partial<Counts> & { error?: string } = {},
): Promise<void> {
  await update(bucket, controlKeys(suite).record, SUITE_RECORD, (held) => {
    if (held?.operation?.id !== id) return undefined;
    return { ended: [{ id, kind, run, ...NO_COUNTS, ...outcome }, ...held.ended].slice(0, MOST_ENDED) };
  });
}

/** Writes the run's state at the start or the end of an apply or undo. Returns the manifest, or null if it is gone. */
export async function moveRun(
  bucket: Bucket,
  suite: string,
  { id, kind, run, runId, round, force }: Exchange,
  moment: "start" | "end",
): Promise<RunManifest | null> {
  const state = STATES[kind][moment === "start" ? 0 : 1];
  const manifest = await update(bucket, runKeys(suite, run).manifest, MANIFEST, async (held) => {
    if (held?.id !== runId || held.state === "cancelled") return undefined;
    if (held.operation === id && (moment === "start" || held.state === state)) return undefined;
    if ((await readOperation(bucket, suite))?.id !== id) return undefined;
    return { ...held, state, operation: id, forced: force, round: state === "undone" ? round + 1 : round };
  });
  return manifest?.id === runId ? manifest : null;
}

/** The pages of an apply or undo that are not done. */
export function pagesLeft(
  suite: string,
  { id, run, pages = 0 }: Exchange,
  done: Pick<Control["objects"], "has"> = new Set(),
): TaskOf<"exchange">[] {
  return Array.from({ length: pages }, (_, page) => page)
    .filter((page) => !done.has(controlKeys(suite).donePage(id, page)))
    .map((page) => ({ kind: "exchange", suite, run, operation: id, page }));
}

/** The apply or undo whose last page is done, if there is one. */
export function exchangeToEnd(suite: string, { record: { operation }, objects }: Control): Exchange | undefined {
  if (!operation || operation.kind === "delete" || operation.pages === undefined) return undefined;
  return pagesLeft(suite, operation, objects).length === 0 ? operation : undefined;
}

export async function endExchange(bucket: Bucket, suite: string, operation: Exchange): Promise<void> {
  const counts = { ...NO_COUNTS };
  const add = async ({ page }: TaskOf<"exchange">) => {
    const { record } = await readRecord(bucket, controlKeys(suite).donePage(operation.id, page), COUNTS);
    for (const name of ["replaced", "kept", "outdated"] as const) counts[name] += record?.[name] ?? 0;
  };
  await pMap(pagesLeft(suite, operation), add, IN_FLIGHT);
  await moveRun(bucket, suite, operation, "end");
  await endOperation(bucket, suite, operation, counts);
}
