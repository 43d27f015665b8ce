import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "aws-cdk-lib/aws-sqs";
import { describe, expect, test } from "vitest";
import { propsFromContext } from "../../lib/infra/context.ts";
import { LANE_NAMES, LANES, WIRING_OUTPUTS, WIRING_VARIABLES } from "../../lib/store/settings.ts";
import { ROOT, scratch } from "../support/cli.ts";
import { anchorsOf } from "../support/pages.ts";
import { synthesize } from "./synthesize.ts";
import { laneOf, outputOf, resourcesOf } from "./template.ts";

const template = synthesize({
  alarmTopicArn: "arn:aws:sns:us-east-1:111111111111:alarms",
  maxConcurrency: { plans: 7 },
});
const idOf = (part) => outputOf(template, WIRING_OUTPUTS[part]).Ref;
const propertiesOf = (part) => template.Resources[idOf(part)].Properties;

test("the app behind cdk.json synthesizes offline, with each handler as an asset, and takes caps and an address", () => {
  const out = scratch();
  const { context } = JSON.parse(readFileSync(join(ROOT, "cdk.json"), "utf8"));
  const given = { name: "Other", maxConcurrency: "3", notify: "judges@example.org" };
  const env = { ...process.env, CDK_OUTDIR: out, CDK_CONTEXT_JSON: JSON.stringify({ ...context, ...given }) };
  execFileSync(process.execPath, ["--import", "tsx", "bin/app.ts"], { cwd: ROOT, env, stdio: "pipe" });
  expect(readdirSync(out)).toContain("Other.template.json");
  const assets = readdirSync(out).filter((name) => name.startsWith("asset."));
  expect(assets.map((asset) => readdirSync(join(out, asset)))).toEqual(Array(6).fill(["index.cjs"]));
  const made = JSON.parse(readFileSync(join(out, "Other.template.json"), "utf8"));
  const caps = resourcesOf(made, "Lambda::EventSourceMapping").map(([, source]) => source.ScalingConfig);
  expect(caps).toEqual(LANE_NAMES.map(() => ({ MaximumConcurrency: 3 })));
  expect(resourcesOf(made, "SNS::Subscription").map(([, each]) => each)).toEqual([
    { Protocol: "email", Endpoint: "judges@example.org", TopicArn: outputOf(made, WIRING_OUTPUTS.notices) },
  ]);
});

test.each([["uploads=4, regrades=2"], ['{"uploads":4,"regrades":2}'], [{ uploads: 4, regrades: 2 }]])(
  "the caps %j are for two lanes",
  (caps) => {
    expect(propsFromContext((name) => ({ maxConcurrency: caps })[name]).maxConcurrency).toEqual({
      uploads: 4,
      regrades: 2,
    });
  },
);

test.each([
  [{ maxConcurrency: "1" }, /from 2 to 1000/],
  [{ maxConcurrency: "upload=4" }, /no lane "upload"/],
  [{ notify: "judges" }, /not an email address/],
])("the context %j is refused", (context, message) => {
  expect(() => propsFromContext((name) => context[name])).toThrow(message);
});

test.each([
  ["cdk-nag", (stack) => new Queue(stack, "Open")],
  ["template validation", (stack) => stack.mail.bucket.node.defaultChild.addPropertyOverride("NoSuchProperty", 1)],
])("%s stops a synth that breaks its rules", (_, spoil) => {
  expect(() => synthesize({}, spoil)).toThrow(/[Vv]alidation/);
});

test("the bucket is private, encrypted, versioned, TLS-only, tidy, and outlives the stack", () => {
  expect(template.Resources[idOf("bucket")]).toMatchObject({
    DeletionPolicy: "Retain",
    UpdateReplacePolicy: "Retain",
    Properties: {
      BucketEncryption: {
        ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: "AES256" } }],
      },
      PublicAccessBlockConfiguration: {
        BlockPublicAcls: true,
        BlockPublicPolicy: true,
        IgnorePublicAcls: true,
        RestrictPublicBuckets: true,
      },
      VersioningConfiguration: { Status: "Enabled" },
      LifecycleConfiguration: {
        Rules: [
          { NoncurrentVersionExpiration: { NoncurrentDays: 30 } },
          ...["index/", "suites/", "summaries/"].map((Prefix) => ({
            Prefix,
            NoncurrentVersionExpiration: { NoncurrentDays: 1 },
          })),
          { AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } },
        ],
      },
    },
  });
  const [[, { PolicyDocument }]] = resourcesOf(template, "S3::BucketPolicy");
  expect(PolicyDocument.Statement[0]).toMatchObject({
    Effect: "Deny",
    Condition: { Bool: { "aws:SecureTransport": "false" } },
  });
});

test("an update of a stack from the first release replaces nothing that holds data or that users have attached", () => {
  const kept = ["bucket", "uploads", "regrades", "plans", "deadLetters"];
  expect(kept.map(idOf)).toEqual([
    "MailBucketC2C0137B",
    "MailuploadsQueueC7B04DC4",
    "MailregradesQueue1EC06BBA",
    "MailplansQueue4EAAF392",
    "MailDeadLettersECBBCC2A",
  ]);
  // CloudFormation replaces a bucket or a queue that gets a name, and a managed policy whose description changes.
  expect(kept.flatMap((part) => propertiesOf(part).BucketName ?? propertiesOf(part).QueueName ?? [])).toEqual([]);
  expect(resourcesOf(template, "IAM::ManagedPolicy").map(([id, { Description }]) => [id, Description])).toEqual([
    ["MailOperatorPolicyC3BFA880", "Lets its holder use every electric-mail command"],
    ["MailReaderPolicy7564F3C6", "Lets its holder read electric-mail's results, answers and routes"],
  ]);
});

test("the topic for notices takes them over TLS only", () => {
  const [[, { PolicyDocument, Topics }]] = resourcesOf(template, "SNS::TopicPolicy");
  expect(Topics).toEqual([{ Ref: idOf("notices") }]);
  expect(PolicyDocument.Statement).toMatchObject([
    { Effect: "Deny", Action: "sns:Publish", Condition: { Bool: { "aws:SecureTransport": "false" } } },
  ]);
});

test("the bucket tells each lane of its own keys, by filters that S3 would not call overlapping", () => {
  const { Properties } = Object.values(template.Resources).find(({ Type }) => Type === "Custom::S3BucketNotifications");
  const rules = Properties.NotificationConfiguration.QueueConfigurations.map(
    ({ Events: [event], Filter, QueueArn }) => ({
      event,
      lane: LANE_NAMES.find((lane) => idOf(lane) === QueueArn["Fn::GetAtt"][0]),
      suffix: "",
      ...Object.fromEntries(Filter.Key.FilterRules.map(({ Name, Value }) => [Name, Value])),
    }),
  );
  expect(rules.map(({ event, prefix, suffix, lane }) => `${event} ${prefix}*${suffix} ${lane}`)).toEqual([
    "s3:ObjectCreated:* inputs/* uploads",
    "s3:ObjectRemoved:* inputs/* uploads",
    "s3:ObjectCreated:* runs/*run.json plans",
    "s3:ObjectCreated:* suites/*record.json operations",
    "s3:ObjectCreated:* suites/*stale.flag summaries",
    "s3:ObjectCreated:* suites/*.upload summaries",
  ]);
  const covers = (a, b) =>
    a !== b && a.event === b.event && b.prefix.startsWith(a.prefix) && b.suffix.endsWith(a.suffix);
  expect(rules.filter((a) => rules.some((b) => covers(a, b)))).toEqual([]);
});

describe.each(LANE_NAMES)("the %s lane", (lane) => {
  const { source, lambda, statements } = laneOf(template, idOf(lane));
  const queue = propertiesOf(lane);

  test("has a queue that S3 can send to, with room for retries and a longer-lived dead-letter queue", () => {
    expect([queue.SqsManagedSseEnabled, queue.KmsMasterKeyId, queue.FifoQueue]).toEqual([true, undefined, undefined]);
    expect(queue.VisibilityTimeout).toBeGreaterThanOrEqual(
      6 * lambda.Timeout + (source.MaximumBatchingWindowInSeconds ?? 0),
    );
    if (lane === "deadLetters") return expect(queue.RedrivePolicy).toBeUndefined();
    expect(queue.RedrivePolicy).toEqual({
      deadLetterTargetArn: { "Fn::GetAtt": [idOf("deadLetters"), "Arn"] },
      maxReceiveCount: 5,
    });
    expect(propertiesOf("deadLetters").MessageRetentionPeriod).toBeGreaterThan(queue.MessageRetentionPeriod);
  });

  test("reports partial failures under a cap of its own", () => {
    const MaximumConcurrency = lane === "plans" ? 7 : LANES[lane].maxConcurrency;
    expect(source).toMatchObject({
      FunctionResponseTypes: ["ReportBatchItemFailures"],
      ScalingConfig: { MaximumConcurrency },
    });
  });

  test("runs on Node 24 and arm64 with one vCPU, knows the wiring, and keeps its log a month", () => {
    expect(lambda).toMatchObject({
      Runtime: "nodejs24.x",
      Architectures: ["arm64"],
      MemorySize: 1769,
      Handler: "index.handler",
    });
    for (const [part, name] of Object.entries(WIRING_VARIABLES))
      expect(lambda.Environment.Variables[name]).toEqual({ Ref: idOf(part) });
    expect(template.Resources[lambda.LoggingConfig.LogGroup.Ref].Properties.RetentionInDays).toBe(30);
  });

  test("cannot put an archive, so it cannot set itself off, and only the archives' lane can put an instance", () => {
    const puts = statements.filter(({ Action }) => /s3:(Put|\*)/.test(Action)).flatMap(({ Resource }) => Resource);
    const patterns = puts.map((resource) => resource["Fn::Join"][1][1]);
    expect(patterns).toContain("/suites/*/stale.flag");
    expect(patterns.filter((pattern) => /^\/(inputs|\*)/.test(pattern))).toEqual(
      lane === "archives" ? ["/inputs/*/*"] : [],
    );
  });
});

test("every alarm tells the topic and names an entry of the runbook", () => {
  const anchors = anchorsOf("docs/operations.md");
  const alarms = resourcesOf(template, "CloudWatch::Alarm").map(([, alarm]) => alarm);
  for (const { AlarmDescription, AlarmActions } of alarms) {
    expect(anchors).toContain(AlarmDescription.match(/operations\.md#(\S+)/)[1]);
    expect(AlarmActions).toEqual(["arn:aws:sns:us-east-1:111111111111:alarms"]);
  }
  const namesIn = ({ MetricName, Metrics }) =>
    MetricName ?? Metrics.flatMap(({ MetricStat }) => MetricStat?.Metric.MetricName ?? []);
  expect([...new Set(alarms.map(namesIn))]).toEqual([
    ["GivenUp", "ApproximateNumberOfMessagesVisible", "ApproximateNumberOfMessagesNotVisible"],
    "ApproximateAgeOfOldestMessage",
    "Errors",
    "Faults",
  ]);
  expect(resourcesOf(template, "CloudWatch::Dashboard")).toHaveLength(1);
});
