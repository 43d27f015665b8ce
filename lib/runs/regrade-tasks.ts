import { inGroupsOf } from "../common/lists.ts";
import type { RunManifest } from "../store/records.ts";
import { LANES, RESERVE_SECONDS } from "../store/settings.ts";
import type { TaskOf } from "../store/tasks.ts";

const MOST_CASES = 10;
/** Allowed for each case's requests, beside its time limit. */
const OVERHEAD_SECONDS = 2;
/** A small run still gets this many messages, so that it is spread over the workers. */
const SPREAD = 50;

/** Packs cases into messages, no more to each than fit in one invocation at their full time limit. */
export function regradeTasks(
  suite: string,
  run: RunManifest,
  paths: readonly string[],
  again: boolean,
): TaskOf<"regrade">[] {
  const { name, id, timeLimit, seed } = run;
  const fit = Math.floor((LANES.regrades.timeoutSeconds - RESERVE_SECONDS) / (timeLimit + OVERHEAD_SECONDS));
  const size = Math.max(1, Math.min(fit, MOST_CASES, Math.ceil(paths.length / SPREAD)));
  return inGroupsOf(size, paths).map((group) => ({
    kind: "regrade",
    suite,
    run: name,
    runId: id,
    paths: group,
    timeLimit,
    seed,
    again,
  }));
}
