/** From an instance to a checked outcome: picks the solver, holds it to its budget, and has its route replayed. */
import { InputError } from "../common/errors.ts";
import type { Instance, Subproblem } from "../problem/instance.ts";
import { LIMITS } from "../problem/limits.ts";
import { inexact } from "../problem/parser.ts";
import { readInstance } from "../problem/read.ts";
import { replay } from "../problem/replay.ts";
import type { Route } from "../problem/route.ts";
import type { ByteSource } from "../problem/source.ts";
import { Budget } from "./budget.ts";
import { solveGraph } from "./graph/solve.ts";
import { solveLine } from "./line/solve.ts";
import type { Outcome, Status } from "./outcome.ts";
import type { Solution } from "./solution.ts";

export const DEFAULT_TIME_LIMIT = 10;
/** Raise it whenever the same seed and steps can give another outcome. */
export const SOLVER_VERSION = "3";
/** Kept back from the time limit for the replay, for each island and edge of a graph. */
const REPLAY_SECONDS_EACH = 160e-9;

export interface SolveOptions {
  /** Seconds for parsing, solving and replay together. The default is 10, or none if `steps` is given. */
  timeLimit?: number;
  /** Stops after this much work, which gives the same outcome on any machine. */
  steps?: number;
  seed?: number;
  /** Overrides the guess from the file, where one with edges is a graph. */
  subproblem?: Subproblem;
  /** Asked once the file is in: how many seconds the caller can still spare, if that may be less than the limit. */
  secondsLeft?: () => number;
}

export interface Solved {
  outcome: Outcome;
  route: Route | null;
}

/** A solver that fails its own checks is a fault of ours. It must never become a result. */
function check(instance: Instance, { route, time, lowerBound }: Solution): void {
  let replayed = Infinity;
  try {
    if (route) replayed = replay(instance, route);
  } catch (cause) {
    throw new Error(`the solver's route does not replay: ${cause}`, { cause });
  }
  if (replayed !== time || !(lowerBound <= time)) {
    throw new Error(`the solver claims ${time} with a bound of ${lowerBound}, but the replay gives ${replayed}`);
  }
}

function statusOf({ route, time, lowerBound }: Solution): Status {
  if (route) return time === lowerBound ? "optimal" : "bounded";
  return lowerBound === Infinity ? "impossible" : "unknown";
}

function solveWithin(instance: Instance, options: SolveOptions, spentSeconds: number, warnings: string[]): Solved {
  const { steps = Infinity, seed = 1, timeLimit = steps === Infinity ? DEFAULT_TIME_LIMIT : Infinity } = options;
  const start = process.uptime() - spentSeconds;
  const islands = instance.fuel.length;
  const edges = instance.edges ? instance.edges.length / 2 : undefined;
  const reserve = edges === undefined ? 0 : (islands + edges) * REPLAY_SECONDS_EACH;
  const spare = options.secondsLeft?.() ?? Infinity;
  const budget = new Budget(Math.min(timeLimit - spentSeconds, spare) - reserve, steps);
  const solution = instance.edges ? solveGraph(instance, budget.stop, seed) : solveLine(instance, budget.stop);
  const { route, time, lowerBound, method, proof } = solution;
  if ([time, lowerBound].some((minutes) => minutes > LIMITS.exact && minutes < Infinity)) throw inexact("times");
  check(instance, solution);
  if (time !== lowerBound && spare < timeLimit - spentSeconds) {
    warnings.push(
      `only ${Math.max(0, spare).toFixed(1)} s of the time limit could be spared; a regrade gives it in full`,
    );
  }
  const outcome: Outcome = {
    status: statusOf(solution),
    time: route ? time : null,
    lowerBound: lowerBound === Infinity ? null : lowerBound,
    subproblem: instance.edges ? 2 : 1,
    islands,
    edges,
    method,
    proof,
    legs: route?.modes.length,
    seed,
    steps: budget.steps,
    timeLimit: timeLimit === Infinity ? undefined : timeLimit,
    seconds: Math.round((process.uptime() - start) * 1e4) / 1e4,
    solverVersion: SOLVER_VERSION,
    warnings,
  };
  return { outcome, route };
}

/**
 * Solves an instance from `readInstance`. Throws `InputError` if its time is too large to be exact.
 *
 * @example
 * const { outcome, route } = solveInstance(instance, { timeLimit: 2 });
 */
export function solveInstance(instance: Instance, options: SolveOptions = {}): Solved {
  return solveWithin(instance, options, 0, []);
}

export function invalidOutcome(error: string): Outcome {
  return { status: "invalid", time: null, lowerBound: null, error, solverVersion: SOLVER_VERSION, warnings: [] };
}

/**
 * Parses and solves a file, given as its text, its bytes or a stream. A file that is no instance gives an `invalid`
 * outcome; only a fault of the stream throws.
 *
 * @example
 * const { outcome } = await solve("5 4 2 9 1\n1 2 4 2 1\n"); // { status: "optimal", time: 28, … }
 */
export async function solve(file: string | Uint8Array | ByteSource, options: SolveOptions = {}): Promise<Solved> {
  const source = typeof file === "string" ? [Buffer.from(file)] : file instanceof Uint8Array ? [file] : file;
  try {
    const { instance, warnings, seconds } = await readInstance(source, options.subproblem);
    return solveWithin(instance, options, seconds, warnings);
  } catch (error) {
    if (error instanceof InputError) return { outcome: invalidOutcome(error.message), route: null };
    throw error;
  }
}
