import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { InputError, messageOf } from "../common/errors.ts";
import { counted, grouped } from "../common/text.ts";
import { CATALOGUE, namedRecipe } from "../generate/catalogue.ts";
import { formatInstance, makeInstance } from "../generate/shapes.ts";
import { BOUNDS } from "../problem/limits.ts";
import { provenAnswer } from "../solver/outcome.ts";
import { type SolveOptions, solveInstance } from "../solver/solve.ts";
import { writeFile } from "./files.ts";
import { parseWholeNumber, timeLimitOption, withExamples } from "./options.ts";
import { EXIT, print, tell } from "./output.ts";

/** A seed and the count added to it stay within the 32 bits that the generator uses. */
const LARGEST_SEED = 2 ** 31 - 1;

interface GenerateFlags extends Pick<SolveOptions, "timeLimit"> {
  shape?: string[];
  islands: number;
  seed: number;
  count?: number;
  force?: boolean;
  list?: boolean;
}

const wholeNumberIn = (low: number, high: number) => (text: string) => {
  const value = parseWholeNumber(text);
  if (value < low || value > high) throw new InvalidArgumentError(`Expected ${low} to ${grouped(high)}.`);
  return value;
};

function parseShapes(text: string, earlier: string[] = []): string[] {
  const shapes = text.split(",").map((shape) => shape.trim());
  const unknown = shapes.find((shape) => !Object.hasOwn(CATALOGUE, shape));
  if (unknown !== undefined) throw new InvalidArgumentError(`"${unknown}" is no shape; --list names them.`);
  return [...new Set([...earlier, ...shapes])];
}

function listShapes(): void {
  const lines = Object.entries(CATALOGUE).map(([shape, { summary, sizes }]) => {
    const islands = [...new Set(sizes)].map(grouped).join(" to ");
    return `${shape.padEnd(17)}${islands.padEnd(14)}${summary}`;
  });
  print([`${"shape".padEnd(17)}${"islands".padEnd(14)}what it is`, ...lines]);
}

/** A setter may have edited a case by hand, so neither of its files is replaced unless that is asked for. */
function writeCase(base: string, instance: string, answer: number, mayReplace = false): void {
  const files = Object.entries({ [`${base}.in`]: instance, [`${base}.ans`]: `${answer}\n` });
  for (const [path, text] of mayReplace ? [] : files) {
    if (existsSync(path) && readFileSync(path, "latin1") !== text)
      throw new InputError(`${path} is there already, with other content. Give --force to replace it`);
  }
  for (const [path, text] of files) writeFile(path, [text]);
}

function generate(folder: string | undefined, flags: GenerateFlags): void {
  if (flags.list) {
    listShapes();
    return;
  }
  if (folder === undefined) throw new InputError("give the folder to write to, or --list");
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot make the folder ${folder}: ${messageOf(error)}`);
  }
  const { shape: shapes = Object.keys(CATALOGUE), count = shapes.length, timeLimit } = flags;
  let written = 0;
  for (let at = 0; at < count; at++) {
    const seed = flags.seed + Math.floor(at / shapes.length);
    const { name, recipe } = namedRecipe(shapes[at % shapes.length], flags.islands, seed);
    const instance = makeInstance(recipe);
    const answer = provenAnswer(solveInstance(instance, { timeLimit }).outcome);
    if (answer === null) {
      tell(`${name} is left out, because its answer is not proven. A longer --time-limit may settle it.`);
      process.exitCode = EXIT.unproven;
      continue;
    }
    writeCase(join(folder, name), formatInstance(instance), answer, flags.force);
    written++;
  }
  print(`Wrote ${counted(written, "case with a proven key", "cases with proven keys")} to ${folder}`);
}

export function generateCommand(): Command {
  const command = new Command("generate")
    .summary("write a seeded suite with proven keys")
    .description(
      "Write instances of named shapes, edge cases included, each with its proven key. " +
        "A case that is not proven is left out, and the command then exits 3.",
    )
    .argument("[dir]", "the folder to write to; other files in it are kept")
    .option("--shape <names>", "only these shapes, separated by commas (default: all)", parseShapes)
    .option("--islands <n>", "islands in a case, as far as its shape allows", wholeNumberIn(0, BOUNDS.islands), 1000)
    .option("--count <n>", "cases in all, taking the shapes in turn (default: one each)", wholeNumberIn(1, 10 ** 7))
    .option("--seed <n>", "the first seed; each round of the shapes takes the next", wholeNumberIn(0, LARGEST_SEED), 1)
    .addOption(timeLimitOption())
    .option("--force", "replace a file of the same name that has other content")
    .option("--list", "list the shapes, and write nothing")
    .action(generate);
  return withExamples(
    command,
    "generate suite",
    "generate suite --shape line --islands 999999",
    "generate suite --shape tree,small-graph --count 100 --seed 7",
    "generate --list",
  );
}
