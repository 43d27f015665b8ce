import { Command } from "commander";
import type { Client, SuiteStatus } from "../client/types.ts";
import { counted, grouped } from "../common/text.ts";
import { jsonOption, withExamples } from "./options.ts";
import { EXIT, print, printJson, tell } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";
import { withProgress } from "./progress.ts";
import { hasFailed, runLine } from "./run-text.ts";
import { tally } from "./table.ts";

export interface StatusFlags extends PlaceFlags {
  wait?: boolean;
  json?: boolean;
}

const MOST_FAILURES = 20;

async function settledStatus(client: Client, suite: string): Promise<SuiteStatus> {
  for (;;) {
    await withProgress("Solving", (progress) => client.wait(suite, { ...progress, all: true }));
    const status = await client.status(suite);
    if (status.finished) return status;
  }
}

function linesOf({ suite, total, statuses, failures, runs, error }: SuiteStatus): string[] {
  return [
    `${suite === "" ? '""' : suite}: ${counted(total, "case")}${total > 0 ? `: ${tally(statuses)}` : ""}`,
    ...(error === undefined ? [] : [`  its archive was not unpacked: ${error}`]),
    ...failures.slice(0, MOST_FAILURES).map(({ name, error }) => `  ${name} failed: ${error}`),
    ...(failures.length > MOST_FAILURES
      ? [`  and ${grouped(failures.length - MOST_FAILURES)} more; --json lists them all`]
      : []),
    ...runs.map((run) => `  ${runLine(run)}`),
  ];
}

/** The status of one suite or of all. A wait that ends in failures exits 1. */
export async function showStatus(client: Client, suite: string | undefined, flags: StatusFlags): Promise<void> {
  const suites = [];
  for (const name of suite === undefined ? await client.suites() : [suite]) {
    suites.push(await (flags.wait ? settledStatus(client, name) : client.status(name)));
  }
  if (flags.json) printJson(suite === undefined ? { suites } : suites[0]);
  else print(suites.flatMap(linesOf));
  if (suites.length === 0) tell("No suite is uploaded here.");

  const named = suite === undefined ? [] : [suite];
  if (suites.some(({ finished }) => !finished))
    await noteIfUnattended(client, flags, suggestion(flags, "status --wait", ...named));
  if (suites.some(({ failures, runs }) => failures.length > 0 || runs.some(hasFailed))) {
    tell(`To try what failed again: \`${suggestion(flags, "retry --wait", ...named)}\``);
    if (flags.wait) process.exitCode = EXIT.failed;
  }
  if (flags.wait && suites.some(({ error }) => error !== undefined)) process.exitCode = EXIT.failed;
}

export function statusCommand(): Command {
  const command = new Command("status")
    .summary("show how far suites and regrades have got")
    .description("Count cases by status, and name those that failed. With --wait, exits 1 if any did.")
    .argument("[suite]", "the suite's name (default: all)")
    .option("--wait", "wait until all work on it has finished or failed")
    .addOption(jsonOption())
    .action((suite: string | undefined, flags: StatusFlags) =>
      withClient(flags, (client) => showStatus(client, suite, flags)),
    );
  return withExamples(withPlace(command), "status", "status finals --wait --json");
}
