/** Opens a folder, an archive or one file as a suite. Archives are unpacked into a temporary folder. */
import { createReadStream, statSync } from "node:fs";
import { basename, dirname, posix, resolve } from "node:path";
import { InputError, messageOf } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { listed, quoted, warningFor } from "../common/wording.ts";
import { Collector, type SuiteFile } from "./files/collector.ts";
import { listFolder } from "./files/folder.ts";
import { type Format, formatOf } from "./files/format.ts";
import { SUITE_LIMITS, type SuiteLimits, Tally } from "./files/tally.ts";
import { gunzipped, unpackTar } from "./files/tar.ts";
import { unpackZip } from "./files/zip.ts";
import { keyPlaces, looksLikeKey } from "./keys.ts";
import { CONFIG_FILE, type Layout, readLayout } from "./layout.ts";
import {
  ARCHIVE_EXTENSION,
  caseNameOf,
  compareNames,
  folderOf,
  isClutter,
  KEY_EXTENSION,
  withoutGzip,
} from "./naming.ts";

export interface FileSet {
  files: SuiteFile[];
  warnings: string[];
  /** Removes what was unpacked. No `diskPath` may be read after it. */
  close(): Promise<void>;
}

export interface Suite extends FileSet {
  /** The default name of the suite, from the base name of its path. */
  name: string;
  /** It has warnings of its own, which `warnings` does not repeat. */
  layout: Layout;
}

/** Folders that belong to a layout, and so enclose nothing. */
const OWN_FOLDER = /^(?:tests|in|inputs?|out|outputs?|data\/(?:sample|secret))\//i;

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "permission denied",
  ENOSPC: "there is no room to unpack it. Set TMPDIR to a larger disk",
};

/** Every failure to read a user's files is theirs to correct, and the message says which path they gave. */
async function reading<T>(path: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    const { code, syscall, path: culprit } = error as NodeJS.ErrnoException;
    let why = printable(messageOf(error));
    if (syscall)
      why = (SYSTEM_FAULTS[code ?? ""] ?? why) + (culprit && culprit !== path ? ` (${quoted(culprit)})` : "");
    else if (!(error instanceof InputError)) why = `the archive is damaged or cut short (${why})`;
    throw new InputError(`cannot read ${quoted(path)}: ${why}`, { cause: error });
  }
}

async function kindOfPath(path: string): Promise<Format | "folder"> {
  const stats = statSync(path);
  if (stats.isDirectory()) return "folder";
  if (!stats.isFile()) throw new InputError("it is neither a folder nor a regular file");
  return formatOf(path);
}

/** Every file of a folder, zip, tar or tar.gz, in the order of `compareNames`. */
export function openFiles(path: string, limits: SuiteLimits = SUITE_LIMITS): Promise<FileSet> {
  return reading(path, async () => {
    const kind = await kindOfPath(path);
    if (kind === "other") throw new InputError("it is not a folder, a zip or a tar.gz");
    const collector = new Collector();
    const tally = new Tally(limits, kind === "folder" ? null : statSync(path).size);
    try {
      if (kind === "folder") listFolder(path, tally, collector);
      else if (kind === "zip") await unpackZip(path, tally, collector);
      else if (kind === "tar") await unpackTar(() => createReadStream(path), tally, collector);
      else await unpackTar(() => gunzipped(createReadStream(path)), tally, collector);
    } catch (error) {
      await collector.close();
      throw error;
    }
    const respelled = warningFor("these names are not UTF-8, so some bytes are shown as %XX", collector.respelled);
    const files = collector.files.sort((a, b) => compareNames(a.path, b.path));
    return { files, warnings: [...collector.warnings, ...respelled], close: () => collector.close() };
  });
}

/**
 * The cases in a folder, an archive or a single instance file. The caller must `close` it.
 *
 * @example
 * const suite = await openSuite("contest.zip");
 * for (const { name, key } of suite.layout.cases) console.log(name, key);
 * await suite.close();
 */
export async function openSuite(path: string): Promise<Suite> {
  const kind = await reading(path, () => kindOfPath(path));
  const base = basename(resolve(path));
  if (kind === "other" && !ARCHIVE_EXTENSION.test(base)) return reading(path, async () => openInstance(resolve(path)));

  const { files, warnings, close } = await openFiles(path);
  stripEnclosingFolders(files);
  let layout = readLayout(files.map((file) => file.path));
  const renamed = renameShadowed(files, layout);
  if (renamed.length > 0) layout = readLayout(files.map((file) => file.path));
  if (layout.cases.length === 0) {
    await close();
    throw noCases(path, layout);
  }
  warnings.push(
    ...warningFor("renamed, because another instance has the same case name", renamed),
    ...warningFor("not opened, as archives inside the suite", innerArchives(layout)),
  );
  return { name: base.replace(ARCHIVE_EXTENSION, "") || "suite", files, layout, warnings, close };
}

/** The file is an instance whatever it is called, so it gets a path that the naming rules accept. */
function openInstance(diskPath: string): Suite {
  const base = basename(diskPath);
  const isNamed = caseNameOf(base) !== null;
  const stem = withoutGzip(base).replace(/\.txt$/i, "");
  const path = [base, `${stem}.in`].find((each) => caseNameOf(each) !== null) ?? "case.in";
  const name = caseNameOf(path) as string;
  const files = [{ path, diskPath, size: statSync(diskPath).size }];

  // One folder up is far enough to see the `out/` of an `in/`.
  const nearby = `${basename(dirname(diskPath))}/${base}`;
  const nearbyName = caseNameOf(nearby);
  const places =
    nearbyName === null ? keyPlaces(folderOf(nearby) + stem, `${nearby}.in`) : keyPlaces(nearbyName, nearby);
  const key = places
    .flatMap((place) => [place, place.replace(/\.\w+$/, (extension) => extension.toUpperCase()), `${place}.gz`])
    .map((place) => resolve(diskPath, "../..", `./${place}`))
    .find((place) => statSync(place, { throwIfNoEntry: false })?.isFile());
  if (key) {
    const own = keyPlaces(name, path);
    const keyPath = isNamed && own.includes(basename(key)) ? basename(key) : own[0];
    files.push({ path: keyPath, diskPath: key, size: statSync(key).size });
  }
  return { name, files, layout: readLayout(files.map((file) => file.path)), warnings: [], close: async () => {} };
}

/** Whether a file could be an instance, a key or a scoring file. */
function matters(path: string): boolean {
  if (isClutter(path)) return false;
  return (
    caseNameOf(path) !== null || KEY_EXTENSION.test(withoutGzip(path)) || looksLikeKey(path) || CONFIG_FILE.test(path)
  );
}

/** What lies outside the enclosing folders, such as a statement, gets a path with `../`, which no rule takes up. */
function stripEnclosingFolders(files: SuiteFile[]): void {
  const paths = files.map((file) => file.path).filter(matters);
  let prefix = "";
  while (paths.length > 0) {
    const start = prefix.length;
    const longer = paths[0].slice(0, paths[0].indexOf("/", start) + 1);
    if (longer === "" || paths.some((path) => !path.startsWith(longer) || OWN_FOLDER.test(path.slice(start)))) break;
    prefix = longer;
  }
  for (const file of files) {
    const isInside = file.path.startsWith(prefix);
    file.path = isInside ? file.path.slice(prefix.length) : posix.relative(`/${prefix}`, `/${file.path}`);
  }
}

/** Of the instances that share a name, `NAME.in` keeps it if there is one. Returns the new paths of the others. */
function renameShadowed(files: SuiteFile[], { cases, passedOver }: Layout): string[] {
  const rivals = passedOver.filter((path) => caseNameOf(path) !== null);
  if (rivals.length === 0) return [];
  const holders = new Map(cases.map(({ name, instance }) => [name, instance]));
  const losers = new Set<string>();
  for (const path of rivals) {
    const name = caseNameOf(path) as string;
    const holder = holders.get(name);
    if (holder !== undefined) losers.add(path === `${name}.in` ? holder : path);
  }
  const names = new Set(files.map((file) => caseNameOf(file.path)));
  const renamed = files.filter((file) => losers.has(file.path));
  for (const file of renamed) {
    while (names.has(caseNameOf(file.path))) file.path += ".in";
    names.add(caseNameOf(file.path));
  }
  return renamed.map((file) => file.path);
}

function innerArchives({ passedOver }: Layout): string[] {
  return passedOver.filter((path) => ARCHIVE_EXTENSION.test(path) && !isClutter(path.replace(/^(?:\.\.\/)+/, "")));
}

function noCases(path: string, layout: Layout): InputError {
  const { passedOver } = layout;
  const archives = innerArchives(layout);
  const holds = passedOver.length === 0 ? "It is empty." : `It holds ${listed(passedOver)}.`;
  const advice =
    archives.length > 0
      ? `Unpack ${listed(archives)} there first, or give an archive's own path`
      : "Instances are named like 1.in, 001.dat, I.1, tests/01, input0.txt or in/1.txt";
  return new InputError(`${quoted(path)} has no cases. ${holds} ${advice}`);
}
