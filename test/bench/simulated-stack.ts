/**
 * A process that holds a large suite with a staged run, and serves it as a deployed stack would. Started alone, it
 * prints the environment for a command and stays up:
 *
 *   node --max-old-space-size=8192 --max-semi-space-size=64 --import tsx test/bench/simulated-stack.ts CASES
 */
import { setTimeout as sleep, setImmediate as yieldToRequests } from "node:timers/promises";
import { drain } from "../support/functions.ts";
import { startFront } from "./front.ts";
import { largeSuite, quickBackend, RUN, SUITE } from "./large-suite.ts";

const TURN_MS = 2;

const store = await largeSuite(Number(process.argv[2]), { staged: true });

/** A command waits from its first write, which sets the stack to work, to its last request. */
let served = { requests: 0, wroteAt: undefined, lastAt: 0 };
const { environment } = await startFront(store, ({ name }) => {
  served.requests++;
  served.lastAt = performance.now();
  if (name === "PutObject") served.wroteAt ??= served.lastAt;
});

if (process.send) {
  process.on("disconnect", () => process.exit());
  process.on("message", () => {
    const { requests, lastAt, wroteAt = lastAt } = served;
    served = { requests: 0, wroteAt: undefined, lastAt: 0 };
    process.send({ requests, waited: (lastAt - wroteAt) / 1000 });
  });
  process.send(environment);
} else {
  const settings = Object.entries(environment).filter(([name]) => name.startsWith("AWS_"));
  console.log(`export ${settings.map(([name, value]) => `${name}=${value}`).join(" ")}`);
  console.log(`# electric-mail runs diff ${SUITE} ${RUN} --stack simulated`);
}

// The handlers wait for nothing but promises, so they would keep a waiting command from being served.
let turnEnds = 0;
async function gate(request, carryOut) {
  while (performance.now() > turnEnds) {
    await yieldToRequests();
    turnEnds = performance.now() + TURN_MS;
  }
  return carryOut(request);
}
for (const backend = quickBackend(store, { gate }); ; await sleep(20)) await drain(store, undefined, { backend });
