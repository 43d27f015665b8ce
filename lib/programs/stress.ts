/** Looks for an instance on which a program fails, and shrinks it. Only proven answers are compared. */
import { createHash } from "node:crypto";
import { formatInstance } from "../generate/shapes.ts";
import type { Instance } from "../problem/instance.ts";
import { provenAnswer } from "../solver/outcome.ts";
import type { Solved } from "../solver/solve.ts";
import { instancesOf, type Series } from "./instances.ts";
import { type Judged, judge } from "./judge.ts";
import type { Program } from "./program.ts";
import { shrink } from "./shrink.ts";
import type { SolverThread } from "./solver-thread.ts";

/** Steps and not seconds, so that a seed tries the same instances on any machine. A hard graph is soon given up. */
const stepsFor = (islands: number) => 3e6 + 3000 * islands;

/** One run of the program on an instance with a proven answer. */
export interface Trial extends Solved, Judged {
  instance: Instance;
}

/** Failures of one kind share a verdict, and also the exit code or the side on which the answer is wrong. */
function kindOf({ verdict, reason, answer, outcome }: Trial): string {
  if (verdict === "crashed") return `${reason}`;
  if (verdict !== "wrong") return verdict;
  if (outcome.time === null) return "a time where there is no route";
  return answer === -1 ? "no route" : Number(answer) > outcome.time ? "too high" : "too low";
}

const deadlineIn = (seconds: number) => performance.now() + 1000 * seconds;

export class Stress {
  /** @param withImpossible Whether to try instances with no route, where -1 is expected. */
  constructor(
    private readonly program: Program,
    private readonly solver: SolverThread,
    private readonly withImpossible: boolean,
  ) {}

  /** Ends at the first failure, or once the time is up and one instance has passed. */
  async search(series: Series, seconds: number, onProgress?: (seconds: number, total: number) => void) {
    const deadline = deadlineIn(seconds);
    const passed = { lines: 0, graphs: 0, mostIslands: 0 };
    const leftOut = { impossible: 0, unproven: 0 };
    const instances = instancesOf(series);
    while (performance.now() < deadline || passed.lines + passed.graphs === 0) {
      onProgress?.(Math.floor(seconds - Math.max(0, deadline - performance.now()) / 1000), Math.ceil(seconds));
      const instance = instances.next().value;
      const trial = await this.attempt(instance);
      if (typeof trial === "string") leftOut[trial]++;
      else if (trial.verdict !== "accepted") return { passed, leftOut, failure: trial };
      else {
        passed[instance.edges || series.subproblem === 2 ? "graphs" : "lines"]++;
        passed.mostIslands = Math.max(passed.mostIslands, instance.fuel.length);
      }
    }
    return { passed, leftOut, failure: null };
  }

  /** Calls `onSmaller` with each smaller failure of the same kind. False if the time ran out before the candidates. */
  async shrink(failure: Trial, seconds: number, onSmaller: (smaller: Trial) => void): Promise<boolean> {
    const deadline = deadlineIn(seconds);
    const tried = new Set<string>();
    const candidates = shrink(failure.instance);
    for (let next = candidates.next(); !next.done; ) {
      if (performance.now() > deadline) return false;
      const hash = createHash("sha256").update(formatInstance(next.value)).digest("base64");
      const trial = tried.has(hash) ? "tried" : await this.attempt(next.value);
      tried.add(hash);
      const isAlike = typeof trial === "object" && kindOf(trial) === kindOf(failure);
      if (isAlike) onSmaller(trial);
      next = candidates.next(isAlike);
    }
    return true;
  }

  private async attempt(instance: Instance): Promise<Trial | "impossible" | "unproven"> {
    const solved = await this.solver.solve(instance, { steps: stepsFor(instance.fuel.length) });
    if (provenAnswer(solved.outcome) === null) return "unproven";
    if (solved.outcome.status === "impossible" && !this.withImpossible) return "impossible";
    return { instance, ...solved, ...judge(solved.outcome, await this.program.run(formatInstance(instance))) };
  }
}
