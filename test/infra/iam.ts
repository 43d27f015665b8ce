/** A stand-in for IAM and CloudFormation on loopback. It lets a request through to the emulator only if the template allows it. */
import { request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { BUCKET, HOST, WIRING } from "../../lib/local/address.ts";
import { LANE_NAMES, WIRING_OUTPUTS } from "../../lib/store/settings.ts";
import { listen } from "../support/cloud.ts";
import { laneOf, outputOf } from "./template.ts";

const S3_ACTIONS = { GET: "GetObject", HEAD: "GetObject", PUT: "PutObject", DELETE: "DeleteObject" };

/** The action and resource that AWS would authorize. A resource is `bucket`, `bucket/KEY`, a queue's part, or `stack`. */
function needOf({ method, url, headers }, body) {
  const service = headers.authorization.split("/")[3];
  if (service === "cloudformation") return `cloudformation:${new URLSearchParams(body.toString()).get("Action")} stack`;
  if (service === "sqs") {
    const action = headers["x-amz-target"].replace(/^AmazonSQS\.|Batch$/g, "");
    return `sqs:${action} ${JSON.parse(body).QueueUrl.split("/").at(-1)}`;
  }
  const key = decodeURIComponent(url.split("?")[0].slice(BUCKET.length + 2));
  return key === "" && method === "GET" ? "s3:ListBucket bucket" : `s3:${S3_ACTIONS[method]} bucket/${key}`;
}

/** Each principal's grants in the template, in the form of `needOf`. */
function grantsIn(template) {
  const parts = new Map(Object.entries(WIRING_OUTPUTS).map(([part, name]) => [outputOf(template, name).Ref, part]));
  const named = (value) => {
    if (typeof value === "string") return value;
    if (value["Fn::Join"]) return value["Fn::Join"][1].map(named).join("");
    return value.Ref === "AWS::StackId" ? "stack" : (parts.get(value["Fn::GetAtt"][0]) ?? "log");
  };
  const flat = (statements) =>
    statements.flatMap(({ Action, Resource }) =>
      [Action].flat().flatMap((action) => [Resource].flat().map((each) => `${action} ${named(each)}`)),
    );
  const managed = (name) => template.Resources[outputOf(template, name).Ref].Properties.PolicyDocument.Statement;
  return {
    ...Object.fromEntries(
      LANE_NAMES.map((lane) => [lane, flat(laneOf(template, outputOf(template, WIRING_OUTPUTS[lane]).Ref).statements)]),
    ),
    operator: flat(managed("OperatorPolicyArn")),
    reader: flat(managed("ReaderPolicyArn")),
  };
}

const covers = (grant, need) => new RegExp(`^${grant.replaceAll(".", "\\.").replaceAll("*", ".*")}$`, "s").test(need);

function describeStacks(template) {
  const members = Object.keys(template.Outputs).map((key) => {
    const part = Object.keys(WIRING_OUTPUTS).find((each) => key.includes(WIRING_OUTPUTS[each]));
    return `<member><OutputKey>${key}</OutputKey><OutputValue>${WIRING[part] ?? "other"}</OutputValue></member>`;
  });
  const stacks = `<Stacks><member><Outputs>${members.join("")}</Outputs></member></Stacks>`;
  return `<DescribeStacksResponse><DescribeStacksResult>${stacks}</DescribeStacksResult></DescribeStacksResponse>`;
}

/** A principal signs with its own name as the access key. While `failsOnce` has a match for a request, that is refused once. */
export async function startIam(template, emulatorPort) {
  const grants = grantsIn(template);
  const unused = new Set(Object.entries(grants).flatMap(([who, own]) => own.map((grant) => `${who} ${grant}`)));
  const denied = new Set();
  const failsOnce = new Set();
  const { port } = await listen(async (request, response) => {
    const body = await buffer(request);
    const who = request.headers.authorization.match(/Credential=([^/]+)/)[1];
    const allows = (need) =>
      grants[who].filter((grant) => covers(grant, need)).map((grant) => unused.delete(`${who} ${grant}`)).length > 0;
    const need = needOf(request, body);
    const refuse = (status, code) =>
      response
        .writeHead(status)
        .end(need.startsWith("sqs") ? JSON.stringify({ __type: code }) : `<Error><Code>${code}</Code></Error>`);
    const deny = (what) => denied.add(`${who} ${what}`) && refuse(403, "AccessDenied");
    if (!allows(need)) return deny(need);
    if (failsOnce.delete([...failsOnce].find((pattern) => covers(pattern, `${who} ${need}`))))
      return refuse(400, "Injected");
    if (need.startsWith("cloudformation")) return response.end(describeStacks(template));
    const { method, url: path, headers } = request;
    forward({ host: HOST, port: emulatorPort, method, path, headers }, (reply) => {
      // S3 tells only those who may list that a key is missing.
      if (reply.statusCode === 404 && !allows("s3:ListBucket bucket")) return deny("s3:ListBucket bucket");
      reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    })
      .on("error", () => response.destroy())
      .end(body);
  });
  return { port, unused, denied, failsOnce };
}
