/** Opens a folder, an archive or one file as a suite. Archives are unpacked into a temporary folder. */
import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { InputError } from "../common/errors.ts";
import { arrange } from "./arrange.ts";
import { fileSource } from "./files/bytes.ts";
import { Collector, type SuiteFile } from "./files/collector.ts";
import type { Listing } from "./files/entries.ts";
import { reading } from "./files/faults.ts";
import { listFolder } from "./files/folder.ts";
import { formatOf } from "./files/format.ts";
import { listArchive } from "./files/listing.ts";
import { SUITE_LIMITS, type SuiteLimits, Tally } from "./files/tally.ts";
import { keyPlaces } from "./keys.ts";
import { type Layout, readLayout } from "./layout.ts";
import { ARCHIVE_EXTENSION, caseNameOf, compareNames, folderOf, withoutGzip } from "./naming.ts";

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

function isFolder(path: string): boolean {
  const stats = statSync(path);
  if (!stats.isDirectory() && !stats.isFile()) throw new InputError("it is neither a folder nor a regular file");
  return stats.isDirectory();
}

/** Lists a folder or an archive, lets `prepare` choose the paths, and only then unpacks. */
async function open<Prepared extends Listing>(
  path: string,
  limits: SuiteLimits,
  prepare: (listing: Listing, tally: Tally) => Promise<Prepared>,
): Promise<Omit<Prepared, "files"> & FileSet> {
  const collector = new Collector();
  try {
    const source = await reading(path, async () => (isFolder(path) ? null : fileSource(path)));
    const tally = new Tally(limits, source?.size ?? null);
    const list = async () => (source ? listArchive(source, tally) : listFolder(path, tally, collector));
    const prepared = await prepare(await reading(path, list), tally);
    const files = await reading(path, () => collector.collect(prepared.files));
    return { ...prepared, files, close: () => collector.close() };
  } catch (error) {
    await collector.close();
    throw error;
  }
}

/** Every file of a folder, zip, tar or tar.gz, in the order of `compareNames`. */
export function openFiles(path: string, limits: SuiteLimits = SUITE_LIMITS): Promise<FileSet> {
  return open(path, limits, async ({ files, warnings }) => ({
    files: files.sort((a, b) => compareNames(a.path, b.path)),
    warnings,
  }));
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
  const base = basename(resolve(path));
  const isPlainFile = await reading(
    path,
    async () => !isFolder(path) && (await formatOf(fileSource(path))) === "other",
  );
  if (isPlainFile && !ARCHIVE_EXTENSION.test(base)) return reading(path, async () => openInstance(resolve(path)));
  const suite = await open(path, SUITE_LIMITS, (listing, tally) => arrange(path, listing, tally));
  return { ...suite, name: base.replace(ARCHIVE_EXTENSION, "") || "suite" };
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
