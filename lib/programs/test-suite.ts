/** Runs a program on each case of a suite, and scores it as `grade` would score its outputs. */
import { createReadStream, readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { type CaseView, withKey, zeroCounts } from "../grading/case.ts";
import { scoreboard } from "../grading/score.ts";
import { type Claim, MAX_CLAIM_BYTES, readClaim } from "../grading/verdict.ts";
import { LIMITS } from "../problem/limits.ts";
import { readText } from "../problem/source.ts";
import { provenAnswer } from "../solver/outcome.ts";
import { readScoring } from "../suite/scoring.ts";
import type { Suite } from "../suite/source.ts";
import { type Judged, judge, PROGRAM_VERDICTS } from "./judge.ts";
import type { Program } from "./program.ts";
import type { SolverThread } from "./solver-thread.ts";

export interface TestedCase extends Judged {
  name: string;
  /** The proven answer, or null. */
  optimum: number | null;
  /** The program's. Absent for an invalid instance, on which it is not run. */
  seconds?: number;
}

export interface TestOptions {
  /** The solver's seconds for a case. */
  timeLimit?: number;
  /** Called after each case. The output is empty unless it counts. */
  onCase(name: string, output: Buffer): void;
}

/** A program is owed plain text with LF line ends, however the file was packed or saved. The layout stays. */
async function plainInput(path: string): Promise<string> {
  let text = "";
  await readText(createReadStream(path), LIMITS.fileBytes, (piece) => {
    text += piece.toString();
  });
  text = text.replaceAll("\x1a", "").replace(/\r+\n|\r/g, "\n");
  return text.endsWith("\n") ? text : `${text}\n`;
}

const keyIn = async (path: string) => readClaim(await buffer(createReadStream(path, { end: MAX_CLAIM_BYTES })));

function warningsOn({ name, warnings, verdict, expected, reason }: CaseView): string[] {
  const onKey = verdict === "mismatch" ? [`the key ${expected} is wrong, and is not used: it is ${reason}`] : [];
  return [...warnings, ...onKey].map((warning) => `${name}: ${warning}`);
}

export async function testSuite(suite: Suite, program: Program, solver: SolverThread, options: TestOptions) {
  const diskPaths = new Map(suite.files.map(({ path, diskPath }) => [path, diskPath]));
  const onDisk = (path: string) => diskPaths.get(path) as string;
  const scoring = await readScoring(suite.layout, async (path) => readFileSync(onDisk(path), "utf8"));
  const views: CaseView[] = [];
  const cases: TestedCase[] = [];
  const claims = new Map<string, Claim>();
  for (const { name, instance, key } of suite.layout.cases) {
    const { outcome } = await solver.solve(onDisk(instance), { timeLimit: options.timeLimit });
    views.push(withKey({ name, ...outcome }, key === null ? undefined : await keyIn(onDisk(key))));
    if (outcome.status === "invalid") {
      cases.push({ name, verdict: "undecided", reason: `the instance is invalid: ${outcome.error}`, optimum: null });
      // Any number is undecided here. With none, the points would count as lost.
      claims.set(name, 0);
      options.onCase(name, Buffer.alloc(0));
      continue;
    }
    const execution = await program.run(await plainInput(onDisk(instance)));
    const judged = judge(outcome, execution);
    cases.push({ name, ...judged, optimum: provenAnswer(outcome), seconds: execution.seconds });
    if (judged.answer !== undefined) claims.set(name, judged.answer);
    options.onCase(name, execution.fault ? Buffer.alloc(0) : execution.output);
  }

  const { points, contestants } = scoreboard(views, scoring, [{ name: "program", claims }], "solver");
  const [{ score, undecided, groups }] = contestants;
  const counts = zeroCounts(PROGRAM_VERDICTS);
  for (const { verdict } of cases) counts[verdict]++;
  const warnings = [...suite.warnings, ...suite.layout.warnings, ...views.flatMap(warningsOn)];
  return { suite: suite.name, score, undecided, points, counts, groups, cases, warnings };
}

export type TestReport = Awaited<ReturnType<typeof testSuite>>;
