/** moto's own process. Every process here gets an environment made anew, so no AWS setting of the caller's reaches it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, openSync } from "node:fs";
import { createServer } from "node:net";
import { devNull } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { endpointAt, HOST, REGION } from "../../../lib/local/address.ts";
import { clientSettings } from "../../../lib/store/backend.ts";

export const ACCOUNT = "123456789012";
/** IAM does not judge the requests that are signed with this key. */
export const ADMIN = { AWS_ACCESS_KEY_ID: "testing", AWS_SECRET_ACCESS_KEY: "testing" };

const ADVICE = `cannot find moto_server. Install it, and put it on PATH or name it in MOTO_SERVER:
  micromamba create -y -p DIR -c conda-forge moto=5.1.22 flask flask-cors
  MOTO_SERVER=DIR/bin/moto_server npm run test:contract`;

export const environmentAt = (port, home) => ({
  PATH: process.env.PATH,
  HOME: home,
  AWS_ENDPOINT_URL: endpointAt(port),
  AWS_REGION: REGION,
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  ...ADMIN,
});

/** The SDK's settings for the endpoint and the credentials of an environment. */
export const configOf = (env) => ({
  ...clientSettings(60_000),
  endpoint: env.AWS_ENDPOINT_URL,
  region: REGION,
  forcePathStyle: true,
  useQueueUrlAsEndpoint: false,
  requestChecksumCalculation: "WHEN_REQUIRED",
  responseChecksumValidation: "WHEN_REQUIRED",
  credentials: {
    accessKeyId: env.AWS_ACCESS_KEY_ID,
    secretAccessKey: env.AWS_SECRET_ACCESS_KEY,
    sessionToken: env.AWS_SESSION_TOKEN,
  },
});

function findMoto() {
  const { MOTO_SERVER, PATH = "" } = process.env;
  const places = MOTO_SERVER ? [MOTO_SERVER] : PATH.split(delimiter).map((folder) => join(folder, "moto_server"));
  const found = places.find(existsSync);
  if (!found) throw new Error(ADVICE);
  return resolve(found);
}

async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** Returns its port once it answers. It ends with this process. */
export async function startServer(scratch) {
  const [program, port] = [findMoto(), await freePort()];
  const log = openSync(join(scratch, "moto.log"), "a");
  const options = { env: environmentAt(port, scratch), cwd: scratch, stdio: ["ignore", log, log] };
  const child = spawn(program, ["-H", HOST, "-p", String(port)], options);
  process.on("exit", () => child.kill("SIGKILL"));
  while (!(await fetch(`${endpointAt(port)}/moto-api/`).catch(() => null))?.ok) {
    if (child.exitCode !== null || child.signalCode !== null) throw new Error("moto did not start: see moto.log");
    await sleep(200);
  }
  return port;
}
