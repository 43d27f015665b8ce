/**
 * Keeps the emulator's objects on disk. Each is one file, named by a hash of its key: a line of JSON, then the body.
 * So no key can reach outside the folder, be too long, or collide with another where names ignore case. A file is
 * renamed into place whole, so a kill leaves the old object or the new one.
 */
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { S3Store } from "fauxqs";
import { parseJson } from "../store/codecs.ts";
import { sha256 } from "../store/keys.ts";

type Persistence = NonNullable<S3Store["persistence"]>;
type S3Object = Parameters<Persistence["upsertObject"]>[1];
type Header = Omit<S3Object, "body" | "lastModified"> & { bucket: string; lastModified: string };

const NO_BODY = Buffer.alloc(0);
const NEWLINE = 10;

/** Null for a file that a power cut or another program has damaged. */
function readHeader(path: string): Header | null {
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

/** Loads the folder's objects into `store` and keeps every later change. Returns the files that were damaged. */
export function attachDisk(store: S3Store, dataFolder: string): string[] {
  const root = join(dataFolder, "objects");
  // Writes are synchronous, so one draft serves them all.
  const draft = join(dataFolder, "draft");
  const pathOf = (bucket: string, key: string) => {
    const hash = sha256(`${bucket}/${key}`);
    return join(root, hash.slice(0, 2), hash.slice(2, 40));
  };

  fs.mkdirSync(root, { recursive: true });
  const shelves = new Set<string>();
  const damaged = [];
  const ours = (folder: string) => fs.readdirSync(folder).filter((name) => /^[0-9a-f]+$/.test(name));
  for (const shelf of ours(root).map((name) => join(root, name))) {
    shelves.add(shelf);
    for (const path of ours(shelf).map((name) => join(shelf, name))) {
      const header = readHeader(path);
      if (header) {
        const { bucket, lastModified, ...object } = header;
        store.createBucket(bucket);
        store.restoreObject(bucket, { ...object, lastModified: new Date(lastModified), body: NO_BODY });
      } else {
        fs.renameSync(path, `${path}.damaged`);
        damaged.push(`${path}.damaged`);
      }
    }
  }

  const upsertObject: Persistence["upsertObject"] = (bucket, { body, ...object }) => {
    const path = pathOf(bucket, object.key);
    if (!shelves.has(dirname(path))) fs.mkdirSync(dirname(path), { recursive: true });
    shelves.add(dirname(path));
    const file = fs.openSync(draft, "w");
    try {
      fs.writeFileSync(file, `${JSON.stringify({ bucket, ...object })}\n`);
      fs.writeFileSync(file, body);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(draft, path);
  };
  const kept: Partial<Persistence> = {
    upsertObject,
    completeMultipartUpload: (_upload, bucket, object) => upsertObject(bucket, object),
    deleteObject: (bucket, key) => fs.rmSync(pathOf(bucket, key), { force: true }),
    readBody(bucket, key) {
      const bytes = fs.readFileSync(pathOf(bucket, key));
      return bytes.subarray(bytes.indexOf(NEWLINE) + 1);
    },
  };
  // Bucket settings are made anew at each start, and unfinished multipart uploads end with the process.
  store.persistence = new Proxy(kept, {
    get: (own, name) => own[name as keyof Persistence] ?? (() => {}),
  }) as Persistence;
  return damaged;
}
