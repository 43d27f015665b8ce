/** Words the failures to read a user's files. */
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import { quoted } from "../../common/wording.ts";

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "permission denied",
  ENOSPC: "there is no room to unpack it. Set TMPDIR to a larger disk",
};

/** Carries a failure to fetch an archive's bytes, which says nothing about the archive, past `reading`. */
export class FetchFault extends Error {}

/** The error to show. All but a `FetchFault` are the user's to correct, and the message says which path they gave. */
export function readingFault(path: string, error: unknown): unknown {
  if (error instanceof FetchFault) return error.cause;
  const { code, syscall, path: culprit } = error as NodeJS.ErrnoException;
  let why = printable(messageOf(error));
  if (syscall) why = (SYSTEM_FAULTS[code ?? ""] ?? why) + (culprit && culprit !== path ? ` (${quoted(culprit)})` : "");
  else if (!(error instanceof InputError)) why = `the archive is damaged or cut short (${why})`;
  return new InputError(`cannot read ${quoted(path)}: ${why}`, { cause: error });
}

export async function reading<T>(path: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw readingFault(path, error);
  }
}
