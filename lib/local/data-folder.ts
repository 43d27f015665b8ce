/** The data folder's top level: its version, its secret, and who may read it. docs/embedded.md gives the layout. */
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { InputError, messageOf } from "../common/errors.ts";
import { parseJson } from "../store/codecs.ts";
import type { Credentials } from "./address.ts";

/** The version of the folder's layout and of its object files. */
export const FOLDER_FORMAT = 2;
export const FORMAT_FILE = "format.json";
export const FORMAT_TEXT = `${JSON.stringify({ format: FOLDER_FORMAT })}\n`;

export const PRIVATE_FILE = { mode: 0o600 };
export const PRIVATE_FOLDER = { mode: 0o700, recursive: true };

const OWN_ENTRY =
  /^(buckets|damaged|draft|objects|owners|queues|secret|format\.json|handlers\.log)(\.old|\.[\da-f-]{36})?$/;

/** A command that only reads was pointed at a folder where nothing has been stored. */
export class NoDataFolderError extends InputError {
  override name = "NoDataFolderError";
}

export const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;

/** Null if `action` finds its file or folder missing. */
export function ifThere<T>(action: () => T): T | null {
  try {
    return action();
  } catch (error) {
    if (codeOf(error) === "ENOENT") return null;
    throw error;
  }
}

export const readIfThere = (path: string) => ifThere(() => fs.readFileSync(path, "utf8"));
export const namesIn = (folder: string) => ifThere(() => fs.readdirSync(folder)) ?? [];

/** A file's text, which is `first()` if it is new. Processes that create it at once all get the same. */
function readOrCreate(path: string, first: () => string): string {
  const found = readIfThere(path);
  if (found !== null) return found;
  const draft = `${path}.${crypto.randomUUID()}`;
  fs.writeFileSync(draft, first(), PRIVATE_FILE);
  try {
    fs.linkSync(draft, path);
  } catch (error) {
    // Not every file system has links.
    if (codeOf(error) !== "EEXIST") fs.renameSync(draft, path);
  }
  fs.rmSync(draft, { force: true });
  return fs.readFileSync(path, "utf8");
}

export function formatOf(folder: string): unknown {
  const text = readOrCreate(join(folder, FORMAT_FILE), () => FORMAT_TEXT);
  return (parseJson(text) as { format?: unknown } | null)?.format;
}

/** What a private stack on this folder answers to. */
export function credentialsOf(folder: string): Credentials {
  const path = join(folder, "secret");
  const secretAccessKey = readOrCreate(path, () => `${randomBytes(20).toString("hex")}\n`).trim();
  if (secretAccessKey === "") throw new InputError(`${path} is empty: delete it, and a new secret is made`);
  return { accessKeyId: "electric-mail", secretAccessKey };
}

/** A folder that also holds other files, such as a project's, keeps its own mode. All that is ours in it is closed. */
function closeToOthers(folder: string): void {
  const names = fs.readdirSync(folder);
  const own = names.filter((name) => OWN_ENTRY.test(name)).map((name) => join(folder, name));
  for (const path of own.length === names.length ? [folder, ...own] : own) {
    ifThere(() => {
      const { mode } = fs.statSync(path);
      if (mode & 0o077) fs.chmodSync(path, mode & 0o700);
    });
  }
}

/** Creates a data folder, or checks that this release can read it. Returns its absolute path. */
export function prepareDataFolder(path: string, { create = true }: { create?: boolean } = {}): string {
  const folder = resolve(path);
  try {
    if (!create && readIfThere(join(folder, FORMAT_FILE)) === null)
      throw new NoDataFolderError(`there is no such data folder: ${path}`);
    fs.mkdirSync(folder, { recursive: true });
    const format = formatOf(folder);
    if (format !== 1 && format !== FOLDER_FORMAT)
      throw new Error(`its format is ${format ?? "unknown"}, and this release reads 1 and ${FOLDER_FORMAT}`);
    closeToOthers(folder);
    credentialsOf(folder);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot use ${path} as the data folder: ${messageOf(error)}`);
  }
  return folder;
}
