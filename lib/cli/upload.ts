import { Command } from "commander";
import type { Client, Upload } from "../client/types.ts";
import { counted, grouped } from "../common/text.ts";
import { jsonOption, timeLimitOption, withExamples } from "./options.ts";
import { printJson, tell, warn } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";
import { withProgress } from "./progress.ts";

export interface UploadFlags extends PlaceFlags {
  suite?: string;
  prune?: boolean;
  timeLimit?: number;
  listPassedOver?: boolean;
  json?: boolean;
}

export function withUploadOptions(command: Command): Command {
  return command
    .argument("<path>", "a folder, a zip, a tar.gz, or one instance")
    .option("--suite <name>", "the suite's name (default: the last part of the path)")
    .option("--prune", "remove stored files that this upload lacks")
    .addOption(timeLimitOption())
    .option("--list-passed-over", "name the files that are neither cases nor keys");
}

/** Uploads, and says what came of it. The warnings are the caller's to show. */
export async function uploadAndTell(client: Client, path: string, flags: UploadFlags): Promise<Upload> {
  const upload = await withProgress("Uploading", (progress) => client.upload(path, { ...flags, ...progress }));
  const { suite, layout, cases, uploaded, unchanged, removed, pruned, passedOver } = upload;
  const files = `${counted(uploaded, "file")} sent${unchanged > 0 ? `, ${grouped(unchanged)} unchanged` : ""}`;
  tell(`Suite ${suite}: ${counted(cases, "case")} in the ${layout} layout; ${files}.`);
  if (upload.solvedAgain > 0)
    tell(`${counted(upload.solvedAgain, "case")} not yet proven will be solved again, under the longer time limit.`);
  if (pruned && removed.length > 0) tell(`Removed ${counted(removed.length, "case")}.`);
  if (passedOver.length > 0)
    tell(
      `Passed over ${counted(passedOver.length, "file")}${flags.listPassedOver ? ":" : "; --list-passed-over names them."}`,
    );
  if (flags.listPassedOver) for (const file of passedOver) tell(`  ${file}`);
  return upload;
}

export function uploadCommand(): Command {
  const command = new Command("upload")
    .summary("upload a suite and return")
    .description(
      "Upload a suite and return. Only files that are new or changed are sent, and only they are solved, with what a shorter time limit left unproven.",
    )
    .action((path: string, flags: UploadFlags) =>
      withClient(
        flags,
        async (client) => {
          const upload = await uploadAndTell(client, path, flags);
          warn(upload.warnings);
          if (flags.json) printJson(upload);
          if (upload.uploaded + upload.solvedAgain > 0)
            await noteIfUnattended(client, flags, suggestion(flags, "status --wait", upload.suite));
        },
        true,
      ),
    );
  withPlace(withUploadOptions(command).addOption(jsonOption()));
  return withExamples(command, "upload finals.zip", "upload tests --suite finals --prune --stack ElectricMail");
}
