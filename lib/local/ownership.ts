/**
 * One process at a time owns a data folder. Owners are numbered: a process claims the number after the last owner's,
 * once that owner no longer answers. A claim is a rename that fails if the number is taken, and nothing has to be
 * released, so a kill at any moment leaves the folder ready for the next command.
 */
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { parseJson } from "../store/codecs.ts";
import { HOST, STATE_PATH, type StackState } from "./address.ts";
import { readIfThere } from "./data-folder.ts";

export interface Owner {
  id: string;
  pid: number;
  port: number;
}

/** An owner answers late while it loads a large folder, but a stranger on its old port may never answer. */
const ANSWER_MS = 120_000;

function numbers(claims: string): number[] {
  mkdirSync(claims, { recursive: true });
  return readdirSync(claims).map(Number).filter(Number.isInteger);
}

/** The last claim on a folder. Its owner may be long gone. */
export function lastClaim(dataFolder: string): { number: number; owner: Owner | null } {
  const claims = join(dataFolder, "owners");
  const number = Math.max(0, ...numbers(claims));
  return { number, owner: parseJson(readIfThere(join(claims, String(number), "owner.json")) ?? "") as Owner | null };
}

/** Whether `owner`, who must already be listening, now has the folder. */
export function claim(dataFolder: string, number: number, owner: Owner): boolean {
  const claims = join(dataFolder, "owners");
  const draft = join(claims, `draft-${owner.id}`);
  mkdirSync(draft, { recursive: true });
  writeFileSync(join(draft, "owner.json"), JSON.stringify(owner));
  try {
    renameSync(draft, join(claims, String(number)));
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (Math.max(...numbers(claims)) < number) throw error;
    return false;
  }
  // The number may have been free only because a later owner had cleared it away.
  const all = numbers(claims);
  if (Math.max(...all) > number) return false;
  for (const old of all) if (old < number) rmSync(join(claims, String(old)), { recursive: true, force: true });
  return true;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** The owner's state, or null if it has gone. With `work`, it is also asked to run its workers. */
export async function ask(owner: Owner, work = false): Promise<StackState | null> {
  if (!isRunning(owner.pid)) return null;
  const signal = AbortSignal.timeout(ANSWER_MS);
  const options = { host: HOST, port: owner.port, path: `${STATE_PATH}/${owner.id}`, method: work ? "POST" : "GET" };
  const reply = await new Promise<string>((resolve, reject) => {
    request({ ...options, agent: false, signal }, (response) => resolve(text(response)))
      .on("error", reject)
      .end();
  }).catch(() => "");
  if (signal.aborted)
    throw new Error(`process ${owner.pid} holds the data folder but does not answer: resume or end it`);
  const state = parseJson(reply) as StackState | null;
  return state?.id === owner.id ? state : null;
}
