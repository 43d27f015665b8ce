/** Checks a request's AWS Signature Version 4, in its header or in a presigned URL, with the SDK's own signer. */
import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { Sha256 } from "@smithy/core/checksum";
import { SignatureV4 } from "@smithy/signature-v4";
import { sha256 } from "../store/keys.ts";
import { type Credentials, HOST, REGION } from "./address.ts";

const ALGORITHM = "AWS4-HMAC-SHA256";
const AUTHORIZATION = /^AWS4-HMAC-SHA256 Credential=([^,]+), *SignedHeaders=([^,]+), *Signature=(\w+)$/;
/** As S3 allows. */
const SKEW_MS = 15 * 60_000;
/** A request to SQS or SNS does not state its body's hash, so the body is read before the sender is known. */
const MAX_UNHASHED_BYTES = 4 * 2 ** 20;

export function isSame(given: string, secret: string): boolean {
  const [one, other] = [Buffer.from(given), Buffer.from(secret)];
  return one.length === other.length && timingSafeEqual(one, other);
}

/** What a request says of its own signature. */
function claimOf({ headers }: IncomingMessage, query: URLSearchParams) {
  const stated = headers["x-amz-content-sha256"] as string | undefined;
  const signed = AUTHORIZATION.exec(headers.authorization ?? "");
  if (signed) {
    const [, credential, names, signature] = signed;
    return { credential, names, signature, date: String(headers["x-amz-date"]), lifeMs: SKEW_MS, bodyHash: stated };
  }
  const [credential, names, signature, date, seconds] = [
    "Credential",
    "SignedHeaders",
    "Signature",
    "Date",
    "Expires",
  ].map((name) => query.get(`X-Amz-${name}`) ?? "");
  return { credential, names, signature, date, lifeMs: 1000 * Number(seconds), bodyHash: stated ?? "UNSIGNED-PAYLOAD" };
}

function bodyOf(request: IncomingMessage): Promise<Buffer> {
  const pieces: Buffer[] = [];
  return new Promise((resolve, reject) => {
    request.on("data", (piece) => pieces.push(piece)).on("error", reject);
    request.on("end", () => resolve(Buffer.concat(pieces)));
  });
}

export class SignatureCheck extends SignatureV4 {
  constructor(private readonly credentials: Credentials) {
    super({ credentials, region: REGION, service: "s3", sha256: Sha256, uriEscapePath: false });
  }

  /** Null unless the request is signed with the credentials. `body` is set if it had to be read for that. */
  async verify(request: IncomingMessage): Promise<{ body?: Buffer } | null> {
    const { method = "GET", url = "/", headers } = request;
    const [path] = url.split("?", 1);
    const search = new URLSearchParams(url.slice(path.length));
    const { credential, names, signature, date, lifeMs, bodyHash } = claimOf(request, search);
    const [keyId, day, signingRegion, signingService] = credential.split("/");
    const signingDate = new Date(date.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z$/, "$1-$2-$3T$4:$5:$6Z"));
    const ageMs = Date.now() - signingDate.getTime();
    if (keyId !== this.credentials.accessKeyId || !(ageMs >= -SKEW_MS && ageMs <= lifeMs)) return null;

    const signedNames = names.split(";");
    // Otherwise a URL to write one object could copy any other into it.
    const isUnsigned = (name: string) =>
      /^x-amz-(?!content-sha256|user-agent)/.test(name) && !signedNames.includes(name);
    if (Object.keys(headers).some(isUnsigned)) return null;
    const signedHeaders = Object.fromEntries(
      signedNames.map((name) => [name, String(headers[name] ?? "").replace(/[ \t]+/g, " ")]),
    );

    let body: Buffer | undefined;
    if (bodyHash === undefined) {
      if (headers["transfer-encoding"] || Number(headers["content-length"]) > MAX_UNHASHED_BYTES) return null;
      body = await bodyOf(request);
    }
    const query = Object.fromEntries([...search.keys()].map((name) => [name, search.getAll(name)]));
    const canonical = this.createCanonicalRequest(
      { method, protocol: "http:", hostname: HOST, path, query, headers: signedHeaders },
      signedHeaders,
      bodyHash ?? sha256(body ?? ""),
    );
    const toSign = [ALGORITHM, date, `${day}/${signingRegion}/${signingService}/aws4_request`, sha256(canonical)];
    const expected = await this.sign(toSign.join("\n"), { signingDate, signingRegion, signingService });
    return isSame(signature, expected) ? { body } : null;
  }
}
