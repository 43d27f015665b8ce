import { Command, Option } from "commander";
import type { Client } from "../client/types.ts";
import { scoreboardCsv } from "../grading/csv.ts";
import type { Judge, Scoreboard } from "../grading/score.ts";
import { excelOption, writeCsv } from "./csv-file.ts";
import { csvOption, jsonOption, runOption, withExamples } from "./options.ts";
import { print, printJson, warn } from "./output.ts";
import { type PlaceFlags, withClient, withPlace } from "./place.ts";
import { withProgress } from "./progress.ts";
import { scoreChangeLines } from "./score-text.ts";
import { table, tally } from "./table.ts";

interface GradeFlags extends PlaceFlags {
  against: Judge;
  run?: string;
  prune?: boolean;
  csv?: string;
  excel?: boolean;
  json?: boolean;
}

function boardLines({ against, points, contestants, corrections }: Scoreboard): string[] {
  const rows = contestants.map(({ rank, name, score, undecided, counts }) => [
    rank,
    name,
    score,
    tally(counts) + (undecided > 0 ? `; ${undecided} points may yet be added` : ""),
  ]);
  const lines = [
    ...table(["rank", "contestant", "score", "outputs"], rows),
    "",
    `Out of ${points} points, judged by ${against === "key" ? "the suite's keys" : "the solver"}.`,
  ];
  if (corrections.length === 0) return lines;
  return [
    ...lines,
    "These fare differently by the keys and by the solver:",
    "",
    ...scoreChangeLines(corrections, ["by the keys", "by the solver"]),
  ];
}

async function grade(client: Client, suite: string, path: string | undefined, flags: GradeFlags): Promise<void> {
  const stored = path === undefined ? undefined : await client.submit(suite, path, flags);
  await withProgress("Solving", (progress) => client.wait(suite, progress));
  const board = await client.scoreboard(suite, flags);
  const warnings = [...(stored?.warnings ?? []), ...board.warnings];
  if (flags.csv !== undefined) writeCsv(flags.csv, [scoreboardCsv(board)], flags);
  warn(warnings);
  if (flags.json) printJson({ suite, ...board, warnings });
  else print(boardLines(board));
}

export function gradeCommand(): Command {
  const command = new Command("grade")
    .summary("judge and score contestants' outputs")
    .description(
      "Store contestants' outputs with a suite, wait for its results, and print the scoreboard of all who are stored.",
    )
    .argument("<suite>", "the suite's name")
    .argument("[submissions]", "a folder or archive with one folder or zip for each contestant")
    .addOption(
      new Option("--against <judge>", "judge by the solver, or by the suite's keys")
        .choices(["solver", "key"])
        .default("solver"),
    )
    .addOption(runOption())
    .option("--prune", "remove stored contestants that these submissions lack")
    .addOption(csvOption("a row for each contestant"))
    .addOption(excelOption())
    .addOption(jsonOption())
    .action((suite: string, path: string | undefined, flags: GradeFlags) =>
      withClient(flags, (client) => grade(client, suite, path, flags)),
    );
  return withExamples(
    withPlace(command),
    "grade finals submissions.zip",
    "grade finals --against key --csv as-judged.csv",
  );
}
