import { handlerOf } from "../lib/worker/handler.ts";
import { operationSteps } from "../lib/worker/operate.ts";

export const handler = handlerOf(operationSteps);
