/** Stands between the socket and the emulator, for what the emulator would get wrong. */
import type { IncomingMessage, ServerResponse } from "node:http";
import { LIMITS } from "../problem/limits.ts";
import { MAX_KEY_BYTES } from "../store/keys.ts";

/** Above the limit on an instance, so that one a little too large still gets its `invalid` result. */
export const MAX_BODY_BYTES = 2 * LIMITS.fileBytes;

const OWN_HOST = /^(127\.0\.0\.1|([a-z0-9-]+\.)?localhost)(:\d+)?$/i;
/** The emulator would take these for a write of the object itself, and replace or delete its body. */
const UNSUPPORTED = /[?&](tagging|acl|retention|legal-hold|versioning|policy)(=|&|$)/;

/** An error in S3's form. Its message must need no escaping in XML. */
export class Refusal extends Error {
  constructor(
    private readonly status: number,
    private readonly code: string,
    message: string,
  ) {
    super(message);
  }

  send(response: ServerResponse): void {
    response.writeHead(this.status, { "content-type": "application/xml" });
    response.end(`<Error><Code>${this.code}</Code><Message>${this.message}</Message></Error>`);
  }
}

function refusalOf({ headers, url = "/" }: IncomingMessage): Refusal | undefined {
  // A browser sends Origin across sites, and the attacker's own Host after rebinding a name to loopback.
  if (headers.origin !== undefined || !OWN_HOST.test(headers.host ?? "")) {
    return new Refusal(403, "AccessDenied", "Web pages and other hosts may not use the embedded stack.");
  }
  if (UNSUPPORTED.test(url))
    return new Refusal(501, "NotImplemented", "The embedded stack keeps no tags, ACLs, versions or policies.");
  if (Number(headers["content-length"]) > MAX_BODY_BYTES)
    return new Refusal(400, "EntityTooLarge", `The limit is ${MAX_BODY_BYTES} bytes.`);
  const keyBytes = url.replace(/^\/[^/?]*\/?|\?.*/g, "").replace(/%../g, "%").length;
  return keyBytes > MAX_KEY_BYTES ? new Refusal(400, "KeyTooLongError", "Your key is too long.") : undefined;
}

/** Answers a request that must not go on, and says whether this one may. */
export function admit(request: IncomingMessage, response: ServerResponse): boolean {
  const refusal = refusalOf(request);
  if (refusal) {
    refusal.send(response.setHeader("connection", "close"));
    return false;
  }
  // The emulator would parse these two as a queue's request, and cannot store an empty body that has no type.
  if (request.method === "PUT" && /^$|x-www-form-urlencoded|x-amz-json/.test(request.headers["content-type"] ?? "")) {
    request.headers["content-type"] = "application/octet-stream";
  }
  return true;
}
