import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError, messageOf } from "../common/errors.ts";
import { parseJson } from "../store/codecs.ts";

/** The version of the folder's layout and of its object files. */
const FOLDER_FORMAT = 1;

export function readIfThere(path: string): string | null {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return null;
    throw error;
  }
}

/** Creates a data folder, or checks that this release can read it. Returns its absolute path. */
export function prepareDataFolder(path: string): string {
  const folder = resolve(path);
  const marker = join(folder, "format.json");
  try {
    mkdirSync(folder, { recursive: true });
    if (readIfThere(marker) === null) {
      const draft = `${marker}.${crypto.randomUUID()}`;
      writeFileSync(draft, `${JSON.stringify({ format: FOLDER_FORMAT })}\n`);
      renameSync(draft, marker);
    }
    const format = (parseJson(readFileSync(marker, "utf8")) as { format?: unknown } | null)?.format;
    if (format !== FOLDER_FORMAT)
      throw new Error(`its format is ${format ?? "unknown"}, and this release reads ${FOLDER_FORMAT}`);
  } catch (error) {
    throw new InputError(`cannot use ${path} as the data folder: ${messageOf(error)}`);
  }
  return folder;
}
