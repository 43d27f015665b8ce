/** The solver in a thread, which leaves the main one free to answer Ctrl-C. This file is also the thread's code. */
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { parentPort, Worker, workerData } from "node:worker_threads";
import type { Instance } from "../problem/instance.ts";
import { type Solved, type SolveOptions, solve, solveInstance } from "../solver/solve.ts";

const ROLE = "solver-thread";

/** An instance, or the path of its file. */
type Source = Instance | string;

if (workerData === ROLE) {
  parentPort?.on("message", async ([source, options]: [Source, SolveOptions]) => {
    const solved =
      typeof source === "string" ? solve(createReadStream(source), options) : solveInstance(source, options);
    parentPort?.postMessage(await solved);
  });
}

/** It solves one instance at a time. The caller must `close` it. */
export class SolverThread {
  private readonly thread = new Worker(new URL(import.meta.url), { workerData: ROLE, execArgv: [] });

  async solve(source: Source, options: SolveOptions): Promise<Solved> {
    this.thread.postMessage([source, options]);
    const [solved] = await once(this.thread, "message");
    return solved;
  }

  async close(): Promise<void> {
    await this.thread.terminate();
  }
}
