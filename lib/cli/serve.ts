import { Command } from "commander";
import { DEFAULT_DATA_FOLDER, PREFIX } from "../store/settings.ts";
import { jsonOption, parsePort, withExamples } from "./options.ts";
import { print, printJson, tell, warn } from "./output.ts";
import { dataOption } from "./place.ts";

async function serve({
  data = DEFAULT_DATA_FOLDER,
  port = 0,
  json,
}: {
  data?: string;
  port?: number;
  json?: boolean;
}): Promise<void> {
  const { startServing } = await import("../local/serve.ts");
  const { address, close } = await startServing(data, {
    port,
    onWarning: (warning) => warn([warning]),
    onBusy: (pid) => tell(`Process ${pid} has the data folder. Waiting for it to end.`),
  });
  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  const { endpoint, bucket, region, credentials } = address;
  if (json) printJson(address);
  else {
    print([
      `Serving S3 and SQS at ${endpoint}, with the bucket ${bucket}. Ctrl-C ends it.`,
      "Any S3 client can use it, with path-style addresses:",
      `  export AWS_ENDPOINT_URL=${endpoint} AWS_REGION=${region}`,
      `  export AWS_ACCESS_KEY_ID=${credentials.accessKeyId} AWS_SECRET_ACCESS_KEY=${credentials.secretAccessKey}`,
      `  aws s3 cp case.in s3://${bucket}/${PREFIX.inputs}SUITE/case.in`,
    ]);
  }
  await stopped;
  await close();
}

export function serveCommand(): Command {
  const command = new Command("serve")
    .summary("keep the embedded stack up for other S3 clients")
    .description("Keep the embedded stack up on 127.0.0.1, and solve whatever any client puts under inputs/.")
    .option("--port <n>", "the port (default: any free one)", parsePort)
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(serve);
  return withExamples(command, "serve --port 4566");
}
