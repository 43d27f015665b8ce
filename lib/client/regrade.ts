/** Starts, applies and undoes runs. Applying and undoing go case by case, and can be repeated until they are through. */
import pMap from "p-map";
import { ElectricMailError, InputError } from "../common/errors.ts";
import { RunReader, runNames } from "../runs/run-reader.ts";
import { DEFAULT_TIME_LIMIT } from "../solver/solve.ts";
import type { Backend } from "../store/backend.ts";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT } from "../store/bucket-reader.ts";
import { MANIFEST, RESULT } from "../store/codecs.ts";
import { checkName, runKeys } from "../store/keys.ts";
import { CaseSlot } from "../store/publish.ts";
import { type RunManifest, SELECTIONS, type StoredResult } from "../store/records.ts";
import { checkTimeLimit, LANES } from "../store/settings.ts";
import { isResultFor, type SuiteReader } from "../store/suite-reader.ts";
import type { Progress, RegradeOptions, RunChange } from "./types.ts";
import { ORIGINAL } from "./views.ts";

/** A refusal may be the echo of our own write, if its first reply was lost. */
async function swap(
  bucket: Bucket,
  key: string,
  manifest: RunManifest,
  expected: string | null,
): Promise<string | null> {
  const text = MANIFEST.encode(manifest);
  const etag = await bucket.put(key, text, { expected });
  if (etag !== null) return etag;
  const held = await bucket.read(key);
  return held?.bytes.toString() === text ? held.etag : null;
}

/** Returns the run's name. Its manifest is the claim on that name, so two commands at once get two runs. */
export async function startRun(
  { bucket, queues }: Backend,
  reader: SuiteReader,
  options: RegradeOptions,
): Promise<string> {
  const { name: asked, only = "all", timeLimit = DEFAULT_TIME_LIMIT, seed = 1 } = options;
  const { suite } = reader;
  checkName("suite", suite);
  checkTimeLimit(timeLimit, LANES.regrades, "a regrade");
  if (!SELECTIONS.includes(only)) throw new InputError(`a regrade takes ${SELECTIONS.join(", ")}, not "${only}"`);
  if (!Number.isSafeInteger(seed)) throw new InputError(`the seed must be a whole number, not ${seed}`);
  if (asked !== undefined) checkName("run", asked);
  if (asked === ORIGINAL) throw new InputError(`"${ORIGINAL}" cannot name a run: it stands for the results before any`);

  const taken = new Set(await runNames(reader));
  const id = crypto.randomUUID();
  for (let number = 1; ; number++) {
    const name = asked ?? `run-${number}`;
    const manifest: RunManifest = {
      name,
      id,
      createdAt: new Date().toISOString(),
      only,
      timeLimit,
      seed,
      state: "staged",
    };
    if (!taken.has(name) && (await swap(bucket, runKeys(suite, name).manifest, manifest, null)) !== null) {
      await queues.send([{ kind: "plan", suite, run: name, page: 0 }]);
      return name;
    }
    if (asked !== undefined) throw new InputError(`the suite "${suite}" already has a run "${asked}"`);
  }
}

/** Given the current result, stores what is needed to go back, and says whether to replace it. */
type Step = (held: StoredResult | null) => Promise<boolean>;

/** Puts each result in place of the current one, unless its instance has changed, between two states of the run. */
async function exchange(
  bucket: Bucket,
  run: RunReader,
  [during, after]: RunManifest["state"][],
  results: StoredResult[],
  step: Step,
  { onProgress }: Progress,
): Promise<RunChange> {
  const { etag, manifest } = await run.manifest();
  const move = async (state: RunManifest["state"], expected: string) => {
    const moved = await swap(bucket, run.keys.manifest, { ...manifest, state }, expected);
    if (moved === null)
      throw new ElectricMailError(`another command changed the run "${run.name}": look at it, and try again`);
    return moved;
  };
  const begun = await move(during, etag);
  const counts = { replaced: 0, outdated: 0 };
  let done = 0;
  const replace = async (result: StoredResult) => {
    let isOutdated = true;
    let isReplaced = false;
    await new CaseSlot(bucket, run.reader.suite, result.input, result.name).settle(async (held, inputETag) => {
      isOutdated = inputETag !== result.inputETag;
      if (isOutdated || !(await step(held))) return held ?? "leave";
      isReplaced = true;
      return result;
    });
    if (isOutdated) counts.outdated++;
    else if (isReplaced) counts.replaced++;
    onProgress?.(++done, results.length);
  };
  await pMap(results, replace, IN_FLIGHT);
  await move(after, begun);
  return { run: (await run.state()).status, ...counts };
}

/** While one run is half applied, another must not be laid over it: what each replaced would be in doubt. */
async function refuseHalfDone(run: RunReader): Promise<void> {
  for (const name of await runNames(run.reader)) {
    const { state } = (await new RunReader(run.reader, name).manifest()).manifest;
    if (name !== run.name && (state === "applying" || state === "undoing")) {
      throw new InputError(`the run "${name}" is still ${state}: apply or undo it again first, to finish that`);
    }
  }
}

export async function applyRun(bucket: Bucket, run: RunReader, progress: Progress): Promise<RunChange> {
  const { status } = await run.state();
  if (status.state === "applied") return { run: status, replaced: 0, outdated: 0 };
  if (status.state === "running")
    throw new InputError(`the run "${run.name}" is still running: watch it to its end first`);
  if (status.failed > 0 || !status.listed)
    throw new InputError(`part of the run "${run.name}" has failed: retry it first`);
  await refuseHalfDone(run);
  const keepEarlier: Step = async (held) => {
    if (held?.run === run.name) return false;
    if (held) await bucket.put(run.keys.on("before", held.input), RESULT.encode(held));
    return true;
  };
  return exchange(
    bucket,
    run,
    ["applying", "applied"],
    [...(await run.read("results")).values()],
    keepEarlier,
    progress,
  );
}

/** A case that had no result before the run keeps the run's. */
export async function undoRun(bucket: Bucket, run: RunReader, progress: Progress): Promise<RunChange> {
  const { status } = await run.state();
  if (status.state === "undone") return { run: status, replaced: 0, outdated: 0 };
  if (status.state === "running" || status.state === "staged")
    throw new InputError(`the run "${run.name}" is not applied`);
  await refuseHalfDone(run);
  const earlier = await run.read("before");
  // A half-done state has been through this check, or no later run could be applied beside it.
  for (const state of status.state === "applied" ? (await run.reader.snapshot()).cases : []) {
    const later = state.result?.run;
    if (later !== undefined && later !== run.name && isResultFor(earlier.get(state.instance), state)) {
      throw new InputError(`the run "${later}" was applied over "${run.name}": undo it first`);
    }
  }
  return exchange(
    bucket,
    run,
    ["undoing", "undone"],
    [...earlier.values()],
    async (held) => held?.run === run.name,
    progress,
  );
}
