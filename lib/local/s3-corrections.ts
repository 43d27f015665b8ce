/** Where the emulator's S3 differs from the real one, these hooks put the request right or answer it themselves. */
import type { buildApp, S3Store } from "fauxqs";
import { unquoted } from "../store/bucket-reader.ts";
import { DiskStore } from "./disk-store.ts";
import { Refusal } from "./guard.ts";
import type { S3Object } from "./object-file.ts";

/** A smaller body is sent sooner from one read than from a stream. */
const STREAMED_BYTES = 2 ** 18;
/** Reads with these are rare, and are left to the emulator, which holds the whole body for them. */
const RARE_CONDITIONS = ["if-none-match", "if-modified-since", "if-unmodified-since"];

const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** The emulator reads only XML's named references, but Go's clients write a quote as `&#34;`. */
function withoutNumericReferences(xml: string): string {
  return xml.replace(/&#(x[0-9a-f]+|\d+);/gi, (reference, digits) => {
    const code = Number(`0${digits}`);
    if (code > 0x10ffff) return reference;
    const character = String.fromCodePoint(code);
    return NAMED[character] ?? character;
  });
}

function checkMatch(object: S3Object | undefined, wanted: string | undefined): void {
  if (wanted === undefined) return;
  if (!object) throw new Refusal(404, "NoSuchKey", "The specified key does not exist.");
  if (wanted !== "*" && unquoted(wanted) !== unquoted(object.etag))
    throw new Refusal(412, "PreconditionFailed", "The object has another ETag.");
}

/** The first and last byte that a Range header asks for. Asked for more last bytes than there are, S3 gives them all. */
function rangeOf(header: string | undefined, size: number): [number, number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? "") ?? [];
  if (!from && !to) return undefined;
  const first = from ? Number(from) : Math.max(0, size - Number(to));
  const last = from && to ? Math.min(Number(to), size - 1) : size - 1;
  if (first > last) throw new Refusal(416, "InvalidRange", "The requested range is not satisfiable.");
  return [first, last];
}

function headersOf(object: S3Object): Record<string, string> {
  const headers = {
    etag: object.etag,
    "last-modified": object.lastModified.toUTCString(),
    "cache-control": object.cacheControl,
    "content-disposition": object.contentDisposition,
    "content-encoding": object.contentEncoding,
    "content-language": object.contentLanguage,
    "content-type": object.contentType,
  };
  const metadata = Object.entries(object.metadata).map(([name, value]) => [`x-amz-meta-${name}`, value]);
  return Object.fromEntries([...Object.entries(headers).filter(([, value]) => value), ...metadata]);
}

export function correctS3(app: ReturnType<typeof buildApp>, store: S3Store): void {
  app.setErrorHandler((error, _request, reply) => {
    if (!(error instanceof Refusal)) throw error;
    error.send(reply.hijack().raw);
  });
  // The emulator's handler follows in the same tick, so no write can come between a check and its action.
  app.addHook("preHandler", (request, reply, next) => {
    const { method, headers, body } = request;
    const { bucket, "*": key } = request.params as Record<string, string>;
    const query = request.query as Record<string, string>;
    if (method === "POST" && Buffer.isBuffer(body) && ("delete" in query || "uploadId" in query)) {
      request.body = Buffer.from(withoutNumericReferences(body.toString()));
    }
    if (!key || "uploadId" in query || "partNumber" in query || "attributes" in query) return next();
    const object = store.peekObject(bucket, key);
    if (method === "DELETE") checkMatch(object, headers["if-match"]);
    if (method !== "GET" || !object) return next();

    checkMatch(object, headers["if-match"]);
    const size = object.contentLength;
    const range = rangeOf(headers.range, size);
    headers.range = range && `bytes=${range.join("-")}`;
    if (!(store instanceof DiskStore) || size < STREAMED_BYTES || RARE_CONDITIONS.some((name) => name in headers))
      return next();
    const [first, last] = range ?? [0, size - 1];
    if (range) reply.status(206).header("content-range", `bytes ${first}-${last}/${size}`);
    reply.headers({ ...headersOf(object), "content-length": last - first + 1 });
    reply.send(store.stream(bucket, object, first, last));
  });
}
