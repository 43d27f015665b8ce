/** Results go to standard output, messages to standard error. Every line is made safe for a terminal here. */

import { ElectricMailError, InputError, messageOf } from "../common/errors.ts";
import { jsonPieces } from "../common/json-pieces.ts";
import { printable } from "../common/text.ts";
import { writeStandard } from "./files.ts";

export const EXIT = { failed: 1, usage: 2, unproven: 3 } as const;

const safeLines = (lines: readonly string[]) => lines.map((line) => `${printable(line)}\n`).join("");

export function print(lines: string | readonly string[]): void {
  writeStandard(1, safeLines(typeof lines === "string" ? [lines] : lines));
}

/** JSON escapes most control characters itself. The rest become escapes that parse back to the same text. */
export function printJson(value: object): void {
  let text = "";
  for (const piece of jsonPieces(value)) {
    text += printable(piece);
    if (text.length < 2 ** 16) continue;
    writeStandard(1, text);
    text = "";
  }
  writeStandard(1, `${text}\n`);
}

export function tell(line: string): void {
  writeStandard(2, safeLines([line]));
}

/** A long list of warnings is cut short. */
export function warn(warnings: readonly string[], most = 20): void {
  for (const warning of warnings.slice(0, most)) tell(`warning: ${warning}`);
  if (warnings.length > most) tell(`warning: and ${warnings.length - most} more; --json lists them all`);
}

/** Prints an error and sets the exit code. A stack trace is only for those who ask. */
export function fail(error: unknown): void {
  tell(`error: ${messageOf(error)}`);
  if (process.env.ELECTRIC_MAIL_DEBUG && error instanceof Error && !(error instanceof ElectricMailError)) {
    writeStandard(2, `${error.stack}\n`);
  }
  process.exitCode = error instanceof InputError ? EXIT.usage : EXIT.failed;
}
