import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { runCli, scratch, startCli } from "./cli.ts";

/** The built command on a data folder of its own. `json` adds `--json`, expects exit 0, and parses the output. */
export function embedded(data = join(scratch(), "data")) {
  const run = (...words) => runCli([...words, "--data", data]);
  const start = (...words) => {
    const started = startCli([...words, "--data", data]);
    onTestFinished(() => started.child.kill("SIGKILL"));
    return started;
  };
  return {
    data,
    run,
    start,
    async json(...words) {
      const { code, stdout, stderr } = await run(...words, "--json");
      expect(code, stderr).toBe(0);
      return JSON.parse(stdout);
    },
    /** Starts `serve`, and gives its address once it listens. */
    async serve(...flags) {
      const serving = start("serve", "--json", ...flags);
      return { ...serving, address: await eventually(() => JSON.parse(serving.output.stdout.split("\n")[0])) };
    },
  };
}

/** The first value that `look` gives without throwing. */
export const eventually = (look) => vi.waitFor(look, { timeout: 120_000, interval: 50 });
