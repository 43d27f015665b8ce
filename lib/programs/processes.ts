/** Ends what a program has started. The program leads a session and a process group, both named by its id. */
import { readdirSync, readFileSync, readlinkSync } from "node:fs";

/** The processes that were there at the last look. No later program started them, and reading them all is slow. */
let older = new Set<string>();

/** A process may end at any moment, or belong to another user. */
function ifThere<T>(act: () => T): T | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}

/** Only Linux lists them. */
function newProcesses() {
  const ids = process.platform === "linux" ? (ifThere(() => readdirSync("/proc")) ?? []) : [];
  const fresh = ids.filter((id) => /^\d+$/.test(id) && !older.has(id));
  older = new Set(ids);
  return fresh.map((id) => {
    const status = ifThere(() => readFileSync(`/proc/${id}/stat`, "latin1")) ?? "";
    const [, parent, , session] = status.slice(status.lastIndexOf(")") + 2).split(" ", 4);
    const output = ifThere(() => readlinkSync(`/proc/${id}/fd/1`));
    return { id: Number(id), parent: Number(parent), session: Number(session), output };
  });
}

/**
 * Kills the leader's group. On Linux it also kills those that left the group, as `timeout` does inside a script:
 * the rest of the session, whatever writes to `outputPath`, and their descendants.
 */
export function killProcesses(leader: number, outputPath: string): void {
  const all = newProcesses();
  const own = all.filter(({ session, output }) => session === leader || output === outputPath);
  const family = new Set(own.map(({ id }) => id));
  for (const member of family) for (const { id, parent } of all) if (parent === member) family.add(id);
  // Windows has no groups.
  for (const id of [process.platform === "win32" ? leader : -leader, ...family])
    ifThere(() => process.kill(id, "SIGKILL"));
}
