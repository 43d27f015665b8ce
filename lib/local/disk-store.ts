/** Keeps the emulator's objects in a data folder. Only their headers stay in memory. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import type { S3Store } from "fauxqs";
import { unquoted } from "../store/bucket-reader.ts";
import { BUCKET } from "./address.ts";
import { namesIn, PRIVATE_FOLDER } from "./data-folder.ts";
import { DiskLoader, samplesUnder } from "./disk-loader.ts";
import { Refusal } from "./guard.ts";
import type { Lease } from "./lease.ts";
import {
  bucketsIn,
  groupOf,
  groupPath,
  headerLine,
  isFolderName,
  NO_BODY,
  objectName,
  type S3Object,
} from "./object-file.ts";
import { type Loader, ObjectStore, type Objects } from "./object-store.ts";

type Persistence = NonNullable<S3Store["persistence"]>;

const MIN_PART_BYTES = 5 * 2 ** 20;

export class DiskStore extends ObjectStore {
  private readonly made = new Set<string>();

  constructor(
    private readonly lease: Lease,
    private readonly onDamage: (warning: string) => void,
  ) {
    super();
    const root = bucketsIn(lease.dataFolder);
    const own = groupPath(lease.dataFolder, BUCKET, "");
    for (const folder of namesIn(root).filter(isFolderName)) {
      const [sample] = join(root, folder) === own ? [] : samplesUnder(join(root, folder), 0);
      if (sample) this.createBucket(sample.bucket);
    }
    const kept: Partial<Persistence> = {
      upsertObject: (bucket, object) =>
        lease.write(this.placeFor(bucket, object.key), [headerLine(bucket, object), object.body]),
      deleteObject: (bucket, key) => void lease.remove(this.pathOf(bucket, key)),
      readBody: (bucket, key) => this.read(bucket, this.headObject(bucket, key)),
      upsertMultipartPart: (upload, part) => {
        const path = this.partPath(upload, part.partNumber);
        if (!fs.existsSync(dirname(path))) fs.mkdirSync(dirname(path), PRIVATE_FOLDER.mode);
        lease.write(path, [part.body]);
        part.body = NO_BODY;
      },
      deleteMultipartUpload: (upload) => fs.rmSync(dirname(this.partPath(upload, 0)), { recursive: true, force: true }),
    };
    // Bucket settings are made anew at each start, and unfinished multipart uploads end with the lease.
    this.persistence = new Proxy(kept, {
      get: (own, name) => own[name as keyof Persistence] ?? (() => {}),
    }) as Persistence;
  }

  override read(bucket: string, object: S3Object, maxBytes = object.contentLength): Buffer {
    const { file, bodyAt } = this.open(bucket, object);
    try {
      const body = Buffer.allocUnsafe(Math.min(maxBytes, object.contentLength));
      for (let filled = 0; filled < body.length; ) {
        const count = fs.readSync(file, body, filled, Math.min(body.length - filled, 2 ** 30), bodyAt + filled);
        if (count === 0) throw new Error(`the file of ${object.key} was cut short`);
        filled += count;
      }
      return body;
    } finally {
      fs.closeSync(file);
    }
  }

  /** The bytes from `first` to `last` of the object as it is now, even if it is replaced before they are read. */
  stream(bucket: string, object: S3Object, first: number, last: number): Readable {
    const { file, bodyAt } = this.open(bucket, object);
    return fs.createReadStream("", { fd: file, start: bodyAt + first, end: bodyAt + last, highWaterMark: 2 ** 20 });
  }

  /** As the emulator's own, but with one part in memory at a time, and with no checksum of the whole. */
  override completeMultipartUpload(uploadId: string, wanted: { partNumber: number; etag: string }[]): S3Object {
    const upload = this.getMultipartUpload(uploadId);
    if (!upload) return super.completeMultipartUpload(uploadId, wanted);
    const { bucket, key, parts: stored, uploadId: _id, initiated: _at, checksumAlgorithm: _sum, ...settings } = upload;
    if (wanted.length === 0) throw new Refusal(400, "MalformedXML", "An upload needs at least one part.");
    const digest = createHash("md5");
    let contentLength = 0;
    const parts = wanted.map(({ partNumber, etag }, at) => {
      if (at > 0 && partNumber <= wanted[at - 1].partNumber)
        throw new Refusal(400, "InvalidPartOrder", "The parts are not in ascending order.");
      if (stored.get(partNumber)?.etag !== `"${unquoted(etag)}"`)
        throw new Refusal(400, "InvalidPart", `Part ${partNumber} is missing, or has another ETag.`);
      const length = fs.statSync(this.partPath(uploadId, partNumber)).size;
      if (length < MIN_PART_BYTES && at < wanted.length - 1)
        throw new Refusal(400, "EntityTooSmall", "Every part but the last must have at least 5 MiB.");
      digest.update(unquoted(etag), "hex");
      contentLength += length;
      return { partNumber, offset: contentLength - length, length };
    });
    const etag = `"${digest.digest("hex")}-${parts.length}"`;
    const object = { ...settings, key, body: NO_BODY, contentLength, etag, lastModified: new Date(), parts };
    this.lease.write(this.placeFor(bucket, key), this.joined(bucket, object, uploadId));
    this.restoreObject(bucket, object);
    this.abortMultipartUpload(uploadId);
    const rules = this.getBucketNotificationConfiguration(bucket);
    const event = { bucket, key, eventName: "ObjectCreated:CompleteMultipartUpload", size: contentLength, eTag: etag };
    if (rules) this.notificationDispatcher?.notify(event, rules);
    return object;
  }

  protected override loaderOf(bucket: string, objects: Objects): Loader {
    return new DiskLoader(this.lease, bucket, objects, this.onDamage);
  }

  private *joined(bucket: string, object: S3Object, upload: string): Generator<string | Buffer> {
    yield headerLine(bucket, object);
    for (const { partNumber } of object.parts ?? []) yield fs.readFileSync(this.partPath(upload, partNumber));
  }

  private open(bucket: string, { key, contentLength }: S3Object): { file: number; bodyAt: number } {
    this.lease.renew();
    const file = fs.openSync(this.pathOf(bucket, key), "r");
    return { file, bodyAt: fs.fstatSync(file).size - contentLength };
  }

  private partPath(upload: string, partNumber: number): string {
    return join(this.lease.scratch(objectName(upload)), String(partNumber));
  }

  private pathOf(bucket: string, key: string): string {
    return join(groupPath(this.lease.dataFolder, bucket, groupOf(key)), objectName(key));
  }

  /** The path of an object that is about to be written. */
  private placeFor(bucket: string, key: string): string {
    const path = this.pathOf(bucket, key);
    if (!this.made.has(dirname(path))) fs.mkdirSync(dirname(path), PRIVATE_FOLDER);
    this.made.add(dirname(path));
    return path;
  }
}
