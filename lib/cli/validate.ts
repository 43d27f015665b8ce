import { statSync } from "node:fs";
import { setImmediate as nextTask } from "node:timers/promises";
import { Command, Option } from "commander";
import { InputError } from "../common/errors.ts";
import { counted, grouped } from "../common/text.ts";
import type { Subproblem } from "../problem/instance.ts";
import { strictFault } from "../problem/strict.ts";
import { ARCHIVE_EXTENSION } from "../suite/naming.ts";
import { fileChunks } from "./files.ts";
import { subproblemOption, withExamples } from "./options.ts";
import { EXIT, print, tell, warn } from "./output.ts";
import { exitOnSignals } from "./signals.ts";

const KATTIS_EXIT = { valid: 42, invalid: 43 };

/** The instances that a path stands for: what to call each, and where to read it. */
async function* instancesAt(path: string): AsyncGenerator<[string, string]> {
  if (!ARCHIVE_EXTENSION.test(path) && (path === "-" || !statSync(path, { throwIfNoEntry: false })?.isDirectory())) {
    yield [path === "-" ? "standard input" : path, path];
    return;
  }
  exitOnSignals();
  const { openSuite } = await import("../suite/source.ts");
  const { files, layout, warnings, close } = await openSuite(path);
  try {
    warn([...warnings, ...layout.warnings]);
    const instances = new Set(layout.cases.map(({ instance }) => instance));
    for (const file of files) {
      if (instances.has(file.path)) yield [`${path}: ${file.path}`, file.diskPath];
      await nextTask();
    }
  } finally {
    await close();
  }
}

async function validate(paths: string[], flags: { protocol?: "kattis"; subproblem?: Subproblem }): Promise<void> {
  if (flags.protocol && paths.length > 0) throw new InputError("the kattis protocol reads standard input, not a path");
  let checked = 0;
  let invalid = 0;
  for (const path of paths.length > 0 ? paths : ["-"]) {
    for await (const [name, diskPath] of instancesAt(path)) {
      const fault = strictFault(fileChunks(diskPath), flags.subproblem);
      checked++;
      if (fault === null) continue;
      invalid++;
      tell(`${name}: ${fault}`);
    }
  }
  if (flags.protocol) {
    process.exitCode = invalid > 0 ? KATTIS_EXIT.invalid : KATTIS_EXIT.valid;
    return;
  }
  print(`${grouped(checked - invalid)} of ${counted(checked, "instance")} valid`);
  if (invalid > 0) process.exitCode = EXIT.usage;
}

export function validateCommand(): Command {
  const command = new Command("validate")
    .summary("hold instances to the statement's bounds and format")
    .description(
      "Check instances strictly: the statement's bounds, single spaces, LF, a last newline, " +
        "no leading zeros and no byte-order mark. Exits 0 if all are valid, 2 if not.",
    )
    .argument("[paths...]", "instances, or suites as folders or archives (default: standard input)")
    .addOption(new Option("--protocol <name>", "read standard input; exit 42 if valid, 43 if not").choices(["kattis"]))
    .addOption(subproblemOption())
    .action(validate);
  return withExamples(command, "validate case.in", "validate suite.zip", "validate --protocol kattis < case.in");
}
