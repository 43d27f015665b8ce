/** The alarms and the dashboard. Each alarm names its entry in the runbook. */
import { Duration } from "aws-cdk-lib";
import * as cloudwatch from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import { Construct } from "constructs";
import {
  LANE_NAMES,
  LANES,
  type LaneName,
  METRICS_NAMESPACE,
  type MetricName,
  visibilitySeconds,
} from "../store/settings.ts";
import type { Resources } from "./access.ts";
import type { LaneFunction } from "./lane.ts";

const period = Duration.minutes(5);
/** Hard cases by the thousand are meant to queue up, for hours. */
const SOLVING_AGE_SECONDS = 24 * 3600;
/** Single faults are retried and harmless. This many in one period are a pattern. */
const FAULTS = 10;

export interface MonitoringProps {
  queues: Resources["queues"];
  lanes: Record<LaneName, LaneFunction>;
  topic?: ITopic;
}

export class Monitoring extends Construct {
  readonly alarms: cloudwatch.Alarm[] = [];

  constructor(scope: Construct, id: string, { queues, lanes, topic }: MonitoringProps) {
    super(scope, id);
    const alarm = (
      name: string,
      metric: cloudwatch.Metric | cloudwatch.MathExpression,
      threshold: number,
      meaning: string,
      entry: string,
    ) => {
      const made = metric.createAlarm(this, name, {
        threshold,
        evaluationPeriods: 1,
        treatMissingData: cloudwatch.TreatMissingData.NOT_BREACHING,
        alarmDescription: `${meaning} Runbook: docs/operations.md#${entry} in the electric-mail package.`,
      });
      if (topic) made.addAlarmAction(new SnsAction(topic));
      this.alarms.push(made);
    };
    const own = (lane: LaneName, metricName: MetricName, statistic = "Sum") =>
      new cloudwatch.Metric({
        namespace: METRICS_NAMESPACE,
        metricName,
        dimensionsMap: { service: lanes[lane].service },
        statistic,
        period,
      });
    const age = (lane: LaneName) => queues[lane].metricApproximateAgeOfOldestMessage({ period });
    const crashes = (lane: LaneName) => lanes[lane].function.metricErrors({ period });
    // Letters leave their queue within seconds, so those that were marked count, and those that a function holds.
    const dead = new cloudwatch.MathExpression({
      expression: "FILL(marked, 0) + FILL(waiting, 0) + FILL(held, 0)",
      usingMetrics: {
        marked: own("deadLetters", "GivenUp"),
        waiting: queues.deadLetters.metricApproximateNumberOfMessagesVisible(),
        held: queues.deadLetters.metricApproximateNumberOfMessagesNotVisible(),
      },
      label: "dead letters",
      period,
    });

    alarm("DeadLetters", dead, 1, "Work was given up.", "dead-letters");
    for (const lane of LANE_NAMES) {
      // Twice the visibility timeout lets a message come back once after a crash.
      const oldest =
        lane === "regrades" || lane === "overflow" ? SOLVING_AGE_SECONDS : 2 * visibilitySeconds(LANES[lane]);
      // Any dead letter that waits has set off the alarm above.
      if (lane !== "deadLetters")
        alarm(`${lane}Age`, age(lane), oldest, `The ${lane} queue is not being drained.`, "queue-age");
      alarm(`${lane}Errors`, crashes(lane), 1, `The ${lane} function crashed or timed out.`, "errors");
      alarm(`${lane}Faults`, own(lane, "Faults"), FAULTS, `The ${lane} function keeps handing work back.`, "faults");
    }

    const solving = LANE_NAMES.filter((lane) => LANES[lane].handler === "solve");
    const each = (names: LaneName[], metricOf: (lane: LaneName) => cloudwatch.Metric) =>
      names.map((lane) => metricOf(lane).with({ label: `${lane} ${metricOf(lane).metricName}` }));
    const counts = (names: LaneName[], ...metrics: MetricName[]) =>
      metrics.flatMap((name) => each(names, (lane) => own(lane, name)));
    const graph = (title: string, left: cloudwatch.IMetric[]) => new cloudwatch.GraphWidget({ title, left, width: 8 });
    new cloudwatch.Dashboard(this, "Dashboard", {
      widgets: [
        [new cloudwatch.AlarmStatusWidget({ alarms: this.alarms, width: 24 })],
        [
          graph("Cases", [...counts(solving, "Proven", "Unproven", "Invalid"), ...counts(["plans"], "Queued")]),
          graph(
            "Seconds a case, p99",
            each(solving, (lane) => own(lane, "SolveSeconds", "p99")),
          ),
          graph("Faults", [...each(LANE_NAMES, crashes), ...counts(LANE_NAMES, "Faults", "Junk"), dead]),
        ],
        [
          graph(
            "Messages waiting",
            each(LANE_NAMES, (lane) => queues[lane].metricApproximateNumberOfMessagesVisible({ period })),
          ),
          graph("Age of the oldest message", each(LANE_NAMES, age)),
          graph(
            "Throttles",
            each(LANE_NAMES, (lane) => lanes[lane].function.metricThrottles({ period })),
          ),
        ],
      ],
    });
  }
}
