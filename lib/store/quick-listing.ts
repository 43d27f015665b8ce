/** The SDK's general XML reader is most of the time that a large suite takes, so the objects of a listing bypass it. */
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import type { _Object, ListObjectsV2Output, S3Client } from "@aws-sdk/client-s3";

const [OPEN, CLOSE] = ["<Contents>", "</Contents>"];
const QUOTES = /&quot;|&#34;/g;

/** The objects, and the rest of the reply. Null if anything is unusual, which is then left to the SDK. */
function splitListing(xml: string): { objects: _Object[]; rest: string } | null {
  const objects: _Object[] = [];
  let rest = "";
  let from = 0;
  for (let start = xml.indexOf(OPEN); start >= 0; start = xml.indexOf(OPEN, from)) {
    const end = xml.indexOf(CLOSE, start);
    if (end < 0) return null;
    const element = xml.slice(start, end);
    const field = (open: string) => {
      const at = element.indexOf(open);
      return at < 0 ? "" : element.slice(at + open.length, element.indexOf("<", at + open.length));
    };
    const [Key, ETag] = [field("<Key>"), field("<ETag>").replace(QUOTES, "")];
    const [size, LastModified] = [field("<Size>"), new Date(field("<LastModified>"))];
    if (!Key || !ETag || !size || Key.includes("&") || ETag.includes("&") || Number.isNaN(LastModified.getTime()))
      return null;
    objects.push({ Key, ETag, Size: Number(size), LastModified });
    rest += xml.slice(from, start);
    from = end + CLOSE.length;
  }
  return { objects, rest: rest + xml.slice(from) };
}

export function readListingsQuickly({ middlewareStack }: Pick<S3Client, "middlewareStack">): void {
  const taken = new WeakMap<object, _Object[]>();
  middlewareStack.add(
    (next, { commandName }) =>
      async (call) => {
        const reply = await next(call);
        const response = reply.response as { statusCode: number; body: Readable };
        if (commandName !== "ListObjectsV2Command" || response.statusCode !== 200) return reply;
        const bytes = await buffer(response.body);
        const split = splitListing(bytes.toString());
        if (split) taken.set(response, split.objects);
        response.body = Readable.from([split ? Buffer.from(split.rest) : bytes]);
        return reply;
      },
    { step: "deserialize", priority: "low" },
  );
  middlewareStack.add(
    (next) => async (call) => {
      const reply = await next(call);
      const objects = taken.get(reply.response as object);
      if (objects) (reply.output as ListObjectsV2Output).Contents = objects;
      return reply;
    },
    { step: "initialize" },
  );
}
