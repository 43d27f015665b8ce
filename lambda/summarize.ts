import { handlerOf } from "../lib/worker/handler.ts";
import { summarySteps } from "../lib/worker/summarize.ts";

export const handler = handlerOf(summarySteps);
