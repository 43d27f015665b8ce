import { setTimeout as sleep } from "node:timers/promises";
import { BUCKET, CREDENTIALS, endpointAt, REGION } from "./address.ts";
import { credentialsOf, prepareDataFolder } from "./data-folder.ts";
import { attach } from "./session.ts";
import type { StackOptions } from "./stack.ts";

const POLL_MS = 200;

/** Becomes the owner of a data folder, once no other process is, and sets the workers going. */
export async function startServing(path: string, options: StackOptions & { onBusy?(pid: number): void }) {
  const folder = prepareDataFolder(path);
  const credentials = options.open ? CREDENTIALS : credentialsOf(folder);
  for (let waitingFor: string | undefined; ; await sleep(POLL_MS)) {
    const { owner, stack } = await attach(folder, options, true);
    const address = { endpoint: endpointAt(owner.port), bucket: BUCKET, region: REGION, credentials };
    if (stack) return { address, close: () => stack.close() };
    if (waitingFor !== owner.id) options.onBusy?.(owner.pid);
    waitingFor = owner.id;
  }
}
