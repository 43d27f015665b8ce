import { handlerOf } from "../lib/worker/handler.ts";
import { unpackSteps } from "../lib/worker/unpack.ts";

export const handler = handlerOf(unpackSteps);
