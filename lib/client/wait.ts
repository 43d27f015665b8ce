/**
 * Waits for the stack. It polls a hint that costs a request or two, and takes a full look only when the hint says that
 * the work may be done. So the hint can delay the end of a wait, and never decides it. Lost work is queued again.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { AccessDeniedError, WorkFailedError } from "../common/errors.ts";
import type { Backend, Host } from "../store/backend.ts";
import type { LaneName } from "../store/settings.ts";
import type { Task } from "../store/tasks.ts";
import type { Progress } from "./types.ts";

/** With two requests a poll, the longest pause keeps a wait under four a second. */
const PAUSE_MS = { least: 20, most: 700 };
/** A hint that stands still for this long may never move, if the summaries have failed. */
const DISTRUST_MS = 30_000;

export interface Hint {
  isBusy: boolean;
  /** Changes whenever the work may have moved. */
  version: string;
  progress?: [done: number, total: number];
}

export interface Outstanding {
  /** The work that the wait is for. */
  awaited: Task[];
  /** Work that tidies up. It is waited for while it moves, and given up quietly. */
  tidying?: Task[];
}

export interface Watch {
  suite: string;
  /** Where its work can be. */
  lanes: LaneName[];
  hint(): Promise<Hint>;
  look(): Promise<Outstanding>;
}

/** Those who may only read cannot see the queues, and so never find them empty. */
async function areEmpty({ queues }: Backend, lanes: readonly LaneName[]): Promise<boolean> {
  try {
    for (const lane of [...lanes, "summaries", "deadLetters"] as const)
      if ((await queues.depth(lane)) > 0) return false;
    return true;
  } catch (error) {
    if (error instanceof AccessDeniedError) return false;
    throw error;
  }
}

export async function waitFor(host: Host, watch: Watch, { onProgress }: Progress): Promise<void> {
  const { backend } = host;
  const now = () => performance.now();
  const began = now();
  const seen = { version: "", looked: "", movedAt: began, countedAt: began, wasEmpty: false, resent: -1, lookMs: 0 };
  for (let isFirst = true; ; isFirst = false) {
    const { isBusy, version, progress } = await watch.hint();
    if (progress) onProgress?.(...progress);
    if (version !== seen.version) Object.assign(seen, { version, movedAt: now(), wasEmpty: false });

    // The queues must be empty twice, since counts and events lag.
    let isStalled = false;
    if (now() - Math.max(seen.countedAt, seen.wasEmpty ? 0 : seen.movedAt) > backend.pace.patienceMs) {
      const isEmpty = await areEmpty(backend, watch.lanes);
      isStalled = isEmpty && seen.wasEmpty;
      Object.assign(seen, { countedAt: now(), wasEmpty: isEmpty && !isStalled });
    }
    const isOverdue = now() - seen.movedAt > DISTRUST_MS + 10 * seen.lookMs;
    if (isStalled || isOverdue || (!isBusy && version !== seen.looked)) {
      const start = now();
      const { awaited, tidying = [] } = await watch.look();
      Object.assign(seen, { looked: version, lookMs: now() - start, movedAt: now() });
      const isSpent = isStalled && seen.resent === awaited.length;
      if (awaited.length === 0 && (isOverdue || isSpent || (!isBusy && tidying.length === 0))) return;
      if (isSpent) throw new WorkFailedError(`the work on "${watch.suite}" was queued twice, and nothing came of it`);
      if (isStalled) {
        await backend.queues.send([...awaited, ...tidying, { kind: "summarize", suite: watch.suite, due: true }]);
        seen.resent = awaited.length;
      }
    }
    if (isFirst) await host.work();
    // The longer the wait has been, the less one more moment matters.
    await sleep(Math.max(PAUSE_MS.least, Math.min((now() - began) / 8, PAUSE_MS.most)));
  }
}
