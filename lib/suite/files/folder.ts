/** Lists a folder, following links. One `lstat` a file, and no folder is read twice. */
import { isUtf8 } from "node:buffer";
import { lstatSync, readdirSync, realpathSync, symlinkSync } from "node:fs";
import { warningFor } from "../../common/wording.ts";
import { isClutter } from "../naming.ts";
import type { Collector } from "./collector.ts";
import type { ListedFile, Listing } from "./entries.ts";
import { brokenLinksWarning, decodeName, respelledWarning } from "./names.ts";
import type { Tally } from "./tally.ts";

/** These can dwarf the suite, and the last changes while we read. */
const NEVER_ENTERED = /^\.(?:git|hg|svn|electric-mail)$/;
const SLASH = Buffer.from("/");

function realPathOrNull(diskPath: Buffer): Buffer | null {
  try {
    return realpathSync.native(diskPath, "buffer");
  } catch (error) {
    if (["ENOENT", "ELOOP", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return null;
    throw error;
  }
}

export function listFolder(root: string, tally: Tally, collector: Collector): Listing {
  const files: ListedFile[] = [];
  const unreadable: string[] = [];
  const loops: string[] = [];
  const respelled: string[] = [];
  /** By real path: which of `files` a folder gave. It has no `end` while it is being read. */
  const folders = new Map<string, { prefix: string; start: number; end?: number }>();
  const hardLinks = new Map<string, string>();

  // The limit on a path's length bounds the depth of this recursion.
  function enter(folder: Buffer, prefix: string, isLink: boolean): void {
    const identity = folder.toString("latin1");
    const known = folders.get(identity);
    if (known && known.end === undefined) return void loops.push(prefix.slice(0, -1));
    if (known) {
      for (const file of files.slice(known.start, known.end)) {
        const path = prefix + file.path.slice(known.prefix.length);
        tally.countLinked(path.length);
        files.push({ ...file, path, isLink });
      }
      return;
    }
    const start = files.length;
    folders.set(identity, { prefix, start });
    for (const name of readdirSync(folder, "buffer")) visit(folder, prefix, name, isLink);
    folders.set(identity, { prefix, start, end: files.length });
  }

  function visit(folder: Buffer, prefix: string, rawName: Buffer, isBelowLink: boolean): void {
    tally.count(Buffer.byteLength(prefix) + rawName.length);
    const name = decodeName(rawName);
    if (NEVER_ENTERED.test(name)) return;
    const path = prefix + name;
    const own = Buffer.concat([folder, SLASH, rawName]);
    const ownStats = lstatSync(own, { bigint: true, throwIfNoEntry: false });
    const real = ownStats?.isSymbolicLink() ? realPathOrNull(own) : own;
    const stats = real === own ? ownStats : real && lstatSync(real, { bigint: true });
    const isLink = isBelowLink || real !== own;
    if (!isUtf8(rawName)) respelled.push(path);
    if (real && stats?.isDirectory()) enter(real, `${path}/`, isLink);
    else if (real && stats?.isFile()) {
      const identity = stats.nlink > 1 ? `${stats.dev}:${stats.ino}` : "";
      const twin = hardLinks.get(identity);
      const content = twin ?? reachable(real, collector);
      if (identity !== "") hardLinks.set(identity, content);
      files.push({ path, size: Number(stats.size), content, isLink: isLink || twin !== undefined });
    } else if (!isClutter(path)) unreadable.push(path);
  }

  enter(realpathSync.native(root, "buffer"), "", false);
  const warnings = [
    ...brokenLinksWarning(unreadable),
    ...warningFor("not followed, as links back to a folder above them", loops),
    ...respelledWarning(respelled),
  ];
  return { files, warnings };
}

/** No string names a path that is not UTF-8, so such a file is reached through a link. */
function reachable(raw: Buffer, collector: Collector): string {
  if (isUtf8(raw)) return raw.toString();
  const link = collector.temporaryPath();
  symlinkSync(raw, link);
  return link;
}
