/**
 * Keeps a case's result and answer in line with its instance, under any mix of concurrent writers.
 *
 * Three rules make it safe. A result is only replaced by compare-and-swap, after a look at the instance, so older
 * content never overwrites newer. The answer is written after the result. And no writer stops until a last look
 * finds that nothing moved under it, so whoever wrote last also checked last.
 */
import type { Bucket } from "./bucket.ts";
import { readRecord } from "./bucket-reader.ts";
import { RESULT } from "./codecs.ts";
import { answerKey, inputKey, resultKey } from "./keys.ts";
import { answerText, type StoredResult } from "./records.ts";

/** Each round lost is a write by someone else. Past this many, the work goes back to its queue. */
const ROUNDS = 12;

/**
 * Chooses the result for the instance's present content, given the one that is stored for it, if any.
 * One who cannot solve, and finds none stored, may leave the case to the worker that its upload will bring.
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

  /** Stores what `choose` picks, or clears the slot if the instance is gone. A choice of null looks again. */
  async settle(choose: Choice): Promise<void> {
    for (let round = 0; round < ROUNDS; round++) {
      const { etag, record: held } = await readRecord(this.bucket, this.resultKey, RESULT);
      const inputETag = await this.inputETag();
      let wanted: StoredResult | null = null;
      if (held && (await this.belongsToNamesake(held, inputETag))) wanted = held;
      else if (inputETag !== null) {
        const chosen = await choose(held?.input === this.path && held.inputETag === inputETag ? held : null, inputETag);
        if (chosen === "leave") return;
        if (chosen?.inputETag !== inputETag) continue;
        wanted = chosen;
      }

      let written = etag;
      if (wanted === null) {
        if (etag !== null) await this.bucket.delete(this.resultKey);
        written = null;
      } else if (wanted !== held) {
        written = await this.bucket.put(this.resultKey, RESULT.encode(wanted), { expected: etag });
        if (written === null) continue;
      }
      await this.syncAnswer(answerText(wanted));
      if ((await this.bucket.etagOf(this.resultKey)) === written && (await this.inputETag()) === inputETag) return;
    }
    throw new Error(`${this.resultKey} kept changing while it was being written`);
  }

  private inputETag(path = this.path): Promise<string | null> {
    return this.bucket.etagOf(inputKey(this.suite, path));
  }

  /** `1.IN` and `1.in` share a name. As in `readLayout`, the least path of those that exist is the case. */
  private async belongsToNamesake({ input }: StoredResult, ownETag: string | null): Promise<boolean> {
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
