/** Scoreboards, diffs and reports, each from one look at a suite. */
import { InputError, messageOf } from "../common/errors.ts";
import { quoted } from "../common/wording.ts";
import { type CaseChange, diffCases, diffScores } from "../grading/diff.ts";
import { type Judge, scoreboard } from "../grading/score.ts";
import { readInstance } from "../problem/read.ts";
import { readRoute } from "../problem/route-file.ts";
import { casesToDraw, renderReport, type Sketch, sketchRoute } from "../report/index.ts";
import { ORIGINAL, Run } from "../runs/run.ts";
import { readRuns } from "../runs/suite-state.ts";
import type { BucketReader } from "../store/bucket-reader.ts";
import { readOperation } from "../store/control.ts";
import { listSuite } from "../store/inputs.ts";
import { inputKey } from "../store/keys.ts";
import type { Detail, TabledResult } from "../store/result-table.ts";
import { strongest } from "../store/strongest.ts";
import { routeOf } from "./routes.ts";
import { type Contest, readContest } from "./submissions.ts";
import type { CaseResult, DiffOptions, RegradeDiff } from "./types.ts";
import { type Side, SuiteView } from "./views.ts";

const agree = (a: TabledResult | null, b: TabledResult | null) =>
  a?.status === b?.status && a?.time === b?.time && a?.lowerBound === b?.lowerBound;

export class Assessment {
  static async of(bucket: BucketReader, suite: string, detail: Detail): Promise<Assessment> {
    const view = await SuiteView.of(bucket, suite, detail);
    // The points of a million cases are not worth working out for nobody.
    const isContest = (await listSuite(bucket, "submissions", suite)).size > 0;
    return new Assessment(
      bucket,
      suite,
      view,
      isContest ? await readContest(bucket, suite, view.snapshot.layout()) : null,
    );
  }

  private constructor(
    private readonly bucket: BucketReader,
    private readonly suite: string,
    private readonly view: SuiteView,
    private readonly contest: Contest | null,
  ) {}

  async scoreboard(against: Judge, run?: string) {
    const { contest } = this;
    if (!contest) throw new InputError(`the suite "${this.suite}" has no submissions yet`);
    return { ...this.score(contest, await this.view.sideOf(run), against), warnings: contest.scoring.warnings };
  }

  /** With no base, it is what applying the run does, or did. */
  async diff(name: string, base?: string, { force }: DiffOptions = {}): Promise<RegradeDiff> {
    const { view, contest } = this;
    const { before, after, isKept } =
      base === undefined && name !== ORIGINAL
        ? await this.sidesOfApplying(await Run.open(this.bucket, this.suite, name), force)
        : { before: await view.sideOf(base), after: await view.sideOf(name), isKept: () => false };
    const cases: CaseChange[] = [];
    let kept = 0;
    for (let at = 0; at < view.snapshot.cases.length; at++) {
      const [earlier, later] = [before(at), after(at)];
      if (!agree(earlier, later)) cases.push(...diffCases([view.viewAt(at, earlier)], [view.viewAt(at, later)]));
      else if (isKept(at)) kept++;
    }
    const contestants = contest ? diffScores(this.score(contest, before), this.score(contest, after)) : [];
    return { cases, contestants, kept };
  }

  async report(asked?: string): Promise<string> {
    const { bucket, suite, view, contest } = this;
    const side = await view.sideOf(asked);
    const { warnings, ...overview } = view.overview(side);
    const cases = [...overview.cases];
    const operation = await readOperation(bucket, suite);
    const runs = (await readRuns(bucket, suite)).map(({ run, progress }) => run.status(progress, operation));
    const isWhole = (state: string) => !["running", "cancelled", "deleting"].includes(state);
    const run = runs.findLast(({ name, state }) => (asked === undefined ? isWhole(state) : name === asked));
    const sketches = new Map<string, Sketch>();
    for (const result of casesToDraw(cases) as CaseResult[]) {
      try {
        const sketch = await this.sketch(result);
        if (sketch) sketches.set(result.name, sketch);
      } catch (error) {
        warnings.push(`the route of ${quoted(result.name)} is not drawn: ${messageOf(error)}`);
      }
    }
    return renderReport({
      suite,
      createdAt: new Date().toISOString(),
      cases,
      sketches,
      warnings: [...warnings, ...(contest?.scoring.warnings ?? [])],
      scoreboard: contest ? this.score(contest, side) : undefined,
      run: run && { name: run.name, state: run.state, diff: await this.diff(run.name) },
    });
  }

  private async sidesOfApplying(run: Run, force = run.isInPlace && run.manifest.forced) {
    const { view } = this;
    const replaced = await run.table(view.snapshot, "before");
    const own = await view.resultsOf(run);
    const before: Side = (at) => replaced.get(at) ?? view.current(at);
    const after: Side = (at) => {
      const [held, fresh] = [before(at), own.get(at)];
      return held && fresh && !force ? strongest(held, fresh) : (fresh ?? held);
    };
    return { before, after, isKept: (at: number) => own.has(at) && !agree(own.get(at), after(at)) };
  }

  private async sketch(result: CaseResult): Promise<Sketch | null> {
    const { bucket, suite } = this;
    const route = await routeOf(bucket, result);
    const object = route && (await bucket.read(inputKey(suite, result.input)));
    if (!route || !object) return null;
    if (object.etag !== this.view.snapshot.files.get(result.input)?.etag)
      throw new Error("its instance has just changed");
    return sketchRoute((await readInstance([object.bytes])).instance, await readRoute(route));
  }

  private score({ scoring, contestants }: Contest, side: Side, against: Judge = "solver") {
    return scoreboard([...this.view.cases(side)], scoring, contestants, against);
  }
}
