import { join } from "node:path";
import { S3 } from "@aws-sdk/client-s3";
import { SQS } from "@aws-sdk/client-sqs";
import { onTestFinished } from "vitest";
import { clientConfig } from "../../lib/local/address.ts";
import { credentialsOf, prepareDataFolder } from "../../lib/local/data-folder.ts";
import { lastClaim } from "../../lib/local/ownership.ts";
import { Stack } from "../../lib/local/stack.ts";
import { scratch } from "../support/cli.ts";

export const newFolder = () => join(scratch(), "data");

/** A private stack in this thread, with plain SDK clients. It claims the folder without asking its last owner. */
export async function claimed(data = newFolder(), options = {}) {
  const stack = await Stack.start(prepareDataFolder(data), lastClaim(data).number + 1, options);
  onTestFinished(() => stack.close());
  const config = { ...clientConfig(stack.owner.port, credentialsOf(data)), maxAttempts: 1 };
  return {
    data,
    stack,
    config,
    s3: new S3({ ...config, forcePathStyle: true }),
    sqs: new SQS({ ...config, useQueueUrlAsEndpoint: false }),
  };
}
