/**
 * Lists a suite and queues a run's cases. Lambda ends a chain of about 16 invocations as a loop, so one invocation
 * takes page after page, and hands over to another only when its time is nearly up.
 */
import pMap from "p-map";
import { regradeTasks } from "../runs/regrade-tasks.ts";
import { Run } from "../runs/run.ts";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import { PAGE } from "../store/codecs.ts";
import { raiseFlag } from "../store/control.ts";
import { inputKey } from "../store/keys.ts";
import type { PlanPage } from "../store/records.ts";
import type { Task, TaskOf } from "../store/tasks.ts";
import { type Job, misrouted, type Step } from "./job.ts";
import { RunGuard } from "./run-guard.ts";
import { type Selection, selectionOf } from "./selection.ts";

async function listPage(bucket: Bucket, run: Run, after: string | undefined, selects: Selection): Promise<PlanPage> {
  const folder = inputKey(run.suite, "");
  let listing = await bucket.page(folder, { after });
  while (listing.objects.length === 0 && listing.token) listing = await bucket.page(folder, { token: listing.token });
  const { objects, token } = listing;
  const paths = objects.map(({ key }) => key.slice(folder.length));
  const taken = await pMap(objects, ({ etag }, at) => selects(paths[at], etag), IN_FLIGHT);
  const next = token ? objects[objects.length - 1].key : null;
  return { inputs: paths.filter((_, at) => taken[at]), next, runId: run.manifest.id };
}

async function plan({ backend: { bucket, queues }, telemetry, secondsLeft }: Job, run: Run, task: TaskOf<"plan">) {
  const { suite, name, manifest } = run;
  const guard = new RunGuard(bucket, { suite, run: name, runId: manifest.id });
  // A page is written before it is queued, and queued before the next is written. So only the last is in doubt.
  const written = await run.plan();
  let number = Math.min(Math.max(task.page, written.length - 1), written.length);
  let after = number === 0 ? undefined : written[number - 1].next;
  const selects = await selectionOf(bucket, suite, manifest);

  while (after !== null) {
    const listed: PlanPage = await listPage(bucket, run, after, selects);
    const page: PlanPage | null = await guard.putFirst(run.keys.page(number), PAGE, listed);
    if (!page) return;
    await queues.send(regradeTasks(suite, manifest, page.inputs, page !== listed));
    telemetry.planned({ suite, run: name }, number++, page.inputs.length);
    after = page.next;
    if (after !== null && secondsLeft() <= 0) return queues.send([{ ...task, page: number }]);
  }
}

/** Every write of a manifest comes here. Those of the stack itself, once the run has ended, need nothing. */
export function planSteps(task: Task): Step[] {
  if (task.kind !== "plan") throw misrouted(task);
  async function work(job: Job, asked: TaskOf<"plan">): Promise<void> {
    const { bucket } = job.backend;
    const run = await Run.find(bucket, asked.suite, asked.run);
    if (!run || run.manifest.tally || !["staged", "cancelled"].includes(run.manifest.state)) return;
    if (run.manifest.state === "staged") await plan(job, run, asked);
    await raiseFlag(bucket, asked.suite);
  }
  return [{ place: { suite: task.suite, run: task.run }, work: (job) => work(job, task) }];
}
