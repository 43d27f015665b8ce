/** The SDK clients, set up in one way for the handlers and the command, on AWS and off it. */
import type { IncomingMessage } from "node:http";
import { S3Client } from "@aws-sdk/client-s3";
import { SQSClient, type SQSClientConfig } from "@aws-sdk/client-sqs";
import toFastProperties from "to-fast-properties";
import { Bucket } from "./bucket.ts";
import { Queues } from "./queues.ts";
import { readListingsQuickly } from "./quick-listing.ts";
import { Retrier, type RetryPolicy } from "./retrying.ts";
import {
  DEPLOYED_PACE,
  EMBEDDED_PACE,
  type Pace,
  RETRY_SECONDS,
  WIRING_VARIABLES,
  type Wiring,
  wiringOf,
} from "./settings.ts";

export interface Backend {
  readonly bucket: Bucket;
  readonly queues: Queues;
  readonly pace: Pace;
  /** A new bucket sends no events for its first minutes. Until this time, a command also queues the work itself. */
  readonly eventsFrom: number;
  /** Sends a message to the topic for notices. */
  publish(subject: string, message: string): Promise<void>;
  close(): Promise<void>;
}

/** A backend, with whoever works through its queues. */
export interface Host {
  readonly backend: Backend;
  /** Sees to it that workers run. */
  work(): Promise<void>;
  /** Whether they go on after `close`. */
  othersWork(): Promise<boolean>;
  close(): Promise<void>;
}

export interface BackendOptions {
  /** Settings for the clients, in place of those that the SDK would find. */
  config?: Pick<SQSClientConfig, "endpoint" | "region" | "credentials">;
  /** Called with each client before its first request. */
  prepare?: (client: Pick<S3Client, "middlewareStack">) => void;
  timeoutMs?: number;
  pace?: Pace;
  retry?: RetryPolicy;
  eventsFrom?: number;
}

// The SDK is pinned and bundled, so its notice about later releases and Node 20 is nothing that a user can act on.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

const TIMEOUT_MS = 15_000;
/** A request that waits for a socket can time out. Ranges of a listing, and the embedded lanes, each hold their own. */
const MOST_SOCKETS = 512;

/** Without a logger the SDK prints hints on the console, such as on an empty body or a stream that we then retry. */
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/** The SDK has no timeout by default, and only warns of one unless told to throw. */
export function clientSettings(timeoutMs = TIMEOUT_MS) {
  const timeouts = { connectionTimeout: timeoutMs, requestTimeout: timeoutMs, throwOnRequestTimeout: true };
  const agent = { keepAlive: true, maxSockets: MOST_SOCKETS };
  const requestHandler = { ...timeouts, httpAgent: agent, httpsAgent: agent };
  return { maxAttempts: 1, requestHandler, logger: SILENT, cacheMiddleware: true };
}

/** The SDK's timeout ends with the headers, so a body needs a watch of its own. */
function watchBodies({ middlewareStack }: Pick<S3Client, "middlewareStack">, stallMs: number): void {
  middlewareStack.add(
    (next) => async (call) => {
      const reply = await next(call);
      const { body } = reply.response as { body: IncomingMessage };
      if (body.complete || !body.socket) return reply;
      const { socket } = body;
      let seen = socket.bytesRead;
      const timer = setInterval(() => {
        if (body.complete) clearInterval(timer);
        else if (socket.bytesRead > seen) seen = socket.bytesRead;
        else body.destroy(Object.assign(new Error(`the reply stalled for ${stallMs} ms`), { name: "TimeoutError" }));
      }, stallMs);
      body.once("close", () => clearInterval(timer));
      return reply;
    },
    { step: "deserialize", priority: "low" },
  );
}

/** A command's policy. `ELECTRIC_MAIL_RETRY_SECONDS` moves its deadline. */
export function commandRetry(onWaiting?: RetryPolicy["onWaiting"]): RetryPolicy {
  const asked = Number.parseFloat(process.env.ELECTRIC_MAIL_RETRY_SECONDS ?? "");
  return { seconds: asked >= 0 ? asked : RETRY_SECONDS.command, onWaiting };
}

export function openBackend(wiring: Wiring, options: BackendOptions = {}): Backend {
  const { config, prepare, timeoutMs = TIMEOUT_MS, pace = DEPLOYED_PACE, eventsFrom = 0 } = options;
  const shared = { ...clientSettings(timeoutMs), ...config };
  const s3 = new S3Client({
    ...shared,
    // A bucket's name cannot go in front of the host of a local endpoint.
    forcePathStyle: Boolean(config?.endpoint ?? process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
    // The signature already covers every body but a streamed one, which carries its MD5.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    expectContinueHeader: false,
  });
  const sqs = new SQSClient({ ...shared, useQueueUrlAsEndpoint: false });
  const prepared = (client: { config: object }) => {
    // The SDK copies its settings several times for each request, which V8 does ten times as fast after this.
    toFastProperties(client.config);
    watchBodies(client as S3Client, timeoutMs);
    prepare?.(client as S3Client);
  };
  readListingsQuickly(s3);
  [s3, sqs].forEach(prepared);
  const retrier = new Retrier(options.retry ?? commandRetry());
  return {
    bucket: new Bucket(s3, wiring.bucket, retrier, timeoutMs),
    queues: new Queues(sqs, wiring, retrier),
    pace,
    eventsFrom,
    async publish(Subject, Message) {
      // Only one function publishes, and seldom, so nothing else waits for this client to load.
      const { PublishCommand, SNSClient } = await import("@aws-sdk/client-sns");
      const sns = new SNSClient(shared);
      prepared(sns);
      const send = () => sns.send(new PublishCommand({ TopicArn: wiring.notices, Subject, Message }));
      await retrier.run("publish a notice", send).finally(() => sns.destroy());
    },
    async close() {
      retrier.close();
      s3.destroy();
      sqs.destroy();
    },
  };
}

/** A handler's backend. A missing setting fails the function as it starts, not its first case. */
export function backendFromEnvironment(): Backend {
  const wiring = wiringOf((part) => {
    const value = process.env[WIRING_VARIABLES[part]];
    if (!value) throw new Error(`the environment variable ${WIRING_VARIABLES[part]} is not set`);
    return value;
  });
  const pace = process.env.MAIL_STACK_ID ? EMBEDDED_PACE : DEPLOYED_PACE;
  return openBackend(wiring, { pace, retry: { seconds: RETRY_SECONDS.function } });
}
