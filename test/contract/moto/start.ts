/** A whole stack on moto, with the means to disturb it. */
import { join } from "node:path";
import { CloudFormation } from "@aws-sdk/client-cloudformation";
import { S3 } from "@aws-sdk/client-s3";
import { SNS } from "@aws-sdk/client-sns";
import { SQS } from "@aws-sdk/client-sqs";
import { LANE_NAMES, WIRING_OUTPUTS } from "../../../lib/store/settings.ts";
import { Deployment, queueArnOf, STACK, synthesize } from "./deploy.ts";
import { Front, OLD_STACK_MS } from "./front.ts";
import { Lane } from "./lane.ts";
import { configOf, environmentAt, startServer } from "./server.ts";

/** The events that S3 sends for the delete markers of these keys, under the bucket's rules. */
async function sendRemovals(sqs, lanes, rules, keys) {
  for (const { Filter, QueueArn } of rules.filter(({ Events }) => Events.includes("s3:ObjectRemoved:*"))) {
    const filters = Object.fromEntries(Filter.Key.FilterRules.map(({ Name, Value }) => [Name, Value]));
    const { QueueUrl } = Object.values(lanes).find((lane) => queueArnOf(lane.QueueUrl) === QueueArn);
    for (const key of keys.filter(
      (key) => key.startsWith(filters.prefix ?? "") && key.endsWith(filters.suffix ?? ""),
    )) {
      const s3 = { object: { key: encodeURIComponent(key).replaceAll("%20", "+").replaceAll("%2F", "/") } };
      const Records = [{ eventVersion: "2.1", eventName: "ObjectRemoved:DeleteMarkerCreated", s3 }];
      await sqs.sendMessage({ QueueUrl, MessageBody: JSON.stringify({ Records }) });
    }
  }
}

/** Subscribes a queue to the topic. Returns a function that takes out all that has come. */
async function subscribe({ sqs, sns }, TopicArn) {
  const { QueueUrl } = await sqs.createQueue({ QueueName: "inbox" });
  await sns.subscribe({ TopicArn, Protocol: "sqs", Endpoint: queueArnOf(QueueUrl) });
  return async function take() {
    const { Messages = [] } = await sqs.receiveMessage({ QueueUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 3600 });
    return Messages.length === 0 ? [] : [...Messages.map(({ Body }) => JSON.parse(Body)), ...(await take())];
  };
}

export async function startMoto(scratch) {
  const front = await Front.start(await startServer(scratch));
  const environment = environmentAt(front.port, scratch);
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) delete process.env[name];
  Object.assign(process.env, environment);
  const [s3, sqs, sns, cloudFormation] = [S3, SQS, SNS, CloudFormation].map(
    (Client) => new Client(configOf(environment)),
  );
  const admin = { s3, sqs, sns, cloudFormation };

  const assets = join(scratch, "cdk.out");
  const template = synthesize(assets);
  const deployment = await Deployment.create(template, admin, environment.AWS_ENDPOINT_URL);
  const stopping = new AbortController();
  const lanes = {};
  for (const name of LANE_NAMES)
    lanes[name] = await Lane.start(name, deployment, environment, { scratch, assets, signal: stopping.signal });
  const operator = { ...environment, ...(await deployment.userWith("OperatorPolicy")) };

  async function sendEvents(isOn) {
    const rules = isOn ? deployment.eventRules() : [];
    const NotificationConfiguration = isOn ? { QueueConfigurations: rules } : {};
    await s3.putBucketNotificationConfiguration({ Bucket: deployment.Bucket, NotificationConfiguration });
    front.onDeleted = (keys) => sendRemovals(sqs, lanes, rules, keys);
  }
  /** Takes back what a check has disturbed. */
  async function reset() {
    for (const lane of Object.values(lanes)) lane.mode = "working";
    Object.assign(front, { checksAccess: true, stackAgeMs: OLD_STACK_MS });
    await sendEvents(true);
  }
  await reset();

  return {
    template,
    front,
    admin,
    lanes,
    operator: { name: STACK, env: operator, config: configOf(operator) },
    reader: { ...environment, ...(await deployment.userWith("ReaderPolicy")) },
    notices: await subscribe(admin, deployment.output(WIRING_OUTPUTS.notices)),
    sendEvents,
    reset,
    /** Messages waiting or being worked on. */
    async depth(lane) {
      const AttributeNames = ["ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible"];
      const { Attributes } = await sqs.getQueueAttributes({ QueueUrl: lanes[lane].QueueUrl, AttributeNames });
      return AttributeNames.reduce((sum, name) => sum + Number(Attributes[name]), 0);
    },
    stop: () => stopping.abort(),
  };
}
