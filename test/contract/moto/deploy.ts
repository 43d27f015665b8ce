/** Deploys the built construct with moto's CloudFormation, and makes by hand what that cannot. */
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { join } from "node:path";
import { REGION } from "../../../lib/local/address.ts";
import { outputOf, resourcesOf } from "../../infra/template.ts";
import { ROOT } from "../../support/paths.ts";
import { ACCOUNT, ADMIN } from "./server.ts";

export const STACK = "ElectricMail";
/** Left out: functions (moto needs Docker), the TLS-only policies (this is HTTP), and what only CloudWatch reads. */
const KEPT = /^AWS::(S3::Bucket|SQS::Queue|SNS::Topic|IAM::(Role|Policy|ManagedPolicy)|Logs::LogGroup)$/;

export const queueArnOf = (url) => `arn:aws:sqs:${REGION}:${ACCOUNT}:${url.split("/").pop()}`;

export function synthesize(outdir) {
  const require = createRequire(import.meta.url);
  const app = new (require("aws-cdk-lib").App)({ outdir });
  new (require(join(ROOT, "dist/cdk.cjs")).ElectricMailStack)(app, STACK);
  return app.synth().getStackByName(STACK).template;
}

export class Deployment {
  static async create(template, admin, endpoint) {
    const isKept = ([id, { Type }]) => KEPT.test(Type) && !id.includes("NotificationsHandler");
    const Resources = Object.fromEntries(Object.entries(template.Resources).filter(isKept));
    const TemplateBody = JSON.stringify({ Resources, Outputs: template.Outputs });
    await admin.cloudFormation.createStack({ StackName: STACK, TemplateBody, Capabilities: ["CAPABILITY_IAM"] });
    const { StackResources } = await admin.cloudFormation.describeStackResources({ StackName: STACK });
    const ids = Object.fromEntries(StackResources.map((each) => [each.LogicalResourceId, each.PhysicalResourceId]));
    const [[bucket, { VersioningConfiguration }]] = resourcesOf(template, "S3::Bucket");
    await admin.s3.putBucketVersioning({ Bucket: ids[bucket], VersioningConfiguration });
    return Object.assign(new Deployment(), { template, endpoint, ids, Bucket: ids[bucket] });
  }

  /** The name, URL or ARN behind a `Ref` or a `GetAtt`, or plain text as it is. */
  resolve(value) {
    return typeof value === "string" ? value : this.ids[value.Ref ?? value["Fn::GetAtt"][0]];
  }

  output(name) {
    return this.resolve(outputOf(this.template, name));
  }

  /** The rules that CDK's own function would give the bucket. */
  eventRules() {
    const { Properties } = Object.values(this.template.Resources).find(({ Type }) => Type.includes("Notifications"));
    const rules = Properties.NotificationConfiguration.QueueConfigurations;
    return rules.map((rule) => ({ ...rule, QueueArn: queueArnOf(this.resolve(rule.QueueArn)) }));
  }

  /** The credentials of a new user who holds the managed policy `OperatorPolicy` or `ReaderPolicy`. */
  async userWith(policy) {
    const user = { UserName: policy };
    const { PolicyDocument } = this.template.Resources[outputOf(this.template, policy).Ref].Properties;
    await this.#query("iam", { Action: "CreateUser", ...user });
    await this.#query("iam", { Action: "AttachUserPolicy", ...user, PolicyArn: this.output(policy) });
    await this.#allowBatches({ Action: "PutUserPolicy", ...user }, PolicyDocument.Statement);
    const key = await this.#query("iam", { Action: "CreateAccessKey", ...user });
    return { AWS_ACCESS_KEY_ID: key("AccessKeyId"), AWS_SECRET_ACCESS_KEY: key("SecretAccessKey") };
  }

  /** The credentials that Lambda would give a function. */
  async assumeRoleOf({ lambda, statements }) {
    const RoleName = this.resolve(lambda.Role);
    await this.#allowBatches({ Action: "PutRolePolicy", RoleName }, statements);
    const RoleArn = `arn:aws:iam::${ACCOUNT}:role/${RoleName}`;
    const role = await this.#query("sts", { Action: "AssumeRole", RoleArn, RoleSessionName: "function" });
    return {
      AWS_ACCESS_KEY_ID: role("AccessKeyId"),
      AWS_SECRET_ACCESS_KEY: role("SecretAccessKey"),
      AWS_SESSION_TOKEN: role("SessionToken"),
    };
  }

  /** moto takes `DeleteMessageBatch` and the like for actions of their own. AWS maps them to the plain ones. */
  async #allowBatches(request, statements) {
    const Statement = statements.flatMap(({ Action, Resource }) => {
      const plain = [Action].flat().filter((action) => /^sqs:(Send|Delete|Change)Message/.test(action));
      const batches = plain.map((action) => `${action}Batch`);
      return plain.length === 0
        ? []
        : { Effect: "Allow", Action: batches, Resource: queueArnOf(this.resolve(Resource)) };
    });
    const PolicyDocument = JSON.stringify({ Version: "2012-10-17", Statement });
    if (Statement.length > 0) await this.#query("iam", { ...request, PolicyName: "batches", PolicyDocument });
  }

  /** IAM and STS, whose clients the project lacks. Returns a reader of the reply's fields. */
  async #query(service, fields) {
    const Version = { iam: "2010-05-08", sts: "2011-06-15" }[service];
    const scope = `${ADMIN.AWS_ACCESS_KEY_ID}/20260101/${REGION}/${service}/aws4_request`;
    const headers = { authorization: `AWS4-HMAC-SHA256 Credential=${scope}, SignedHeaders=host, Signature=0` };
    const reply = await fetch(this.endpoint, {
      method: "POST",
      headers,
      body: new URLSearchParams({ Version, ...fields }),
    });
    const text = await reply.text();
    assert(reply.ok, `${fields.Action}: ${text}`);
    return (name) => new RegExp(`<${name}>(.*?)</${name}>`, "s").exec(text)?.[1];
  }
}
