/** The base of every error whose message is meant for the user, and is shown without a stack trace. */
export class ElectricMailError extends Error {
  override name = "ElectricMailError";
}

/** A file, name or option that the user must correct. Trying again cannot help. */
export class InputError extends ElectricMailError {
  override name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
