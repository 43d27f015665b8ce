/** Where a pipeline command works: in a data folder, or on a deployed stack. */
import { type Command, Option } from "commander";
import type { Client } from "../client/types.ts";
import { DEFAULT_DATA_FOLDER } from "../store/settings.ts";
import { keepLargeHeapTight } from "./heap.ts";
import { tell, warn } from "./output.ts";
import { exitOnSignals } from "./signals.ts";

export interface PlaceFlags {
  data?: string;
  stack?: string;
}

export const dataOption = () =>
  new Option("--data <dir>", `the embedded stack's data folder (default: ${DEFAULT_DATA_FOLDER})`);

export function withPlace(command: Command): Command {
  return command
    .addOption(dataOption())
    .addOption(new Option("--stack <name>", "use this deployed stack instead").conflicts("data"));
}

/**
 * The SDK is loaded here, so that the commands that do without it start quickly.
 * Only a command that brings a suite may `create` a data folder.
 */
export async function withClient(flags: PlaceFlags, use: (client: Client) => Promise<void>, create = false) {
  exitOnSignals();
  keepLargeHeapTight();
  const { connect } = await import("../client.ts");
  const client = await connect({
    data: flags.data,
    stack: flags.stack,
    create,
    onWarning: (warning) => warn([warning]),
  });
  await use(client).finally(client.close);
}

const shellWord = (word: string) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** A command line to suggest, which works on the same place and is safe to paste into a shell. */
export function suggestion({ data, stack }: PlaceFlags, command: string, ...names: string[]): string {
  const place = stack !== undefined ? ["--stack", stack] : data !== undefined ? ["--data", data] : [];
  const words = names.some((name) => name.startsWith("-")) ? [...place, "--", ...names] : [...names, ...place];
  return ["electric-mail", command, ...words.map(shellWord)].join(" ");
}

/** Work is waiting. Says so if nothing will do it. */
export async function noteIfUnattended(client: Client, flags: PlaceFlags, waitingCommand: string): Promise<void> {
  if (await client.isAttended()) return;
  tell(`No worker is running. Work advances during \`${waitingCommand}\` or \`${suggestion(flags, "serve")}\`.`);
}
