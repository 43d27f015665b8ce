/** Stands in for Lambda: one function and its event source, with the code, settings and role that the template gives. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SQS } from "@aws-sdk/client-sqs";
import { recordOf, sortOut } from "../../../lib/local/event-source.ts";
import { RESERVE_SECONDS, WIRING_OUTPUTS } from "../../../lib/store/settings.ts";
import { laneOf, outputOf } from "../../infra/template.ts";
import { configOf } from "./server.ts";

const POLL_SECONDS = 20;

export class Lane {
  /** `held` keeps its batch waiting. `crashing` brings each message back at once, unhandled. `hurried` leaves the function no time. */
  mode = "working";
  /** Of the event source. Those of the function are in its log. */
  faults = [];

  static async start(name, deployment, environment, { scratch, assets, signal }) {
    const { template } = deployment;
    const described = laneOf(template, outputOf(template, WIRING_OUTPUTS[name]).Ref);
    const { lambda, source } = described;
    const variables = Object.entries(lambda.Environment.Variables).map(([key, value]) => [
      key,
      deployment.resolve(value),
    ]);
    const env = {
      ...environment,
      ...Object.fromEntries(variables),
      ...(await deployment.assumeRoleOf(described)),
      AWS_LAMBDA_FUNCTION_NAME: name,
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(lambda.MemorySize),
      _X_AMZN_TRACE_ID: "Root=1-00000000-000000000000000000000000;Sampled=0",
    };
    const code = join(
      assets,
      `asset.${lambda.Code.S3Key.replace(/\.zip$/, "")}`,
      `${lambda.Handler.split(".")[0]}.cjs`,
    );
    const logPath = join(scratch, `${name}.log`);
    const log = openSync(logPath, "a");
    const options = { env, execArgv: [], stdio: ["ignore", log, log, "ipc"] };
    const child = fork(new URL("function.mjs", import.meta.url), [code], options).on("error", () => {});
    const QueueUrl = deployment.resolve(source.EventSourceArn);
    const lane = Object.assign(new Lane(), {
      env,
      lambda,
      source,
      child,
      logPath,
      QueueUrl,
      sqs: new SQS(configOf(env)),
    });
    void lane.#poll(signal);
    return lane;
  }

  logged() {
    const lines = readFileSync(this.logPath, "utf8").split("\n");
    return lines.filter(Boolean).map((line) => JSON.parse(line));
  }

  async #poll(signal) {
    while (!signal.aborted) await this.#takeBatch().catch((fault) => this.faults.push(fault) && sleep(1000));
  }

  async #takeBatch() {
    const { sqs, QueueUrl, child } = this;
    const request = { QueueUrl, MaxNumberOfMessages: this.source.BatchSize, AttributeNames: ["All"] };
    const { Messages = [] } = await sqs.receiveMessage({ ...request, WaitTimeSeconds: POLL_SECONDS });
    const Records = Messages.map(recordOf);
    if (Records.length === 0) return;
    while (this.mode === "held") await sleep(50);
    if (this.mode === "crashing") {
      for (const { receiptHandle } of Records)
        await sqs.changeMessageVisibility({ QueueUrl, ReceiptHandle: receiptHandle, VisibilityTimeout: 0 });
      return;
    }
    const seconds = this.mode === "hurried" ? RESERVE_SECONDS : this.lambda.Timeout;
    child.send({ event: { Records }, deadline: Date.now() + 1000 * seconds });
    const [response] = await once(child, "message");
    const Entries = sortOut(Records, response).done.map((ReceiptHandle, at) => ({ Id: String(at), ReceiptHandle }));
    if (Entries.length > 0) await sqs.deleteMessageBatch({ QueueUrl, Entries });
  }
}
