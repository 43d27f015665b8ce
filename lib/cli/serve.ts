import { EventEmitter, on } from "node:events";
import { Command } from "commander";
import { ElectricMailError } from "../common/errors.ts";
import { DEFAULT_DATA_FOLDER, PREFIX } from "../store/settings.ts";
import { jsonOption, parsePort, withExamples } from "./options.ts";
import { fail, print, printJson, tell, warn } from "./output.ts";
import { dataOption } from "./place.ts";

interface ServeFlags {
  data?: string;
  port?: number;
  private?: boolean;
  json?: boolean;
}

const OPEN = "It is open: any user of this machine can read and change its data. --private closes it.";
const PRIVATE = "It is private: it answers only to these credentials.";

/** Any client may publish to the topic, so a message that is no notice is passed over. */
function printNotice(message: string, json?: boolean): void {
  let notice: { text?: unknown } | null = null;
  try {
    notice = JSON.parse(message);
  } catch {}
  if (typeof notice?.text !== "string") warn(["a message on the topic is not a notice"]);
  else if (json) printJson(notice);
  else print(notice.text);
}

async function serve({ data = DEFAULT_DATA_FOLDER, port = 0, private: isPrivate, json }: ServeFlags): Promise<void> {
  const { startServing } = await import("../local/serve.ts");
  // Notices wait here until the address has been printed.
  const events = new EventEmitter();
  const notices = on(events, "notice", { close: ["stop"] });
  let failure: Error | undefined;
  const stop = () => events.emit("stop");
  const { address, close } = await startServing(data, {
    port,
    open: !isPrivate,
    onWarning: (warning) => warn([warning]),
    onNotice: (message) => events.emit("notice", message),
    onBusy: (pid) => tell(`Process ${pid} has the data folder. Waiting for it to end.`),
    onDeposed(reason) {
      failure = new ElectricMailError(reason);
      stop();
    },
  });
  const shutDown = () => close().finally(stop).catch(fail);
  process.once("SIGINT", shutDown).once("SIGTERM", shutDown);
  const { endpoint, bucket, region, credentials } = address;
  if (json) {
    printJson(address);
    if (!isPrivate) tell(`Serving at ${endpoint}. ${OPEN}`);
  } else {
    print([
      `Serving S3 and SQS at ${endpoint}, with the bucket ${bucket}. Ctrl-C ends it.`,
      isPrivate ? PRIVATE : OPEN,
      "Any S3 client can use it, with path-style addresses:",
      `  export AWS_ENDPOINT_URL=${endpoint} AWS_REGION=${region}`,
      `  export AWS_ACCESS_KEY_ID=${credentials.accessKeyId} AWS_SECRET_ACCESS_KEY=${credentials.secretAccessKey}`,
      `  aws s3 cp case.in s3://${bucket}/${PREFIX.inputs}SUITE/case.in`,
    ]);
  }
  for await (const [message] of notices) printNotice(message, json);
  await close();
  if (failure) throw failure;
}

export function serveCommand(): Command {
  const command = new Command("serve")
    .summary("keep the embedded stack up for other S3 clients")
    .description(
      "Keep the embedded stack up on 127.0.0.1, and solve whatever any client puts under inputs/. Print a notice when work has finished.",
    )
    .option("--port <n>", "the port (default: any free one)", parsePort)
    .option("--private", "answer only to the credentials that it prints")
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(serve);
  return withExamples(command, "serve --port 4566");
}
