import { CfnOutput, Duration, RemovalPolicy, Stack, Validations } from "aws-cdk-lib";
import type { Alarm } from "aws-cdk-lib/aws-cloudwatch";
import { ManagedPolicy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import * as s3 from "aws-cdk-lib/aws-s3";
import { SqsDestination } from "aws-cdk-lib/aws-s3-notifications";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import {
  byLane,
  EVENT_RULES,
  LANES,
  type LaneName,
  MAX_RECEIVES,
  PREFIX,
  visibilitySeconds,
  WIRING_OUTPUTS,
  type Wiring,
  wiringOf,
} from "../store/settings.ts";
import { type Access, explainWildcards, OPERATOR_ACCESS, READER_ACCESS, statementsFor } from "./access.ts";
import { LaneFunction } from "./lane.ts";
import { Monitoring } from "./monitoring.ts";

export interface ElectricMailProps {
  /** The most instances of each function at once, from 2 to 1,000. `docs/deploying.md` has the defaults. */
  readonly maxConcurrency?: Partial<Record<LaneName, number>>;
  /** The default is one month. */
  readonly logRetention?: RetentionDays;
  /** How long an overwritten or deleted object can be restored. The default is 30 days. */
  readonly keepOldVersions?: Duration;
  /** Told when an alarm goes off. */
  readonly alarmTopic?: ITopic;
  /** Email addresses to subscribe to the notices. Each must confirm that once. */
  readonly notify?: string | readonly string[];
}

/** S3 cannot send events to a queue under the AWS-managed KMS key, so SQS manages the key itself. */
const PRIVATE_QUEUE = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true };

/**
 * The bucket, queues and functions, with the outputs that `--stack` looks for. One stack holds at most one.
 *
 * @example
 * const mail = new ElectricMail(this, "Mail", { maxConcurrency: { regrades: 200 } });
 * judges.addManagedPolicy(mail.operatorPolicy);
 */
export class ElectricMail extends Construct {
  readonly bucket: s3.Bucket;
  readonly queues: Record<LaneName, Queue>;
  readonly functions: Record<LaneName, IFunction>;
  /** Gets one JSON message when an upload, a regrade, an apply or an undo has finished or failed. */
  readonly noticeTopic: Topic;
  readonly alarms: Alarm[];
  /** For those who use the command. */
  readonly operatorPolicy: ManagedPolicy;
  /** For those who only fetch results, answers and routes. */
  readonly readerPolicy: ManagedPolicy;

  constructor(scope: Construct, id: string, props: ElectricMailProps = {}) {
    super(scope, id);
    this.bucket = this.makeBucket(props.keepOldVersions ?? Duration.days(30));
    this.queues = this.makeQueues();
    this.sendEvents();
    this.noticeTopic = new Topic(this, "Notices", { displayName: "electric-mail", enforceSSL: true });
    for (const address of [props.notify ?? []].flat()) this.noticeTopic.addSubscription(new EmailSubscription(address));

    const others = { bucket: this.bucket.bucketName, notices: this.noticeTopic.topicArn };
    const wiring = wiringOf((part) =>
      part === "bucket" || part === "notices" ? others[part] : this.queues[part].queueUrl,
    );
    for (const [part, value] of Object.entries(wiring))
      new CfnOutput(this, WIRING_OUTPUTS[part as keyof Wiring], { value });
    const lanes = byLane(
      (lane) =>
        new LaneFunction(this, `${lane}Lane`, {
          lane,
          resources: this,
          wiring,
          maxConcurrency: props.maxConcurrency?.[lane] ?? LANES[lane].maxConcurrency,
          logRetention: props.logRetention ?? RetentionDays.ONE_MONTH,
        }),
    );
    this.functions = byLane((lane) => lanes[lane].function);
    this.alarms = new Monitoring(this, "Monitoring", { queues: this.queues, lanes, topic: props.alarmTopic }).alarms;
    this.operatorPolicy = this.makePolicy("OperatorPolicy", "use every electric-mail command", OPERATOR_ACCESS);
    this.readerPolicy = this.makePolicy(
      "ReaderPolicy",
      "read electric-mail's results, answers and routes",
      READER_ACCESS,
    );
  }

  private makeBucket(keepOldVersions: Duration): s3.Bucket {
    const bucket = new s3.Bucket(this, "Bucket", {
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      // Under this key an ETag is an MD5, which lets an upload skip what is unchanged.
      encryption: s3.BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      versioned: true,
      removalPolicy: RemovalPolicy.RETAIN,
      lifecycleRules: [
        { id: "OldVersions", noncurrentVersionExpiration: keepOldVersions, expiredObjectDeleteMarker: true },
        // These are rewritten often, and an old version is of no use.
        ...(["index", "suites", "summaries"] as const).map((name) => ({
          id: `OldVersionsOf-${name}`,
          prefix: PREFIX[name],
          noncurrentVersionExpiration: Duration.days(1),
        })),
        { id: "UnfinishedUploads", abortIncompleteMultipartUploadAfter: Duration.days(1) },
      ],
    });
    Validations.of(bucket).acknowledge({
      id: "AwsSolutions-S1",
      reason:
        "Access logs need a second bucket and grow with every case. Versions keep each change, and CloudTrail data events can be added.",
    });
    return bucket;
  }

  private makeQueues(): Record<LaneName, Queue> {
    // A dead letter keeps its first timestamp, so it has at least the difference of the two retentions left.
    const deadLetters = new Queue(this, "DeadLetters", {
      ...PRIVATE_QUEUE,
      retentionPeriod: Duration.days(14),
      visibilityTimeout: Duration.seconds(visibilitySeconds(LANES.deadLetters)),
    });
    const laneQueue = (lane: LaneName) =>
      new Queue(this, `${lane}Queue`, {
        ...PRIVATE_QUEUE,
        // Changes that come within this time share one summary.
        deliveryDelay: lane === "summaries" ? Duration.seconds(1) : undefined,
        retentionPeriod: Duration.days(7),
        visibilityTimeout: Duration.seconds(visibilitySeconds(LANES[lane])),
        deadLetterQueue: { queue: deadLetters, maxReceiveCount: MAX_RECEIVES },
      });
    return byLane((lane) => (lane === "deadLetters" ? deadLetters : laneQueue(lane)));
  }

  private sendEvents(): void {
    for (const { lane, event, prefix, suffix } of EVENT_RULES)
      this.bucket.addEventNotification(event as s3.EventType, new SqsDestination(this.queues[lane]), {
        prefix,
        suffix,
      });
    for (const handler of Stack.of(this).node.children.filter(({ node }) =>
      node.id.startsWith("BucketNotificationsHandler"),
    )) {
      Validations.of(handler).acknowledge({
        id: "AwsSolutions-IAM4[Policy::arn:<AWS::Partition>:iam::aws:policy/service-role/AWSLambdaBasicExecutionRole]",
        reason: "CDK's own function sets the bucket's events while the stack deploys. This policy only lets it log.",
      });
    }
  }

  private makePolicy(id: string, purpose: string, access: Access): ManagedPolicy {
    const findOutputs = new PolicyStatement({
      actions: ["cloudformation:DescribeStacks"],
      resources: [Stack.of(this).stackId],
    });
    const policy = new ManagedPolicy(this, id, {
      description: `Lets its holder ${purpose}`,
      statements: [findOutputs, ...statementsFor(access, this)],
    });
    explainWildcards(policy, access, this);
    new CfnOutput(this, `${id}Arn`, { value: policy.managedPolicyArn });
    return policy;
  }
}
