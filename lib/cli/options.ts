/** Options that several commands share. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_TIME_LIMIT } from "../solver/solve.ts";
import * as values from "./values.ts";

function parser<T>(read: (text: string) => T | undefined, expected: string): (text: string) => T {
  return (text) => {
    const value = read(text);
    if (value === undefined) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export const parseWholeNumber = parser(values.wholeNumber, "a whole number");

export const parsePort = parser((text) => {
  const port = values.wholeNumber(text);
  return port !== undefined && port <= 65_535 ? port : undefined;
}, "a port from 0 to 65535");

export const seedOption = () =>
  new Option("--seed <n>", "seed of the graph search (default: 1)").argParser(parseWholeNumber);

export const timeLimitOption = () =>
  new Option("--time-limit <seconds>", `the most time to spend on a case (default: ${DEFAULT_TIME_LIMIT})`).argParser(
    parser(values.seconds, "a number of seconds, such as 10 or 0.5"),
  );

export const subproblemOption = () =>
  new Option("--subproblem <1|2>", "1 is the line, 2 the graph (default: a graph if the file has edges)").argParser(
    parser(values.subproblem, "1 or 2"),
  );

export const jsonOption = () => new Option("--json", "print one JSON object");

export const noWaitOption = () => new Option("--no-wait", "return at once; the stack finishes alone");

export const csvOption = (rows: string) => new Option("--csv <file>", `write ${rows} to this CSV file`);

export const runOption = () =>
  new Option("--run <name>", "use this regrade's results, applied or not; `original` is the results before any");

/** Ends a command's help with examples, each given without the program's name. */
export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  electric-mail ${line}`).join("\n")}`);
}
