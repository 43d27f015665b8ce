/** The handlers, run in this thread. */
import { LANES } from "../../lib/store/settings.ts";
import { runBatch } from "../../lib/worker/batch.ts";
import { solveSteps } from "../../lib/worker/cases.ts";
import { planSteps } from "../../lib/worker/fan-out.ts";
import { deadLetterSteps } from "../../lib/worker/give-up.ts";
import { operationSteps } from "../../lib/worker/operate.ts";
import { summarySteps } from "../../lib/worker/summarize.ts";
import { unpackSteps } from "../../lib/worker/unpack.ts";

const STEPS = {
  solve: solveSteps,
  "fan-out": planSteps,
  operate: operationSteps,
  summarize: summarySteps,
  unpack: unpackSteps,
  "give-up": deadLetterSteps,
};

/** Keeps each call as `[name, ...arguments]` in `events`. */
export function recordingTelemetry(events = []) {
  return new Proxy(
    {},
    {
      get:
        (_, name) =>
        (...details) =>
          events.push([name, ...details]),
    },
  );
}

/** One invocation of a lane's handler. */
export function invoke(
  backend,
  lane,
  records,
  { events, millisecondsLeft = () => 1000 * LANES[lane].timeoutSeconds } = {},
) {
  const worker = { backend, telemetry: recordingTelemetry(events), stepsOf: STEPS[LANES[lane].handler] };
  return runBatch(lane === "deadLetters" ? { ...worker, lane } : worker, records, millisecondsLeft);
}

/** Counts a delivery of a simulated message, and gives it as Lambda hands it over. */
export function deliver(message) {
  const attributes = { ApproximateReceiveCount: String(++message.deliveries), SentTimestamp: String(message.sentAt) };
  return { messageId: message.id, receiptHandle: message.id, body: message.body, attributes };
}

/** Takes the next batch of a lane's due messages out of a simulation. */
export function takeBatch(simulation, lane, most = LANES[lane].batchSize) {
  const batch = [];
  for (let at = 0; at < simulation.messages.length && batch.length < most; at++) {
    const message = simulation.messages[at];
    if (message.lane === lane && message.dueAt <= Date.now()) batch.push(...simulation.messages.splice(at--, 1));
  }
  return batch;
}

/** Runs these lanes of a simulation until none has a message due. A fault of a function is a fault of the test. */
export async function drain(
  simulation,
  lanes = Object.keys(LANES),
  { backend = simulation.backend(), ...options } = {},
) {
  for (let isBusy = true; isBusy; ) {
    isBusy = false;
    for (const lane of lanes) {
      for (let batch = takeBatch(simulation, lane); batch.length > 0; batch = takeBatch(simulation, lane)) {
        const events = [];
        await invoke(backend, lane, batch.map(deliver), { ...options, events });
        options.events?.push(...events);
        const fault = events.find(([name]) => name === "failed");
        if (fault) throw fault[2];
        isBusy = true;
      }
    }
  }
}
