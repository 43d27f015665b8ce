/** The SDK clients, set up in one way for the handlers and the command, on AWS and off it. */
import type { IncomingMessage } from "node:http";
import { S3Client } from "@aws-sdk/client-s3";
import { SQSClient, type SQSClientConfig } from "@aws-sdk/client-sqs";
import { Bucket } from "./bucket.ts";
import { Queues } from "./queues.ts";
import { WIRING_VARIABLES, type Wiring, wiringOf } from "./settings.ts";

export interface Backend {
  readonly bucket: Bucket;
  readonly queues: Queues;
  /** How long empty queues may be a lag in S3's events or SQS's counts, before they mean that work was lost. */
  readonly patienceMs: number;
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
  /** Settings for both clients, in place of those that the SDK would find. */
  config?: Pick<SQSClientConfig, "endpoint" | "region" | "credentials">;
  /** Called with each client before its first request. */
  prepare?: (client: Pick<S3Client, "middlewareStack">) => void;
  timeoutMs?: number;
  patienceMs?: number;
}

// The SDK is pinned and bundled, so its notice about later releases and Node 20 is nothing that a user can act on.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

const TIMEOUT_MS = 15_000;

/** Without a logger the SDK prints hints on the console, such as on an empty body or a stream that we then retry. */
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

/** The SDK has no timeout by default, and only warns of one unless told to throw. */
export function clientSettings(timeoutMs = TIMEOUT_MS) {
  const requestHandler = { connectionTimeout: timeoutMs, requestTimeout: timeoutMs, throwOnRequestTimeout: true };
  return { maxAttempts: 5, requestHandler, logger: SILENT, cacheMiddleware: true };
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

export function openBackend(wiring: Wiring, options: BackendOptions = {}): Backend {
  const { config, prepare, timeoutMs = TIMEOUT_MS, patienceMs = 120_000 } = options;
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
  for (const client of [s3, sqs as unknown as S3Client]) {
    watchBodies(client, timeoutMs);
    prepare?.(client);
  }
  return {
    bucket: new Bucket(s3, wiring.bucket, timeoutMs),
    queues: new Queues(sqs, wiring),
    patienceMs,
    async close() {
      s3.destroy();
      sqs.destroy();
    },
  };
}

/** A handler's backend. A missing setting fails the function as it starts, not its first case. */
export function backendFromEnvironment(): Backend {
  return openBackend(
    wiringOf((part) => {
      const value = process.env[WIRING_VARIABLES[part]];
      if (!value) throw new Error(`the environment variable ${WIRING_VARIABLES[part]} is not set`);
      return value;
    }),
  );
}
