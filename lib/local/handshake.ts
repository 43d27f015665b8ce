/**
 * Finds out whether a data folder's owner is still there. Any program may have taken a dead owner's port, so each side
 * proves that it has the folder's secret, by an HMAC of a fresh challenge, and neither sends it.
 */
import { createHmac } from "node:crypto";
import { existsSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { parseJson } from "../store/codecs.ts";
import { HOST, STATE_PATH, type StackState } from "./address.ts";
import { codeOf, credentialsOf } from "./data-folder.ts";
import { HEARTBEAT_MS, heartbeatIn } from "./lease.ts";
import { leaseFolder, NAMESPACES, type Owner } from "./ownership.ts";
import { isSame } from "./signature.ts";

const CHALLENGE_HEADER = "x-electric-mail-challenge";
const ANSWER_MS = 2000;
const POLL_MS = 200;
/** An owner that neither answers nor renews its lease for this long is taken to have gone. */
const LEASE_MS = 10 * HEARTBEAT_MS;

const proofOf = (secret: string, ...words: unknown[]) =>
  createHmac("sha256", secret).update(JSON.stringify(words)).digest("hex");

/** Whether a request is a handshake with the stack `id`, from someone who has the secret. */
export function isHandshake({ method, url, headers }: IncomingMessage, id: string, secret: string): boolean {
  return (
    url === `${STATE_PATH}/${id}` &&
    isSame(headers.authorization ?? "", proofOf(secret, method, id, headers[CHALLENGE_HEADER]))
  );
}

export function answerTo({ headers }: IncomingMessage, state: StackState, secret: string): string {
  return JSON.stringify({ ...state, proof: proofOf(secret, "answer", state.id, headers[CHALLENGE_HEADER]) });
}

/** `absent` if the port is closed or another program has it, and `silent` if that cannot be told. */
async function call(owner: Owner, secret: string, method: string): Promise<StackState | "absent" | "silent"> {
  const challenge = crypto.randomUUID();
  const headers = { [CHALLENGE_HEADER]: challenge, authorization: proofOf(secret, method, owner.id, challenge) };
  const options = { host: HOST, port: owner.port, path: `${STATE_PATH}/${owner.id}`, method, headers };
  try {
    const reply = await new Promise<string>((resolve, reject) => {
      request({ ...options, agent: false, signal: AbortSignal.timeout(ANSWER_MS) }, (body) => resolve(text(body)))
        .on("error", reject)
        .end();
    });
    const state = parseJson(reply) as (StackState & { proof?: string }) | null;
    const isProven = !owner.namespaces || state?.proof === proofOf(secret, "answer", owner.id, challenge);
    return state?.id === owner.id && isProven ? state : "absent";
  } catch (error) {
    return codeOf(error) === "ECONNREFUSED" ? "absent" : "silent";
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

const hasDied = (owner: Owner) => owner.namespaces?.pid === NAMESPACES.pid && !isRunning(owner.pid);

/** A quick sign, from this machine alone, that the owner's port may be another's by now. */
export const seemsGone = (folder: string, owner: Owner) => hasDied(owner) || !existsSync(leaseFolder(folder, owner));

/**
 * The owner's state. With `work`, it is also asked to run its workers. An `unreachable` owner is alive but cannot be
 * joined: it has a network of its own, or is of a release that wrote format 1.
 */
export async function ask(folder: string, owner: Owner, work = false): Promise<StackState | "gone" | "unreachable"> {
  const secret = credentialsOf(folder).secretAccessKey;
  if (!owner.namespaces) {
    const reply = await call(owner, secret, "GET");
    return reply === "absent" || (reply === "silent" && !isRunning(owner.pid)) ? "gone" : "unreachable";
  }
  const heartbeat = () => heartbeatIn(leaseFolder(folder, owner));
  // The wait is counted in steps, so that a machine that slept does not take the owner for dead on waking.
  for (let last = heartbeat(), quietMs = 0; last !== null && quietMs < LEASE_MS; await sleep(POLL_MS)) {
    const start = performance.now();
    const reply = await call(owner, secret, work ? "POST" : "GET");
    if (typeof reply === "object") return reply;
    if (hasDied(owner) || (reply === "absent" && owner.namespaces.net === NAMESPACES.net)) break;
    const now = heartbeat();
    if (now !== last && now !== null && reply === "absent") return "unreachable";
    quietMs = now === last ? quietMs + POLL_MS + Math.min(performance.now() - start, ANSWER_MS) : 0;
    last = now;
  }
  return "gone";
}
