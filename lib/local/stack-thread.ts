/** The main file of the thread that holds a `Stack`. It carries out the orders of an `OwnStack`. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { InputError, messageOf } from "../common/errors.ts";
import type { Order, Reply, StackEvent } from "./own-stack.ts";
import { Stack } from "./stack.ts";

let stack: Stack | null = null;

const passTo = (listener: StackEvent[0]) => (text: string) => parentPort?.postMessage([listener, text]);

async function carryOut(order: Order): Promise<void> {
  if (order.kind !== "start") return stack?.[order.kind]();
  stack = await Stack.start(order.folder, order.claimNumber, {
    ...order.settings,
    onWarning: passTo("onWarning"),
    onNotice: passTo("onNotice"),
    onDeposed: passTo("onDeposed"),
  });
}

parentPort?.on("message", async ({ order, replyTo }: { order: Order; replyTo: MessagePort }) => {
  const reply: Reply = await carryOut(order).then(
    () => ({ owner: stack?.owner }),
    (error) => ({ error: messageOf(error), isInput: error instanceof InputError }),
  );
  replyTo.postMessage(reply);
});
