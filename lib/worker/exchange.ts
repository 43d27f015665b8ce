/**
 * Applies or undoes the cases on one page of a run's plan.
 *
 * A twin of this worker may finish the operation while it is paused, and another operation may follow. So each write is
 * a compare-and-swap on an ETag that was read before a check of the suite's record, and every result that an operation
 * passes gets its id, which changes the ETag. A late write then always fails.
 */
import pMap from "p-map";
import { Run } from "../runs/run.ts";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT, readRecord } from "../store/bucket-reader.ts";
import { COUNTS, PAGE, RESULT } from "../store/codecs.ts";
import { readOperation } from "../store/control.ts";
import { controlKeys } from "../store/keys.ts";
import { CaseSlot } from "../store/publish.ts";
import { type Counts, type Exchange, NO_COUNTS, type StoredResult } from "../store/records.ts";
import { strongest } from "../store/strongest.ts";
import type { TaskOf } from "../store/tasks.ts";
import { update } from "../store/update.ts";
import { caseNameOf } from "../suite/naming.ts";
import type { Job } from "./job.ts";

/** Lets callers share a look, but only one that begins after their call. */
function shared<T>(look: () => Promise<T>): () => Promise<T> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<T> | undefined;
  return () => {
    next ??= running.then(() => {
      next = undefined;
      const begun = look();
      running = begun.catch(() => {});
      return begun;
    });
    return next;
  };
}

const contentOf = ({ operation: _, round: __, ...result }: StoredResult) => JSON.stringify(result);

/** What a case's result becomes, and how that counts. With no `result` it stays. */
type Decision = { count?: keyof Counts; result?: StoredResult };

class Exchanger {
  readonly isCurrent;

  constructor(
    private readonly bucket: Bucket,
    private readonly run: Run,
    private readonly operation: Exchange,
  ) {
    this.isCurrent = shared(async () => (await readOperation(bucket, run.suite))?.id === operation.id);
  }

  /** The result to put in place: the run's own, or the one that it replaced. */
  async source(path: string): Promise<StoredResult | null> {
    const { run, operation } = this;
    const isApply = operation.kind === "apply";
    const { record } = await readRecord(this.bucket, run.keys.of(isApply ? "results" : "before", path), RESULT);
    return record && (isApply ? run.owns(record) : (record.round ?? 0) === operation.round) ? record : null;
  }

  async decide(held: StoredResult | null, source: StoredResult): Promise<Decision> {
    const { id, kind } = this.operation;
    if (held?.operation === id) return { count: "replaced" };
    const decision = kind === "apply" ? await this.apply(held, source) : this.undo(held, source);
    if (!decision.result) return decision;
    return (await this.isCurrent())
      ? { ...decision, result: { ...decision.result, round: undefined, operation: id } }
      : {};
  }

  private async apply(held: StoredResult | null, fresh: StoredResult): Promise<Decision> {
    const result = held && !this.operation.force ? strongest(held, fresh) : fresh;
    if (held && !this.run.made(held)) {
      if (result === held) return { count: "kept" };
      await this.setAside(held);
    }
    return { count: "replaced", result };
  }

  /** A case that had no result before the run keeps the run's. One that a cut-off apply never reached gets only the id. */
  private undo(held: StoredResult | null, earlier: StoredResult): Decision {
    const isOwn = held && (this.run.made(held) || contentOf(held) === contentOf(earlier));
    return isOwn ? { count: "replaced", result: earlier } : {};
  }

  private async setAside(held: StoredResult): Promise<void> {
    const { bucket, run } = this;
    const key = run.keys.of("before", held.input);
    const before = { ...held, round: this.operation.round };
    const etag = await bucket.put(key, RESULT.encode(before), { expected: null });
    if (etag === null) await update(bucket, key, RESULT, async () => ((await this.isCurrent()) ? before : undefined));
    else if (!(await this.isCurrent()) && !(await Run.find(bucket, run.suite, run.name)))
      await bucket.delete(key, etag);
  }
}

export async function exchangePage({ backend, telemetry }: Job, task: TaskOf<"exchange">): Promise<void> {
  const { bucket, queues } = backend;
  const { suite, page, again } = task;
  const [operation, run] = await Promise.all([readOperation(bucket, suite), Run.find(bucket, suite, task.run)]);
  const isCurrent = operation?.id === task.operation && operation.kind !== "delete";
  // An earlier delivery may have died between a result and its answer. Even once the operation is over, that is mended.
  if (!run || (!isCurrent && !again)) return;
  const exchanger = isCurrent ? new Exchanger(bucket, run, operation) : null;
  const { record: plan } = await readRecord(bucket, run.keys.page(page), PAGE);
  if (!plan && isCurrent) throw new Error(`${run.keys.page(page)} is missing or damaged`);

  const counts = { ...NO_COUNTS };
  const left: TaskOf<"solve">[] = [];
  async function exchange(path: string): Promise<void> {
    const source = await exchanger?.source(path);
    if (source === null && !again) return;
    let decision: Decision = { count: source ? "outdated" : undefined };
    const choose = async (held: StoredResult | null, inputETag: string) => {
      if (!exchanger || source?.inputETag !== inputETag) return held ?? "leave";
      decision = await exchanger.decide(held, source);
      return decision.result ?? held ?? "leave";
    };
    const stored = await new CaseSlot(bucket, suite, path, caseNameOf(path) as string).settle(choose, false);
    if (stored === "left" && (again || decision.result)) left.push({ kind: "solve", suite, path, again: true });
    if (decision.count) counts[decision.count]++;
  }
  await pMap(plan?.inputs ?? [], exchange, IN_FLIGHT);
  await queues.send(left);
  if (!(await exchanger?.isCurrent())) return;
  await bucket.put(controlKeys(suite).donePage(task.operation, page), COUNTS.encode(counts), { expected: null });
  telemetry.did({ suite, run: run.name }, "exchanged a page", { page, ...counts });
}
