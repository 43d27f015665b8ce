/** Tells a command that cannot be started from a program that fails, and says why. */
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../common/errors.ts";
import { quoted } from "../common/wording.ts";

export class ProgramStartError extends InputError {
  override name = "ProgramStartError";

  constructor(file: string, why: string) {
    super(`cannot start ${quoted(file)}: ${why}`);
  }
}

/** How shells and wrappers such as `env` exit when they cannot run their command. */
const WRAPPER_CODES = [126, 127];
const NO_SCRIPT = /no such file|cannot find module|cannot open|unable to access/i;

export function spawnError(file: string, { code, message }: NodeJS.ErrnoException): ProgramStartError {
  let why = message;
  if (code === "EACCES") why = "it is not executable. Use chmod +x, or put its interpreter in front";
  else if (code === "ENOENT" || code === "ENOTDIR") {
    if (!existsSync(file)) why = `there is no such program${/\s/.test(file) ? ". No shell splits it into words" : ""}`;
    else if (file === basename(file)) why = `it is not on PATH. Write ./${file}, or put its interpreter in front`;
    else why = "the interpreter on its #! line is missing, or that line ends in CRLF";
  }
  return new ProgramStartError(file, why);
}

/** Throws if a wrapper or an interpreter did start, only to find that the program itself is not there. */
export function refuseFailedLaunch([file, ...words]: readonly string[], code: number, errors: string): void {
  const lines = errors.trim().split("\n");
  if (WRAPPER_CODES.includes(code) && lines[0] !== "") throw new ProgramStartError(file, lines[lines.length - 1]);
  const complaints = lines.filter((line) => NO_SCRIPT.test(line));
  const script = words.find(
    (word) => /\.\w+$/.test(word) && !existsSync(word) && complaints.some((line) => line.includes(basename(word))),
  );
  if (script !== undefined) throw new ProgramStartError(script, "there is no such file");
}
