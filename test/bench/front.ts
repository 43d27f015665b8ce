/** HTTP on loopback in front of a simulation, with as much of S3, SQS and CloudFormation as the built product asks for. */
import { once } from "node:events";
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";
import { XMLParser } from "fast-xml-parser";
import { BUCKET, HOST, WIRING } from "../../lib/local/address.ts";
import { handlerEnvironment } from "../../lib/local/workers.ts";
import { WIRING_OUTPUTS } from "../../lib/store/settings.ts";
import { formEncoded } from "../support/simulation.ts";

const OBJECT_ACTIONS = { GET: "GetObject", HEAD: "HeadObject", PUT: "PutObject", DELETE: "DeleteObject" };
const METADATA_HEADER = "x-amz-meta-";
const DELETE_PARSER = new XMLParser({ parseTagValue: false, isArray: (name) => name === "Object" });

const tag = (name, ...content) => `<${name}>${content.join("")}</${name}>`;

/** A request in the form that the simulation takes. */
function requestOf({ method, url, headers }, body) {
  const service = headers.authorization.split("/")[3];
  if (service === "cloudformation") return { name: "DescribeStacks" };
  if (service === "sqs") {
    const input = JSON.parse(body);
    return {
      name: headers["x-amz-target"].split(".")[1],
      input: { ...input, QueueUrl: input.QueueUrl.split("/").at(-1) },
    };
  }
  const [path, search] = url.split("?");
  const query = Object.fromEntries(new URLSearchParams(search));
  if ("delete" in query)
    return { name: "DeleteObjects", input: { Delete: { Objects: DELETE_PARSER.parse(body).Delete.Object } } };
  if ("list-type" in query) {
    const token = query["continuation-token"];
    const input = {
      Prefix: query.prefix,
      Delimiter: query.delimiter,
      StartAfter: query["start-after"],
      ContinuationToken: token && Buffer.from(token, "hex").toString(),
      MaxKeys: Math.min(query["max-keys"] ?? Infinity, 1000),
    };
    return { name: "ListObjectsV2", input };
  }
  const metadata = Object.entries(headers).filter(([name]) => name.startsWith(METADATA_HEADER));
  const input = {
    Key: decodeURIComponent(path.slice(BUCKET.length + 2)),
    IfMatch: headers["if-match"],
    IfNoneMatch: headers["if-none-match"],
    Range: headers.range,
    Metadata: Object.fromEntries(metadata.map(([name, value]) => [name.slice(METADATA_HEADER.length), value])),
    Body: body,
  };
  return { name: OBJECT_ACTIONS[method], input };
}

/** It has the fields and the escapes of S3's own, since parsing them is much of a command's time. */
function listingOf({ Contents, CommonPrefixes, IsTruncated, NextContinuationToken }) {
  const objectOf = ({ Key, LastModified, ETag, Size }) =>
    `<Contents><Key>${formEncoded(Key)}</Key><LastModified>${LastModified.toISOString()}</LastModified>` +
    `<ETag>&quot;${ETag.slice(1, -1)}&quot;</ETag><Size>${Size}</Size><StorageClass>STANDARD</StorageClass></Contents>`;
  return tag(
    "ListBucketResult",
    tag("EncodingType", "url"),
    tag("IsTruncated", IsTruncated),
    IsTruncated ? tag("NextContinuationToken", Buffer.from(NextContinuationToken).toString("hex")) : "",
    Contents.map(objectOf).join(""),
    CommonPrefixes.map(({ Prefix }) => tag("CommonPrefixes", tag("Prefix", formEncoded(Prefix)))).join(""),
  );
}

function describeStacks() {
  const outputs = Object.entries(WIRING_OUTPUTS).map(([part, name]) =>
    tag("member", tag("OutputKey", name), tag("OutputValue", WIRING[part])),
  );
  const stacks = tag("Stacks", tag("member", tag("Outputs", ...outputs)));
  return tag("DescribeStacksResponse", tag("DescribeStacksResult", stacks));
}

async function answer(store, request, response) {
  if (request.name === "DescribeStacks") return response.end(describeStacks());
  const reply = await store.carryOut(request);
  if (request.name === "ListObjectsV2") return response.end(listingOf(reply));
  if (request.input.QueueUrl) return response.end(JSON.stringify(reply));
  if (reply.ETag) response.setHeader("etag", reply.ETag);
  for (const [name, value] of Object.entries(reply.Metadata ?? {})) response.setHeader(METADATA_HEADER + name, value);
  if (request.input.Range) response.statusCode = 206;
  else if (reply.ContentLength) response.setHeader("content-length", reply.ContentLength);
  // A reader may leave before the end.
  return reply.Body ? pipeline(reply.Body, response).catch(() => {}) : response.end();
}

/** `environment` aims a command with `--stack`, or a handler, at it. `onRequest` gets each `{ name, input }`. */
export async function startFront(store, onRequest = (_request) => {}) {
  const server = createServer({ keepAliveTimeout: 0 }, async (incoming, response) => {
    const chunks = await incoming.toArray().catch(() => null);
    if (!chunks) return;
    const request = requestOf(incoming, Buffer.concat(chunks));
    onRequest(request);
    await answer(store, request, response).catch((error) => {
      if (!error.$metadata) throw error;
      response.writeHead(error.$metadata.httpStatusCode).end(tag("Error", tag("Code", error.name)));
    });
  });
  await once(server.listen(0, HOST), "listening");
  return { environment: handlerEnvironment(server.address().port), close: () => server.close().closeAllConnections() };
}
