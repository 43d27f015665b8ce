/** The reading half of a bucket, and what can be built on it. */
import { ElectricMailError, messageOf } from "../common/errors.ts";
import type { Codec } from "./codecs.ts";

/** Requests in flight at once, below the SDK's 50 sockets. */
export const IN_FLIGHT = { concurrency: 32 };

export interface Listed {
  key: string;
  etag: string;
  size: number;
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
    throw new ElectricMailError(`${key}: ${messageOf(error)}`);
  }
}

/** Remembers what objects said by their ETag, so that polling reads each version once. */
export class ReadOnce<T, Hint = void> {
  private readonly known = new Map<string, { etag: string; value: T }>();

  constructor(private readonly load: (object: Listed, hint: Hint) => Promise<T>) {}

  async get(object: Listed, hint: Hint): Promise<T> {
    const known = this.known.get(object.key);
    if (known?.etag === object.etag) return known.value;
    const value = await this.load(object, hint);
    // An object that was gone may come back with the same ETag.
    if (value !== undefined) this.known.set(object.key, { etag: object.etag, value });
    return value;
  }
}

export function recordsOnce<T>(bucket: BucketReader, codec: Codec<T>): ReadOnce<T | null | undefined> {
  return new ReadOnce(async ({ key }) => {
    const { etag, record } = await readRecord(bucket, key, codec);
    return etag === null ? undefined : record;
  });
}
