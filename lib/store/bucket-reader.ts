/** The reading half of a bucket, and what can be built on it. */
import { messageOf, NewerFormatError } from "../common/errors.ts";
import type { Codec } from "./codecs.ts";

/** Requests in flight at once, for one piece of work. */
export const IN_FLIGHT = { concurrency: 32 };

export interface Listed {
  key: string;
  etag: string;
  size: number;
  /** By S3's clock, in milliseconds. S3 itself gives whole seconds. */
  modified: number;
}

export interface ListOptions {
  after?: string;
  token?: string;
  most?: number;
  /** Stop at the next slash, and give what lies deeper as `folders`. */
  shallow?: boolean;
}

/** A page may be short, or even empty, and still not be the last: only a missing `token` says that. */
export interface ListPage {
  objects: Listed[];
  folders: string[];
  token?: string;
}

export interface BucketReader {
  page(prefix: string, options?: ListOptions): Promise<ListPage>;
  /** At most the first `maxBytes` of an object. */
  read(key: string, maxBytes?: number): Promise<{ etag: string; bytes: Buffer } | null>;
}

export const unquoted = (etag = "") => etag.replaceAll('"', "");

export async function listAll(bucket: BucketReader, prefix: string, shallow = false) {
  const objects = new Map<string, Listed>();
  const folders: string[] = [];
  let token: string | undefined;
  do {
    const page = await bucket.page(prefix, { token, shallow });
    for (const object of page.objects) objects.set(object.key, object);
    folders.push(...page.folders.map((folder) => folder.slice(prefix.length, -1)));
    token = page.token;
  } while (token);
  return { objects, folders };
}

/** Whether any key starts with `prefix`. */
export async function hasAny(bucket: BucketReader, prefix: string): Promise<boolean> {
  const { objects, token } = await bucket.page(prefix, { most: 1 });
  return objects.length > 0 || token !== undefined;
}

/** One object as a listing gives it. Unlike HEAD, that has its time as exactly as the store knows it. */
export async function listOne(bucket: BucketReader, key: string): Promise<Listed | undefined> {
  return (await bucket.page(key, { most: 1 })).objects.find((object) => object.key === key);
}

/** A record and its ETag. Both are null for a missing object, and the record alone for a damaged one. */
export async function readRecord<T>(
  bucket: BucketReader,
  key: string,
  codec: Codec<T>,
): Promise<{ etag: string | null; record: T | null }> {
  const object = await bucket.read(key);
  try {
    return { etag: object?.etag ?? null, record: object && codec.decode(object.bytes) };
  } catch (error) {
    throw new NewerFormatError(`${key}: ${messageOf(error)}`);
  }
}
