import { Command } from "commander";
import { InputError } from "../common/errors.ts";
import type { Subproblem } from "../problem/instance.ts";
import { readInstance } from "../problem/read.ts";
import { startReplay } from "../problem/replay.ts";
import { readLegs } from "../problem/route-file.ts";
import type { ByteSource } from "../problem/source.ts";
import { fileChunks } from "./files.ts";
import { subproblemOption, withExamples } from "./options.ts";
import { print, warn } from "./output.ts";

/** There are two files, so an error says which one it is about. */
async function reading<T>(path: string, read: (source: ByteSource) => Promise<T>): Promise<T> {
  const source = fileChunks(path);
  try {
    return await read(source);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

async function verify(instancePath: string, routePath: string, flags: { subproblem?: Subproblem }): Promise<void> {
  const { instance, warnings } = await reading(instancePath, (source) => readInstance(source, flags.subproblem));
  warn(warnings);
  const journey = startReplay(instance);
  await reading(routePath, (source) => readLegs(source, (mode, island) => journey.follow(mode, island)));
  print(String(journey.finish()));
}

export function verifyCommand(): Command {
  const command = new Command("verify")
    .summary("replay a route")
    .description("Replay a route and print its time, or exit 1 naming the first rule that it breaks.")
    .argument("<instance>", "the instance")
    .argument("<route>", "one leg a line, such as `standard 3`; - is standard input")
    .addOption(subproblemOption())
    .action(verify);
  return withExamples(command, "verify case.in case.route");
}
