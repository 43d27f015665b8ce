/** The state of a suite's cases, from listings. However often it is asked, it reads each version of an object once. */
import pMap from "p-map";
import { type Layout, readLayout, type SuiteCase } from "../suite/layout.ts";
import { type BucketReader, IN_FLIGHT, type Listed, ReadOnce, recordsOnce } from "./bucket-reader.ts";
import { FAILURE, RESULT } from "./codecs.ts";
import { listInputs, listSuite, readKey } from "./inputs.ts";
import { answerKey, failureKey, md5, resultKey } from "./keys.ts";
import { answerText, type StoredResult } from "./records.ts";
import type { SolveTask } from "./tasks.ts";

export interface CaseState extends SuiteCase {
  inputETag: string;
  bytes: number;
  /** The result for the instance's present content. One for older content is never here. */
  result: StoredResult | null;
  /** Whether there is a result, and the answer object agrees with it. */
  settled: boolean;
  /** Why an unsettled case was given up. */
  failure?: string;
}

type Listing = Map<string, Listed>;

export interface Snapshot {
  layout: Layout;
  /** By path in the suite. The other listings are by key. */
  files: Listing;
  results: Listing;
  answers: Listing;
  failures: Listing;
  cases: CaseState[];
}

export function isResultFor(
  result: StoredResult | null | undefined,
  state: Pick<CaseState, "instance" | "inputETag">,
): result is StoredResult {
  return result?.input === state.instance && result.inputETag === state.inputETag;
}

export const isAwaited = ({ settled, failure }: CaseState) => !settled && failure === undefined;

export class SuiteReader {
  /** For the suite's results and those of its runs. */
  readonly results;
  readonly failures;
  readonly keys;
  /** The time spent on listings so far. */
  listingMs = 0;
  private readonly answers;
  private last: Snapshot | undefined;

  constructor(
    readonly bucket: BucketReader,
    readonly suite: string,
  ) {
    this.results = recordsOnce(bucket, RESULT);
    this.failures = recordsOnce(bucket, FAILURE);
    this.keys = new ReadOnce((key, result: StoredResult | null) => readKey(bucket, key, result));
    this.answers = new ReadOnce(async ({ key }) => (await bucket.read(key, 64))?.bytes.toString());
  }

  /** The inputs are listed last, so no result counts as current that was already stale when the look began. */
  async snapshot(onlyCase?: string): Promise<Snapshot> {
    const list = (prefix: "results" | "answers" | "failures") => listSuite(this.bucket, prefix, this.suite);
    const [results, answers, failures] = await this.timed(
      Promise.all([list("results"), list("answers"), list("failures")]),
    );
    const files = await this.timed(listInputs(this.bucket, this.suite));
    const paths = [...files.keys()];
    const { last } = this;
    const isSame = last?.files.size === files.size && paths.every((path) => last.files.has(path));
    const listed = { layout: isSame ? last.layout : readLayout(paths), files, results, answers, failures };
    const wanted = listed.layout.cases.filter(({ name }) => name === (onlyCase ?? name));
    const snapshot = { ...listed, cases: await pMap(wanted, (each) => this.stateOf(each, listed), IN_FLIGHT) };
    if (onlyCase === undefined) this.last = snapshot;
    return snapshot;
  }

  /** How many of the last snapshot's cases have a result by now. It lists a quarter of what a snapshot does. */
  async glance(): Promise<number> {
    const results = await this.timed(listSuite(this.bucket, "results", this.suite));
    const hasResult = async (state: CaseState) =>
      state.result !== null || (await this.resultOf(state, results)) !== null;
    return (await pMap(this.last?.cases ?? [], hasResult, IN_FLIGHT)).filter(Boolean).length;
  }

  /** What would finish a case. */
  taskFor({ instance, inputETag, bytes, result }: CaseState): SolveTask {
    return { kind: "solve", suite: this.suite, path: instance, inputETag, bytes, again: result !== null };
  }

  private timed<T>(listing: Promise<T>): Promise<T> {
    const start = performance.now();
    return listing.finally(() => {
      this.listingMs += performance.now() - start;
    });
  }

  private async resultOf(state: SuiteCase & { inputETag: string }, results: Listing): Promise<StoredResult | null> {
    const listed = results.get(resultKey(this.suite, state.name));
    const result = listed && (await this.results.get(listed));
    return isResultFor(result, state) ? result : null;
  }

  private async stateOf(each: SuiteCase, listed: Omit<Snapshot, "cases">): Promise<CaseState> {
    const { etag: inputETag, size: bytes } = listed.files.get(each.instance) as Listed;
    const result = await this.resultOf({ ...each, inputETag }, listed.results);
    const settled =
      result !== null && (await this.agrees(listed.answers.get(answerKey(this.suite, each.name)), result));
    const mark = settled ? undefined : listed.failures.get(failureKey(this.suite, each.instance));
    const failure = mark && (await this.failures.get(mark));
    return {
      ...each,
      inputETag,
      bytes,
      result,
      settled,
      failure: failure?.inputETag === inputETag ? failure.reason : undefined,
    };
  }

  private async agrees(answer: Listed | undefined, result: StoredResult): Promise<boolean> {
    const wanted = answerText(result);
    if (!answer || wanted === null) return !answer && wanted === null;
    return answer.etag === md5(wanted) || (await this.answers.get(answer)) === wanted;
  }
}
