/** Honours what a package declares about its own files: a data archive, and the names of its instances and keys. */
import { InputError } from "../common/errors.ts";
import { quoted } from "../common/wording.ts";
import { joined } from "./files/bytes.ts";
import { type Content, type ListedFile, type Listing, readContents, sourceOf } from "./files/entries.ts";
import { reading } from "./files/faults.ts";
import { listArchive } from "./files/listing.ts";
import type { Tally } from "./files/tally.ts";
import { groupBy } from "./group-by.ts";
import { keyPlaces } from "./keys.ts";
import type { Layout } from "./layout.ts";
import { caseNameOf, compareNames, folderOf, foldersAbove, isClutter, storedPathOf } from "./naming.ts";
import { MOST_CONFIG_CHARACTERS, plainText } from "./points/config.ts";
import { type Declaration, normalPath } from "./points/judge.ts";
import { JUDGES } from "./points/judges.ts";
import { readScoring } from "./scoring.ts";
import { isOtherSettings, SCORING_PROGRAM } from "./scoring-files.ts";

/** Of scoring files together, which are read into memory. */
const MOST_TEXT_BYTES = 64 * 2 ** 20;
/** Inside a tar.gz, each is read from the start of that several times. */
const MOST_INNER_ARCHIVES = 100;

/** In one pass. Of a file that is too long to be parsed, just enough to tell that. */
async function readTexts(path: string, files: readonly ListedFile[]): Promise<(file: ListedFile) => string> {
  const small = files.filter(({ size }) => size <= MOST_CONFIG_CHARACTERS);
  const texts = new Map<Content, string>();
  await reading(path, async () => {
    if (small.reduce((total, { size }) => total + size, 0) > MOST_TEXT_BYTES)
      throw new InputError(`its scoring files add up to more than ${MOST_TEXT_BYTES / 2 ** 20} MiB`);
    for await (const [content, bytes] of readContents(small.map(({ content }) => content)))
      texts.set(content, (await joined(bytes)).toString());
  });
  return ({ content }) => texts.get(content) ?? " ".repeat(MOST_CONFIG_CHARACTERS + 1);
}

const judgeOf = (path: string) => JUDGES.find(({ files, declare }) => declare && files.test(path));

/**
 * The files with each data archive in place of itself, and with each declared instance and key at a path that
 * says what it is.
 *
 * @param path What the user called the folder or archive.
 * @param faults Gets what is wrong with broken scoring files. They declare nothing, and the scoring warns of them.
 */
export async function applyDeclarations(
  path: string,
  listing: Listing,
  tally: Tally,
  faults: string[],
): Promise<Listing> {
  function unlessBroken<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.message);
    }
  }

  const configs = listing.files.filter((file) => judgeOf(file.path) && !isClutter(file.path));
  if (configs.length === 0) return listing;
  const textOf = await readTexts(path, configs);
  const declarations = configs.flatMap((file) => {
    const declaration = unlessBroken(() =>
      judgeOf(file.path)?.declare?.(file.path, plainText(file.path, textOf(file))),
    );
    return declaration ? [{ root: folderOf(file.path), ...declaration }] : [];
  });

  const files = new Map(listing.files.map((file) => [file.path, file]));
  const warnings = [...listing.warnings];
  const archives = declarations.flatMap(({ root, archive }) => {
    const file = archive ? files.get(normalPath(root + archive)) : undefined;
    return file ? [{ root, file }] : [];
  });
  if (archives.filter(({ file }) => typeof file.content !== "string").length > MOST_INNER_ARCHIVES)
    throw new InputError(
      `${quoted(path)} has over ${MOST_INNER_ARCHIVES} data archives. Unpack it and give the folder`,
    );
  for (const { root, file } of archives) {
    const list = () => listArchive(sourceOf(file.content), tally.forArchive(file.size));
    const inner = await reading(`${path}/${file.path}`, list);
    files.delete(file.path);
    warnings.push(...inner.warnings);
    // A loose file comes before the archive's.
    for (const member of inner.files)
      if (!files.has(root + member.path)) files.set(root + member.path, { ...member, path: root + member.path });
  }

  const roots = new Set(declarations.map(({ root }) => root));
  const seen = [...files.keys()].filter((each) => !isClutter(each));
  const byRoot = groupBy(seen, (each) => foldersAbove(each).findLast((folder) => roots.has(folder)));
  for (const { root, archive, cases } of declarations) {
    const own = (byRoot.get(root) ?? []).map((each) => each.slice(root.length));
    const declared = unlessBroken(() => cases(own)) ?? [];
    const isUnpacked = declared.some(({ instance }) => files.has(root + normalPath(instance)));
    if (archive && !isUnpacked && !archives.some((each) => each.root === root))
      warnings.push(`the package names the data archive ${quoted(root + archive)}, which is not there`);
    rename(files, root, declared);
  }
  return { files: [...files.values()], warnings };
}

/** Files that the usual rules already pair as declared keep their paths. */
function rename(files: Map<string, ListedFile>, root: string, cases: ReturnType<Declaration["cases"]>): void {
  const inside = (file?: string) => (file && !isClutter(normalPath(file)) ? root + normalPath(file) : undefined);
  const keys = new Map<string, string | undefined>();
  for (const each of cases) {
    const instance = inside(each.instance);
    if (instance && files.has(instance) && !keys.has(instance)) keys.set(instance, inside(each.key));
  }
  const copy = (from: string, to: string) => files.set(to, { ...(files.get(from) as ListedFile), path: to });

  const moved = new Set<string>();
  for (const key of new Set(keys.values())) {
    if (key === undefined || !files.has(key) || (caseNameOf(key) === null && !keys.has(key))) continue;
    copy(key, `${key}.ans`);
    if (!keys.has(key)) moved.add(key);
  }
  for (const [instance, key] of keys) {
    const name = caseNameOf(instance);
    const places = name === null ? [] : keyPlaces(name, instance);
    const usual = places.find((place) => place === key || files.has(place));
    if (name !== null && (key === undefined || (usual === key && !moved.has(key) && !keys.has(key)))) continue;
    copy(instance, storedPathOf(instance, key));
    moved.add(instance);
  }
  for (const each of moved) files.delete(each);
}

/**
 * Returns what `grade` will say of the scoring, so that the user hears it at once.
 * Settings that say nothing of points may be private, so the layout is made to pass over them.
 */
export async function reviewScoring(path: string, files: readonly ListedFile[], layout: Layout): Promise<string[]> {
  const wanted = new Set(layout.configs.filter((each) => !SCORING_PROGRAM.test(each)));
  const configs = files.filter((file) => wanted.has(file.path));
  const textOf = await readTexts(path, configs);
  const texts = new Map(configs.map((file) => [file.path, textOf(file)]));
  const unrelated = new Set([...texts.keys()].filter((each) => isOtherSettings(each, texts.get(each) as string)));
  layout.configs = layout.configs.filter((each) => !unrelated.has(each));
  layout.passedOver = [...layout.passedOver, ...unrelated].sort(compareNames);
  return (await readScoring(layout, async (each) => texts.get(each) as string)).warnings;
}
