import { Command } from "commander";
import { ElectricMailError } from "../common/errors.ts";
import { writeStandard } from "./files.ts";
import { runOption, withExamples } from "./options.ts";
import { type PlaceFlags, withClient, withPlace } from "./place.ts";

export function routeCommand(): Command {
  const command = new Command("route")
    .summary("print a stored case's route")
    .description("Print the route behind a stored result, as `verify` reads it. Exits 1 if the case has none.")
    .argument("<suite>", "the suite's name")
    .argument("<case>", "the case's full or short name")
    .addOption(runOption())
    .action((suite: string, name: string, flags: PlaceFlags & { run?: string }) =>
      withClient(flags, async (client) => {
        const result = await client.result(suite, name, flags);
        const route = await client.route(result);
        if (!route) throw new ElectricMailError(`the case "${name}" is ${result.status}, and has no route`);
        for await (const chunk of route)
          writeStandard(
            1,
            Buffer.from(chunk)
              .toString("latin1")
              .replace(/[^\n -~]/g, "?"),
          );
      }),
    );
  return withExamples(withPlace(command), "route finals secret/7 | electric-mail verify secret/7.in -");
}
