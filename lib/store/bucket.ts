/** The bucket as the pipeline uses it. ETags are unquoted, and a missing key is null, not an error. */
import type { Readable } from "node:stream";
import {
  DeleteObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
} from "@aws-sdk/client-s3";
import pMap from "p-map";
import { AccessDeniedError, ConflictError } from "../common/errors.ts";
import { inGroupsOf } from "../common/lists.ts";
import { type BucketReader, IN_FLIGHT, type ListOptions, type ListPage, unquoted } from "./bucket-reader.ts";
import { decodeKey } from "./keys.ts";
import { httpStatusOf, type Retrier } from "./retrying.ts";

/** The slowest link that an upload is given time for. */
const SLOWEST_BYTES_A_MILLISECOND = 5;
const MOST_DELETES = 1000;
/** XML cannot carry these, or would change them. */
const NOT_FOR_XML = /[\p{Cc}\u2028\ufffe\uffff]|\s$/u;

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

/** A body too large to hold. It is opened anew for each attempt. */
export interface StreamedBody {
  size: number;
  md5: string;
  open(): Readable;
}

function nullIfMissing(error: unknown): null {
  if (httpStatusOf(error) === 404 && (error as Error).name !== "NoSuchBucket") return null;
  throw error;
}

/** `If-Match` gives 412 for another ETag, and 404 for a missing key. */
const nullIfNotAsExpected = (error: unknown) => (httpStatusOf(error) === 412 ? null : nullIfMissing(error));

export class Bucket implements BucketReader {
  constructor(
    private readonly s3: Pick<S3Client, "send">,
    private readonly name: string,
    private readonly retrier: Retrier,
    private readonly timeoutMs: number,
  ) {}

  open(key: string): Promise<OpenObject | null> {
    return this.retrier.run(`read ${key}`, () => this.get(key));
  }

  read(key: string, maxBytes = Infinity): Promise<{ etag: string; bytes: Buffer } | null> {
    return this.retrier.run(`read ${key}`, async () => {
      const object = await this.get(key);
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

  /** The bytes from `start` up to `end` of one version of an object. A stream that breaks goes on from where it was. */
  async *range(Key: string, etag: string, start: number, end: number): AsyncGenerator<Buffer> {
    const stream: { body?: Readable; chunks?: AsyncIterator<Buffer> } = {};
    const next = async (at: number, isRepeat: boolean): Promise<Buffer> => {
      if (isRepeat || !stream.chunks) {
        stream.body?.destroy();
        const request = { Bucket: this.name, Key, IfMatch: `"${etag}"`, Range: `bytes=${at}-${end - 1}` };
        const reply = await this.s3.send(new GetObjectCommand(request)).catch(nullIfNotAsExpected);
        if (!reply) throw new ConflictError(`${Key} changed while it was being read`);
        stream.body = reply.Body as Readable;
        stream.chunks = stream.body[Symbol.asyncIterator]();
      }
      const { done, value } = await stream.chunks.next();
      if (done) throw new Error("the reply ended early");
      return value;
    };
    try {
      for (let at = start; at < end; ) {
        const chunk = await this.retrier.run(`read ${Key}`, (isRepeat) => next(at, isRepeat));
        at += chunk.length;
        yield chunk;
      }
    } finally {
      stream.body?.destroy();
    }
  }

  async etagOf(Key: string): Promise<string | null> {
    const head = () => this.s3.send(new HeadObjectCommand({ Bucket: this.name, Key })).catch(nullIfMissing);
    const reply = await this.retrier.run(`read ${Key}`, head);
    return reply && unquoted(reply.ETag);
  }

  /** The new ETag, or null if the object was not as `expected`. */
  put(
    Key: string,
    Body: string | Buffer,
    { expected, contentType, metadata }: PutOptions = {},
  ): Promise<string | null> {
    const request = {
      Bucket: this.name,
      Key,
      Body,
      ContentType: contentType ?? (Key.endsWith(".json") ? "application/json" : "text/plain"),
      Metadata: metadata,
      IfMatch: expected ? `"${expected}"` : undefined,
      IfNoneMatch: expected === null ? "*" : undefined,
    };
    return this.retrier.run(`write ${Key}`, async (isRepeat) => {
      const sending = this.s3.send(new PutObjectCommand(request), this.timeToSend(Body.length));
      const reply = await (expected === undefined ? sending : sending.catch(nullIfNotAsExpected));
      if (reply) return unquoted(reply.ETag);
      // If the reply to a successful put is lost, the repeat gets 412. Read the object to tell that from a conflict.
      const held = isRepeat && Body.length > 0 ? await this.read(Key) : null;
      return held?.bytes.equals(Buffer.from(Body)) ? held.etag : null;
    });
  }

  /** S3 checks the MD5, so a file that changes on the way is refused. */
  async putStream(Key: string, { size, md5, open }: StreamedBody, Metadata?: Record<string, string>): Promise<void> {
    const ContentMD5 = Buffer.from(md5, "hex").toString("base64");
    const request = { Bucket: this.name, Key, Metadata, ContentLength: size, ContentMD5, ContentType: "text/plain" };
    await this.retrier.run(`write ${Key}`, async () => {
      const Body = open();
      await this.s3
        .send(new PutObjectCommand({ ...request, Body }), this.timeToSend(size))
        .finally(() => Body.destroy());
    });
  }

  /** With `expected`, an object that has another ETag stays. */
  async delete(Key: string, expected?: string): Promise<void> {
    const request = { Bucket: this.name, Key, IfMatch: expected && `"${expected}"` };
    const send = () => this.s3.send(new DeleteObjectCommand(request)).catch(nullIfNotAsExpected);
    await this.retrier.run(`delete ${Key}`, send);
  }

  /** Deletes up to 1,000 keys with each request. */
  async deleteAll(keys: readonly string[]): Promise<void> {
    const odd = keys.filter((key) => NOT_FOR_XML.test(key));
    await pMap(odd, (key) => this.delete(key), IN_FLIGHT);
    const plain = keys.filter((key) => !NOT_FOR_XML.test(key));
    for (const batch of inGroupsOf(MOST_DELETES, plain)) {
      const request = { Bucket: this.name, Delete: { Objects: batch.map((Key) => ({ Key })), Quiet: true } };
      await this.retrier.run(`delete ${batch[0]}`, async () => {
        const [fault] = (await this.s3.send(new DeleteObjectsCommand(request))).Errors ?? [];
        if (fault) throw new (fault.Code === "AccessDenied" ? AccessDeniedError : Error)(`${fault.Key}: ${fault.Code}`);
      });
    }
  }

  async page(Prefix: string, { after, token, most, shallow }: ListOptions = {}): Promise<ListPage> {
    const request = {
      Bucket: this.name,
      Prefix,
      StartAfter: after,
      ContinuationToken: token,
      MaxKeys: most,
      Delimiter: shallow ? "/" : undefined,
      // XML cannot carry every character that a key may have.
      EncodingType: "url" as const,
    };
    const reply = await this.retrier.run(`list ${Prefix}`, () => this.s3.send(new ListObjectsV2Command(request)));
    const decode = reply.EncodingType === "url" ? decodeKey : String;
    return {
      objects: (reply.Contents ?? []).map(({ Key = "", ETag, Size = 0, LastModified }) => ({
        key: decode(Key),
        etag: unquoted(ETag),
        size: Size,
        modified: LastModified?.getTime() ?? 0,
      })),
      folders: (reply.CommonPrefixes ?? []).map(({ Prefix = "" }) => decode(Prefix)),
      token: reply.IsTruncated ? reply.NextContinuationToken : undefined,
    };
  }

  private async get(Key: string): Promise<OpenObject | null> {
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

  /** A small body gets no options, since the SDK builds its middleware anew for each call that has some. */
  private timeToSend(bytes: number): { requestTimeout: number } | undefined {
    const extraMs = Math.floor(bytes / SLOWEST_BYTES_A_MILLISECOND);
    return extraMs < this.timeoutMs / 10 ? undefined : { requestTimeout: this.timeoutMs + extraMs };
  }
}
