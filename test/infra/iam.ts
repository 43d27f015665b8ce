/** A stand-in for IAM and CloudFormation on loopback. It lets a request through to the emulator only if the template allows it. */
import { request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { XMLParser } from "fast-xml-parser";
import { BUCKET, HOST, WIRING } from "../../lib/local/address.ts";
import { WIRING_OUTPUTS } from "../../lib/store/settings.ts";
import { listen } from "../support/cloud.ts";
import { needsOf, wildcard } from "./policies.ts";

const S3_CALLS = { GET: "GetObject", HEAD: "HeadObject", PUT: "PutObject", DELETE: "DeleteObject" };
const xml = new XMLParser({ parseTagValue: false, isArray: (name) => name === "Object" });

/** The call of the SDK behind a request, with as much of its input as IAM looks at. */
function callOf({ method, url, headers }, body) {
  const service = headers.authorization.split("/")[3];
  if (service === "sqs") return { name: headers["x-amz-target"].split(".")[1], input: JSON.parse(body) };
  if (service !== "s3") return { name: new URLSearchParams(body.toString()).get("Action"), input: {} };
  const [path, query] = url.split("?");
  const Key = decodeURIComponent(path.slice(BUCKET.length + 2));
  const asks = (name) => new URLSearchParams(query).has(name);
  if (asks("list-type")) return { name: "ListObjectsV2", input: {} };
  if (asks("delete")) return { name: "DeleteObjects", input: { Delete: { Objects: xml.parse(body).Delete.Object } } };
  return { name: S3_CALLS[method], input: { Key, IfMatch: headers["if-match"] } };
}

/** S3 refuses a `DeleteObjects` that has no checksum, and the emulator does not. */
const lacksChecksum = ({ name }, headers) =>
  name === "DeleteObjects" && !headers["content-md5"] && !headers["x-amz-checksum-crc32"];

function describeStacks(template) {
  const members = Object.keys(template.Outputs).map((key) => {
    const part = Object.keys(WIRING_OUTPUTS).find((each) => key.includes(WIRING_OUTPUTS[each]));
    return `<member><OutputKey>${key}</OutputKey><OutputValue>${WIRING[part] ?? "other"}</OutputValue></member>`;
  });
  const stacks = `<Stacks><member><Outputs>${members.join("")}</Outputs></member></Stacks>`;
  return `<DescribeStacksResponse><DescribeStacksResult>${stacks}</DescribeStacksResult></DescribeStacksResponse>`;
}

/** A principal signs with its own name as the access key. While `failsOnce` has a match for a request, that is refused once. */
export async function startIam(template, policies, emulatorPort) {
  const failsOnce = new Set();
  const { port } = await listen(async (request, response) => {
    const body = await buffer(request);
    const { method, url: path, headers } = request;
    const who = headers.authorization.match(/Credential=([^/]+)/)[1];
    const call = callOf(request, body);
    const needs = needsOf(call);
    const refuse = (status, code) =>
      response
        .writeHead(status)
        .end(call.input.QueueUrl ? JSON.stringify({ __type: code }) : `<Error><Code>${code}</Code></Error>`);
    if (!needs.every((need) => policies.allows(who, need))) return refuse(403, "AccessDenied");
    if (lacksChecksum(call, headers)) return refuse(400, "InvalidRequest");
    if (failsOnce.delete([...failsOnce].find((pattern) => wildcard(pattern).test(`${who} ${needs[0]}`))))
      return refuse(400, "Injected");
    if (call.name === "DescribeStacks") return response.end(describeStacks(template));
    forward({ host: HOST, port: emulatorPort, method, path, headers }, (reply) => {
      // S3 tells only those who may list that a key is missing.
      if (reply.statusCode === 404 && !policies.allows(who, "s3:ListBucket bucket")) return refuse(403, "AccessDenied");
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    })
      .on("error", () => response.destroy())
      .end(body);
  });
  return { port, failsOnce };
}
