/** Runs every lane's function in worker threads. */
import { createWriteStream, renameSync, statSync } from "node:fs";
import { availableParallelism, devNull } from "node:os";
import { join } from "node:path";
import type { Queues } from "../store/queues.ts";
import { environmentOf, LANE_NAMES, LANES, type LaneName } from "../store/settings.ts";
import { readMessage } from "../store/tasks.ts";
import type { QueueRecord } from "../worker/batch.ts";
import { CREDENTIALS, endpointAt, REGION, WIRING } from "./address.ts";
import { PRIVATE_FILE } from "./data-folder.ts";
import { feed } from "./event-source.ts";
import { ThreadFunction } from "./function.ts";
import { SummaryPacer } from "./summary-pacer.ts";

const LOG_BYTES = 32 * 2 ** 20;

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

const suiteOf = ({ body }: QueueRecord) => readMessage(body).tasks[0]?.suite ?? "";

export class Workers {
  private readonly stopping = new AbortController();
  private readonly functions: ThreadFunction[] = [];
  private readonly log;

  /** Each lane has its own threads, one a core, so an upload never waits for a regrade's. */
  constructor(
    dataFolder: string,
    environment: Record<string, string>,
    queues: Queues,
    backlog: (lane: LaneName) => number,
  ) {
    const { signal } = this.stopping;
    const pacer = new SummaryPacer(signal);
    this.log = openLog(dataFolder);
    for (const lane of LANE_NAMES) {
      // A summary mostly rests, so that lane takes more at once than there are cores.
      const slots = Math.min(lane === "summaries" ? Infinity : availableParallelism(), LANES[lane].maxConcurrency);
      const idle = Array.from({ length: slots }, () => new ThreadFunction(LANES[lane], environment, this.log));
      this.functions.push(...idle);
      // The thread that was used last goes first, so no other is started until two are needed at once.
      const inThread = async (records: QueueRecord[]) => {
        const thread = idle.pop() as ThreadFunction;
        try {
          return await thread.invoke(records);
        } finally {
          idle.push(thread);
        }
      };
      const invoke = (records: QueueRecord[]) =>
        lane === "summaries"
          ? pacer.summary(suiteOf(records[0]), () => inThread(records))
          : pacer.other(inThread(records));
      // Batches shrink as the queue does, so that the last slow cases are spread over the cores.
      const batchSize = () => Math.min(LANES[lane].batchSize, 1 + Math.floor(backlog(lane) / (2 * slots)));
      for (let slot = 0; slot < slots; slot++) void feed({ queues, lane, batchSize, invoke, signal });
    }
  }

  /** Work in progress is dropped. Its messages are still in the queues. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.functions.map((thread) => thread.stop()));
    await new Promise((done) => this.log.end(done));
  }
}
