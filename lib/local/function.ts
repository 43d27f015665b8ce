/** One instance of a Lambda function, as a worker thread. It starts when first needed, and again after a crash. */
import type { Writable } from "node:stream";
import { Worker } from "node:worker_threads";
import type { SQSBatchResponse } from "aws-lambda";
import { builtPath } from "../built.ts";
import { type Lane, MEMORY_MB } from "../store/settings.ts";
import type { QueueRecord } from "../worker/batch.ts";

export interface Invocation {
  event: { Records: QueueRecord[] };
  deadline: number;
  awsRequestId: string;
}

export class ThreadFunction {
  private thread: Worker | undefined;

  constructor(
    private readonly lane: Lane,
    private readonly env: Record<string, string>,
    private readonly log: Writable,
  ) {}

  /** Rejects if the handler throws, its thread dies, or it passes the function's timeout. */
  invoke(Records: QueueRecord[]): Promise<SQSBatchResponse> {
    const thread = this.start();
    const timeoutMs = 1000 * this.lane.timeoutSeconds;
    const timer = setTimeout(() => thread.terminate(), timeoutMs);
    return new Promise<SQSBatchResponse>((resolve, reject) => {
      let cause: unknown = new Error("the thread exited or timed out");
      const onError = (error: unknown) => {
        cause = error;
      };
      const onExit = () => reject(cause);
      thread.once("error", onError).once("exit", onExit);
      thread.once("message", (response) => {
        thread.off("error", onError).off("exit", onExit);
        resolve(response);
      });
      thread.postMessage({
        event: { Records },
        deadline: Date.now() + timeoutMs,
        awsRequestId: crypto.randomUUID(),
      } satisfies Invocation);
    }).finally(() => clearTimeout(timer));
  }

  async stop(): Promise<void> {
    await this.thread?.terminate();
  }

  private start(): Worker {
    if (this.thread) return this.thread;
    const thread = new Worker(builtPath("function-thread.js"), {
      workerData: builtPath(`lambda/${this.lane.handler}/index.cjs`),
      env: this.env,
      execArgv: [],
      stdout: true,
      stderr: true,
      resourceLimits: { maxOldGenerationSizeMb: MEMORY_MB },
    });
    for (const stream of [thread.stdout, thread.stderr]) stream.on("data", (text) => this.log.write(text));
    thread.on("error", (error) =>
      this.log.write(`${JSON.stringify({ level: "ERROR", message: "crashed", stack: error.stack })}\n`),
    );
    thread.on("exit", () => {
      this.thread = undefined;
    });
    this.thread = thread;
    return thread;
  }
}
