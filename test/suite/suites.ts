import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { openSuite } from "../../lib/suite/source.ts";
import { tarGzOf, tarOf, zipOf } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";

export const saved = (name, content) => join(scratch({ [name]: content }), name);

/** Each saves `{ path: content }`, and gives the path to open. */
export const ARCHIVES = {
  zip: (files) => saved("suite.zip", zipOf(files)),
  tar: (files) => saved("suite.tar", tarOf(files)),
  "tar.gz": (files) => saved("suite.tar.gz", tarGzOf(files)),
};

function folderWith(files) {
  const folder = scratch(Object.fromEntries(Object.entries(files).filter(([, content]) => !content.symlink)));
  for (const [path, { symlink }] of Object.entries(files).filter(([, content]) => content.symlink)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(symlink, join(folder, path));
  }
  return folder;
}
export const PACKINGS = { folder: folderWith, ...ARCHIVES };

/** Files that each hold their own path. */
export const filesAt = (...paths) => Object.fromEntries(paths.map((path) => [path, path]));

/** Opens a suite and returns it with each case's name and contents, and with the warnings of both kinds. */
export async function read(path) {
  const suite = await openSuite(path);
  const text = (wanted) => readFileSync(suite.files.find((file) => file.path === wanted).diskPath, "utf8");
  const { cases } = suite.layout;
  const contents = cases.map(({ instance, key }) => ({ input: text(instance), key: key && text(key) }));
  await suite.close();
  const warnings = [...suite.warnings, ...suite.layout.warnings];
  return { ...suite, contents, warnings, names: cases.map(({ name }) => name) };
}
