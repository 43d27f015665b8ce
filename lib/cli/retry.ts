import { Command } from "commander";
import { counted } from "../common/text.ts";
import { jsonOption, withExamples } from "./options.ts";
import { tell } from "./output.ts";
import { withClient, withPlace } from "./place.ts";
import { type StatusFlags, showStatus } from "./status.ts";

export function retryCommand(): Command {
  const command = new Command("retry")
    .summary("queue again whatever lacks a current result")
    .description(
      "Queue again whatever lacks a current result, in uploads and in regrades, and clear its marks of failure. Then show the status.",
    )
    .argument("[suite]", "the suite's name (default: all)")
    .option("--wait", "wait until every case and regrade has finished or failed again")
    .addOption(jsonOption())
    .action((suite: string | undefined, flags: StatusFlags) =>
      withClient(flags, async (client) => {
        const queued = await client.retry(suite);
        tell(queued === 0 ? "Nothing lacks a result." : `Queued ${counted(queued, "task")} again.`);
        await showStatus(client, suite, flags);
      }),
    );
  return withExamples(withPlace(command), "retry finals --wait", "retry --stack ElectricMail");
}
