/** Queues again all that a suite lacks, whether it was given up or lost. */
import { awaitedTasks, controlTasks, readSuite } from "../runs/suite-state.ts";
import type { Backend } from "../store/backend.ts";
import { listAll } from "../store/bucket-reader.ts";
import { ARCHIVE_RECORD } from "../store/codecs.ts";
import { listSuite } from "../store/inputs.ts";
import { controlKeys, isManaged } from "../store/keys.ts";
import { FORMAT } from "../store/records.ts";
import type { Task } from "../store/tasks.ts";
import { update } from "../store/update.ts";

const sizeOf = (task: Task) => (task.kind === "regrade" ? task.paths.length : task.kind === "summarize" ? 0 : 1);

/**
 * The time of the retry is noted first, so that no letter of an earlier attempt can mark a case after its mark is gone.
 * The work is queued last, so that a new mark is never removed. Returns how many cases and other tasks there were.
 */
export async function retry({ bucket, queues }: Backend, suite: string): Promise<number> {
  const keys = controlKeys(suite);
  if (isManaged(suite)) await bucket.put(keys.retried, `${JSON.stringify({ format: FORMAT })}\n`);
  const state = await readSuite(bucket, suite);
  const { control, cases, runs } = state;
  await bucket.deleteAll([...(await listSuite(bucket, "failures", suite)).keys()]);
  for (const { run } of runs.filter(({ run }) => !run.manifest.tally))
    await bucket.deleteAll([...(await listAll(bucket, run.keys.part("failures"))).objects.keys()]);
  if (control.archive?.state === "failed") {
    control.isUnpacking = true;
    await update(bucket, keys.archive, ARCHIVE_RECORD, (held) =>
      held?.state === "failed"
        ? { id: crypto.randomUUID(), source: held.source, state: "unpacking" as const }
        : undefined,
    );
  }
  const abandoned = [...cases.abandoned.map(cases.taskFor), ...runs.flatMap(({ progress }) => progress.abandoned)];
  const tasks = [...awaitedTasks(state), ...abandoned, ...controlTasks(suite, control)];
  await queues.send(tasks.map((task) => ({ ...task, again: true })));
  return tasks.reduce((sum, task) => sum + sizeOf(task), 0);
}
