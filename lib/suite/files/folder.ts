/** Lists a folder, following links. One `stat` a file. */
import { isUtf8 } from "node:buffer";
import { type BigIntStats, readdirSync, statSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { warningFor } from "../../common/wording.ts";
import { isClutter } from "../naming.ts";
import type { Collector } from "./collector.ts";
import { decodeName } from "./names.ts";
import type { Tally } from "./tally.ts";

/** These can dwarf the suite, and the last changes while we read. */
const NEVER_ENTERED = /(?:^|\/)\.(?:git|hg|svn|electric-mail)$/;
const SLASH = Buffer.from("/");

function statOrNull(diskPath: Buffer): BigIntStats | null {
  try {
    return statSync(diskPath, { bigint: true });
  } catch (error) {
    if (["ENOENT", "ELOOP", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return null;
    throw error;
  }
}

export function listFolder(root: string, tally: Tally, collector: Collector): void {
  const top = Buffer.from(resolve(root));
  const unreadable: string[] = [];
  const loops: string[] = [];
  const open = new Set<string>();

  // The limit on a path's length bounds the depth of this recursion.
  function enter(folder: Buffer, path: string, { dev, ino }: BigIntStats): void {
    const identity = `${dev}:${ino}`;
    if (open.has(identity)) return void loops.push(path);
    open.add(identity);
    for (const name of readdirSync(folder, "buffer")) visit(Buffer.concat([folder, SLASH, name]));
    open.delete(identity);
  }

  function visit(raw: Buffer): void {
    const relative = raw.subarray(top.length + 1);
    tally.count(relative.length);
    const path = decodeName(relative);
    if (NEVER_ENTERED.test(path)) return;
    const stats = statOrNull(raw);
    if (stats?.isDirectory()) enter(raw, path, stats);
    else if (stats?.isFile())
      collector.add(relative, { path, diskPath: reachable(raw, collector), size: Number(stats.size) });
    else if (!isClutter(path)) unreadable.push(path);
  }

  enter(top, "", statSync(top, { bigint: true }));
  collector.warnings.push(
    ...warningFor("passed over as broken links or special files", unreadable),
    ...warningFor("not followed, as links back to a folder above them", loops),
  );
}

/** No string names a path that is not UTF-8, so such a file is reached through a link. */
function reachable(raw: Buffer, collector: Collector): string {
  if (isUtf8(raw)) return raw.toString();
  const link = collector.temporaryPath();
  symlinkSync(raw, link);
  return link;
}
