/** The folders of a Kattis package's `data/`, which is the package's root here. */
import { z } from "zod";
import { folderOf } from "../naming.ts";
import { readConfig } from "./config.ts";
import type { Package } from "./judge.ts";

export const PROBLEM_FILE = "../problem.yaml";
/** Keys of a group, in either form, that leave the score alone. */
export const HARMLESS = "args \\w+_(?:validator|visualizer)_(?:flags|args) full_feedback hint description";

export interface Folder {
  /** Below `data/`, as `require_pass` names it. */
  name: string;
  file: string | null;
  settings: object;
  cases: string[];
  children: Folder[];
}

export function readTree(pack: Package): Folder {
  const folders = new Map<string, Folder>();
  function folderAt(path: string): Folder {
    const known = folders.get(path);
    if (known) return known;
    const [file = null, rival] = [`${path}test_group.yaml`, `${path}testdata.yaml`].filter((each) =>
      pack.texts.has(each),
    );
    if (rival) pack.warn(rival, 'not read, because there is a "test_group.yaml" beside it');
    const settings = file === null ? {} : pack.settings(file, z.looseObject({}));
    const folder = { name: path.slice(0, -1), file, settings, cases: [], children: [] };
    folders.set(path, folder);
    if (path !== "") folderAt(folderOf(path.slice(0, -1))).children.push(folder);
    return folder;
  }
  for (const { name } of pack.cases) folderAt(folderOf(name.slice(pack.root.length))).cases.push(name);
  return folderAt("");
}

export const everyFolder = (folder: Folder): Folder[] => [folder, ...folder.children.flatMap(everyFolder)];
export const everyCase = (folder: Folder) => everyFolder(folder).flatMap(({ cases }) => cases);

/** A folder's own settings in one form of the format, with a warning of each key that is not `known`. */
export function settingsOf<T extends object>(pack: Package, folder: Folder, schema: z.ZodType<T>, known: RegExp): T {
  const settings = readConfig(pack.pathOf(folder.file ?? ""), schema, () => folder.settings);
  pack.warnOfKeys(folder.file ?? "", settings, known);
  return settings;
}
