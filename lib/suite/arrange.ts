/** Turns the files of a folder or an archive into a suite: the paths that they are stored under, and their layout. */
import { posix } from "node:path";
import { InputError } from "../common/errors.ts";
import { listed, quoted, warningFor } from "../common/wording.ts";
import type { ListedFile, Listing } from "./files/entries.ts";
import type { Tally } from "./files/tally.ts";
import { groupBy } from "./group-by.ts";
import { looksLikeKey } from "./keys.ts";
import { type Layout, readLayout } from "./layout.ts";
import {
  ARCHIVE_EXTENSION,
  caseNameOf,
  compareNames,
  declaredPathOf,
  isClutter,
  KEY_EXTENSION,
  withoutGzip,
} from "./naming.ts";
import { governedFolder } from "./scoring-files.ts";

/** Folders that belong to a layout, and so enclose nothing. */
const OWN_FOLDER = /^(?:tests|in|inputs?|out|outputs?|data\/(?:sample|secret))\//i;
/** Scoring files whose folder is part of the suite. One more here would change the case names of existing suites. */
const ROOT_FILE = /(?:^|\/)(?:(?:testdata|test_group|problem)\.yaml|problem\.xml|init\.yml|gen\/GEN)$/;

/** @param path What the user called the folder or archive. */
export async function arrange(path: string, listing: Listing, tally: Tally): Promise<Listing & { layout: Layout }> {
  // The judges' readers are slow to load, and most suites have no use for them.
  const hasConfigs = listing.files.some((file) => governedFolder(file.path) !== null);
  const declared = hasConfigs ? await import("./declared.ts") : null;
  const faults: string[] = [];
  const { files, warnings } = (await declared?.applyDeclarations(path, listing, tally, faults)) ?? listing;
  files.sort((a, b) => compareNames(a.path, b.path));
  stripEnclosingFolders(files);
  let layout = readLayout(files.map((file) => file.path));
  const renamed = renameShadowed(files, layout);
  if (renamed.length > 0) layout = readLayout(files.map((file) => file.path));
  if (layout.cases.length === 0) throw noCases(path, layout, [...faults, ...warnings]);
  markLinks(files, layout);
  warnings.push(
    ...warningFor("renamed, because another instance has the same case name", renamed),
    ...warningFor("not opened, as archives inside the suite", innerArchives(layout)),
    ...((await declared?.reviewScoring(path, files, layout)) ?? []),
  );
  return { files, warnings, layout };
}

/** Files that share content point to one of them that is stored, and if possible to one that is no link. */
function markLinks(files: readonly ListedFile[], layout: Layout): void {
  const shared = new Set(files.filter(({ isLink }) => isLink).map(({ content }) => content));
  if (shared.size === 0) return;
  const passedOver = new Set(layout.passedOver);
  const rank = ({ path, isLink }: ListedFile) => 2 * Number(passedOver.has(path)) + Number(isLink);
  const sharing = files.filter(({ content }) => shared.has(content));
  for (const twins of groupBy(sharing, ({ content }) => content).values()) {
    const [first, ...others] = twins.sort((a, b) => rank(a) - rank(b));
    for (const file of others) file.linkTo = first.path;
  }
}

/** Whether a file could be an instance, a key or a scoring file. */
function matters(path: string): boolean {
  if (isClutter(path)) return false;
  return (
    caseNameOf(path) !== null || KEY_EXTENSION.test(withoutGzip(path)) || looksLikeKey(path) || ROOT_FILE.test(path)
  );
}

/**
 * What lies outside the enclosing folders, such as a statement, gets a path with `../`, which no rule takes up.
 * A scoring file above them is brought inside instead, so that it is honoured or named.
 */
function stripEnclosingFolders(files: ListedFile[]): void {
  const paths = files.map((file) => file.path).filter(matters);
  let prefix = "";
  while (paths.length > 0) {
    const start = prefix.length;
    const longer = paths[0].slice(0, paths[0].indexOf("/", start) + 1);
    if (longer === "" || paths.some((path) => !path.startsWith(longer) || OWN_FOLDER.test(path.slice(start)))) break;
    prefix = longer;
  }
  const outside = files.filter((file) => !file.path.startsWith(prefix));
  const taken = new Set(outside.length > 0 ? files.map((file) => file.path) : []);
  for (const file of outside) {
    const folder = governedFolder(file.path);
    const inside = prefix + file.path.slice(folder?.length);
    if (folder === null || !prefix.startsWith(folder) || taken.has(inside)) continue;
    file.path = inside;
    taken.add(inside);
  }
  for (const file of files) {
    const isInside = file.path.startsWith(prefix);
    file.path = isInside ? file.path.slice(prefix.length) : posix.relative(`/${prefix}`, `/${file.path}`);
  }
}

/** Of the instances that share a name, `NAME.in` keeps it if there is one. Returns the new paths of the others. */
function renameShadowed(files: ListedFile[], { cases, passedOver }: Layout): string[] {
  const rivals = passedOver.filter((path) => caseNameOf(path) !== null);
  if (rivals.length === 0) return [];
  const holders = new Map(cases.map(({ name, instance }) => [name, instance]));
  const losers = new Set<string>();
  for (const path of rivals) {
    const name = caseNameOf(path) as string;
    const holder = holders.get(name);
    if (holder !== undefined) losers.add(declaredPathOf(path) === `${name}.in` ? holder : path);
  }
  const names = new Set(files.map((file) => caseNameOf(file.path)));
  const renamed = files.filter((file) => losers.has(file.path));
  for (const file of renamed) {
    while (names.has(caseNameOf(file.path))) {
      const declared = declaredPathOf(file.path);
      file.path = `${declared}.in${file.path.slice(declared.length)}`;
    }
    names.add(caseNameOf(file.path));
  }
  return renamed.map((file) => file.path);
}

function innerArchives({ passedOver }: Layout): string[] {
  return passedOver.filter((path) => ARCHIVE_EXTENSION.test(path) && !isClutter(path.replace(/^(?:\.\.\/)+/, "")));
}

function noCases(path: string, layout: Layout, warnings: readonly string[]): InputError {
  const { passedOver } = layout;
  const archives = innerArchives(layout);
  const holds = passedOver.length === 0 ? "It is empty." : `It holds ${listed(passedOver)}.`;
  const advice =
    archives.length > 0
      ? `Unpack ${listed(archives)} there first, or give an archive's own path`
      : "Instances are named like 1.in, 001.dat, I.1, tests/01, input0.txt or in/1.txt";
  const causes = warnings.map((warning) => `Note: ${warning}. `).join("");
  return new InputError(`${quoted(path)} has no cases. ${holds} ${causes}${advice}`);
}
