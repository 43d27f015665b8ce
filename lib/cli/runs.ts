import { Command } from "commander";
import type { Client } from "../client/types.ts";
import { counted } from "../common/text.ts";
import { jsonOption, noWaitOption, withExamples } from "./options.ts";
import { EXIT, print, printJson, tell, warn } from "./output.ts";
import { noteIfUnattended, type PlaceFlags, suggestion, withClient, withPlace } from "./place.ts";
import { withProgress } from "./progress.ts";
import { diffLines, hasFailed, keptText, runLine } from "./run-text.ts";

type Flags = PlaceFlags & { json?: boolean; wait?: boolean; force?: boolean };

/** Waits for a run, and shows what it changes. */
export async function followRun(client: Client, suite: string, name: string, flags: Flags): Promise<void> {
  await withProgress("Regrading", (progress) => client.wait(suite, { ...progress, run: name }));
  const run = await client.run(suite, name);
  const diff = await client.diff(suite, name);
  if (flags.json) printJson({ suite, run, diff });
  else print([runLine(run), "", ...diffLines(diff)]);
  if (hasFailed(run)) {
    tell(`To try what failed again: \`${suggestion(flags, "retry --wait", suite)}\``);
    process.exitCode = EXIT.failed;
  } else if (run.state === "staged") tell(`To make it current: \`${suggestion(flags, "runs apply", suite, name)}\``);
}

async function listRuns(client: Client, suite: string, flags: Flags): Promise<void> {
  const runs = await client.runs(suite);
  if (flags.json) printJson({ suite, runs });
  else print(runs.map(runLine));
  if (runs.length === 0) tell("The suite has no regrade yet.");
  if (runs.some(({ state }) => state === "running"))
    await noteIfUnattended(client, flags, suggestion(flags, "status --wait", suite));
}

async function showDiff(client: Client, suite: string, name: string, flags: Flags & { base?: string }): Promise<void> {
  const run = await client.run(suite, name);
  const diff = await client.diff(suite, name, flags.base, flags);
  if (run.state === "running") warn(["the run is still running, so this is only part of its diff"]);
  if (flags.json) printJson({ suite, run, diff });
  else print(diffLines(diff));
}

const noteIfLeft = async (client: Client, suite: string, flags: Flags) =>
  flags.wait || noteIfUnattended(client, flags, suggestion(flags, "status --wait", suite));

function changing(verb: "apply" | "undo") {
  return async (client: Client, suite: string, name: string, flags: Flags) => {
    const change = await withProgress("Writing", (progress) => client[verb](suite, name, { ...flags, ...progress }));
    const { run, replaced, kept, outdated } = change;
    if (outdated > 0) warn([`passed over ${counted(outdated, "case")} whose instance has changed or gone since`]);
    const done = [`${counted(replaced, "result")} ${verb === "apply" ? "replaced" : "restored"}`];
    if (kept > 0) done.push(keptText(kept));
    if (flags.json) printJson({ suite, ...change });
    else print(`regrade ${name} is ${run.state}${flags.wait ? `: ${done.join("; ")}` : ""}`);
    if (run.state === "applying" || run.state === "undoing") await noteIfLeft(client, suite, flags);
  };
}

async function cancel(client: Client, suite: string, name: string, flags: Flags): Promise<void> {
  const run = await client.cancel(suite, name);
  if (flags.json) printJson({ suite, run });
  else print(runLine(run));
  if (run.state !== "cancelled") tell("It had finished, so nothing has changed.");
}

async function deleteRun(client: Client, suite: string, name: string, flags: Flags): Promise<void> {
  await client.deleteRun(suite, name, flags);
  if (flags.json) printJson({ suite, name, deleted: flags.wait });
  else print(`regrade ${name} is ${flags.wait ? "deleted" : "being deleted"}`);
  await noteIfLeft(client, suite, flags);
}

/** `runs SUITE` lists. With a second word, the first was meant as a command. */
function refuseUnknown(command: Command, [first, second]: string[]): void {
  const isKnown = first === "help" || command.commands.some((each) => each.name() === first);
  if (isKnown || second === undefined || [first, second].some((word) => word.startsWith("-"))) return;
  (command as Command & { unknownCommand(): never }).unknownCommand();
}

function subcommand(name: string, description: string): Command {
  return withPlace(
    new Command(name).description(description).argument("<suite>", "the suite's name").addOption(jsonOption()),
  );
}

function onRun(name: string, description: string, act: typeof followRun): Command {
  const command = subcommand(name, description)
    .argument("<run>", "the regrade's name")
    .action((suite: string, run: string, flags: Flags) =>
      withClient(flags, (client) => act(client, suite, run, flags)),
    );
  return withExamples(command, `runs ${name} finals run-1`);
}

export function runsCommand(): Command {
  const list = subcommand("list", "list a suite's regrades").action((suite: string, flags: Flags) =>
    withClient(flags, (client) => listRuns(client, suite, flags)),
  );
  const diff = onRun("diff", "show the answers, bounds, verdicts and scores that a regrade changes", showDiff);
  diff.option("--base <run>", "compare with this regrade, or with `original`, the results before any");
  const apply = onRun("apply", "make a regrade's results current, but for those that are weaker", changing("apply"));
  const command = new Command("runs")
    .description("list, watch, compare, apply, undo, cancel and delete regrades")
    .addCommand(withExamples(list, "runs list finals"), { isDefault: true })
    .addCommand(onRun("watch", "wait for a regrade, and show its diff", followRun))
    .addCommand(diff.option("--force", "show what `apply --force` would change"))
    .addCommand(apply.option("--force", "replace stronger results too").addOption(noWaitOption()))
    .addCommand(
      onRun("undo", "restore the results that a regrade replaced", changing("undo")).addOption(noWaitOption()),
    )
    .addCommand(onRun("cancel", "stop a regrade that is running", cancel))
    .addCommand(
      onRun("delete", "delete a regrade that is not applied, with its routes", deleteRun).addOption(noWaitOption()),
    )
    .hook("preSubcommand", (self) => refuseUnknown(self, self.args));
  return withExamples(command, "runs list finals", "runs diff finals run-2 --base run-1", "runs apply finals run-2");
}
