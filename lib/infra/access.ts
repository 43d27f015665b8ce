/** Who may do what. The tests hold these tables against every request that the code makes, in both directions. */
import { Stack, Validations } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IConstruct } from "constructs";
import { LANE_NAMES, type LaneName, PREFIX, type QueueName } from "../store/settings.ts";

export interface Access {
  /** Key patterns, by S3 action. */
  objects: Partial<Record<"GetObject" | "PutObject" | "DeleteObject", string[]>>;
  /** SQS actions, by queue. */
  queues: Partial<Record<QueueName, string[]>>;
}

const under = (...prefixes: (keyof typeof PREFIX)[]) => prefixes.map((prefix) => `${PREFIX[prefix]}*`);
const inRuns = (...paths: string[]) => paths.map((path) => `${PREFIX.runs}*/${path}`);

/** Lambda's event source needs the first three. A handler uses the last to bring a failed message back sooner. */
const DRAIN = ["ReceiveMessage", "DeleteMessage", "GetQueueAttributes", "ChangeMessageVisibility"];

/** No function may write under `inputs/`, so none can set itself off, and a regrade cannot touch a current result. */
export const LANE_ACCESS: Record<LaneName, Access> = {
  uploads: {
    objects: {
      GetObject: under("inputs", "results", "answers"),
      PutObject: under("results", "answers", "routes"),
      DeleteObject: under("results", "answers"),
    },
    queues: { uploads: DRAIN },
  },
  regrades: {
    objects: {
      GetObject: [...under("inputs"), ...inRuns("results/*")],
      PutObject: [...under("routes"), ...inRuns("results/*", "removed/*")],
    },
    queues: { regrades: DRAIN },
  },
  plans: {
    objects: {
      GetObject: [...under("inputs", "results"), ...inRuns("run.json", "plan/*")],
      PutObject: inRuns("plan/*"),
    },
    queues: { plans: [...DRAIN, "SendMessage"], regrades: ["SendMessage"] },
  },
};

/** Every command. */
export const OPERATOR_ACCESS: Access = {
  objects: {
    GetObject: under("inputs", "results", "answers", "routes", "failures", "runs", "submissions"),
    PutObject: [
      ...under("inputs", "results", "answers", "failures", "submissions"),
      ...inRuns("run.json", "before/*", "failures/*"),
    ],
    DeleteObject: [...under("inputs", "results", "answers", "failures", "submissions"), ...inRuns("failures/*")],
  },
  queues: {
    ...Object.fromEntries(LANE_NAMES.map((lane) => [lane, ["SendMessage", "GetQueueAttributes"]])),
    deadLetters: DRAIN,
  },
};

/** `status`, `results` and `route`. The keys that verdicts need are under `inputs/`. Submissions are not included. */
export const READER_ACCESS: Access = {
  objects: { GetObject: under("inputs", "results", "answers", "routes", "failures", "runs") },
  queues: {},
};

export interface Resources {
  bucket: IBucket;
  queues: Record<QueueName, IQueue>;
}

export function statementsFor({ objects, queues }: Access, resources: Resources): PolicyStatement[] {
  const { bucket } = resources;
  return [
    // Without this a missing key gives 403 for 404. A GET has no prefix to make it conditional on.
    new PolicyStatement({ actions: ["s3:ListBucket"], resources: [bucket.bucketArn] }),
    ...Object.entries(objects).map(
      ([action, patterns]) =>
        new PolicyStatement({
          actions: [`s3:${action}`],
          resources: patterns.map((pattern) => bucket.arnForObjects(pattern)),
        }),
    ),
    ...Object.entries(queues).map(
      ([queue, actions]) =>
        new PolicyStatement({
          actions: actions.map((action) => `sqs:${action}`),
          resources: [resources.queues[queue as QueueName].queueArn],
        }),
    ),
  ];
}

/** Tells cdk-nag why each of these wildcards is there. Any other still fails it. */
export function explainWildcards(holder: IConstruct, { objects }: Access, { bucket }: Resources): void {
  const [logicalId] = Stack.of(holder).resolve(bucket.bucketArn)["Fn::GetAtt"];
  for (const pattern of new Set(Object.values(objects).flat())) {
    Validations.of(holder).acknowledge({
      id: `AwsSolutions-IAM5[Resource::<${logicalId}.Arn>/${pattern}]`,
      reason: "Users choose the names of suites and cases, so access is by prefix.",
    });
  }
}
