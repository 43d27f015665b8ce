import { Command, Option } from "commander";
import type { Client } from "../client/types.ts";
import { InputError } from "../common/errors.ts";
import { counted } from "../common/text.ts";
import { quoted } from "../common/wording.ts";
import { scoreboardCsv } from "../grading/csv.ts";
import { JUDGES, type Judge } from "../grading/score.ts";
import { excelOption, writeCsv } from "./csv-file.ts";
import { type GradebookFlags, openGradebook } from "./gradebook-file.ts";
import { csvOption, jsonOption, runOption, withExamples } from "./options.ts";
import { fail, print, printJson, tell, warn } from "./output.ts";
import { type PlaceFlags, withClient, withPlace } from "./place.ts";
import { withProgress } from "./progress.ts";
import { boardLines, invalidCaseWarnings, judgeLines } from "./score-text.ts";

interface GradeFlags extends PlaceFlags, GradebookFlags {
  against: Judge;
  run?: string;
  prune?: boolean;
  json?: boolean;
}

async function grade(client: Client, suite: string, path: string | undefined, flags: GradeFlags): Promise<void> {
  const fill = await openGradebook(flags);
  const stored = path === undefined ? undefined : await client.submit(suite, path, flags);
  await withProgress("Solving", (progress) => client.wait(suite, progress));
  const board = await client.scoreboard(suite, flags);
  if (flags.against === "key" && board.casesOnKeys === 0)
    throw new InputError(
      `the suite ${quoted(suite)} has no keys that can be read, so --against key would give everybody 0. Leave it out to judge by the solver`,
    );
  const gradebook = fill?.(board);
  if (!fill && flags.csv !== undefined) writeCsv(flags.csv, [scoreboardCsv(board)], flags);
  // What bears on a score comes first, since a long list is cut short.
  const warnings = [
    ...new Set([
      ...invalidCaseWarnings(board),
      ...(gradebook?.warnings ?? []),
      ...board.warnings,
      ...(stored?.warnings ?? []),
    ]),
  ];
  warn(warnings);
  if (flags.json) {
    printJson({ suite, ...board, gradebook, warnings });
    judgeLines(board).forEach(tell);
  } else print(boardLines(board));
  if (gradebook) tell(`Wrote ${flags.csv}, with ${counted(gradebook.filled, "score")} in ${quoted(gradebook.column)}.`);
}

/** Any other message is kept to one line, since a line break in it comes from a user's name. */
function failInLines(error: unknown): void {
  if (!(error instanceof InputError && error.name === "NoOutputsError")) throw error;
  const [first, ...rest] = error.message.split("\n");
  fail(new InputError(first));
  rest.forEach(tell);
}

export function gradeCommand(): Command {
  const command = new Command("grade")
    .summary("judge and score contestants' outputs")
    .description(
      "Store contestants' outputs with a suite, wait for its results, and print the scoreboard of all who are stored.",
    )
    .argument("<suite>", "the suite's name")
    .argument(
      "[submissions]",
      "a folder or archive: one folder or zip for each contestant, or a download from Moodle or Canvas",
    )
    .addOption(
      new Option(
        "--against <judge>",
        "judge by the solver, by the suite's keys, or by the keys where the solver has no proof",
      )
        .choices(JUDGES)
        .default("solver"),
    )
    .addOption(runOption())
    .option("--prune", "remove stored contestants that these submissions lack")
    .addOption(csvOption("a row for each contestant"))
    .addOption(excelOption())
    .option(
      "--gradebook <file>",
      "make --csv a copy of this gradebook from Canvas or Moodle, with the scores filled in",
    )
    .option("--column <name>", "the gradebook's column for the scores")
    .addOption(jsonOption())
    .action((suite: string, path: string | undefined, flags: GradeFlags) =>
      withClient(flags, (client) => grade(client, suite, path, flags)).catch(failInLines),
    );
  return withExamples(
    withPlace(command),
    "grade finals submissions.zip",
    "grade finals --against key --csv as-judged.csv",
    'grade hw3 submissions.zip --gradebook grades.csv --column "HW 3" --csv filled.csv',
  );
}
