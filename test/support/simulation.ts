/**
 * S3, SQS and SNS in memory, behind the `send` of an SDK client and with no HTTP. It is quick enough for a thousand fault
 * schedules and small enough for a million cases. The product's own `Bucket`, `Queues` and retries run on top of it.
 */
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { Bucket } from "../../lib/store/bucket.ts";
import { md5 } from "../../lib/store/keys.ts";
import { Queues } from "../../lib/store/queues.ts";
import { Retrier } from "../../lib/store/retrying.ts";
import { EMBEDDED_PACE, EVENT_RULES, wiringOf } from "../../lib/store/settings.ts";

export const httpError = (httpStatusCode, name) =>
  Object.assign(new Error(name), { name, $metadata: { httpStatusCode } });

export const formEncoded = (key) => encodeURIComponent(key).replaceAll("%20", "+").replaceAll("%2F", "/");
const topOf = (key) => key.slice(0, key.indexOf("/") + 1);

export class Simulation {
  /** By key: `{ etag, size, modified, metadata, body }`. A body may be a function that makes it. */
  objects = new Map();
  /** `{ id, lane, body, sentAt, dueAt, deliveries }`. Whoever runs the functions takes them out. */
  messages = [];
  notices = [];
  sendsEvents = true;
  /** Called after each write, with the new object, or undefined for a deletion. */
  onWrite = (_key, _object) => {};
  onNotice = (_notice) => {};
  /** The keys under each top prefix, sorted when a listing next needs them. */
  #sorted = new Map();
  #sent = 0;

  put(key, body, metadata = {}) {
    const bytes = typeof body === "function" ? body() : body;
    const object = { etag: md5(bytes), size: Buffer.byteLength(bytes), modified: Date.now(), metadata, body };
    if (!this.objects.has(key)) this.#keysUnder(key).add(key);
    this.objects.set(key, object);
    this.#wrote(key, "ObjectCreated:Put", object);
    return object.etag;
  }

  delete(key) {
    if (!this.objects.delete(key)) return;
    this.#keysUnder(key).remove(key);
    this.#wrote(key, "ObjectRemoved:Delete");
  }

  bytes(key) {
    const { body } = this.objects.get(key) ?? {};
    return body === undefined ? null : Buffer.from(typeof body === "function" ? body() : body);
  }

  text = (key) => this.bytes(key)?.toString() ?? null;
  json = (key) => JSON.parse(this.text(key));
  keys = (prefix = "") => [...this.objects.keys()].filter((key) => key.startsWith(prefix)).sort();

  enqueue(lane, body, delaySeconds = 0) {
    const sentAt = Date.now();
    this.messages.push({
      id: `m${++this.#sent}`,
      lane,
      body,
      sentAt,
      dueAt: sentAt + 1000 * delaySeconds,
      deliveries: 0,
    });
  }

  /** `gate` stands between the product and the store. It gets `{ name, input }`, and the means to carry a request out. */
  backend({ gate = (request, carryOut) => carryOut(request), retries = 2, pace = EMBEDDED_PACE, eventsFrom = 0 } = {}) {
    const call = async (name, input) => gate({ name, input }, async (request) => this.carryOut(request));
    const client = { send: (command) => call(command.constructor.name.replace("Command", ""), command.input) };
    const retrier = new Retrier({ seconds: 60, retries, minTimeout: 0 });
    return {
      bucket: new Bucket(client, "bucket", retrier, 15_000),
      queues: new Queues(client, wiringOf(String), retrier),
      pace,
      eventsFrom,
      publish: (_subject, Message) => retrier.run("publish", () => call("Publish", { Message })),
      close: async () => retrier.close(),
    };
  }

  carryOut({ name, input }) {
    return this[name](input);
  }

  #expect({ Key, IfMatch, IfNoneMatch }, mustExist = false) {
    const object = this.objects.get(Key);
    if (!object && (IfMatch || mustExist)) throw httpError(404, "NoSuchKey");
    if (object && (IfNoneMatch || (IfMatch && IfMatch !== `"${object.etag}"`)))
      throw httpError(412, "PreconditionFailed");
    return object;
  }

  HeadObject(input) {
    const { etag, size, metadata } = this.#expect(input, true);
    return { ETag: `"${etag}"`, ContentLength: size, Metadata: metadata };
  }

  GetObject(input) {
    const head = this.HeadObject(input);
    const [start = 0, last = Infinity] = input.Range?.match(/\d+/g).map(Number) ?? [];
    return { ...head, Body: Readable.from([this.bytes(input.Key).subarray(start, last + 1)]) };
  }

  async PutObject(input) {
    const body = input.Body instanceof Readable ? await buffer(input.Body) : input.Body;
    this.#expect(input);
    return { ETag: `"${this.put(input.Key, body, input.Metadata)}"` };
  }

  DeleteObject(input) {
    this.#expect(input);
    this.delete(input.Key);
    return {};
  }

  DeleteObjects({ Delete }) {
    for (const { Key } of Delete.Objects) this.delete(Key);
    return {};
  }

  ListObjectsV2(input) {
    const { Prefix, StartAfter = "", ContinuationToken = StartAfter, MaxKeys = 1000, Delimiter } = input;
    const keys = this.#keysUnder(Prefix).all();
    const reply = { Contents: [], CommonPrefixes: [], IsTruncated: false, NextContinuationToken: undefined };
    let at = firstFrom(keys, ContinuationToken < Prefix ? Prefix : `${ContinuationToken}\0`);
    for (let count = 0; keys[at]?.startsWith(Prefix) && count < MaxKeys; count++) {
      const key = keys[at];
      const folder = Delimiter ? key.slice(0, key.indexOf(Delimiter, Prefix.length) + 1) : "";
      const { etag, size, modified } = this.objects.get(key);
      if (folder) reply.CommonPrefixes.push({ Prefix: folder });
      else reply.Contents.push({ Key: key, ETag: `"${etag}"`, Size: size, LastModified: new Date(modified) });
      reply.NextContinuationToken = folder ? `${folder}\uffff` : key;
      at = folder ? firstFrom(keys, `${reply.NextContinuationToken}\0`) : at + 1;
    }
    return { ...reply, IsTruncated: keys[at]?.startsWith(Prefix) === true };
  }

  SendMessageBatch({ QueueUrl, Entries }) {
    for (const { MessageBody, DelaySeconds } of Entries) this.enqueue(QueueUrl, MessageBody, DelaySeconds);
    return {};
  }

  ChangeMessageVisibilityBatch = () => ({});

  GetQueueAttributes({ QueueUrl }) {
    const waiting = this.messages.filter(({ lane, dueAt }) => lane === QueueUrl && dueAt <= Date.now());
    return { Attributes: { ApproximateNumberOfMessages: String(waiting.length) } };
  }

  Publish({ Message }) {
    this.notices.push(JSON.parse(Message));
    this.onNotice(this.notices.at(-1));
    return {};
  }

  #keysUnder(key) {
    if (!this.#sorted.has(topOf(key))) this.#sorted.set(topOf(key), new SortedKeys());
    return this.#sorted.get(topOf(key));
  }

  #wrote(key, eventName, object?) {
    this.onWrite(key, object);
    for (const { lane, event, prefix, suffix = "" } of this.sendsEvents ? EVENT_RULES : []) {
      if (!key.startsWith(prefix) || !key.endsWith(suffix) || !`s3:${eventName}`.startsWith(event.slice(0, -1)))
        continue;
      const s3 = { object: { key: formEncoded(key), eTag: object?.etag, size: object?.size } };
      this.enqueue(lane, JSON.stringify({ Records: [{ eventVersion: "2.1", eventName, s3 }] }));
    }
  }
}

class SortedKeys {
  #keys = [];
  #gone = new Set();
  #isSorted = true;

  add(key) {
    if (this.#gone.delete(key)) return;
    this.#keys.push(key);
    this.#isSorted = false;
  }

  remove(key) {
    this.#gone.add(key);
  }

  all() {
    if (this.#gone.size > 0) this.#keys = this.#keys.filter((key) => !this.#gone.has(key));
    if (!this.#isSorted) this.#keys.sort();
    this.#gone.clear();
    this.#isSorted = true;
    return this.#keys;
  }
}

/** The position of the least key that is at least `from`. */
function firstFrom(keys, from) {
  let [low, high] = [0, keys.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keys[middle] < from) low = middle + 1;
    else high = middle;
  }
  return low;
}
