import { statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Command } from "commander";
import { InputError } from "../common/errors.ts";
import { counted } from "../common/text.ts";
import { listed } from "../common/wording.ts";
import type { TestedCase, TestReport } from "../programs/test-suite.ts";
import type { Suite } from "../suite/source.ts";
import { jsonOption, timeLimitOption, withExamples } from "./options.ts";
import { EXIT, print, printJson, warn } from "./output.ts";
import { withProgress } from "./progress.ts";
import { table, tally } from "./table.ts";
import {
  commandArgument,
  makeFolder,
  NO_SANDBOX,
  SANDBOXED,
  stderrLines,
  timeoutOption,
  withProgram,
} from "./user-program.ts";

interface TestFlags {
  timeout: number;
  timeLimit?: number;
  out?: string;
  json?: boolean;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** `grade` takes a folder for each contestant. This one is named after the last file in the command. */
function outputKeeper(out: string, command: string[], { files, layout }: Suite) {
  const folder = join(out, basename(command.findLast(isFile) ?? command[0]).replace(/^\.+/, ""));
  const pathOf = (name: string) => resolve(folder, `${name}.out`);
  const keys = new Set(layout.cases.map(({ key }) => key));
  const keyPaths = new Set(files.filter(({ path }) => keys.has(path)).map(({ diskPath }) => resolve(diskPath)));
  if (layout.cases.some(({ name }) => keyPaths.has(pathOf(name))))
    throw new InputError(`the outputs would replace the suite's keys in ${folder}. Give another --out`);
  makeFolder(folder);
  return (name: string, output: Buffer) => {
    makeFolder(dirname(pathOf(name)));
    writeFileSync(pathOf(name), output);
  };
}

/** Cases that fail for one reason share a note, and only the first crash shows its standard error. */
function notesOn(cases: TestedCase[]): string[] {
  const names = new Map<string, string[]>();
  for (const { name, verdict, reason } of cases)
    if (reason && verdict !== "wrong" && !names.get(reason)?.push(name)) names.set(reason, [name]);
  const notes = [...names].map(([reason, own]) => `${listed(own)}: ${reason}`);
  const crash = cases.find(({ stderr }) => stderr?.trim());
  if (crash) notes.push(`Standard error on ${listed([crash.name])} ends:`, ...stderrLines(crash));
  if (cases.some(({ verdict, seconds }) => verdict === "undecided" && seconds !== undefined))
    notes.push("A longer --time-limit may prove more.");
  return notes.length > 0 ? [...notes, ""] : [];
}

function reportLines({ suite, score, undecided, points, counts, cases }: TestReport): string[] {
  const rows = cases.map(({ name, verdict, seconds, answer, optimum }) => [
    name,
    verdict,
    seconds?.toFixed(2).padStart("seconds".length),
    answer,
    optimum,
  ]);
  const [earned, open, worth] = [score, undecided, points].map((value) => Number(value.toFixed(2)));
  return [
    ...table(["case", "verdict", "seconds", "answer", "optimum"], rows),
    "",
    ...notesOn(cases),
    `${suite}: ${counted(cases.length, "case")}: ${tally(counts)}. ` +
      `Score: ${earned} of ${worth}${undecided > 0 ? `, and ${open} undecided` : ""}.`,
  ];
}

function test(path: string, command: string[], flags: TestFlags): Promise<void> {
  return withProgram(command, flags.timeout, async (program, solver) => {
    const [{ openSuite }, { testSuite }] = await Promise.all([
      import("../suite/source.ts"),
      import("../programs/test-suite.ts"),
    ]);
    const suite = await openSuite(path);
    try {
      const keep = flags.out === undefined ? undefined : outputKeeper(flags.out, command, suite);
      let done = 0;
      const report = await withProgress("Testing", ({ onProgress }) =>
        testSuite(suite, program, solver, {
          timeLimit: flags.timeLimit,
          onCase(name, output) {
            keep?.(name, output);
            onProgress?.(++done, suite.layout.cases.length);
          },
        }),
      );
      warn(report.warnings);
      if (flags.json) printJson(report);
      else print(reportLines(report));
      if (report.counts.accepted < report.cases.length) process.exitCode = EXIT.failed;
    } finally {
      await suite.close();
    }
  });
}

export function testCommand(): Command {
  const command = new Command("test")
    .summary("run a program on a suite, and score it")
    .description(
      "Run a program on each case of a suite, with the instance on standard input, and judge it by the solver. " +
        `Exits 1 unless every case is accepted. ${NO_SANDBOX}`,
    )
    .usage("[options] <path> -- <command...>")
    .argument("<path>", "a suite as a folder or archive, or one instance")
    .addArgument(commandArgument())
    .addOption(timeoutOption(10))
    .addOption(timeLimitOption())
    .option("--out <dir>", "keep the outputs as DIR/PROGRAM/CASE.out; `grade` takes DIR")
    .addOption(jsonOption())
    .action(test);
  return withExamples(
    command,
    "test suite.zip -- ./solution",
    "test suite --timeout 2 --out outputs -- python3 solution.py",
    `test suite -- ${SANDBOXED}`,
  );
}
