/** What `test` and `stress` share: both run a user's program beside the solver. */
import { mkdirSync } from "node:fs";
import { constants } from "node:os";
import { Argument, InvalidArgumentError, Option } from "commander";
import { InputError, messageOf } from "../common/errors.ts";
import type { Judged } from "../programs/judge.ts";
import type { Program } from "../programs/program.ts";
import type { SolverThread } from "../programs/solver-thread.ts";
import { exitOnSignals } from "./signals.ts";
import { seconds } from "./values.ts";

const STDERR_LINES = 16;

export const NO_SANDBOX =
  "This is no sandbox: the program runs with all your rights. " +
  "For one that you do not trust, put a sandbox in front of it, as in the last example.";

export const SANDBOXED =
  "bwrap --unshare-all --die-with-parent --clearenv --ro-bind /usr /usr \\\n" +
  "    --ro-bind /lib /lib --ro-bind-try /lib64 /lib64 --ro-bind . /work --chdir /work ./solution";

export function parsePositiveSeconds(text: string): number {
  const value = seconds(text);
  if (!value) throw new InvalidArgumentError("Expected a number of seconds above 0, such as 10 or 0.5.");
  return value;
}

export const commandArgument = () =>
  new Argument("<command...>", "the program and its arguments, after --; no shell reads them");

export const timeoutOption = (byDefault: number) =>
  new Option("--timeout <seconds>", "stop a run of the program after this long")
    .argParser(parsePositiveSeconds)
    .default(byDefault);

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot make the folder ${folder}: ${messageOf(error)}`);
  }
}

/** The end of what a crashed program wrote to standard error, indented. */
export function stderrLines({ stderr = "" }: Judged): string[] {
  const lines = stderr.split(/\r?\n/).filter((line) => line.trim() !== "");
  return lines.slice(-STDERR_LINES).map((line) => `  ${line.replaceAll("\t", "  ")}`);
}

export async function withProgram(
  command: string[],
  timeout: number,
  work: (program: Program, solver: SolverThread) => Promise<void>,
): Promise<void> {
  const [{ Program }, { SolverThread }] = await Promise.all([
    import("../programs/program.ts"),
    import("../programs/solver-thread.ts"),
  ]);
  exitOnSignals();
  // The program is in a session of its own, so no signal from the terminal reaches it. Our exit ends it.
  for (const signal of ["SIGHUP", "SIGQUIT"] as const)
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  const program = new Program(command, timeout);
  const solver = new SolverThread();
  try {
    await work(program, solver);
  } finally {
    program.close();
    await solver.close();
  }
}
