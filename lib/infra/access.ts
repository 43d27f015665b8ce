/** Who may do what. The tests hold these tables against every request that the code makes, in both directions. */
import { Stack, Validations } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IConstruct } from "constructs";
import { byLane, type LaneName, PREFIX, SUFFIX } from "../store/settings.ts";

export interface Access {
  /** Key patterns, by S3 action. */
  objects: Partial<Record<"GetObject" | "GetObjectVersion" | "PutObject" | "DeleteObject", string[]>>;
  /** SQS actions, by queue. */
  queues: Partial<Record<LaneName, string[]>>;
  publishes?: boolean;
}

const under = (...prefixes: (keyof typeof PREFIX)[]) => prefixes.map((prefix) => `${PREFIX[prefix]}*`);
const inRuns = (...paths: string[]) => paths.map((path) => `${PREFIX.runs}*/${path}`);
const inControl = (path: string) => `${PREFIX.suites}*/${path}`;

const MANIFEST = inRuns(SUFFIX.manifest)[0];
const [RECORD, FLAG, ARCHIVE, RETRIED] = [SUFFIX.record, SUFFIX.flag, "archive.json", "retried.json"].map(inControl);
const [UPLOADS, DONE] = ["uploads/*", "done/*"].map(inControl);
/** Inside a suite, where no archive is unpacked. */
const IN_SUITES = `${PREFIX.inputs}*/*`;
/** All that a look at a suite and its runs reads. */
const LOOK = under("inputs", "results", "answers", "failures", "runs", "index", "suites");

/** Lambda's event source needs the first three. A handler uses the last to bring a failed message back sooner. */
const DRAIN = ["ReceiveMessage", "DeleteMessage", "GetQueueAttributes", "ChangeMessageVisibility"];
const SEND = ["SendMessage"];

const SOLVING: Access["objects"] = {
  GetObject: under("inputs", "results", "answers", "routes"),
  PutObject: [...under("results", "answers", "routes"), FLAG],
  DeleteObject: under("results", "answers", "routes"),
};

/**
 * Only the archives' function may write under `inputs/`, and not where an archive would set it off again. A regrade
 * cannot touch a current result. S3 asks for `GetObject` beside a write or delete that names an ETag.
 */
export const LANE_ACCESS: Record<LaneName, Access> = {
  uploads: { objects: SOLVING, queues: { uploads: DRAIN, overflow: SEND, archives: SEND } },
  overflow: { objects: SOLVING, queues: { overflow: DRAIN } },
  regrades: {
    objects: {
      GetObject: [...under("inputs", "routes"), MANIFEST, ...inRuns("results/*", "removed/*")],
      PutObject: [...under("routes"), ...inRuns("results/*", "removed/*"), FLAG],
      DeleteObject: [...under("routes"), ...inRuns("results/*", "removed/*")],
    },
    queues: { regrades: [...DRAIN, ...SEND], operations: SEND },
  },
  plans: {
    objects: {
      GetObject: [...under("inputs", "results", "index"), MANIFEST, ...inRuns("plan/*")],
      PutObject: [...inRuns("plan/*"), FLAG],
      DeleteObject: inRuns("plan/*"),
    },
    queues: { plans: [...DRAIN, ...SEND], regrades: SEND },
  },
  operations: {
    objects: {
      GetObject: LOOK,
      PutObject: [...under("results", "answers"), MANIFEST, ...inRuns("before/*"), RECORD, DONE, FLAG],
      DeleteObject: under(...(Object.keys(PREFIX) as (keyof typeof PREFIX)[])),
    },
    queues: { operations: [...DRAIN, ...SEND], uploads: SEND },
  },
  summaries: {
    objects: {
      GetObject: [...LOOK, ...under("summaries")],
      PutObject: [...under("index", "summaries"), MANIFEST, RECORD, FLAG],
      DeleteObject: [...under("index", "summaries"), UPLOADS, DONE, FLAG],
    },
    queues: { summaries: [...DRAIN, ...SEND] },
    publishes: true,
  },
  archives: {
    objects: {
      GetObject: [...under("inputs", "results", "failures", "index"), RECORD, ARCHIVE],
      PutObject: [IN_SUITES, ARCHIVE, FLAG],
      DeleteObject: [IN_SUITES],
    },
    queues: { archives: [...DRAIN, ...SEND] },
  },
  deadLetters: {
    objects: {
      GetObject: [...under("failures", "suites"), MANIFEST, ...inRuns("failures/*")],
      PutObject: [...under("failures"), ...inRuns("failures/*"), RECORD, ARCHIVE, FLAG],
      DeleteObject: [...under("failures"), ...inRuns("failures/*"), FLAG],
    },
    queues: { deadLetters: DRAIN },
  },
};

/** Every command, and the runbook's restoring of an old file. Results and answers are the functions' alone to write. */
export const OPERATOR_ACCESS: Access = {
  objects: {
    GetObject: [...LOOK, ...under("routes", "summaries", "submissions")],
    GetObjectVersion: under("inputs", "submissions"),
    PutObject: [...under("inputs", "submissions"), MANIFEST, RECORD, UPLOADS, RETRIED, ARCHIVE],
    DeleteObject: [...under("inputs", "submissions", "failures"), MANIFEST, ...inRuns("failures/*"), UPLOADS],
  },
  queues: byLane((lane) => ["GetQueueAttributes", ...(lane === "overflow" || lane === "deadLetters" ? [] : SEND)]),
};

/** `status`, `results` and `route`. The keys that verdicts need are under `inputs/`. Submissions are not included. */
export const READER_ACCESS: Access = {
  objects: { GetObject: [...LOOK, ...under("routes", "summaries")] },
  queues: {},
};

export interface Resources {
  bucket: IBucket;
  queues: Record<LaneName, IQueue>;
  noticeTopic: ITopic;
}

export function statementsFor({ objects, queues, publishes }: Access, resources: Resources): PolicyStatement[] {
  const { bucket, noticeTopic } = resources;
  const listing = ["s3:ListBucket", ...(objects.GetObjectVersion ? ["s3:ListBucketVersions"] : [])];
  return [
    // Without this a missing key gives 403 for 404. A GET has no prefix to make it conditional on.
    new PolicyStatement({ actions: listing, resources: [bucket.bucketArn] }),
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
          resources: [resources.queues[queue as LaneName].queueArn],
        }),
    ),
    ...(publishes ? [new PolicyStatement({ actions: ["sns:Publish"], resources: [noticeTopic.topicArn] })] : []),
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
