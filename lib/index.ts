/** `electric-mail`: the solver, with the parser and the replay. It loads no library. */
export { ElectricMailError, InputError } from "./common/errors.ts";
export type { Graph, Instance, Line, Rules, Subproblem } from "./problem/instance.ts";
export { BOUNDS, LIMITS } from "./problem/limits.ts";
export { readInstance } from "./problem/read.ts";
export { BrokenRuleError, replay } from "./problem/replay.ts";
export { MODE_NAMES, type Route } from "./problem/route.ts";
export { formatRoute, readRoute } from "./problem/route-file.ts";
export { type Outcome, provenAnswer, type Status } from "./solver/outcome.ts";
export { type Solved, type SolveOptions, solve, solveInstance } from "./solver/solve.ts";
