/** Waits by polling listings. It ends even if work is lost or keeps failing. */
import { setTimeout as sleep } from "node:timers/promises";
import type { RunReader } from "../runs/run-reader.ts";
import type { Backend, Host } from "../store/backend.ts";
import { LANE_NAMES } from "../store/settings.ts";
import { isAwaited, type SuiteReader } from "../store/suite-reader.ts";
import type { Task } from "../store/tasks.ts";
import { giveUp, markDeadLetters } from "./failures.ts";
import { pauseAfter, type TimedLook } from "./pause.ts";
import type { Progress } from "./types.ts";

interface Look {
  done: number;
  total: number;
  /** Absent if the look was only a glance, which found that work is going on. */
  awaited?: Task[];
  /** Absent if the look was all listings. */
  listingMs?: number;
}

export type Watch = () => Promise<Look>;

export function watchSuite(reader: SuiteReader): Watch {
  let last: Look | undefined;
  return async () => {
    const before = reader.listingMs;
    if (last) {
      const done = await reader.glance();
      if (done > last.done && done < last.total) {
        last = { done, total: last.total, listingMs: reader.listingMs - before };
        return last;
      }
    }
    const { cases } = await reader.snapshot();
    const awaited = cases.filter(isAwaited).map((state) => reader.taskFor(state));
    const done = cases.filter(({ result }) => result).length;
    last = { done, total: cases.length, awaited, listingMs: reader.listingMs - before };
    return last;
  };
}

export function watchRun(run: RunReader): Watch {
  return async () => {
    const { status, awaited } = await run.state();
    return { done: status.done + status.removed, total: status.total, awaited };
  };
}

/** Those who may only read see what others have marked, and leave the queues alone. */
export function unlessDenied(error: unknown): 0 {
  if (/^AccessDenied/.test((error as Error).name)) return 0;
  throw error;
}

/** Looks after work that has stopped moving. If the queues stay empty it is sent once more, and then given up. */
function caretaker(backend: Backend) {
  let emptySince: number | undefined;
  let resent = false;
  return {
    moved() {
      emptySince = undefined;
      resent = false;
    },
    async stalled(awaited: Task[]) {
      if ((await markDeadLetters(backend, awaited)) > 0) return;
      const depths = await Promise.all(LANE_NAMES.map((lane) => backend.queues.depth(lane)));
      emptySince = depths.some(Boolean) ? undefined : (emptySince ?? performance.now());
      if (emptySince === undefined || performance.now() - emptySince < backend.patienceMs) return;
      if (resent) await giveUp(backend, awaited, "it was queued twice, and no result came");
      else await backend.queues.send(awaited);
      emptySince = undefined;
      resent = true;
    },
  };
}

export async function waitFor(host: Host, watch: Watch, { onProgress }: Progress): Promise<void> {
  const care = caretaker(host.backend);
  const began = performance.now();
  const now = () => performance.now() - began;
  for (let last: TimedLook | undefined; ; ) {
    const start = now();
    const { done, total, awaited, listingMs = now() - start } = await watch();
    const look = { done, total, start, end: now(), listingMs };
    onProgress?.(done, total);
    if (awaited?.length === 0) return;
    if (!last) await host.work();
    if (awaited && done === last?.done && total === last.total) await care.stalled(awaited).catch(unlessDenied);
    else care.moved();
    await sleep(pauseAfter(look, last));
    last = look;
  }
}
