/**
 * The function that looks at a whole suite. It updates the index, ends the runs and operations whose work is done,
 * writes the summary, and sends the notices. Two may run at once: the summary changes by compare-and-swap, and the one
 * that loses asks for another look.
 */
import { printable } from "../common/text.ts";
import { judgeKey } from "../grading/verdict.ts";
import { endExchange, exchangeToEnd } from "../runs/operation.ts";
import { Run } from "../runs/run.ts";
import { fileWarnings, readCases, readRuns, type SuiteState, statusOf } from "../runs/suite-state.ts";
import { SUMMARY, type Summary } from "../runs/summary.ts";
import type { Notice } from "../runs/types.ts";
import type { Bucket } from "../store/bucket.ts";
import { hasAny, readRecord } from "../store/bucket-reader.ts";
import { MANIFEST, SUITE_RECORD } from "../store/codecs.ts";
import { deletesSuite, raiseFlag, readOperation } from "../store/control.ts";
import { controlKeys, inputKey, summaryKey } from "../store/keys.ts";
import type { Snapshot } from "../store/snapshot.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { Task, TaskOf } from "../store/tasks.ts";
import { update } from "../store/update.ts";
import { Keeper } from "./index-keeper.ts";
import { type Job, misrouted, NeedsMoreTime, type Step } from "./job.ts";
import { type Endings, endingsOf, type SuiteLook } from "./notices.ts";

/** `status --json` has them all. */
const MOST_FAILURES = 1000;
const MOST_NOTICES = 20;
/** SNS takes a subject of printable ASCII, shorter than 100 characters. */
const subjectOf = ({ suite, kind, outcome }: Notice) =>
  `electric-mail: ${kind} ${outcome}: ${printable(suite).replace(/[^ -~]/g, "?")}`.slice(0, 99);

async function countWrongKeys(snapshot: Snapshot): Promise<number> {
  const isWrong = (claim: Parameters<typeof judgeKey>[1] | undefined, at: number) => {
    const result = claim === undefined ? null : snapshot.results.get(at);
    return result !== null && judgeKey(result, claim ?? null).verdict === "mismatch";
  };
  return (await snapshot.claims(true)).filter(isWrong).length;
}

/** Indexes the runs that are changing. A run that has ended gets its tally, after which nothing need read it again. */
async function settleRuns(bucket: Bucket, index: SuiteIndex, runs: SuiteState["runs"]): Promise<void> {
  for (const { run, progress } of runs.filter(({ run }) => !run.manifest.tally)) {
    await run.scan(index, "results", () => {});
    if (run.isInPlace) await run.scan(index, "before", () => {});
    if (progress.awaited.length + progress.abandoned.length > 0) continue;
    await update(bucket, run.keys.manifest, MANIFEST, (held) =>
      held?.id === run.manifest.id && !held.tally ? { ...held, tally: progress.tally } : undefined,
    );
  }
}

/** Null if the suite is being deleted. An operation ends only once the index has its results. */
async function lookAt(job: Job, keeper: Keeper, suite: string, start: number): Promise<SuiteLook | null> {
  const { bucket, pace } = job.backend;
  if (deletesSuite(await readOperation(bucket, suite))) return null;
  const index = new SuiteIndex(bucket, suite, keeper);
  const { control, snapshot, cases } = await readCases(index);
  const wrongKeys = await countWrongKeys(snapshot);
  const { done, record } = controlKeys(suite);
  const ending = exchangeToEnd(suite, control);
  if (ending) {
    await (await Run.find(bucket, suite, ending.run))?.scan(index, "before", () => {});
    await endExchange(bucket, suite, ending);
    control.record = (await readRecord(bucket, record, SUITE_RECORD)).record ?? { ended: [] };
  }
  const runs = await readRuns(bucket, suite);
  await settleRuns(bucket, index, runs);
  await keeper.finish(runs.map(({ run }) => run.name));
  const inUse = `${done}${control.record.operation?.id}/`;
  const keys = [...control.objects.keys()];
  await bucket.deleteAll(keys.filter((key) => key.startsWith(done) && !key.startsWith(inUse)));
  const state = { control, snapshot, cases, runs };
  return { state, status: statusOf(state), wrongKeys, start, quietMs: pace.quietMs };
}

function summaryOf({ state, status, wrongKeys, start }: SuiteLook, endings: Endings, last: Summary | null): Summary {
  const { control, snapshot, cases } = state;
  const { notices, files, checkAt } = endings;
  const fresh = notices.filter(({ id }) => !last?.tracking.announced.includes(id));
  return {
    ...status,
    failures: status.failures.slice(0, MOST_FAILURES),
    finished: status.finished && checkAt === undefined,
    wrongKeys,
    warnings: [...new Set([...(control.archive?.warnings ?? []), ...fileWarnings(snapshot)])],
    updatedAt: new Date().toISOString(),
    notices: [...fresh, ...(last?.notices ?? [])].slice(0, MOST_NOTICES),
    tracking: {
      version: crypto.randomUUID(),
      lookedAt: start,
      isSolving: cases.awaited.length > 0 || control.isUnpacking,
      files,
      announced: notices.map(({ id }) => id),
      unsent: [...(last?.tracking.unsent ?? []), ...fresh],
      checkAt,
    },
  };
}

/** A notice stays in the summary until it is sent, so a crash can repeat it and cannot lose it. */
async function announce({ backend, telemetry }: Job, suite: string, notices: readonly Notice[]): Promise<void> {
  if (notices.length === 0) return;
  for (const notice of notices) {
    await backend.publish(subjectOf(notice), JSON.stringify(notice));
    telemetry.did({ suite, run: notice.run }, "sent a notice", { id: notice.id, text: notice.text });
  }
  await update(backend.bucket, summaryKey(suite), SUMMARY, (held) => {
    const unsent = held?.tracking.unsent.filter(({ id }) => !notices.some((notice) => notice.id === id)) ?? [];
    return held ? { ...held, tracking: { ...held.tracking, unsent } } : undefined;
  });
}

function isEmpty({ control, snapshot, runs }: SuiteState): boolean {
  const { uploads, archive, isUnpacking, record } = control;
  return (
    snapshot.files.paths.length + runs.length + uploads.length === 0 && !archive && !isUnpacking && !record.operation
  );
}

async function summarize(job: Job, { suite, due, checkAt, again }: TaskOf<"summarize">): Promise<void> {
  const { bucket, queues, pace } = job.backend;
  const { etag, record: last } = await readRecord(bucket, summaryKey(suite), SUMMARY);
  const isCheck = checkAt !== undefined;
  if (isCheck && !again && checkAt < (last?.tracking.checkAt ?? Infinity)) return;
  const isPlain = !due && !isCheck && !again;
  if (isPlain && job.sentAt + pace.skewMs < (last?.tracking.lookedAt ?? 0)) return;
  const restMs = last ? Date.parse(last.updatedAt) + last.total * pace.restMsPerCase - Date.now() : 0;
  if (isPlain && restMs > 1000) return queues.send([{ kind: "summarize", suite, due: true }], restMs);

  const start = Date.now();
  await bucket.delete(controlKeys(suite).flag);
  const keeper = new Keeper(job, suite);
  const look = await lookAt(job, keeper, suite, start).catch(async (error) => {
    if (!(error instanceof NeedsMoreTime)) throw error;
    if (keeper.written === 0) throw new Error("the suite is too large to be listed within the function's timeout");
    await raiseFlag(bucket, suite);
    return null;
  });
  if (!look) return;
  if (isEmpty(look.state)) return etag === null ? undefined : bucket.delete(summaryKey(suite), etag);

  const endings = endingsOf(look, last?.tracking.files, last?.tracking.announced ?? []);
  const summary = summaryOf(look, endings, last);
  const written = await bucket.put(summaryKey(suite), SUMMARY.encode(summary), { expected: etag });
  // A first summary has no ETag to fail on if the suite was deleted during the look, so another look checks that.
  if (written === null || (etag === null && !(await hasAny(bucket, inputKey(suite, "")))))
    await raiseFlag(bucket, suite);
  if (written === null && !again && !due) return;
  const { unsent } = (written === null ? last : summary)?.tracking ?? { unsent: [] };
  // What another look left unsent, it is about to send. If it dies, its message comes back.
  await announce(job, suite, again || due ? unsent : unsent.slice(last?.tracking.unsent.length));
  if (written === null) return;
  for (const { key, etag } of endings.spent) await bucket.delete(key, etag);
  // A check sends no other. Whatever has put its time off has an event of its own.
  if (endings.checkAt !== undefined && !isCheck)
    await queues.send([{ kind: "summarize", suite, checkAt: endings.checkAt }], endings.checkAt + 100 - Date.now());
}

export function summarySteps(task: Task): Step[] {
  if (task.kind !== "summarize") throw misrouted(task);
  return [{ place: { suite: task.suite }, work: (job) => summarize(job, task) }];
}
