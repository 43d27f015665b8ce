/** Splits plain text into whole numbers as it streams in, keeping the line and column for messages. O(bytes). */
import { InputError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { NumberRuns } from "./number-runs.ts";

const TAB = 9;
const LF = 10;
const CR = 13;
const CTRL_Z = 26;
const SPACE = 32;
const ZERO = 48;
/** As much of a bad word as a message quotes. */
const QUOTED_BYTES = 40;

function whatIsWrong(word: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what marks a binary file
  if (/[\x00-\x1f\x7f]/.test(word)) return "the file holds binary data, not text";
  const quoted = `"${printable(word)}"`;
  if (/^[-\u2212]\d/.test(word)) return `${quoted} is negative, and no value may be`;
  if (/^\d*\.\d+$|^\d+\.$|^[\d.]+e[-+]?\d+$/i.test(word))
    return `${quoted} is a decimal, and every value must be a whole number`;
  if (/^\d+[,;]/.test(word)) return `${quoted} is not a whole number: separate values with spaces, and use digits only`;
  return `${quoted} is not a whole number`;
}

/**
 * A subclass receives numbers through `take`. To receive a long stretch at full speed it points `run` at an array:
 * numbers from `runLow` to `runHigh` that a single space follows then go straight there, less `runLow`.
 */
export abstract class NumberScanner {
  protected run: Int32Array = new Int32Array(0);
  protected runAt = 0;
  protected runEnd = 0;
  protected runLow = 0;
  protected runHigh = 0;

  protected line = 1;
  /** How many numbers the line has had so far. */
  protected onLine = 0;

  /** Offsets in the file: of the current chunk, the current line and the current word. */
  private chunkStart = 0;
  private lineStart = 0;
  private wordStart = 0;
  private lastCarriageReturn = -2;
  private closed = false;

  private readonly word = Buffer.alloc(QUOTED_BYTES);
  private wordLength = 0;
  /** NaN once the word has anything but digits. */
  private value = 0;

  protected abstract take(value: number): void;

  /** Called at the end of each line that has a number. */
  protected abstract endLine(): void;

  push(bytes: Buffer): void {
    const runs = NumberRuns.get();
    for (let from = 0; from < bytes.length; from += runs.pieceBytes)
      this.scanPiece(bytes.subarray(from, from + runs.pieceBytes), runs);
  }

  protected endText(): void {
    this.scanByte(LF, this.chunkStart);
  }

  /** Refuses the file at the current word. */
  protected refuse(why: string): never {
    throw new InputError(`line ${this.line}, column ${this.wordStart - this.lineStart + 1}: ${why}`);
  }

  protected currentWord(): string {
    const cut = this.wordLength > QUOTED_BYTES;
    return this.word.toString("utf8", 0, cut ? QUOTED_BYTES : this.wordLength) + (cut ? "…" : "");
  }

  private scanPiece(bytes: Buffer, runs: NumberRuns): void {
    runs.load(bytes);
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] >= ZERO && this.wordLength === 0 && this.runAt < this.runEnd && !this.closed) {
        const count = runs.take(at, this.runLow, this.runHigh, this.run, this.runAt, this.runEnd);
        this.runAt += count;
        this.onLine += count;
        if (count > 0) at = runs.position;
      }
      if (at < bytes.length) this.scanByte(bytes[at], this.chunkStart + at);
    }
    this.chunkStart += bytes.length;
  }

  private scanByte(byte: number, offset: number): void {
    if (byte !== SPACE && byte !== CTRL_Z && (byte < TAB || byte > CR)) {
      this.extendWord(byte, offset);
      return;
    }
    if (this.wordLength > 0) this.endWord();
    if (byte === CTRL_Z) this.closed = true;
    if (byte !== LF && byte !== CR) return;
    if (this.onLine > 0) this.endLine();
    if (byte === CR || offset !== this.lastCarriageReturn + 1) this.line++;
    if (byte === CR) this.lastCarriageReturn = offset;
    this.lineStart = offset + 1;
    this.onLine = 0;
  }

  private extendWord(byte: number, offset: number): void {
    if (this.wordLength === 0) this.wordStart = offset;
    if (this.wordLength < QUOTED_BYTES) this.word[this.wordLength] = byte;
    this.value = (byte - ZERO) >>> 0 <= 9 ? this.value * 10 + byte - ZERO : Number.NaN;
    if (++this.wordLength > QUOTED_BYTES && !Number.isFinite(this.value)) this.endWord();
  }

  private endWord(): void {
    if (Number.isNaN(this.value)) this.refuse(whatIsWrong(this.currentWord()));
    if (this.closed) this.refuse("the file goes on after a Ctrl-Z, which marks its end");
    this.onLine++;
    this.take(this.value);
    this.wordLength = 0;
    this.value = 0;
  }
}
