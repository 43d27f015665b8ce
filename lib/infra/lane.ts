import { Duration, RemovalPolicy, Size, Stack, Validations } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import { LogGroup, type RetentionDays } from "aws-cdk-lib/aws-logs";
import { Construct } from "constructs";
import { builtPath } from "../built.ts";
import { environmentOf, LANES, type LaneName, MEMORY_MB, type Wiring } from "../store/settings.ts";
import { explainWildcards, LANE_ACCESS, type Resources, statementsFor } from "./access.ts";

export interface LaneProps {
  lane: LaneName;
  resources: Resources;
  wiring: Wiring;
  maxConcurrency: number;
  logRetention: RetentionDays;
}

/** The function that drains one queue, with a role and a log of its own. */
export class LaneFunction extends Construct {
  readonly function: lambda.Function;
  /** The `service` of its logs and metrics. */
  readonly service: string;

  constructor(scope: Construct, id: string, { lane, resources, wiring, maxConcurrency, logRetention }: LaneProps) {
    super(scope, id);
    const { handler, timeoutSeconds, batchSize } = LANES[lane];
    this.service = `${Stack.of(this).stackName}-${lane}`;

    const logGroup = new LogGroup(this, "Log", { retention: logRetention, removalPolicy: RemovalPolicy.DESTROY });
    const role = new Role(this, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
    logGroup.grantWrite(role);
    for (const statement of statementsFor(LANE_ACCESS[lane], resources)) role.addToPolicy(statement);
    explainWildcards(role, LANE_ACCESS[lane], resources);

    this.function = new lambda.Function(this, "Function", {
      description: `electric-mail: the ${handler} handler for ${lane}`,
      runtime: lambda.Runtime.NODEJS_24_X,
      architecture: lambda.Architecture.ARM_64,
      // Built by esbuild beforehand, since an installed package has neither sources nor a lock file.
      code: lambda.Code.fromAsset(builtPath(`lambda/${handler}`)),
      handler: "index.handler",
      memorySize: MEMORY_MB,
      // One file of an archive at a time lies on the disk, and an archive of test data that a package holds.
      ephemeralStorageSize: lane === "archives" ? Size.gibibytes(10) : undefined,
      timeout: Duration.seconds(timeoutSeconds),
      environment: { ...environmentOf(wiring), POWERTOOLS_SERVICE_NAME: this.service },
      role,
      logGroup,
    });
    Validations.of(this.function).acknowledge({
      id: "AwsSolutions-L1",
      reason: "Node 24 is the newest release that the tests run on.",
    });
    this.function.addEventSourceMapping("Source", {
      eventSourceArn: resources.queues[lane].queueArn,
      batchSize,
      maxConcurrency,
      reportBatchItemFailures: true,
    });
  }
}
