import { createInterface } from "node:readline/promises";
import { isatty } from "node:tty";
import { Command } from "commander";
import { InputError } from "../common/errors.ts";
import { quoted } from "../common/wording.ts";
import { jsonOption, noWaitOption, withExamples } from "./options.ts";
import { EXIT, print, printJson, tell } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";

/** Ctrl-C and the end of the input both mean no. */
async function confirms(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = new Promise<string>((resolve) => terminal.once("close", () => resolve("")));
  const answer = await Promise.race([terminal.question(`${question} [y/N] `).catch(() => ""), closed]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

export function deleteCommand(): Command {
  const command = new Command("delete")
    .summary("delete a suite")
    .description(
      "Delete a suite with its results, routes, regrades and submissions, and the archive that it came from.",
    )
    .argument("<suite>", "the suite's name")
    .option("--yes", "do not ask first; needed where there is no terminal")
    .addOption(noWaitOption())
    .addOption(jsonOption())
    .action(async (suite: string, flags: PlaceFlags & { yes?: boolean; wait: boolean; json?: boolean }) => {
      if (!flags.yes && !isatty(0))
        throw new InputError("there is no terminal to ask on: add --yes to delete the suite");
      await withClient(flags, async (client) => {
        if (
          !flags.yes &&
          !(await confirms(`Delete ${quoted(suite)} with all its results, regrades and submissions?`))
        ) {
          process.exitCode = EXIT.failed;
          return tell("Nothing was deleted.");
        }
        await client.delete(suite, flags);
        if (flags.json) printJson({ suite, deleted: flags.wait });
        else print(`suite ${suite} is ${flags.wait ? "deleted" : "being deleted"}`);
        if (!flags.wait) await noteIfUnattended(client, flags, suggestion(flags, "delete --yes", suite));
      });
    });
  return withExamples(withPlace(command), "delete finals", "delete finals --yes --stack ElectricMail");
}
