/** Where the emulator's S3 differs from the real one, these hooks put the request right or answer it themselves. */
import type { buildApp, S3Store } from "fauxqs";
import { unquoted } from "../store/bucket-reader.ts";
import { errorXml } from "./guard.ts";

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

export function correctS3(app: ReturnType<typeof buildApp>, store: S3Store): void {
  // The emulator's handler follows in the same tick, so no write can come between a check and its action.
  app.addHook("preHandler", (request, reply, next) => {
    const { method, headers, body } = request;
    const { bucket, "*": key } = request.params as Record<string, string>;
    const query = request.query as Record<string, string>;
    if (method === "POST" && Buffer.isBuffer(body) && ("delete" in query || "uploadId" in query)) {
      request.body = Buffer.from(withoutNumericReferences(body.toString()));
    }
    if (!key || "uploadId" in query) return next();
    const refuse = (status: number, code: string, message: string) =>
      void reply.status(status).type("application/xml").send(errorXml(code, message));

    const wanted = headers["if-match"];
    if (method === "DELETE" && wanted !== undefined) {
      const object = store.peekObject(bucket, key);
      if (!object) return refuse(404, "NoSuchKey", "The specified key does not exist.");
      if (wanted !== "*" && unquoted(wanted) !== unquoted(object.etag))
        return refuse(412, "PreconditionFailed", "The object has another ETag.");
    }
    // Asked for more last bytes than there are, S3 gives them all.
    const lastBytes = /^bytes=-(\d+)$/.exec(headers.range ?? "")?.[1];
    if (lastBytes && Number(lastBytes) > (store.peekObject(bucket, key)?.contentLength ?? 0))
      headers.range = "bytes=0-";
    next();
  });
}
