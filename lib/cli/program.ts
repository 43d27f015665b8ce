import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { printable } from "../common/text.ts";
import { checkCommand } from "./check.ts";
import { deleteCommand } from "./delete.ts";
import { writeStandard } from "./files.ts";
import { generateCommand } from "./generate.ts";
import { gradeCommand } from "./grade.ts";
import { withExamples } from "./options.ts";
import { EXIT, fail } from "./output.ts";
import { regradeCommand } from "./regrade.ts";
import { reportCommand } from "./report.ts";
import { resultsCommand } from "./results.ts";
import { retryCommand } from "./retry.ts";
import { routeCommand } from "./route.ts";
import { runCommand } from "./run.ts";
import { runsCommand } from "./runs.ts";
import { serveCommand } from "./serve.ts";
import { solveCommand } from "./solve.ts";
import { statusCommand } from "./status.ts";
import { stressCommand } from "./stress.ts";
import { testCommand } from "./test.ts";
import { uploadCommand } from "./upload.ts";
import { validateCommand } from "./validate.ts";
import { verifyCommand } from "./verify.ts";

/** Commander would exit 1 on a usage error, quote the user's words raw, and crash on a closed pipe. */
function takeOverErrors(command: Command): void {
  command.exitOverride().configureOutput({
    writeOut: (text) => writeStandard(1, text),
    writeErr: (text) => writeStandard(2, text),
    outputError: (text, write) => write(text.split("\n").map(printable).join("\n")),
  });
  command.commands.forEach(takeOverErrors);
}

export async function main(words: string[]): Promise<void> {
  const program = new Command("electric-mail")
    .description("Solves and regrades test suites of the contest problem Electric Mail, with proven answers.")
    .version(manifest.version);
  const commands = [
    solveCommand(),
    verifyCommand(),
    runCommand(),
    uploadCommand(),
    statusCommand(),
    resultsCommand(),
    routeCommand(),
    retryCommand(),
    deleteCommand(),
    serveCommand(),
    regradeCommand(),
    runsCommand(),
    gradeCommand(),
    reportCommand(),
    checkCommand(),
    validateCommand(),
    generateCommand(),
    testCommand(),
    stressCommand(),
  ];
  for (const command of commands) program.addCommand(command);
  withExamples(program, "solve case.in", "run suite.zip --out answers", "help regrade");
  takeOverErrors(program);
  try {
    await program.parseAsync(words, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
    else fail(error);
  }
}
