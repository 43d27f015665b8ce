import { planSteps } from "../lib/worker/fan-out.ts";
import { handlerOf } from "../lib/worker/handler.ts";

export const handler = handlerOf(planSteps);
