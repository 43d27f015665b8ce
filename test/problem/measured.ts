import { text } from "node:stream/consumers";
import { startCli } from "../support/cli.ts";
import { PEAK_PROBE } from "../support/paths.ts";

/** Runs the built command in `cwd` with a small heap. Typed arrays lie outside the heap, so it also gives the peak. */
export async function runMeasured(words, cwd, heapMegabytes = 64) {
  const env = {
    ...process.env,
    NODE_OPTIONS: `--max-old-space-size=${heapMegabytes} --require ${JSON.stringify(PEAK_PROBE)}`,
  };
  const { child, done } = startCli(words, { cwd, env, stdio: Array(4).fill("pipe") });
  const [result, peak] = await Promise.all([done, text(child.stdio[3])]);
  return { ...result, megabytes: Number.parseFloat(peak) };
}
