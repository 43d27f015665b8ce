/** Splits plain text into whole numbers as it streams in, keeping the line and column for messages. O(bytes). */
import { InputError } from "../common/errors.ts";
import { printable } from "../common/text.ts";

const TAB = 9;
const LF = 10;
const CR = 13;
const CTRL_Z = 26;
const SPACE = 32;
const ZERO = 48;
/** The longest number that the hot loop takes: ten digits could overflow. */
const RUN_DIGITS = 9;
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
    const text = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const end = bytes.length - RUN_DIGITS;
    for (let at = 0; at < bytes.length; at++) {
      if (this.wordLength === 0 && this.runAt < this.runEnd && !this.closed) {
        const before = this.runAt;
        if (this.runLow === 0 && this.runHigh >= 9) at = this.scanDigits(text, at, end);
        at = this.scanRun(text, at, end);
        this.onLine += this.runAt - before;
      }
      if (at < bytes.length) this.scanByte(bytes[at], this.chunkStart + at);
    }
    this.chunkStart += bytes.length;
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

  /** Two one-digit numbers a step, for as long as the text has nothing else. */
  private scanDigits(text: DataView, from: number, end: number): number {
    const { run, runEnd } = this;
    let count = this.runAt;
    let at = from;
    for (; at < end && count + 1 < runEnd; at += 4) {
      const pair = text.getInt32(at) ^ 0x30203020;
      if (((pair | (pair + 0x06000600)) & 0xf0fff0ff) !== 0) break;
      run[count++] = pair >> 24;
      run[count++] = (pair >> 8) & 15;
      this.runAt = count;
    }
    return at;
  }

  /**
   * The hot loop. It takes a number's first four digits as one word, because a branch on each would be mispredicted.
   * Each number starts before `end`, so no read passes the chunk.
   */
  private scanRun(text: DataView, from: number, end: number): number {
    const { run, runEnd, runLow, runHigh } = this;
    let count = this.runAt;
    let at = from;
    while (at < end && count < runEnd) {
      const word = text.getInt32(at) ^ 0x30303030;
      // Bit 4 is now set in a space, and clear in a digit.
      const bits = Math.clz32(word & 0x10101010) & 56;
      const digits = word >> (32 - bits);
      if (bits === 0 || ((digits | (digits + 0x06060606)) & 0xf0f0f0f0) !== 0) break;
      const pairs = (Math.imul(digits >> 8, 10) + digits) & 0x00ff00ff;
      let value = (Math.imul(pairs >> 16, 100) + (pairs & 255)) | 0;
      let next = (at + (bits >> 3)) | 0;
      let byte = text.getUint8(next);
      for (; (byte - ZERO) >>> 0 <= 9 && next - at < RUN_DIGITS; byte = text.getUint8(++next))
        value = (Math.imul(value, 10) + byte - ZERO) | 0;
      if (byte !== SPACE || value < runLow || value > runHigh) break;
      run[count++] = value - runLow;
      // Stored here, as V8 compiles a long loop before it has seen what follows it, and would start over at each exit.
      this.runAt = count;
      at = (next + 1) | 0;
    }
    return at;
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
