/**
 * One process at a time owns a data folder. Owners are numbered: a process claims the number after the last owner's,
 * once that owner has gone. A claim is a rename that fails if the number is taken, and nothing has to be released, so
 * a kill at any moment leaves the folder ready for the next command.
 */
import { mkdirSync, readFileSync, readlinkSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { parseJson } from "../store/codecs.ts";
import { ifThere, namesIn, PRIVATE_FILE, PRIVATE_FOLDER, readIfThere } from "./data-folder.ts";
import { beat } from "./lease.ts";

export interface Owner {
  id: string;
  number: number;
  pid: number;
  port: number;
  /** Where the pid and the port have their meaning. A release that wrote format 1 does not say. */
  namespaces?: { pid: string; net: string };
}

function namespace(kind: "pid" | "net"): string {
  try {
    return `${readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim()} ${readlinkSync(`/proc/self/ns/${kind}`)}`;
  } catch {
    return hostname();
  }
}

export const NAMESPACES = { pid: namespace("pid"), net: namespace("net") };

const claimsIn = (dataFolder: string) => join(dataFolder, "owners");
const numbers = (claims: string) => namesIn(claims).map(Number).filter(Number.isInteger);

export const leaseFolder = (dataFolder: string, { number, id }: Owner) => join(claimsIn(dataFolder), `${number}`, id);

/** The last claim on a folder. Its owner may be long gone. */
export function lastClaim(dataFolder: string): { number: number; owner: Owner | null } {
  const claims = claimsIn(dataFolder);
  const number = Math.max(0, ...numbers(claims));
  return { number, owner: parseJson(readIfThere(join(claims, String(number), "owner.json")) ?? "") as Owner | null };
}

/** Whether `owner`, who must already be listening, now has the folder. If so, no earlier owner can change it any more. */
export function claim(dataFolder: string, owner: Owner): boolean {
  const claims = claimsIn(dataFolder);
  const draft = join(claims, `draft-${owner.id}`);
  mkdirSync(join(draft, owner.id), PRIVATE_FOLDER);
  beat(join(draft, owner.id), "w");
  writeFileSync(join(draft, "owner.json"), JSON.stringify(owner), PRIVATE_FILE);
  try {
    renameSync(draft, join(claims, String(owner.number)));
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (Math.max(...numbers(claims)) < owner.number) throw error;
    return false;
  }
  // The number may have been free only because a later owner had cleared it away.
  const all = numbers(claims);
  if (Math.max(...all) > owner.number) return false;
  // Renamed first, since an owner that still runs could keep its folder from ever being empty.
  for (const old of all.filter((number) => number < owner.number))
    ifThere(() => renameSync(join(claims, String(old)), join(claims, `ended-${crypto.randomUUID()}`)));
  for (const name of namesIn(claims).filter((each) => each.startsWith("ended-")))
    rmSync(join(claims, name), { recursive: true, force: true, maxRetries: 3 });
  return true;
}
