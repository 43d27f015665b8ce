/** The emulator's S3 with an index of our own, in which a listing's page costs only its own length. */
import { S3Store } from "fauxqs";
import type { S3Object } from "./object-file.ts";
import { rankOf, SortedMap } from "./sorted-map.ts";

type ListOptions = Parameters<S3Store["listObjects"]>[1];
export type Objects = SortedMap<S3Object>;

/** Fills a bucket's index just before it is needed. */
export interface Loader {
  forKey(key: string): void;
  forListing(prefix: string, delimiter?: string): void;
}

/** One bucket's objects, with as much of `Map` as the emulator uses on them. */
class BucketIndex {
  constructor(
    private readonly objects: Objects,
    private readonly loader?: Loader,
  ) {}

  /** The emulator asks only whether the bucket is empty. */
  get size(): number {
    return Number(this.list({ delimiter: "/", maxKeys: 0 }).isTruncated);
  }

  get(key: string): S3Object | undefined {
    this.loader?.forKey(key);
    return this.objects.get(key);
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  set(key: string, object: S3Object): void {
    this.loader?.forKey(key);
    this.objects.set(key, object);
  }

  delete(key: string): void {
    this.loader?.forKey(key);
    this.objects.delete(key);
  }

  list({ prefix = "", delimiter, maxKeys = 1000, startAfter, marker }: ListOptions = {}) {
    this.loader?.forListing(prefix, delimiter);
    const page = { objects: [] as S3Object[], commonPrefixes: [] as string[], isTruncated: false, lastKey: "" };
    const after = rankOf(startAfter ?? marker ?? "");
    for (let from = rankOf(prefix) > after ? rankOf(prefix) : `${after}\0`; ; ) {
      const object = this.objects.ceiling(from);
      if (!object?.key.startsWith(prefix)) return page;
      const cut = delimiter ? object.key.indexOf(delimiter, prefix.length) : -1;
      const entry = cut < 0 ? object.key : object.key.slice(0, cut) + delimiter;
      const rank = rankOf(entry);
      // All that lies under a common prefix is passed in one step.
      from = rank + (cut < 0 ? "\0" : "\uffff");
      if (rank <= after) continue;
      if (page.objects.length + page.commonPrefixes.length >= maxKeys) return { ...page, isTruncated: true };
      if (cut < 0) page.objects.push(object);
      else page.commonPrefixes.push(entry);
      page.lastKey = entry;
    }
  }
}

export class ObjectStore extends S3Store {
  /** The emulator's own table, which its types keep private. */
  private get indexes(): Map<string, BucketIndex> {
    return Reflect.get(this, "buckets");
  }

  override createBucket(...[name, type]: Parameters<S3Store["createBucket"]>): void {
    if (this.hasBucket(name)) return;
    super.createBucket(name, type);
    const objects: Objects = new SortedMap();
    this.indexes.set(name, new BucketIndex(objects, this.loaderOf?.(name, objects)));
  }

  override listObjects(bucket: string, options?: ListOptions): ReturnType<S3Store["listObjects"]> {
    // The emulator's own method gives the error for a missing bucket.
    return this.indexes.get(bucket)?.list(options) ?? super.listObjects(bucket, options);
  }

  /** At most the first `maxBytes` of an object's body. */
  read(bucket: string, object: S3Object, maxBytes = object.contentLength): Buffer {
    return this.getObject(bucket, object.key).body.subarray(0, maxBytes);
  }

  protected loaderOf?(bucket: string, objects: Objects): Loader;
}
