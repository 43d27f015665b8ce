/** A stack that this process owns. It runs in a thread, so that it serves on one core while its client uses another. */
import { once } from "node:events";
import { MessageChannel, Worker } from "node:worker_threads";
import { builtPath } from "../built.ts";
import { ElectricMailError, InputError, messageOf } from "../common/errors.ts";
import type { Owner } from "./ownership.ts";
import type { StackOptions } from "./stack.ts";

export type Order =
  | { kind: "start"; folder: string; claimNumber: number; settings: Pick<StackOptions, "port" | "open"> }
  | { kind: "work" | "close" };
export type StackEvent = [listener: "onWarning" | "onNotice" | "onDeposed", text: string];
export type Reply = { owner?: Owner } | { error: string; isInput: boolean };

export interface OwnStack {
  readonly owner: Owner;
  work(): Promise<void>;
  close(): Promise<void>;
}

/** Null if another process claimed the folder first. */
export async function startStack(folder: string, claimNumber: number, options: StackOptions): Promise<OwnStack | null> {
  const thread = new Worker(builtPath("stack-thread.js"), { execArgv: [] });
  thread.on("message", ([listener, text]: StackEvent) => options[listener]?.(text));
  // A stack that has crashed ends its process, as it would in the main thread, and another takes over the folder.
  thread.on("error", (cause) => {
    throw new Error(`the embedded stack crashed: ${messageOf(cause)}`, { cause });
  });

  async function give(order: Order): Promise<Owner | undefined> {
    const { port1, port2: replyTo } = new MessageChannel();
    thread.postMessage({ order, replyTo }, [replyTo]);
    const [reply]: Reply[] = await once(port1, "message");
    port1.close();
    if ("error" in reply) throw new (reply.isInput ? InputError : ElectricMailError)(reply.error);
    return reply.owner;
  }

  let owner: Owner | undefined;
  try {
    owner = await give({ kind: "start", folder, claimNumber, settings: { port: options.port, open: options.open } });
  } finally {
    if (!owner) await thread.terminate();
  }
  if (!owner) return null;
  let closing: Promise<unknown> | undefined;
  return {
    owner,
    async work() {
      if (!closing) await give({ kind: "work" });
    },
    async close() {
      closing ??= give({ kind: "close" }).finally(() => thread.terminate());
      await closing;
    },
  };
}
