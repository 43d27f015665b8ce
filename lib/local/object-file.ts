/**
 * An object on disk is one file: a line of JSON, then the body. Files and folders are named by hashes, so no key can
 * reach outside the data folder, be too long, or collide with another where names ignore case.
 */
import * as fs from "node:fs";
import { basename, join } from "node:path";
import type { S3Store } from "fauxqs";
import { parseJson } from "../store/codecs.ts";
import { sha256 } from "../store/keys.ts";
import { PRIVATE_FOLDER } from "./data-folder.ts";

export type S3Object = ReturnType<S3Store["getObject"]>;
export type Header = Omit<S3Object, "body" | "lastModified"> & { bucket: string; lastModified: string };

export const NO_BODY = Buffer.alloc(0);
const NEWLINE = 10;

export const isObjectName = (name: string) => /^[0-9a-f]+$/.test(name);
export const isFolderName = (name: string) => /^[0-9a-f]+\.d$/.test(name);

/** The folders that a key lies in, at most two: `PREFIX/SUITE/`, `PREFIX/` or nothing. They are loaded as one. */
export const groupOf = (key: string) => /^([^/]*\/){0,2}/.exec(key)?.[0] ?? "";

export const bucketsIn = (dataFolder: string) => join(dataFolder, "buckets");

export function groupPath(dataFolder: string, bucket: string, group: string): string {
  const names = [bucket, ...group.split("/").slice(0, -1)];
  return join(bucketsIn(dataFolder), ...names.map((name) => `${sha256(name).slice(0, 32)}.d`));
}

export const objectName = (key: string) => sha256(key).slice(0, 40);

export const headerLine = (bucket: string, { body: _, ...object }: S3Object) =>
  `${JSON.stringify({ bucket, ...object })}\n`;

/** Null for a file that a power cut or another program has damaged. */
export function readHeader(path: string): Header | null {
  const file = fs.openSync(path, "r");
  try {
    const { size } = fs.fstatSync(file);
    for (let length = 2048; ; length *= 8) {
      const start = Buffer.allocUnsafe(Math.min(length, size));
      const end = start.subarray(0, fs.readSync(file, start, 0, start.length, 0)).indexOf(NEWLINE);
      if (end < 0 && length < size) continue;
      const header = parseJson(start.toString("utf8", 0, Math.max(0, end))) as Header | null;
      return header?.contentLength === size - end - 1 ? header : null;
    }
  } finally {
    fs.closeSync(file);
  }
}

/** Moves a damaged file out of the way, and returns the warning about it. */
export function setAside(dataFolder: string, path: string): string {
  const aside = join(dataFolder, "damaged", basename(path));
  fs.mkdirSync(join(dataFolder, "damaged"), PRIVATE_FOLDER);
  fs.renameSync(path, aside);
  return `set aside a damaged object: ${aside}`;
}
