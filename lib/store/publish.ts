/**
 * Keeps a case's result and answer in line with its instance, under any mix of concurrent writers.
 *
 * Three rules make it safe. A result is only replaced or deleted by compare-and-swap, after a look at the instance, so
 * older content never overwrites newer. The answer is written after the result. And each writer looks at both once more
 * at the end: if either changed during its write, it starts again.
 */
import type { Bucket } from "./bucket.ts";
import { readRecord } from "./bucket-reader.ts";
import { RESULT } from "./codecs.ts";
import { answerKey, inputKey, resultKey } from "./keys.ts";
import { answerText, type StoredResult } from "./records.ts";
import { keptChanging, ROUNDS } from "./update.ts";

/**
 * Chooses the result for the instance's present content, given the one that is stored for it, if any.
 * Null looks again. One who cannot solve may `leave` the case to the worker that its upload brings.
 */
export type Choice = (held: StoredResult | null, inputETag: string) => Promise<StoredResult | null | "leave">;

export class CaseSlot {
  private readonly resultKey: string;
  private readonly answerKey: string;

  constructor(
    private readonly bucket: Bucket,
    private readonly suite: string,
    private readonly path: string,
    name: string,
  ) {
    this.resultKey = resultKey(suite, name);
    this.answerKey = answerKey(suite, name);
  }

  /** The usual case, a first result with an answer, in three requests. False if `settle` must finish the job. */
  async publishFirst(result: StoredResult): Promise<boolean> {
    const answer = answerText(result);
    return (
      (await this.bucket.put(this.resultKey, RESULT.encode(result), { expected: null })) !== null &&
      answer !== null &&
      (await this.bucket.put(this.answerKey, answer, { expected: null })) !== null &&
      (await this.inputETag()) === result.inputETag
    );
  }

  /**
   * Stores what `choose` picks, or clears the slot if the instance is gone. Returns what the slot holds in the end.
   * Only one who `canSolve` deletes a result: the same bytes may be uploaded again meanwhile, and their worker may
   * already have taken that result for its own.
   */
  async settle(choose: Choice, canSolve: boolean): Promise<StoredResult | null | "left"> {
    for (let round = 0; round < ROUNDS; round++) {
      const { etag, record: held } = await readRecord(this.bucket, this.resultKey, RESULT);
      const inputETag = await this.inputETag();
      let wanted: StoredResult | null = null;
      if (held && (await this.belongsToOtherFile(held, inputETag))) wanted = held;
      else if (inputETag !== null) {
        const chosen = await choose(held?.input === this.path && held.inputETag === inputETag ? held : null, inputETag);
        if (chosen === "leave") return "left";
        if (chosen?.inputETag !== inputETag) continue;
        wanted = chosen;
      }

      let written = etag;
      if (wanted === null && etag !== null) {
        if (!canSolve) return "left";
        await this.bucket.delete(this.resultKey, etag);
        written = null;
      } else if (wanted !== null && wanted !== held) {
        written = await this.bucket.put(this.resultKey, RESULT.encode(wanted), { expected: etag });
        if (written === null) continue;
      }
      await this.syncAnswer(answerText(wanted));
      if ((await this.bucket.etagOf(this.resultKey)) === written && (await this.inputETag()) === inputETag)
        return wanted;
    }
    throw keptChanging(this.resultKey);
  }

  private inputETag(path = this.path): Promise<string | null> {
    return this.bucket.etagOf(inputKey(this.suite, path));
  }

  /** `1.IN` and `1.in` share a name. As in `readLayout`, the least path of those that exist is the case. */
  private async belongsToOtherFile({ input }: StoredResult, ownETag: string | null): Promise<boolean> {
    if (input === this.path || (ownETag !== null && this.path < input)) return false;
    return (await this.inputETag(input)) !== null;
  }

  private async syncAnswer(wanted: string | null): Promise<void> {
    const held = (await this.bucket.read(this.answerKey, 64))?.bytes.toString() ?? null;
    if (held === wanted) return;
    if (wanted === null) await this.bucket.delete(this.answerKey);
    else await this.bucket.put(this.answerKey, wanted);
  }
}
