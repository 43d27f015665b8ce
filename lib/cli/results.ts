import { Command } from "commander";
import type { Client, SuiteResults } from "../client/types.ts";
import { casesCsv } from "../grading/csv.ts";
import { writeFile } from "./files.ts";
import { csvOption, jsonOption, runOption, withExamples } from "./options.ts";
import { print, printJson, tell, warn } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";
import { summaryOf } from "./summary.ts";

export interface ResultsFlags extends PlaceFlags {
  out?: string;
  csv?: string;
  json?: boolean;
  all?: boolean;
  run?: string;
}

export function withResultsOptions(command: Command): Command {
  return command
    .option("--out <dir>", "write the proven answers here, named as the suite's keys, with routes and results.json")
    .addOption(csvOption("a row for each case"))
    .addOption(jsonOption())
    .option("--all", "list every case, however many there are");
}

export async function showResults(client: Client, results: SuiteResults, flags: ResultsFlags): Promise<void> {
  if (flags.out !== undefined) results.warnings.push(...(await client.download(results, flags.out)));
  if (flags.csv !== undefined) writeFile(flags.csv, [casesCsv(results.cases)]);
  warn(results.warnings);
  if (flags.json) printJson(results);
  else print(summaryOf(results, flags));
  if (flags.out !== undefined) tell(`Answers and routes are in ${flags.out}.`);
}

export function resultsCommand(): Command {
  const command = new Command("results")
    .summary("show or download a suite's results")
    .description(
      "Show a suite's results as they stand. A case with no result for its latest content is pending or failed.",
    )
    .argument("<suite>", "the suite's name")
    .addOption(runOption())
    .action((suite: string, flags: ResultsFlags) =>
      withClient(flags, async (client) => {
        const results = await client.results(suite, flags);
        await showResults(client, results, flags);
        if (results.totals.statuses.pending > 0)
          await noteIfUnattended(client, flags, suggestion(flags, "status --wait", suite));
      }),
    );
  return withExamples(
    withPlace(withResultsOptions(command)),
    "results finals",
    "results finals --out keys --csv finals.csv",
  );
}
