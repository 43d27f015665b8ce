import { Command } from "commander";
import { counted } from "../common/text.ts";
import { withExamples } from "./options.ts";
import { EXIT, tell } from "./output.ts";
import { withClient, withPlace } from "./place.ts";
import { withProgress } from "./progress.ts";
import { type ResultsFlags, readResults, showResults, withResultsOptions } from "./results.ts";
import { needsAttention } from "./summary.ts";
import { type UploadFlags, uploadAndTell, withUploadOptions } from "./upload.ts";

export function runCommand(): Command {
  const command = new Command("run")
    .summary("upload a suite, wait, and sum up")
    .description("Upload a suite, wait for its results and sum them up. Exits 0 when every case has a result.")
    .action((path: string, flags: UploadFlags & ResultsFlags & { strict?: boolean }) =>
      withClient(
        flags,
        async (client) => {
          await client.work();
          const { suite, warnings } = await uploadAndTell(client, path, flags);
          await withProgress("Solving", (progress) => client.wait(suite, progress));
          const results = await readResults(client, suite, flags);
          await showResults(client, { ...results, warnings: [...new Set([...warnings, ...results.warnings])] }, flags);

          const { pending, failed } = results.totals.statuses;
          let faults = flags.strict ? 0 : pending + failed;
          for (const each of flags.strict ? results.cases : []) faults += Number(needsAttention(each));
          if (faults === 0) return;
          tell(`${counted(faults, "case")} ${flags.strict ? "did not pass --strict" : "got no result"}.`);
          process.exitCode = EXIT.failed;
        },
        true,
      ),
    );
  withResultsOptions(withUploadOptions(command)).option(
    "--strict",
    "exit 1 if a case is invalid, is unproven or disagrees with its key",
  );
  return withExamples(withPlace(command), "run examples/samples", "run finals.zip --out keys --strict");
}
