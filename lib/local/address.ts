/** How to reach an embedded stack. */
import type { BackendOptions } from "../store/backend.ts";
import { type LaneName, type Wiring, wiringOf } from "../store/settings.ts";

export const HOST = "127.0.0.1";
export const BUCKET = "electric-mail";
export const REGION = "us-east-1";

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
}

/** An open stack checks no signature, but the SDK will not send a request without one. */
export const CREDENTIALS: Credentials = { accessKeyId: "local", secretAccessKey: "local" };

/** Tells the stack's id, and whether it is working, to a GET. A POST also sets it to work. */
export const STATE_PATH = "/_stack";
/** Names the stack that a request is for, since a port can pass to another stack once its owner has gone. */
export const STACK_HEADER = "x-electric-mail-stack";

export interface StackState {
  id: string;
  working: boolean;
}

export const endpointAt = (port: number) => `http://${HOST}:${port}`;
export const queueArn = (queue: LaneName) => `arn:aws:sqs:${REGION}:000000000000:${queue}`;

export const NOTICE_TOPIC = `arn:aws:sns:${REGION}:000000000000:notices`;

const NOT_QUEUES: Record<string, string> = { bucket: BUCKET, notices: NOTICE_TOPIC };
/** Queue URLs are only names here: requests go to the endpoint. */
export const WIRING: Wiring = wiringOf((part) => NOT_QUEUES[part] ?? `http://${HOST}/000000000000/${part}`);

/** Every setting that the SDK would otherwise look up in the user's AWS files, or at a metadata address. */
export function clientConfig(port: number, credentials = CREDENTIALS): BackendOptions["config"] {
  const unsought = {
    defaultsMode: "standard",
    retryMode: "standard",
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    useArnRegion: false,
    disableS3ExpressSessionAuth: true,
    disableClockSkewCorrection: true,
    authSchemePreference: [],
    sigv4aSigningRegionSet: [REGION],
    userAgentAppId: "electric-mail",
  };
  return { ...unsought, endpoint: endpointAt(port), region: REGION, credentials: { ...credentials } };
}
