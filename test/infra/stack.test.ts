import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "aws-cdk-lib/aws-sqs";
import { describe, expect, test } from "vitest";
import { LANE_NAMES, LANES, WIRING_OUTPUTS, WIRING_VARIABLES } from "../../lib/store/settings.ts";
import { ROOT, scratch } from "../support/cli.ts";
import { anchorsOf } from "../support/pages.ts";
import { laneOf, outputOf, resourcesOf, synthesize } from "./template.ts";

const template = synthesize({
  alarmTopicArn: "arn:aws:sns:us-east-1:111111111111:alarms",
  maxConcurrency: { plans: 7 },
});
const idOf = (part) => outputOf(template, WIRING_OUTPUTS[part]).Ref;
const propertiesOf = (part) => template.Resources[idOf(part)].Properties;

test("the app behind cdk.json synthesizes offline, with both handlers as assets", () => {
  const out = scratch();
  const { context } = JSON.parse(readFileSync(join(ROOT, "cdk.json"), "utf8"));
  const env = { ...process.env, CDK_OUTDIR: out, CDK_CONTEXT_JSON: JSON.stringify({ ...context, name: "Other" }) };
  execFileSync(process.execPath, ["--import", "tsx", "bin/app.ts"], { cwd: ROOT, env, stdio: "pipe" });
  expect(readdirSync(out)).toContain("Other.template.json");
  const assets = readdirSync(out).filter((name) => name.startsWith("asset."));
  expect(assets.map((asset) => readdirSync(join(out, asset)))).toEqual([["index.cjs"], ["index.cjs"]]);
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

test("only inputs/ sends events, and only to the uploads queue", () => {
  const { Properties } = Object.values(template.Resources).find(({ Type }) => Type === "Custom::S3BucketNotifications");
  expect(Properties.NotificationConfiguration).toEqual({
    QueueConfigurations: ["s3:ObjectCreated:*", "s3:ObjectRemoved:*"].map((event) => ({
      Events: [event],
      Filter: { Key: { FilterRules: [{ Name: "prefix", Value: "inputs/" }] } },
      QueueArn: { "Fn::GetAtt": [idOf("uploads"), "Arn"] },
    })),
  });
});

describe.each(LANE_NAMES)("the %s lane", (lane) => {
  const { source, lambda, statements } = laneOf(template, idOf(lane));
  const queue = propertiesOf(lane);

  test("has a queue that S3 can send to, with room for retries and a longer-lived dead-letter queue", () => {
    expect([queue.SqsManagedSseEnabled, queue.KmsMasterKeyId, queue.FifoQueue]).toEqual([true, undefined, undefined]);
    expect(queue.VisibilityTimeout).toBeGreaterThanOrEqual(
      6 * lambda.Timeout + (source.MaximumBatchingWindowInSeconds ?? 0),
    );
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

  test("cannot write under inputs/, so it cannot set itself off", () => {
    const writes = statements
      .filter(({ Action }) => /s3:(Put|Delete|\*)/.test(Action))
      .flatMap(({ Resource }) => Resource);
    expect(writes.length).toBeGreaterThan(0);
    for (const resource of writes) expect(resource["Fn::Join"][1][1]).toMatch(/^\/(results|answers|routes|runs)\//);
  });
});

test("every alarm tells the topic and names an entry of the runbook", () => {
  const anchors = anchorsOf("docs/operations.md");
  const alarms = resourcesOf(template, "CloudWatch::Alarm").map(([, alarm]) => alarm);
  for (const { AlarmDescription, AlarmActions } of alarms) {
    expect(anchors).toContain(AlarmDescription.match(/operations\.md#(\S+)/)[1]);
    expect(AlarmActions).toEqual(["arn:aws:sns:us-east-1:111111111111:alarms"]);
  }
  const watched = ["ApproximateNumberOfMessagesVisible", "ApproximateAgeOfOldestMessage", "Errors", "Faults"];
  expect([...new Set(alarms.map(({ MetricName }) => MetricName))]).toEqual(watched);
  expect(resourcesOf(template, "CloudWatch::Dashboard")).toHaveLength(1);
});
