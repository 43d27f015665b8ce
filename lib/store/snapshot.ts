/** A suite's cases with their current results, from listings and the index. A case goes by its position in `cases`. */
import pMap from "p-map";
import { type Claim, MAX_CLAIM_BYTES, readClaim } from "../grading/verdict.ts";
import type { Layout } from "../suite/layout.ts";
import { caseNameOf } from "../suite/naming.ts";
import { type BucketReader, IN_FLIGHT, type Listed } from "./bucket-reader.ts";
import { CaseTable } from "./case-table.ts";
import { chunksOf } from "./chunks.ts";
import { FAILURE, RESULT } from "./codecs.ts";
import { isAbout } from "./failures.ts";
import { answerKey, inputKey, keyReader, MAX_KEY_BYTES, md5, suiteFolder } from "./keys.ts";
import { answerText, type Failure, type StoredResult } from "./records.ts";
import { type Detail, ResultTable, type TabledResult } from "./result-table.ts";
import { StoredFiles } from "./stored-files.ts";
import { type Load, OneCaseIndex, SuiteIndex } from "./suite-index.ts";
import type { TaskOf } from "./tasks.ts";

/** Up to here memory is no concern, and results are kept whole whatever detail is asked for. */
const FEW_CASES = 20_000;

/** What each case's key claims. Undefined where it has none. */
export type Claims = (Claim | undefined)[];

/** What a key claims, or undefined if it is gone. One with the ETag of the proven answer costs no request. */
export async function readKey(bucket: BucketReader, key: Listed, result: TabledResult | null): ReturnType<Load<Claim>> {
  const answer = answerText(result);
  if (answer !== null && key.etag === md5(answer)) return [key.etag, Number(answer)];
  const object = await bucket.read(key.key, MAX_CLAIM_BYTES + 1);
  return object ? [object.etag, readClaim(object.bytes)] : undefined;
}

/** A result is for an instance's present content only while it has the ETag that the instance has. */
export function isResultFor(result: StoredResult | null, path: string, etag: string): result is StoredResult {
  return result?.input === path && result.inputETag === etag;
}

/** Sees each stored result once. `at` is its case, or -1 if it is for older content or for none. */
export type ResultVisitor = (result: StoredResult, at: number) => void;

export class Snapshot {
  readonly suite: string;
  readonly cases: CaseTable;
  /** What the layout says beside its cases. */
  readonly outline: Omit<Layout, "cases">;
  readonly results: ResultTable;
  /** Why a case's present upload was given up. A result overrides it. */
  readonly failures = new Map<number, string>();
  /** Instances that are gone, and whose result or answer is still to be cleared. */
  readonly strays = new Set<string>();
  private passedOver: Set<string> | undefined;

  static async take(index: SuiteIndex, detail: Detail, visit?: ResultVisitor): Promise<Snapshot> {
    const { files, layout } = await StoredFiles.list(index);
    return new Snapshot(index, files, layout, layout.cases.length <= FEW_CASES ? "whole" : detail).read(visit);
  }

  /** The one case whose name `pick` chooses. It lists the suite's files, and reads nothing of the other cases. */
  static async ofCase(bucket: BucketReader, suite: string, pick: (names: string[]) => string): Promise<Snapshot> {
    const { files, layout } = await StoredFiles.list(new SuiteIndex(bucket, suite));
    const name = pick(layout.cases.map((each) => each.name));
    const cases = layout.cases.filter((each) => each.name === name);
    return new Snapshot(new OneCaseIndex(bucket, suite, cases[0]), files, { ...layout, cases }, "whole").read();
  }

  private constructor(
    readonly index: SuiteIndex,
    readonly files: StoredFiles,
    { cases, ...outline }: Layout,
    readonly detail: Detail,
  ) {
    this.suite = index.suite;
    this.cases = new CaseTable(files, cases);
    this.outline = outline;
    this.results = new ResultTable(this.cases, detail);
  }

  /** Unpacks every case. */
  layout(): Layout {
    return { ...this.outline, cases: Array.from({ length: this.cases.length }, (_, at) => this.cases.get(at)) };
  }

  instance(at: number): Listed {
    return this.files.at(this.cases.instanceFiles[at]);
  }

  /** The case whose present content a result is for, or -1. */
  caseOf(result: StoredResult): number {
    const at = this.cases.positionOf(result.input);
    return at >= 0 && this.instance(at).etag === result.inputETag ? at : -1;
  }

  /** What would finish a case. */
  taskFor(at: number): TaskOf<"solve"> {
    const { etag: inputETag, size: bytes } = this.instance(at);
    const path = this.cases.instance(at);
    return { kind: "solve", suite: this.suite, path, inputETag, bytes, again: this.results.has(at) };
  }

  /** The cases that lack a result, or whose answer object does not agree with it. Lists the answers. */
  async unsettled(): Promise<number[]> {
    const { suite, cases, index } = this;
    const folder = suiteFolder("answers", suite);
    const nameAt = (at: number) => cases.name(at);
    const caseOf = keyReader([folder, ".out"], cases.length, nameAt, (name) => cases.named(name));
    const answers = new Uint8Array(cases.length);
    const [MISSING, RIGHT, WRONG] = [0, 1, 2];
    await index.scan(folder, async ({ objects }) => {
      const doubtful: [Listed, number, string][] = [];
      for (const object of objects) {
        const at = caseOf(object.key);
        if (at < 0) {
          if (object.key.endsWith(".out")) this.noteStrayAnswer(object.key.slice(folder.length, -".out".length));
          continue;
        }
        const wanted = answerText(this.results.get(at));
        answers[at] = wanted !== null && object.etag === md5(wanted) ? RIGHT : WRONG;
        if (answers[at] === WRONG && wanted !== null) doubtful.push([object, at, wanted]);
      }
      // An ETag is not always an MD5.
      const compare = async ([{ key }, at, wanted]: (typeof doubtful)[number]) => {
        if ((await index.bucket.read(key, 64))?.bytes.toString() === wanted) answers[at] = RIGHT;
      };
      await pMap(doubtful, compare, IN_FLIGHT);
    });
    const unsettled = [];
    for (let at = 0; at < cases.length; at++) {
      const isBare = () => this.results.has(at) && answerText(this.results.get(at)) === null;
      if (answers[at] !== RIGHT && !(answers[at] === MISSING && isBare())) unsettled.push(at);
    }
    return unsettled;
  }

  /** With `onlyEnded`, a key is not fetched while its case is pending, since the result will mostly tell it for free. */
  async claims(onlyEnded = false): Promise<Claims> {
    const { files, cases, index } = this;
    const owners = new Uint32Array(files.paths.length);
    /** Cases whose key is also an earlier one's. */
    const sharing: [number, number][] = [];
    cases.keyFiles.forEach((position, at) => {
      if (owners[position] > 0) sharing.push([at, owners[position] - 1]);
      else if (position >= 0) owners[position] = at + 1;
    });
    function* keys() {
      for (let position = 0; position < owners.length; position++)
        if (owners[position] > 0) yield Object.assign(files.at(position), { at: owners[position] - 1 });
    }
    const ownerOf = (key: Listed) => (key as Listed & { at: number }).at;
    const load: Load<Claim> = async (key) => {
      const result = this.results.get(ownerOf(key));
      return onlyEnded && !result && !this.failures.has(ownerOf(key)) ? undefined : readKey(index.bucket, key, result);
    };
    const claims: Claims = new Array(cases.length).fill(undefined);
    const note = (claim: Claim, key: Listed) => {
      claims[ownerOf(key)] = claim;
    };
    await pMap(chunksOf([keys()]), (chunk) => index.read("keys", chunk, load, note), { concurrency: 4 });
    for (const [at, owner] of sharing) claims[at] = claims[owner];
    return claims;
  }

  private async read(visit?: ResultVisitor): Promise<this> {
    await Promise.all([this.readResults(visit), this.readFailures()]);
    return this;
  }

  private readResults(visit?: ResultVisitor): Promise<void> {
    return this.index.records(suiteFolder("results", this.suite), "results", RESULT, (result) => {
      if (!result) return;
      const at = this.caseOf(result);
      if (at >= 0) this.results.set(at, result);
      else if (this.files.positionOf(result.input) < 0) this.strays.add(result.input);
      visit?.(result, at);
    });
  }

  private async readFailures(): Promise<void> {
    const { suite, cases } = this;
    const folder = suiteFolder("failures", suite);
    const instanceAt = (at: number) => cases.instance(at);
    const caseOf = keyReader([folder, ".json"], cases.length, instanceAt, (path) => this.cases.positionOf(path));
    await this.index.records<Failure>(folder, "failures", FAILURE, (failure, mark) => {
      const at = caseOf(mark.key);
      if (failure && at >= 0 && isAbout(failure, mark, this.instance(at))) this.failures.set(at, failure.reason);
    });
  }

  /** An instance that the layout passes over is solved all the same, so its answer is no stray. */
  private noteStrayAnswer(name: string): void {
    this.passedOver ??= new Set(
      this.outline.passedOver.flatMap((path) => caseNameOf(path) ?? []).map((each) => answerKey(this.suite, each)),
    );
    const path = `${name}.in`;
    const fits = Buffer.byteLength(inputKey(this.suite, path)) <= MAX_KEY_BYTES;
    if (fits && !this.passedOver.has(answerKey(this.suite, name))) this.strays.add(path);
  }
}
