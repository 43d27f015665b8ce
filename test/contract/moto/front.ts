/**
 * A proxy before moto, for where moto differs from AWS. It passes requests on one at a time, since moto checks a
 * write's condition and writes in two steps. That also lets it turn moto's IAM on or off for each request.
 */
import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { XMLParser } from "fast-xml-parser";
import { endpointAt, HOST } from "../../../lib/local/address.ts";
import { ADMIN } from "./server.ts";

export const OLD_STACK_MS = 3600_000;

const xml = new XMLParser({ parseTagValue: false, trimValues: false });

/**
 * moto's IAM knows the resource only of a request to SQS or for one object. It also refuses the signature of a listing
 * whose prefix has a slash, and of a key that needs escaping.
 */
function canJudge({ url, headers }) {
  const [, key, service] = /Credential=([^/]+)\/\d+\/[^/]+\/(\w+)/.exec(headers.authorization);
  const isPlainObject = /^\/[^/]+\/[\w./-]+(\?x-id=(Get|Put|Delete)Object)?$/.test(url);
  return key !== ADMIN.AWS_ACCESS_KEY_ID && (service === "sqs" || (service === "s3" && isPlainObject));
}

function keysDeletedBy({ method, url }, body, { statusCode }) {
  const [path, query] = url.split("?");
  if (statusCode >= 300) return [];
  if (method === "DELETE") return [decodeURIComponent(path.split("/").slice(2).join("/"))];
  if (!new URLSearchParams(query).has("delete")) return [];
  return [xml.parse(body).Delete.Object].flat().map(({ Key }) => Key);
}

export class Front {
  checksAccess = true;
  /** The age that CloudFormation gives for the stack. */
  stackAgeMs = OLD_STACK_MS;
  /** moto sends no event for a delete marker. */
  onDeleted = async (_keys) => {};
  #isJudging = false;
  #last = Promise.resolve();

  static async start(motoPort) {
    const front = Object.assign(new Front(), { motoPort });
    const server = createServer((request, response) => front.#pass(request, response).catch(() => response.destroy()));
    // A client must not find its idle connection closed, since those of the harness do not try again.
    server.keepAliveTimeout = 0;
    await once(server.listen(0, HOST), "listening");
    return Object.assign(front, { port: server.address().port });
  }

  async #pass(request, response) {
    const body = await buffer(request);
    const isLongPoll = body.includes('"WaitTimeSeconds"');
    const [reply, bytes] = await (isLongPoll ? this.#forward(request, body) : this.#inTurn(request, body));
    await this.onDeleted(keysDeletedBy(request, body, reply));
    const created = new Date(Date.now() - this.stackAgeMs).toISOString();
    const isStack = body.includes("Action=DescribeStacks&");
    const { connection: _, ...headers } = reply.headers;
    if (isStack) delete headers["content-length"];
    response.writeHead(reply.statusCode, headers);
    response.end(isStack ? bytes.toString().replace(/(?<=<CreationTime>)[^<]+/, created) : bytes);
  }

  #inTurn(request, body) {
    const turn = this.#last.then(async () => {
      await this.#switchIam(this.checksAccess && canJudge(request));
      return this.#forward(request, body);
    });
    this.#last = turn.catch(() => {});
    return turn;
  }

  async #switchIam(judges) {
    if (judges !== this.#isJudging) {
      const switching = { method: "POST", headers: { "content-type": "text/plain" }, body: judges ? "0" : "inf" };
      await (await fetch(`${endpointAt(this.motoPort)}/moto-api/reset-auth`, switching)).text();
      this.#isJudging = judges;
    }
  }

  async #forward({ method, url: path, headers }, body) {
    const [reply] = await once(
      forward({ host: HOST, port: this.motoPort, method, path, headers }).end(body),
      "response",
    );
    return [reply, await buffer(reply)];
  }
}
