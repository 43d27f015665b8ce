import { deadLetterSteps } from "../lib/worker/give-up.ts";
import { handlerOf } from "../lib/worker/handler.ts";

export const handler = handlerOf(deadLetterSteps, "deadLetters");
