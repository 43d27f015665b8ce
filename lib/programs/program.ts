/** Runs a user's program on one input at a time, with no shell, and ends all that it started. It is no sandbox. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, existsSync, mkdtempSync, openSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { MAX_CLAIM_BYTES } from "../grading/verdict.ts";
import { killProcesses } from "./processes.ts";
import { refuseFailedLaunch, spawnError } from "./start-error.ts";

/** Enough for a stack trace. */
const ERROR_BYTES = 2000;
/** After the program's exit, how long a child of it, such as `tee`, has to pass on the output. */
const LINGER_MS = 200;
/** A longer delay overflows Node's timers, which then fire at once. */
const LONGEST_MS = 2 ** 31 - 1;

export interface Execution {
  /** Standard output, cut one byte past `MAX_CLAIM_BYTES`, where the program is stopped. */
  output: Buffer;
  /** The end of standard error. */
  errors: string;
  /** By the wall clock. */
  seconds: number;
  /** Why the output does not count. */
  fault?: { verdict: "timeout" | "crashed"; reason: string };
}

/** Whether `work` was done in time. */
function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    // A busy machine may reach the timer first, so what has happened meanwhile is read before giving up.
    const timer = setTimeout(() => setImmediate(resolve, false), Math.min(milliseconds, LONGEST_MS));
    void work.then(() => resolve(true)).finally(() => clearTimeout(timer));
  });
}

/**
 * Node's own pipes are sockets, which Linux refuses to open as /dev/stdin or /dev/stdout, as many programs do.
 * So the input is a file, and on Linux the outputs are named pipes.
 */
function openPipe(path: string): { reader: Readable; writer: number } {
  if (!existsSync(path)) execFileSync("mkfifo", [path]);
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return { writer: openSync(path, "w"), reader: new Socket({ fd, writable: false }) };
}

/**
 * The caller must `close` it. That also happens when this process exits.
 *
 * @example
 * const program = new Program(["python3", "solution.py"], 10);
 * const { output, fault } = await program.run("2 1 1 1 1\n1 0\n");
 */
export class Program {
  private readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "electric-mail-program-")));
  private readonly pipePaths = process.platform === "linux" ? ["out", "err"].map((end) => join(this.folder, end)) : [];
  private leader: number | undefined;
  private hasRun = false;

  constructor(
    private readonly command: readonly string[],
    private readonly timeoutSeconds: number,
  ) {
    process.on("exit", this.close);
  }

  readonly close = (): void => {
    this.kill();
    rmSync(this.folder, { recursive: true, force: true });
    process.off("exit", this.close);
  };

  /** Throws `ProgramStartError` if the command cannot be started. */
  async run(input: string | Uint8Array): Promise<Execution> {
    const { child, streams, start } = await this.start(input);
    let output = Buffer.alloc(0);
    let errors = Buffer.alloc(0);
    const isFlooded = () => output.length > MAX_CLAIM_BYTES;
    streams[0].on("data", (chunk: Buffer) => {
      if (isFlooded()) return;
      output = Buffer.concat([output, chunk]).subarray(0, MAX_CLAIM_BYTES + 1);
      if (isFlooded()) this.kill();
    });
    streams[1].on("data", (chunk: Buffer) => {
      errors = Buffer.concat([errors, chunk]).subarray(-ERROR_BYTES);
    });
    const drained = Promise.all(streams.map((stream) => once(stream, "end")));
    const exited = once(child, "exit");

    const isInTime = await within(1000 * this.timeoutSeconds, exited);
    const seconds = Math.round(performance.now() - start) / 1000;
    const isDrained = isInTime && (await within(LINGER_MS, drained));
    this.kill();
    // A process that we could not end must neither keep us waiting nor write into the next run's pipes.
    child.unref();
    if (!isDrained) for (const path of this.pipePaths) rmSync(path);
    for (const stream of streams) stream.destroy();

    const execution: Execution = { output, errors: errors.toString(), seconds };
    const { exitCode, signalCode } = child;
    if (!this.hasRun && exitCode && output.length === 0) refuseFailedLaunch(this.command, exitCode, execution.errors);
    this.hasRun = true;
    if (!isInTime) execution.fault = { verdict: "timeout", reason: `it did not end within ${this.timeoutSeconds} s` };
    else if (exitCode !== 0 && !isFlooded()) {
      const reason = signalCode ? `it was ended by ${signalCode}` : `it exited with code ${exitCode}`;
      execution.fault = { verdict: "crashed", reason };
    }
    return execution;
  }

  private kill(): void {
    if (this.leader !== undefined) killProcesses(this.leader, join(this.folder, "out"));
    this.leader = undefined;
  }

  private async start(input: string | Uint8Array) {
    const [file, ...words] = this.command;
    const inputPath = join(this.folder, "in");
    writeFileSync(inputPath, input);
    const pipes = this.pipePaths.map(openPipe);
    const descriptors = [openSync(inputPath, "r"), ...pipes.map(({ writer }) => writer)];
    const start = performance.now();
    let child: ChildProcess;
    try {
      child = spawn(file, words, { stdio: descriptors, detached: process.platform !== "win32" });
      this.leader = child.pid;
      await once(child, "spawn");
    } catch (error) {
      for (const { reader } of pipes) reader.destroy();
      throw spawnError(file, error as Error);
    } finally {
      for (const descriptor of descriptors) closeSync(descriptor);
    }
    const streams = [child.stdout ?? pipes[0].reader, child.stderr ?? pipes[1].reader];
    return { child, streams, start };
  }
}
