/**
 * `npm run test:contract` runs the synthesized stack and the bundled handlers against moto, a second implementation
 * of S3, SQS, SNS, IAM and CloudFormation. With `--stack NAME` it is a smoke test of a deployed stack.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import pMap from "p-map";
import { messageOf } from "../../lib/common/errors.ts";
import { ARCHIVES } from "./checks/archives.ts";
import { BUCKET, EVENTS } from "./checks/bucket.ts";
import { COMMANDS } from "./checks/commands.ts";
import { Stack } from "./stack.ts";

const { values: flags } = parseArgs({ options: { stack: { type: "string" }, only: { type: "string", default: "" } } });
const scratch = mkdtempSync(join(tmpdir(), "electric-mail-contract-"));
const stopping = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) {
  process.on(signal, () => {
    if (!stopping.signal.aborted) console.log("stopping, once the commands under way have ended");
    stopping.abort(new Error("interrupted"));
  });
}
let failures = 0;

async function check(name, body) {
  const start = Date.now();
  const fault = await body().then(
    () => "",
    (error) => `\n${messageOf(error)}`.replaceAll("\n", "\n       "),
  );
  if (fault) failures++;
  console.log(`${fault ? "FAILED" : "ok    "} ${name} (${Math.round((Date.now() - start) / 1000)} s)${fault}`);
}

/** `each` gets a check's function, and calls it. */
function checkAll(checks, each, concurrency = 1) {
  const chosen = Object.entries(checks).filter(([name]) => name.includes(flags.only));
  return pMap(chosen, ([name, body]) => stopping.signal.aborted || check(name, () => each(body)), { concurrency });
}

/** These need only the operator's policy. Each has suites of its own and mostly waits, so several run at once. */
async function checkAsOperator(stack) {
  await checkAll(EVENTS, (body) => body(stack));
  if (failures === 0) await checkAll({ ...COMMANDS, ...ARCHIVES, ...BUCKET }, (body) => body(stack), 4);
}

async function smokeTest(name) {
  const stack = await Stack.open({ name, scratch, signal: stopping.signal });
  console.log(`the suites' names start with ${stack.prefix}`);
  await checkAsOperator(stack).finally(() => check("its suites are deleted", () => stack.cleanUp()));
}

async function contractTest() {
  const { startMoto } = await import("./moto/start.ts");
  const { FAULTS } = await import("./checks/faults.ts");
  const { WHOLE } = await import("./checks/whole.ts");
  const moto = await startMoto(scratch);
  try {
    const stack = await Stack.open({ ...moto.operator, scratch, signal: stopping.signal });
    await checkAsOperator(stack);
    await checkAll({ ...FAULTS, ...WHOLE }, (body) => body(stack, moto).finally(moto.reset));
  } finally {
    await moto.stop();
  }
}

await (flags.stack === undefined ? contractTest() : smokeTest(flags.stack)).catch((error) => {
  failures++;
  console.error(messageOf(error));
});
if (failures > 0) console.log(`${failures} failed; the logs are in ${scratch}`);
else rmSync(scratch, { recursive: true });
process.exit(failures > 0 || stopping.signal.aborted ? 1 : 0);
