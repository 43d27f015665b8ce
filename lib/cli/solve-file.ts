/** What `solve` does. It loads no library, so that a judge can call it once a case. */
import { InputError } from "../common/errors.ts";
import { formatRoute } from "../problem/route-file.ts";
import { provenAnswer } from "../solver/outcome.ts";
import { type SolveOptions, solve } from "../solver/solve.ts";
import { fileChunks, writeFile } from "./files.ts";
import { EXIT, fail, print, printJson, tell, warn } from "./output.ts";
import { seconds, subproblem, wholeNumber } from "./values.ts";

export interface SolveFlags extends SolveOptions {
  json?: boolean;
  route?: string;
}

export async function solveFile(path: string, flags: SolveFlags): Promise<void> {
  const { outcome, route } = await solve(fileChunks(path), flags);
  if (flags.route !== undefined && route) writeFile(flags.route, formatRoute(route));
  if (flags.json) printJson(outcome);
  if (outcome.error) throw new InputError(outcome.error);
  warn(outcome.warnings);
  if (flags.route !== undefined && !route) tell(`There is no route, so ${flags.route} was not written.`);

  const answer = provenAnswer(outcome);
  const shown = answer ?? outcome.time;
  if (!flags.json && shown !== null) print(String(shown));
  if (answer !== null) return;
  const found = outcome.time === null ? "no route was found" : `the best route found takes ${outcome.time}`;
  tell(`Not proven: ${found}, and none takes less than ${outcome.lowerBound}. A longer --time-limit may settle it.`);
  process.exitCode = EXIT.unproven;
}

const VALUE_FLAGS = new Map<string, [keyof SolveFlags, (text: string) => unknown]>([
  ["--route", ["route", String]],
  ["--time-limit", ["timeLimit", seconds]],
  ["--subproblem", ["subproblem", subproblem]],
  ["--seed", ["seed", wholeNumber]],
  ["--steps", ["steps", wholeNumber]],
]);

/** Reads a plain, correct call of `solve`. Anything else gives undefined, and is left to the full parser. */
function readPlainSolve(words: string[]): { path: string; flags: SolveFlags } | undefined {
  const flags: Record<string, unknown> = {};
  const paths = [];
  for (let at = 0; at < words.length; at++) {
    const [name, read] = VALUE_FLAGS.get(words[at]) ?? [];
    if (name && read && at + 1 < words.length) {
      flags[name] = read(words[++at]);
      if (flags[name] === undefined) return undefined;
    } else if (words[at] === "--json") flags.json = true;
    else if (/^-./.test(words[at])) return undefined;
    else paths.push(words[at]);
  }
  return paths.length > 1 ? undefined : { path: paths[0] ?? "-", flags };
}

/** Whether the words after `solve` were a plain call, which is then under way. */
export function startPlainSolve(words: string[]): boolean {
  const call = readPlainSolve(words);
  if (call) solveFile(call.path, call.flags).catch(fail);
  return call !== undefined;
}
