import { solveSteps } from "../lib/worker/cases.ts";
import { handlerOf } from "../lib/worker/handler.ts";

export const handler = handlerOf(solveSteps);
