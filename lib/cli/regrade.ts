import { Command, Option } from "commander";
import type { RegradeOptions } from "../client/types.ts";
import { SELECTIONS } from "../store/records.ts";
import { jsonOption, seedOption, timeLimitOption, withExamples } from "./options.ts";
import { print, printJson } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";
import { followRun } from "./runs.ts";

export function regradeCommand(): Command {
  const command = new Command("regrade")
    .summary("solve a stored suite again, as a staged run")
    .description("Start a named run that solves stored cases again, and return. Nothing changes until `runs apply`.")
    .argument("<suite>", "the suite's name")
    .option("--name <run>", "the run's name (default: run-1, run-2, …)")
    .addOption(new Option("--only <cases>", "which cases to solve").choices(SELECTIONS).default("all"))
    .option("--case <name...>", "solve only these cases, by their full or short names")
    .addOption(timeLimitOption())
    .addOption(seedOption())
    .option("--wait", "wait for the run, and show its diff")
    .addOption(jsonOption())
    .action((suite: string, flags: PlaceFlags & RegradeOptions & { case?: string[]; wait?: boolean; json?: boolean }) =>
      withClient(flags, async (client) => {
        const run = await client.regrade(suite, { ...flags, cases: flags.case });
        if (flags.wait) return followRun(client, suite, run.name, flags);
        const watch = suggestion(flags, "runs watch", suite, run.name);
        if (flags.json) printJson({ suite, run });
        else print(`Started the regrade ${run.name}. To follow it: \`${watch}\``);
        await noteIfUnattended(client, flags, watch);
      }),
    );
  return withExamples(
    withPlace(command),
    "regrade finals",
    "regrade finals --case graph/1 graph/2 --wait",
    "regrade finals --only unproven --time-limit 120 --name longer --wait",
  );
}
