/** How a command starts or cancels a run, or begins an operation. Each is one write, whose event sets the stack to work. */
import { ConflictError, InputError } from "../common/errors.ts";
import { DEFAULT_TIME_LIMIT } from "../solver/solve.ts";
import type { Backend } from "../store/backend.ts";
import type { Bucket } from "../store/bucket.ts";
import { listAll } from "../store/bucket-reader.ts";
import { MANIFEST, SUITE_RECORD } from "../store/codecs.ts";
import { deletesSuite, readOperation } from "../store/control.ts";
import { checkName, controlKeys, runKeys, runsFolder } from "../store/keys.ts";
import { type Operation, type RunManifest, type RunSettings, SELECTIONS } from "../store/records.ts";
import { checkTimeLimit, LANES } from "../store/settings.ts";
import { Snapshot } from "../store/snapshot.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { Task } from "../store/tasks.ts";
import { update } from "../store/update.ts";
import { ORIGINAL, Run } from "./run.ts";

/** What a command asks of the stack. */
export type Request =
  { kind: "apply"; run: string; force?: boolean } | { kind: "undo"; run: string } | { kind: "delete"; run?: string };

/** Queues what a write's event would, while the bucket may not send events yet. */
export async function backUpEvents({ queues, eventsFrom }: Backend, suite: string, tasks: () => Task[]): Promise<void> {
  const leftMs = eventsFrom - Date.now();
  if (leftMs <= 0) return;
  await queues.send(tasks());
  // A flag that is raised meanwhile stays up, and stops all later events, until a summary takes it down.
  await queues.send([{ kind: "summarize", suite, due: true }], leftMs);
}

export function busyWith(suite: string, { kind, run }: Operation): ConflictError {
  const subject = run === undefined ? `the suite "${suite}"` : `the run "${run}" of the suite "${suite}"`;
  const doing = { apply: "applied", undo: "undone", delete: "deleted" }[kind];
  return new ConflictError(`${subject} is being ${doing}: wait for that to end, and try again`);
}

/** Its manifest is the claim on its name, so two commands at once get two runs. */
export async function startRun(
  backend: Backend,
  suite: string,
  options: Partial<Omit<RunSettings, "id" | "createdAt">>,
): Promise<Run> {
  const { bucket } = backend;
  const { name: asked, only = "all", inputs, timeLimit = DEFAULT_TIME_LIMIT, seed = 1 } = options;
  checkName("suite", suite);
  checkTimeLimit(timeLimit, LANES.regrades, "a regrade");
  if (!SELECTIONS.includes(only)) throw new InputError(`a regrade takes ${SELECTIONS.join(", ")}, not "${only}"`);
  if (!Number.isSafeInteger(seed)) throw new InputError(`the seed must be a whole number, not ${seed}`);
  if (asked !== undefined) checkName("run", asked);
  if (asked === ORIGINAL) throw new InputError(`"${ORIGINAL}" cannot name a run: it stands for the results before any`);

  const taken = new Set(asked === undefined ? (await listAll(bucket, runsFolder(suite), true)).folders : []);
  const [id, createdAt] = [crypto.randomUUID(), new Date().toISOString()];
  for (let number = 1; ; number++) {
    const name = asked ?? `run-${number}`;
    if (taken.has(name)) continue;
    const manifest: RunManifest = {
      name,
      id,
      createdAt,
      only,
      inputs,
      timeLimit,
      seed,
      state: "staged",
      tracked: true,
    };
    const key = runKeys(suite, name).manifest;
    const etag = await bucket.put(key, MANIFEST.encode(manifest), { expected: null });
    if (etag === null && asked !== undefined)
      throw new ConflictError(`the suite "${suite}" already has a run "${asked}"`);
    if (etag === null) continue;
    // A deletion that begins after this look finds the manifest. One that began before may have missed it.
    const operation = await readOperation(bucket, suite);
    if (operation?.kind === "delete" && (operation.run ?? name) === name) {
      await bucket.delete(key, etag);
      throw busyWith(suite, operation);
    }
    await backUpEvents(backend, suite, () => [{ kind: "plan", suite, run: name, page: 0 }]);
    return new Run(bucket, suite, manifest);
  }
}

/** Whether the run was still running. Its queued messages are then dropped as they come up. */
export async function cancelRun({ bucket, queues }: Backend, { suite, keys, manifest }: Run): Promise<boolean> {
  let isCancelled = false;
  await update(bucket, keys.manifest, MANIFEST, async (held) => {
    isCancelled = held?.id === manifest.id && (await new Run(bucket, suite, held).progress()).awaited.length > 0;
    return held && isCancelled ? { ...held, state: "cancelled" as const } : undefined;
  });
  if (isCancelled) await queues.send([{ kind: "sweep", suite }]);
  return isCancelled;
}

/** While one run is half applied, another must not be laid over it: what each replaced would be in doubt. */
function refuseHalfDone(others: readonly Run[]): void {
  const run = others.find(({ isHalfDone }) => isHalfDone);
  if (!run) return;
  const advice = "apply or undo it again first, to finish that";
  throw new ConflictError(`the run "${run.name}" is still ${run.manifest.state}: ${advice}`);
}

/** Runs on different cases can be undone in any order. On one case, the last applied goes first. */
async function refuseCovered(bucket: Bucket, run: Run, others: readonly Run[]): Promise<void> {
  const applied = others.filter(({ isInPlace }) => isInPlace);
  if (applied.length === 0) return;
  const snapshot = await Snapshot.take(new SuiteIndex(bucket, run.suite), ["run", "runId"]);
  const replaced = await run.table(snapshot, "before");
  for (let at = 0; at < snapshot.cases.length; at++) {
    const current = replaced.has(at) ? snapshot.results.get(at) : null;
    const later = applied.find((other) => other.made(current));
    if (later) throw new ConflictError(`the run "${later.name}" was applied over "${run.name}": undo it first`);
  }
}

/** Null if the request has nothing to do. */
async function operationFor(bucket: Bucket, suite: string, request: Request, id: string): Promise<Operation | null> {
  if (request.run === undefined) return { id, kind: "delete" };
  const run = await Run.open(bucket, suite, request.run);
  const { name, manifest } = run;
  if (request.kind === "delete") {
    if (run.isInPlace) throw new ConflictError(`the run "${name}" is ${manifest.state}: undo it first`);
    return { id, ...request };
  }
  if (manifest.state === (request.kind === "apply" ? "applied" : "undone")) return null;
  if (request.kind === "undo" && !run.isInPlace) throw new ConflictError(`the run "${name}" is not applied`);
  if (manifest.state === "cancelled") throw new ConflictError(`the run "${name}" was cancelled: start another`);
  const { awaited, abandoned } = await run.progress();
  if (awaited.length > 0) throw new ConflictError(`the run "${name}" is still running: watch it to its end first`);
  if (abandoned.length > 0) throw new ConflictError(`part of the run "${name}" has failed: retry it first`);
  const others = (await Run.all(bucket, suite)).filter((other) => other.name !== name);
  refuseHalfDone(others);
  // A half-done run has been through this check, and nothing could be applied since.
  if (request.kind === "undo" && !run.isHalfDone) await refuseCovered(bucket, run, others);
  return { id, ...request, runId: manifest.id, round: manifest.round ?? 0 };
}

const forces = (operation: Request | Operation) => "force" in operation && operation.force === true;

/**
 * Enters an operation in the suite's record, and returns its id, or null if there is nothing to do. The checks hold
 * until the write, since it fails if any other operation has begun or ended meanwhile. The same request twice shares one.
 */
export async function beginOperation(backend: Backend, suite: string, request: Request): Promise<string | null> {
  const { bucket } = backend;
  const fresh = crypto.randomUUID();
  let id: string | null = null;
  await update(bucket, controlKeys(suite).record, SUITE_RECORD, async (record) => {
    const { operation: busy, ended = [] } = record ?? {};
    // The reply to our own write may have been lost, and the stack may have finished since.
    id = ended.some((each) => each.id === fresh) ? fresh : (busy?.id ?? null);
    if (id === fresh) return undefined;
    if (busy) {
      const isSame = busy.kind === request.kind && busy.run === request.run && forces(busy) === forces(request);
      if (isSame) return undefined;
      throw busyWith(suite, busy);
    }
    const operation = await operationFor(bucket, suite, request, fresh);
    id = operation?.id ?? null;
    return operation ? { operation, ended } : undefined;
  });
  if (id !== null) await backUpEvents(backend, suite, () => [{ kind: "operate", suite }]);
  return id;
}

/** For work that must not start while the suite is being deleted. */
export async function refuseIfDeleting(bucket: Bucket, suite: string): Promise<void> {
  const operation = await readOperation(bucket, suite);
  if (operation && deletesSuite(operation)) throw busyWith(suite, operation);
}
