/** A summary lists its whole suite, and here it shares the cores with the solvers. So each suite rests between two. */
import { setTimeout as sleep } from "node:timers/promises";

/** While other lanes are busy, a suite rests this many times as long as its last summary took. */
const REST = 4;
/** The other lanes are idle once they have been for this long. */
const IDLE_MS = 25;

export class SummaryPacer {
  /** Invocations under way in the other lanes, and when the last one ended. */
  private running = 0;
  private endedAt = -Infinity;
  /** By suite, its latest summary. It resolves to the time at which the rest after it ends. */
  private readonly latest = new Map<string, Promise<number>>();

  constructor(private readonly signal: AbortSignal) {}

  /** Counts an invocation in another lane. */
  other<T>(invocation: Promise<T>): Promise<T> {
    this.running++;
    return invocation.finally(() => {
      this.running--;
      this.endedAt = performance.now();
    });
  }

  /** Runs a summary after the suite's earlier ones and its rest. Other suites do not wait for it. */
  summary<T>(suite: string, summarize: () => Promise<T>): Promise<T> {
    let start = 0;
    const result = (this.latest.get(suite) ?? Promise.resolve(0)).then(async (restUntil) => {
      while (performance.now() < restUntil && this.isBusy()) await sleep(IDLE_MS / 2);
      start = performance.now();
      this.signal.throwIfAborted();
      return summarize();
    });
    const endOfRest = () => performance.now() + REST * (performance.now() - start);
    this.latest.set(suite, result.then(endOfRest, endOfRest));
    return result;
  }

  private isBusy(): boolean {
    return this.running > 0 || performance.now() - this.endedAt < IDLE_MS;
  }
}
