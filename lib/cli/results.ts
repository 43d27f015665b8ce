import { Command } from "commander";
import type { Client, DownloadOptions, SuiteOverview, SuiteResults } from "../client/types.ts";
import { InputError } from "../common/errors.ts";
import { totalsOf } from "../grading/case.ts";
import { casesCsvPieces } from "../grading/csv.ts";
import { excelOption, writeCsv } from "./csv-file.ts";
import { csvOption, jsonOption, runOption, withExamples } from "./options.ts";
import { print, printJson, tell, warn } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";
import { summaryOf } from "./summary.ts";

export interface ResultsFlags extends PlaceFlags, DownloadOptions {
  out?: string;
  csv?: string;
  excel?: boolean;
  json?: boolean;
  all?: boolean;
  run?: string;
}

export function withResultsOptions(command: Command): Command {
  return command
    .option("--out <dir>", "write the proven answers here, named as the suite's keys, with routes and results.json")
    .option("--unproven", "with --out, also write the best known times of the other cases, under unproven/")
    .addOption(csvOption("a row for each case"))
    .addOption(excelOption())
    .addOption(jsonOption())
    .option("--all", "list every case, however many there are")
    .hook("preAction", (self) => {
      const { out, unproven, csv, excel } = self.opts<ResultsFlags>();
      if (unproven && out === undefined) throw new InputError("--unproven needs --out, the folder to write into");
      if (excel && csv === undefined) throw new InputError("--excel needs --csv, the file to write");
    });
}

/** Only a download and JSON need every result whole and at once. */
export function readResults(client: Client, suite: string, flags: ResultsFlags): Promise<SuiteOverview> {
  return flags.json || flags.out !== undefined ? client.results(suite, flags) : client.overview(suite, flags);
}

export async function showResults(client: Client, results: SuiteOverview, flags: ResultsFlags): Promise<void> {
  const { out, csv, unproven } = flags;
  if (out !== undefined) results.warnings.unshift(...(await client.download(results as SuiteResults, out, flags)));
  if (csv !== undefined) writeCsv(csv, casesCsvPieces(results.cases), flags);
  warn(results.warnings);
  if (flags.json) printJson(results);
  else print(summaryOf(results, flags));
  if (out !== undefined)
    tell(
      `Answers and routes are in ${out}.${unproven ? " Times that are not proven are in a folder of their own." : ""}`,
    );
}

async function readCase(client: Client, suite: string, name: string, flags: ResultsFlags): Promise<SuiteResults> {
  const cases = [await client.result(suite, name, flags)];
  return { suite, totals: totalsOf(cases), cases, warnings: [] };
}

export function resultsCommand(): Command {
  const command = new Command("results")
    .summary("show or download a suite's results")
    .description(
      "Show a suite's results as they stand. A case with no result for its latest content is pending or failed.",
    )
    .argument("<suite>", "the suite's name")
    .argument("[case]", "show only this case, by its full or short name")
    .addOption(runOption())
    .action((suite: string, name: string | undefined, flags: ResultsFlags) =>
      withClient(flags, async (client) => {
        const results = await (name === undefined
          ? readResults(client, suite, flags)
          : readCase(client, suite, name, flags));
        await showResults(client, results, { ...flags, partial: name !== undefined });
        if (results.totals.statuses.pending > 0)
          await noteIfUnattended(client, flags, suggestion(flags, "status --wait", suite));
      }),
    );
  return withExamples(
    withPlace(withResultsOptions(command)),
    "results finals",
    "results finals graph/1 --json",
    "results finals --out keys --csv finals.csv",
  );
}
