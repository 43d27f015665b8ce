/** Runs every lane's function in worker threads. */
import { createWriteStream, renameSync, statSync } from "node:fs";
import { availableParallelism, devNull } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queues } from "../store/queues.ts";
import { environmentOf, LANE_NAMES, LANES, type LaneName } from "../store/settings.ts";
import type { QueueRecord } from "../worker/batch.ts";
import { CREDENTIALS, endpointAt, REGION, WIRING } from "./address.ts";
import { PRIVATE_FILE } from "./data-folder.ts";
import { feed } from "./event-source.ts";
import { ThreadFunction } from "./function.ts";

const LOG_BYTES = 32 * 2 ** 20;
/** While other lanes are busy, a summary waits this many times as long as the last one took. */
const SUMMARY_REST = 4;
/** The other lanes are idle once they have been for this long. */
const IDLE_MS = 25;

/** All that a thread sees of the environment, so that none of the user's AWS settings can reach it. */
export function handlerEnvironment(port: number, credentials = CREDENTIALS): Record<string, string> {
  return {
    ...environmentOf(WIRING),
    AWS_ENDPOINT_URL: endpointAt(port),
    AWS_REGION: REGION,
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    POWERTOOLS_METRICS_DISABLED: "true",
  };
}

/** A full log is set aside at start, in place of the one before it. Work goes on even if it cannot be written. */
function openLog(dataFolder: string) {
  const path = join(dataFolder, "handlers.log");
  if ((statSync(path, { throwIfNoEntry: false })?.size ?? 0) > LOG_BYTES) renameSync(path, `${path}.old`);
  return createWriteStream(path, { ...PRIVATE_FILE, flags: "a" }).on("error", () => {});
}

export class Workers {
  private readonly stopping = new AbortController();
  private readonly functions: ThreadFunction[] = [];
  private readonly log;
  /** Invocations under way outside the summaries lane, and when the last one ended. */
  private running = 0;
  private endedAt = -Infinity;
  private restUntil = 0;

  /** Each lane has its own threads, one a core, so an upload never waits for a regrade's. */
  constructor(
    dataFolder: string,
    environment: Record<string, string>,
    queues: Queues,
    backlog: (lane: LaneName) => number,
  ) {
    this.log = openLog(dataFolder);
    for (const lane of LANE_NAMES) {
      const threads = lane === "summaries" ? 1 : Math.min(availableParallelism(), LANES[lane].maxConcurrency);
      // Batches shrink as the queue does, so that the last slow cases are spread over the cores.
      const batchSize = () => Math.min(LANES[lane].batchSize, 1 + Math.floor(backlog(lane) / (2 * threads)));
      for (let slot = 0; slot < threads; slot++) {
        const thread = new ThreadFunction(LANES[lane], environment, this.log);
        this.functions.push(thread);
        const invoke = (records: QueueRecord[]) =>
          lane === "summaries" ? this.afterRest(() => thread.invoke(records)) : this.counted(thread.invoke(records));
        void feed({ queues, lane, batchSize, invoke, signal: this.stopping.signal });
      }
    }
  }

  /** Work in progress is dropped. Its messages are still in the queues. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.functions.map((thread) => thread.stop()));
    await new Promise((done) => this.log.end(done));
  }

  private counted<T>(invocation: Promise<T>): Promise<T> {
    this.running++;
    return invocation.finally(() => {
      this.running--;
      this.endedAt = performance.now();
    });
  }

  /** A summary lists its whole suite, and here it shares the cores with the solvers. */
  private async afterRest<T>(summarize: () => Promise<T>): Promise<T> {
    const isBusy = () => this.running > 0 || performance.now() - this.endedAt < IDLE_MS;
    while (performance.now() < this.restUntil && isBusy()) await sleep(IDLE_MS / 2);
    this.stopping.signal.throwIfAborted();
    const start = performance.now();
    return summarize().finally(() => {
      this.restUntil = performance.now() + SUMMARY_REST * (performance.now() - start);
    });
  }
}
