/** Scoreboards, diffs and reports, each from one snapshot of a suite. */

import { InputError, messageOf } from "../common/errors.ts";
import { quoted } from "../common/wording.ts";
import { diffCases, diffScores, type RunDiff } from "../grading/diff.ts";
import { type Judge, scoreboard } from "../grading/score.ts";
import { readInstance } from "../problem/read.ts";
import { readRoute } from "../problem/route-file.ts";
import { casesToDraw, renderReport, type Sketch, sketchRoute } from "../report/index.ts";
import { RunReader, runStates } from "../runs/run-reader.ts";
import { inputKey } from "../store/keys.ts";
import type { Snapshot, SuiteReader } from "../store/suite-reader.ts";
import { routeOf } from "./routes.ts";
import { type Contest, readContest } from "./submissions.ts";
import type { CaseResult } from "./types.ts";
import { baseOf, ORIGINAL, type Overlay, overlayOf, resultsOf, viewsOf } from "./views.ts";

export class Assessment {
  static async of(reader: SuiteReader, snapshot: Snapshot): Promise<Assessment> {
    return new Assessment(reader, snapshot, await readContest(reader.bucket, reader.suite, snapshot.layout));
  }

  private constructor(
    private readonly reader: SuiteReader,
    private readonly snapshot: Snapshot,
    private readonly contest: Contest,
  ) {}

  async scoreboard(against: Judge, run?: string) {
    const { contestants, scoring } = this.contest;
    if (contestants.length === 0) throw new InputError(`the suite "${this.reader.suite}" has no submissions yet`);
    return { ...this.score(await this.views(await this.overlay(run)), against), warnings: scoring.warnings };
  }

  async diff(run: string, base?: string): Promise<RunDiff> {
    const isReplacing = base === undefined && run !== ORIGINAL;
    const before = await this.views(await (isReplacing ? baseOf(new RunReader(this.reader, run)) : this.overlay(base)));
    const after = await this.views(await this.overlay(run));
    return { cases: diffCases(before, after), contestants: diffScores(this.score(before), this.score(after)) };
  }

  async report(asked?: string): Promise<string> {
    const { reader, contest } = this;
    const { suite, cases, warnings } = await resultsOf(reader, this.snapshot, asked);
    const runs = (await runStates(reader)).map(({ status }) => status);
    const run = runs.findLast(({ name, state }) => (asked === undefined ? state !== "running" : name === asked));
    const sketches = new Map<string, Sketch>();
    for (const result of casesToDraw(cases) as CaseResult[]) {
      try {
        const sketch = await this.sketch(result);
        if (sketch) sketches.set(result.name, sketch);
      } catch (error) {
        warnings.push(`the route of ${quoted(result.name)} is not drawn: ${messageOf(error)}`);
      }
    }
    const isContest = contest.contestants.length > 0;
    return renderReport({
      suite,
      createdAt: new Date().toISOString(),
      cases,
      sketches,
      warnings: isContest ? [...warnings, ...contest.scoring.warnings] : warnings,
      scoreboard: isContest ? this.score(cases) : undefined,
      run: run && { name: run.name, state: run.state, diff: await this.diff(run.name) },
    });
  }

  private async sketch(result: CaseResult): Promise<Sketch | null> {
    const { bucket, suite } = this.reader;
    const route = await routeOf(bucket, result);
    const object = route && (await bucket.read(inputKey(suite, result.input)));
    if (!route || !object) return null;
    if (object.etag !== this.snapshot.files.get(result.input)?.etag) throw new Error("its instance has just changed");
    return sketchRoute((await readInstance([object.bytes])).instance, await readRoute(route));
  }

  private overlay(run: string | undefined): Promise<Overlay> {
    return overlayOf(this.reader, this.snapshot, run);
  }

  private views(overlay: Overlay): Promise<CaseResult[]> {
    return viewsOf(this.reader, this.snapshot, overlay);
  }

  private score(cases: readonly CaseResult[], against: Judge = "solver") {
    return scoreboard(cases, this.contest.scoring, this.contest.contestants, against);
  }
}
