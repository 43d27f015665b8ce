/** `electric-mail/client`: what the pipeline commands do, for programs. */

import { clientOf } from "./client/client.ts";
import type { Client } from "./client/types.ts";
import { InputError } from "./common/errors.ts";
import { absentHost } from "./local/absent.ts";
import { Session } from "./local/session.ts";
import { DEFAULT_DATA_FOLDER } from "./store/settings.ts";

export type * from "./client/types.ts";
export {
  AccessDeniedError,
  ConflictError,
  ElectricMailError,
  InputError,
  NewerFormatError,
  NotFoundError,
  OutageError,
  WorkFailedError,
} from "./common/errors.ts";
export type { CaseStatus, Totals } from "./grading/case.ts";
export { casesCsv, scoreboardCsv } from "./grading/csv.ts";
export type { CaseChange, RunDiff, ScoreChange } from "./grading/diff.ts";
export type { Person } from "./grading/person.ts";
export type { Judge, Scoreboard } from "./grading/score.ts";
export type { OutputVerdict, Standing } from "./grading/standing.ts";
export { NoOutputsError } from "./grading/submissions.ts";

export interface ConnectOptions {
  /** The embedded stack's data folder. The default is `.electric-mail`. */
  data?: string;
  /** The name of a deployed stack. Only this makes the client reach for AWS. */
  stack?: string;
  /** If false, a data folder that is not there gives a warning and counts as empty, and nothing is created. The default is true. */
  create?: boolean;
  onWarning?: (warning: string) => void;
}

/**
 * Opens the embedded stack, or a deployed one. The caller must `close` the client.
 *
 * @example
 * const client = await connect({ data: ".electric-mail" });
 * const { suite } = await client.upload("contest.zip");
 * await client.wait(suite);
 * const { cases } = await client.results(suite);
 * await client.close();
 */
export async function connect({ data, stack, create, onWarning }: ConnectOptions = {}): Promise<Client> {
  if (stack === undefined) {
    const session = Session.open(data ?? DEFAULT_DATA_FOLDER, { create, onWarning });
    return clientOf(await session.catch((error) => absentHost(error, onWarning)));
  }
  if (data !== undefined) throw new InputError("give a data folder or a stack, not both");
  const { openDeployed } = await import("./client/deployed.ts");
  return clientOf(await openDeployed(stack, onWarning));
}
