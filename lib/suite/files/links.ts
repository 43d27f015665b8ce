/** Follows the links of an archive as a file system would, in memory. Linear in the files that result. */
import { InputError } from "../../common/errors.ts";
import { quoted, warningFor } from "../../common/wording.ts";
import { looksLikeKey } from "../keys.ts";
import { caseNameOf, folderOf, isClutter } from "../naming.ts";
import type { Entry, ListedFile, Listing } from "./entries.ts";
import { brokenLinksWarning, isAbsolute, nameTwice } from "./names.ts";
import type { Tally } from "./tally.ts";

/** As on Linux. A loop is a chain without end. */
const LONGEST_CHAIN = 40;
const PROGRAM_OR_STATEMENT_FOLDER = /(?:^|\/)(?:submissions|solutions?|sol|prog|(?:problem_)?statements?|testo|doc)\//i;
const PROGRAM_OR_STATEMENT_FILE = /\.(?:c|cc|cpp|h|hpp|java|kt|pas|py|rs|sh|asy|cls|sty|tex|typ|pdf|png|jpe?g|svg)$/i;

/** Packages link to solutions, tools and pictures that their repository shares. No suite reads those. */
function isDispensable(path: string): boolean {
  if (caseNameOf(path) !== null || looksLikeKey(path)) return false;
  return PROGRAM_OR_STATEMENT_FOLDER.test(path) || PROGRAM_OR_STATEMENT_FILE.test(path);
}

interface Folder {
  parent: Folder | null;
  children: Map<string, Folder | Entry>;
}
type Target = Folder | Entry | "outside" | "missing";

const isFolder = (target: Target): target is Folder => typeof target !== "string" && "children" in target;

function treeOf(entries: readonly Entry[], folderPaths: readonly string[]) {
  const top: Folder = { parent: null, children: new Map() };
  function folderAt(path: string): Folder {
    let folder = top;
    for (const name of path.split("/").filter(Boolean)) {
      const child: Folder | Entry = folder.children.get(name) ?? { parent: folder, children: new Map() };
      if (!isFolder(child)) throw nameTwice(child.path);
      folder.children.set(name, child);
      folder = child;
    }
    return folder;
  }
  for (const path of folderPaths) folderAt(path);
  for (const entry of entries) {
    const { children } = folderAt(folderOf(entry.path));
    const name = entry.path.slice(folderOf(entry.path).length);
    if (children.has(name)) throw nameTwice(entry.path);
    children.set(name, entry);
  }
  return { top, folderAt };
}

function linkRefusal({ path, link }: Entry, why: string): InputError {
  return new InputError(`the link ${quoted(path)} to ${quoted(link?.target ?? "")} ${why}`);
}

/** The files of an archive, with those that its links stand for. */
export function followLinks(entries: readonly Entry[], folderPaths: readonly string[], tally: Tally): Listing {
  const files: ListedFile[] = entries
    .filter(({ link }) => !link)
    .map((entry) => ({ path: entry.path, size: entry.size, content: entry, isLink: false }));
  if (files.length === entries.length) return { files, warnings: [] };

  const { top, folderAt } = treeOf(entries, folderPaths);
  const targets = new Map<Entry, Target>();
  function resolve(node: Target, depth = 0): Target {
    if (typeof node === "string" || isFolder(node) || !node.link) return node;
    const known = targets.get(node);
    if (known) return known;
    if (depth === LONGEST_CHAIN) throw linkRefusal(node, `is in a loop of links, or a chain of over ${LONGEST_CHAIN}`);
    let at: Target = isAbsolute(node.link.target) ? "outside" : node.link.isHard ? top : folderAt(folderOf(node.path));
    for (const name of node.link.target.split(/[/\\]/)) {
      if (name === "" || name === "." || at === "outside") continue;
      if (!isFolder(at)) at = "missing";
      else at = name === ".." ? (at.parent ?? "outside") : resolve(at.children.get(name) ?? "missing", depth + 1);
    }
    targets.set(node, at);
    return at;
  }

  const open = new Set<Folder>();
  // The limit on a path's length bounds the depth of this recursion.
  function add(path: string, target: Target, link: Entry): void {
    if (typeof target === "string") return;
    tally.countLinked(Buffer.byteLength(path), isFolder(target) ? 0 : target.size);
    if (!isFolder(target)) return void files.push({ path, size: target.size, content: target, isLink: true });
    if (open.has(target)) throw linkRefusal(link, "makes a loop of links");
    open.add(target);
    for (const [name, child] of target.children)
      add(`${path}/${name}`, resolve(child), !isFolder(child) && child.link ? child : link);
    open.delete(target);
  }

  const broken: string[] = [];
  const outside: string[] = [];
  for (const entry of entries.filter(({ link }) => link)) {
    const target = resolve(entry);
    if (target === "outside" && !isDispensable(entry.path))
      throw linkRefusal(entry, "leads out of the archive. Pack the file itself, or give the folder");
    if (target === "outside") outside.push(entry.path);
    else if (target === "missing" && !isClutter(entry.path)) broken.push(entry.path);
    add(entry.path, target, entry);
  }
  const warnings = warningFor("passed over, as links out of the archive to programs or statements", outside);
  return { files, warnings: [...brokenLinksWarning(broken), ...warnings] };
}
