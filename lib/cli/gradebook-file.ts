/** `grade --gradebook FILE --column NAME --csv OUT`. */
import { writeFileSync } from "node:fs";
import { InputError, messageOf } from "../common/errors.ts";
import { quoted } from "../common/wording.ts";
import type { FilledGradebook } from "../grading/gradebook/fill.ts";
import type { Scoreboard } from "../grading/score.ts";
import { fileChunks } from "./files.ts";

export interface GradebookFlags {
  gradebook?: string;
  column?: string;
  csv?: string;
  excel?: boolean;
}

type Fill = (board: Scoreboard) => Omit<FilledGradebook, "bytes">;

/** Reads the gradebook now, so that a mistake in it shows before anything is stored. Null if none is asked for. */
export async function openGradebook({ gradebook, column, csv, excel }: GradebookFlags): Promise<Fill | null> {
  if (gradebook === undefined && column === undefined) return null;
  if (gradebook === undefined || column === undefined || csv === undefined)
    throw new InputError("a gradebook needs all of --gradebook FILE, --column NAME and --csv OUT");
  const file = Buffer.concat(Array.from(fileChunks(gradebook), (chunk) => Buffer.from(chunk)));
  // Its tables of code pages are large, and no other command needs them.
  const { fillGradebook } = await import("../grading/gradebook/fill.ts");
  const filledWith = (board: Pick<Scoreboard, "contestants" | "points">) => {
    try {
      return fillGradebook(file, column, board, excel);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`cannot fill the gradebook ${quoted(gradebook)}: ${error.message}`, { cause: error });
    }
  };
  filledWith({ contestants: [], points: 0 });
  return (board) => {
    const { bytes, ...outcome } = filledWith(board);
    try {
      writeFileSync(csv, bytes);
    } catch (error) {
      throw new InputError(`cannot write ${csv}: ${messageOf(error)}`, { cause: error });
    }
    return outcome;
  };
}
