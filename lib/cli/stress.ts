import { rmSync } from "node:fs";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { counted, grouped } from "../common/text.ts";
import { formatInstance } from "../generate/shapes.ts";
import { BOUNDS } from "../problem/limits.ts";
import { formatRoute } from "../problem/route-file.ts";
import type { Series } from "../programs/instances.ts";
import { Stress, type Trial } from "../programs/stress.ts";
import { provenAnswer } from "../solver/outcome.ts";
import { writeFile } from "./files.ts";
import { parseWholeNumber, subproblemOption, withExamples } from "./options.ts";
import { EXIT, print, tell } from "./output.ts";
import { withProgress } from "./progress.ts";
import { tally } from "./table.ts";
import {
  commandArgument,
  makeFolder,
  NO_SANDBOX,
  parsePositiveSeconds,
  SANDBOXED,
  stderrLines,
  timeoutOption,
  withProgram,
} from "./user-program.ts";

const DEFAULT_SECONDS = 30;
/** A longer instance or route is left to its file. */
const MOST_CHARACTERS = 2000;

interface StressFlags extends Series {
  seconds: number;
  timeout: number;
  impossible?: boolean;
  out: string;
}

const wholeNumberUpTo = (most: number) => (text: string) => {
  const value = parseWholeNumber(text);
  if (value > most) throw new InvalidArgumentError(`Expected 0 to ${grouped(most)}.`);
  return value;
};

function save(base: string, { instance, outcome, route }: Trial): void {
  writeFile(`${base}.in`, [formatInstance(instance)]);
  writeFile(`${base}.ans`, [`${provenAnswer(outcome)}\n`]);
  if (route) writeFile(`${base}.route`, formatRoute(route));
  // An earlier counterexample's route would pass for this one's.
  else rmSync(`${base}.route`, { force: true });
}

function failureLines(base: string, failure: Trial): string[] {
  const { instance, outcome, route, verdict, answer, reason } = failure;
  const shown = (text: string, extension: string) =>
    text.length > MOST_CHARACTERS ? `(too long to show: see ${base}.${extension})` : text;
  const input = shown(formatInstance(instance).slice(0, -1), "in").split("\n");
  const legs = route && [...formatRoute(route)].join("").trim().replaceAll("\n", ", ");
  const needsProof = verdict === "wrong" && answer !== -1 && Number(answer) < (outcome.time ?? Infinity);
  return [
    `Counterexample with ${counted(instance.fuel.length, "island")}:`,
    ...input.map((line) => `  ${line}`.trimEnd()),
    "",
    `verdict  ${verdict}: ${reason}`,
    ...stderrLines(failure),
    `answer   ${answer ?? "none"}`,
    `optimum  ${outcome.time ?? "-1, as there is no route"}`,
    ...(legs === null ? [] : [`route    ${shown(legs, "route") || "no move is needed"}`]),
    ...(needsProof || !route ? [`proof    ${outcome.proof}`] : []),
    "",
    `Wrote ${base}.in${route ? ", .ans and .route" : " and .ans"}`,
  ];
}

function stress(command: string[], flags: StressFlags): Promise<void> {
  return withProgram(command, flags.timeout, async (program, solver) => {
    makeFolder(flags.out);
    const test = new Stress(program, solver, flags.impossible ?? false);
    const { passed, leftOut, failure } = await withProgress("Seconds", ({ onProgress }) =>
      test.search(flags, flags.seconds, onProgress),
    );
    const total = counted(passed.lines + passed.graphs, "instance");
    if (!failure) {
      const kinds = `${counted(passed.lines, "line")} and ${counted(passed.graphs, "graph")}`;
      print(`Passed ${total} with seed ${flags.seed}: ${kinds} of up to ${counted(passed.mostIslands, "island")}.`);
      if (tally(leftOut)) print(`Left out: ${tally(leftOut)}.`);
      return;
    }

    process.exitCode = EXIT.failed;
    tell(`Passed ${total}, then failed on ${counted(failure.instance.fuel.length, "island")}. Shrinking.`);
    const base = join(flags.out, "counterexample");
    let smallest = failure;
    // Each step is saved, so Ctrl-C loses nothing.
    save(base, failure);
    const isDone = await test.shrink(failure, Math.max(flags.seconds, DEFAULT_SECONDS), (smaller) => {
      smallest = smaller;
      save(base, smaller);
    });
    print(failureLines(base, smallest));
    if (!isDone) tell("Shrinking ran out of time. More --seconds, or a shorter --timeout, may take it further.");
    if (flags.subproblem === undefined && smallest.instance.fuel.length > 1) {
      const [kind, other] = smallest.instance.edges ? ["graph", 1] : ["line", 2];
      tell(`This is a ${kind}. If the program is not meant for those, give --subproblem ${other}.`);
    }
  });
}

export function stressCommand(): Command {
  const subproblem = subproblemOption();
  subproblem.description = "try only lines (1) or only graphs (2) (default: both)";
  const command = new Command("stress")
    .summary("find a small instance on which a program fails")
    .description(
      "Run a program on seeded instances with proven answers, from tiny ones up. On a failure, shrink the instance, " +
        `write counterexample.in, .ans and .route, and exit 1. ${NO_SANDBOX}`,
    )
    .usage("[options] -- <command...>")
    .addArgument(commandArgument())
    .addOption(subproblem)
    .option("--seconds <n>", "how long to look for a failure", parsePositiveSeconds, DEFAULT_SECONDS)
    .option("--seed <n>", "the same seed tries the same instances", wholeNumberUpTo(2 ** 32 - 1), 1)
    .option("--islands <n>", "the most islands in an instance", wholeNumberUpTo(BOUNDS.islands), 200)
    .option("--impossible", "also try instances with no route, and expect -1")
    .addOption(timeoutOption(5))
    .option("--out <dir>", "where to write the counterexample", ".")
    .action(stress);
  return withExamples(
    command,
    "stress -- ./solution",
    "stress --subproblem 1 --seconds 60 --seed 7 -- python3 solution.py",
    `stress -- ${SANDBOXED}`,
  );
}
