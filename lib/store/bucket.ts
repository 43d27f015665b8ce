/** The bucket as the pipeline uses it. ETags are unquoted, and a missing key is null, not an error. */
import { createReadStream } from "node:fs";
import type { Readable } from "node:stream";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
} from "@aws-sdk/client-s3";
import { type BucketReader, type ListOptions, type ListPage, unquoted } from "./bucket-reader.ts";
import { ATTEMPTS, backOff, retrying, statusOf } from "./retrying.ts";
import { decodeKey } from "./tasks.ts";

/** The slowest link that an upload is given time for. */
const SLOWEST_BYTES_A_MILLISECOND = 5;

export interface OpenObject {
  etag: string;
  size: number;
  metadata: Record<string, string>;
  body: AsyncIterable<Buffer>;
  /** Must be called on every path: an unread body keeps its socket. */
  close(): void;
}

export interface PutOptions {
  /** Write only if the object has this ETag or, for null, is missing. */
  expected?: string | null;
  contentType?: string;
  metadata?: Record<string, string>;
}

function nullIfMissing(error: unknown): null {
  if (statusOf(error) === 404 && (error as Error).name !== "NoSuchBucket") return null;
  throw error;
}

export class Bucket implements BucketReader {
  constructor(
    private readonly s3: S3Client,
    private readonly name: string,
    private readonly timeoutMs: number,
  ) {}

  async open(Key: string): Promise<OpenObject | null> {
    const reply = await this.s3.send(new GetObjectCommand({ Bucket: this.name, Key })).catch(nullIfMissing);
    if (!reply) return null;
    const body = reply.Body as Readable;
    return {
      etag: unquoted(reply.ETag),
      size: reply.ContentLength ?? 0,
      metadata: reply.Metadata ?? {},
      body,
      close: () => void body.destroy(),
    };
  }

  async read(key: string, maxBytes = Infinity): Promise<{ etag: string; bytes: Buffer } | null> {
    return retrying(async () => {
      const object = await this.open(key);
      if (!object) return null;
      const chunks = [];
      let size = 0;
      // Leaving the loop early destroys the body.
      for await (const chunk of object.body) {
        chunks.push(chunk);
        size += chunk.length;
        if (size > maxBytes) break;
      }
      return { etag: object.etag, bytes: Buffer.concat(chunks, Math.min(size, maxBytes)) };
    });
  }

  async etagOf(Key: string): Promise<string | null> {
    const reply = await this.s3.send(new HeadObjectCommand({ Bucket: this.name, Key })).catch(nullIfMissing);
    return reply && unquoted(reply.ETag);
  }

  /** The new ETag, or null if the object was not as `expected`. */
  async put(
    Key: string,
    Body: string | Buffer,
    { expected, contentType, metadata }: PutOptions = {},
  ): Promise<string | null> {
    const command = new PutObjectCommand({
      Bucket: this.name,
      Key,
      Body,
      ContentType: contentType ?? (Key.endsWith(".json") ? "application/json" : "text/plain"),
      Metadata: metadata,
      IfMatch: expected ? `"${expected}"` : undefined,
      IfNoneMatch: expected === null ? "*" : undefined,
    });
    for (let attempt = 1; ; attempt++) {
      try {
        return unquoted((await this.s3.send(command, this.timeToSend(Body.length))).ETag);
      } catch (error) {
        if (expected === undefined) throw error;
        if (statusOf(error) === 412) return null;
        // 409 is a race with another write, which settles nothing: the condition must be tried again.
        if (statusOf(error) !== 409 || attempt === ATTEMPTS) return nullIfMissing(error);
        await backOff(attempt);
      }
    }
  }

  /** Streams a file from disk. S3 checks `md5`, so a file that changes on the way is refused. */
  async putFile(
    Key: string,
    path: string,
    size: number,
    md5: Buffer,
    Metadata?: Record<string, string>,
  ): Promise<void> {
    const request = { Bucket: this.name, Key, Metadata, ContentLength: size, ContentMD5: md5.toString("base64") };
    await retrying(async () => {
      const Body = createReadStream(path, { end: size - 1 });
      try {
        await this.s3.send(
          new PutObjectCommand({ ...request, Body, ContentType: "text/plain" }),
          this.timeToSend(size),
        );
      } finally {
        Body.destroy();
      }
    });
  }

  async delete(Key: string): Promise<void> {
    await this.s3.send(new DeleteObjectCommand({ Bucket: this.name, Key }));
  }

  async page(Prefix: string, { after, token, most, shallow }: ListOptions = {}): Promise<ListPage> {
    const command = new ListObjectsV2Command({
      Bucket: this.name,
      Prefix,
      StartAfter: after,
      ContinuationToken: token,
      MaxKeys: most,
      Delimiter: shallow ? "/" : undefined,
      // XML cannot carry every character that a key may have.
      EncodingType: "url",
    });
    const reply = await this.s3.send(command);
    const decode = reply.EncodingType === "url" ? decodeKey : String;
    return {
      objects: (reply.Contents ?? []).map(({ Key = "", ETag, Size = 0 }) => ({
        key: decode(Key),
        etag: unquoted(ETag),
        size: Size,
      })),
      folders: (reply.CommonPrefixes ?? []).map(({ Prefix = "" }) => decode(Prefix)),
      token: reply.IsTruncated ? reply.NextContinuationToken : undefined,
    };
  }

  /** A small body gets no options, since the SDK builds its middleware anew for each call that has some. */
  private timeToSend(bytes: number): { requestTimeout: number } | undefined {
    const extraMs = Math.floor(bytes / SLOWEST_BYTES_A_MILLISECOND);
    return extraMs < this.timeoutMs / 10 ? undefined : { requestTimeout: this.timeoutMs + extraMs };
  }
}
