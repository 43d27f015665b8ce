/** Makes a Lambda handler, with structured logs and metrics, out of a way to split tasks into steps. */
import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import type { Context, SQSBatchResponse } from "aws-lambda";
import { messageOf } from "../common/errors.ts";
import { provenAnswer } from "../solver/outcome.ts";
import { backendFromEnvironment } from "../store/backend.ts";
import { type LaneName, METRICS_NAMESPACE, type MetricName } from "../store/settings.ts";
import { type QueueRecord, runBatch } from "./batch.ts";
import type { StepsOf, Telemetry } from "./job.ts";

function telemetryOf(logger: Logger, metrics: Metrics): Telemetry {
  const count = (name: MetricName, amount = 1) => metrics.addMetric(name, MetricUnit.Count, amount);
  return {
    retrying: (place) => logger.warn("trying again", { ...place }),
    solved(place, result) {
      const { status, time, lowerBound, method, seconds, error } = result;
      logger.info("solved", { ...place, status, time, lowerBound, method, seconds, reason: error });
      count(status === "invalid" ? "Invalid" : provenAnswer(result) === null ? "Unproven" : "Proven");
      metrics.addMetric("SolveSeconds" satisfies MetricName, MetricUnit.Seconds, seconds ?? 0);
    },
    planned(place, page, cases) {
      logger.info("queued a page", { ...place, page, cases });
      count("Queued", cases);
    },
    did: (place, what, details) => logger.info(what, { ...place, ...details }),
    gaveUp(place, kind) {
      logger.warn("gave up", { ...place, kind });
      count("GivenUp");
    },
    failed(place, error) {
      logger.error("failed", { ...place, reason: messageOf(error), stack: (error as Error | null)?.stack });
      count("Faults");
    },
    junk(messageId, body) {
      logger.warn("dropped a message that is no task", { messageId, body: body.slice(0, 500) });
      count("Junk");
    },
  };
}

export function handlerOf(stepsOf: StepsOf, lane?: LaneName) {
  const serviceName = process.env.POWERTOOLS_SERVICE_NAME ?? "electric-mail";
  const logger = new Logger({ serviceName });
  const metrics = new Metrics({ serviceName, namespace: METRICS_NAMESPACE });
  const telemetry = telemetryOf(logger, metrics);
  const worker = { backend: backendFromEnvironment(), telemetry, stepsOf, lane, stack: process.env.MAIL_STACK_ID };
  return async (
    event: { Records?: QueueRecord[] },
    context: Pick<Context, "awsRequestId" | "getRemainingTimeInMillis">,
  ): Promise<SQSBatchResponse> => {
    logger.appendKeys({ requestId: context.awsRequestId });
    const response = await runBatch(worker, event.Records ?? [], () => context.getRemainingTimeInMillis());
    if (metrics.hasStoredMetrics()) metrics.publishStoredMetrics();
    return response;
  };
}
