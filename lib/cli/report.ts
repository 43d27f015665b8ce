import { Command } from "commander";
import { writeFile } from "./files.ts";
import { runOption, withExamples } from "./options.ts";
import { tell } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";

export function reportCommand(): Command {
  const command = new Command("report")
    .summary("write a suite's report as one HTML file")
    .description(
      "Write one HTML file that needs no network: totals, wrong keys with their routes, all cases, the scoreboard, and the diff of the newest regrade.",
    )
    .argument("<suite>", "the suite's name")
    .requiredOption("--out <file>", "the file to write")
    .addOption(runOption())
    .action((suite: string, flags: PlaceFlags & { out: string; run?: string }) =>
      withClient(flags, async (client) => {
        writeFile(flags.out, [await client.report(suite, flags)]);
        tell(`Wrote ${flags.out}.`);
        if (!(await client.isAttended()) && !(await client.status(suite)).finished)
          await noteIfUnattended(client, flags, suggestion(flags, "status --wait", suite));
      }),
    );
  return withExamples(
    withPlace(command),
    "report finals --out finals.html",
    "report finals --run longer --out longer.html",
  );
}
