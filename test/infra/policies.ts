/**
 * A model of IAM over the template's policies. A grant or a need is `ACTION RESOURCE`, where the resource is `bucket`,
 * `bucket/KEY`, a lane's queue, `notices`, `stack` or `log`. A principal is a lane, `operator` or `reader`.
 */
import { LANE_NAMES, WIRING_OUTPUTS } from "../../lib/store/settings.ts";
import { laneOf, outputOf } from "./template.ts";

/** All that AWS would authorize for one call of the SDK. */
export function needsOf({ name, input }) {
  if (name === "DescribeStacks") return ["cloudformation:DescribeStacks stack"];
  if (name === "Publish") return ["sns:Publish notices"];
  if (input.QueueUrl) return [`sqs:${name.replace(/Batch$/, "")} ${input.QueueUrl.split("/").at(-1)}`];
  if (name === "ListObjectsV2") return ["s3:ListBucket bucket"];
  if (name === "DeleteObjects") return input.Delete.Objects.map(({ Key }) => `s3:DeleteObject bucket/${Key}`);
  const actions = [name === "HeadObject" ? "GetObject" : name, ...(input.IfMatch ? ["GetObject"] : [])];
  return actions.map((action) => `s3:${action} bucket/${input.Key}`);
}

function grantsIn(template) {
  const parts = new Map(Object.entries(WIRING_OUTPUTS).map(([part, name]) => [outputOf(template, name).Ref, part]));
  const named = (value) => {
    if (typeof value === "string") return value;
    if (value["Fn::Join"]) return value["Fn::Join"][1].map(named).join("");
    return value.Ref === "AWS::StackId" ? "stack" : (parts.get(value.Ref ?? value["Fn::GetAtt"][0]) ?? "log");
  };
  const flat = (who, statements) =>
    statements.flatMap(({ Action, Resource }) =>
      [Action].flat().flatMap((action) => [Resource].flat().map((each) => `${who} ${action} ${named(each)}`)),
    );
  const managed = (name) => template.Resources[outputOf(template, name).Ref].Properties.PolicyDocument.Statement;
  return [
    ...LANE_NAMES.flatMap((lane) =>
      flat(lane, laneOf(template, outputOf(template, WIRING_OUTPUTS[lane]).Ref).statements),
    ),
    ...flat("operator", managed("OperatorPolicyArn")),
    ...flat("reader", managed("ReaderPolicyArn")),
  ];
}

/** IAM's `*` matches any text, slashes too. */
export const wildcard = (pattern) => new RegExp(`^${pattern.replaceAll(".", "\\.").replaceAll("*", ".*")}$`, "s");

/** `denied` collects `PRINCIPAL NEED`, and `unused` keeps each `PRINCIPAL GRANT` until a request needs it. */
export function policiesIn(template) {
  const grants = grantsIn(template).map((grant) => [grant, wildcard(grant)]);
  const unused = new Set(grants.map(([grant]) => grant));
  const denied = new Set();
  const allowed = new Set();
  function allows(who, need) {
    const asked = `${who} ${need}`;
    if (allowed.has(asked)) return true;
    const covering = grants.filter(([, pattern]) => pattern.test(asked));
    for (const [grant] of covering) unused.delete(grant);
    (covering.length > 0 ? allowed : denied).add(asked);
    return covering.length > 0;
  }
  return { allows, unused, denied };
}
