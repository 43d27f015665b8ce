/** Ends what a program has started. The program leads a session and a process group, both named by its id. */
import { readdirSync, readFileSync } from "node:fs";

function kill(id: number): void {
  try {
    process.kill(id, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

function statusOf(id: string): { id: number; parent: number; session: number }[] {
  try {
    const status = readFileSync(`/proc/${id}/stat`, "latin1");
    const [, parent, , session] = status.slice(status.lastIndexOf(")") + 2).split(" ", 4);
    return [{ id: Number(id), parent: Number(parent), session: Number(session) }];
  } catch {
    return [];
  }
}

/** The processes of the leader's session, and their descendants. Only Linux lists them. */
function familyOf(leader: number): Set<number> {
  const names = process.platform === "linux" ? readdirSync("/proc") : [];
  const all = names.filter((name) => /^\d+$/.test(name)).flatMap(statusOf);
  const family = new Set(all.filter(({ session }) => session === leader).map(({ id }) => id));
  for (const member of family) for (const { id, parent } of all) if (parent === member) family.add(id);
  return family;
}

export function killGroup(leader: number): void {
  // Windows has no groups.
  kill(process.platform === "win32" ? leader : -leader);
}

/** Also finds those that left the group, as `timeout` does inside a script. It takes some milliseconds. */
export function killFamily(leader: number): void {
  const family = familyOf(leader);
  killGroup(leader);
  family.forEach(kill);
}
