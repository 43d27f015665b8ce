/** The main file of the thread that holds a `Stack`. It carries out the orders of an `OwnStack`. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { InputError, messageOf } from "../common/errors.ts";
import type { Order, Reply } from "./own-stack.ts";
import { Stack } from "./stack.ts";

let stack: Stack | null = null;

async function carryOut(order: Order): Promise<void> {
  if (order.kind !== "start") return stack?.[order.kind]();
  const onWarning = (warning: string) => parentPort?.postMessage(warning);
  stack = await Stack.start(order.folder, order.claimNumber, { port: order.port, onWarning });
}

parentPort?.on("message", async ({ order, replyTo }: { order: Order; replyTo: MessagePort }) => {
  const reply: Reply = await carryOut(order).then(
    () => ({ owner: stack?.owner }),
    (error) => ({ error: messageOf(error), isInput: error instanceof InputError }),
  );
  replyTo.postMessage(reply);
});
