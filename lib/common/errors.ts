/** The base of every error whose message is meant for the user, and is shown without a stack trace. */
export class ElectricMailError extends Error {
  override name = "ElectricMailError";
}

/** A file, name or option that the user must correct. Trying again cannot help. */
export class InputError extends ElectricMailError {
  override name = "InputError";
}

/** There is no such suite, run or case. */
export class NotFoundError extends InputError {
  override name = "NotFoundError";
}

/** The state of a suite or run forbids this for now, such as while another operation is under way. */
export class ConflictError extends InputError {
  override name = "ConflictError";
}

/** S3, SQS or SNS kept failing until the deadline for retries. The same call may work later. */
export class OutageError extends ElectricMailError {
  override name = "OutageError";
}

/** The credentials do not allow a request. */
export class AccessDeniedError extends ElectricMailError {
  override name = "AccessDeniedError";
}

/** A later release wrote this data. */
export class NewerFormatError extends ElectricMailError {
  override name = "NewerFormatError";
}

/** The stack gave up on work that a call waited for, or never took it up. */
export class WorkFailedError extends ElectricMailError {
  override name = "WorkFailedError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
