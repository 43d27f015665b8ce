/** The strict validator: the statement's bounds, and its format to the byte. It shares nothing with the parser. O(bytes). */
import { InputError } from "../common/errors.ts";
import { counted, grouped } from "../common/text.ts";
import { binaryKind } from "./file-kind.ts";
import type { Subproblem } from "./instance.ts";
import { BOUNDS, LIMITS } from "./limits.ts";

const LF = 10;
const SPACE = 32;
const ZERO = 48;
const HEADER = ["N", "S", "TS", "TE", "TW"];
const [HEADER_LINE, FUEL_LINE, EDGE_LINE] = [1, 2, 3];
const BYTE_NAMES: Record<number, string> = { 9: "a tab", 13: "a carriage return (lines must end in LF alone)" };

function describe(byte: number): string {
  if (byte > SPACE && byte < 127) return `"${String.fromCharCode(byte)}"`;
  return BYTE_NAMES[byte] ?? `the byte 0x${byte.toString(16).padStart(2, "0")}`;
}

class StrictReader {
  private islands = 0;
  private line = HEADER_LINE;
  private column = 0;
  /** The values that have ended on this line, and the digits and value so far of the next. */
  private values = 0;
  private digits = 0;
  private value = 0;

  constructor(private readonly subproblem?: Subproblem) {}

  push(chunk: Uint8Array): void {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      this.column++;
      if (this.column === 1) this.startLine(chunk.subarray(at));
      if (byte >= ZERO && byte <= ZERO + 9) this.takeDigit(byte - ZERO);
      else if (byte === SPACE) this.endValue("a space that follows no value");
      else if (byte === LF) this.endLine();
      else this.refuse(`${describe(byte)} where only digits, single spaces and LF may be`);
    }
  }

  finish(): void {
    if (this.column > 0) throw new InputError(`line ${this.line} does not end in a newline`);
    if (this.line === HEADER_LINE) throw new InputError("the file is empty");
    if (this.line === FUEL_LINE) throw new InputError("the file ends before line 2, the fuel");
    if (this.line === EDGE_LINE && this.subproblem === 2 && this.islands > 1)
      throw new InputError("the file ends before line 3, the edges that subproblem 2 needs");
  }

  private startLine(rest: Uint8Array): void {
    if (this.line > EDGE_LINE) this.refuse("the file goes on after the edges");
    if (this.line === EDGE_LINE && this.subproblem === 1) this.refuse("subproblem 1 ends after the fuel");
    if (this.line > HEADER_LINE) return;
    const kind = binaryKind(Buffer.from(rest));
    if (kind) throw new InputError(`the file is a ${kind}, not text`);
    if (rest[0] === 0xef || rest[0] >= 0xfe) this.refuse("a byte-order mark, where the file must be plain ASCII");
  }

  /** A value is refused at the digit that takes it past its bound, so no number is ever too long to hold. */
  private takeDigit(digit: number): void {
    const { line, values } = this;
    if (this.digits > 0 && this.value === 0) this.refuse("a leading zero", this.digits);
    this.value = this.value * 10 + digit;
    const before = this.digits++;
    if (line === HEADER_LINE) {
      if (values === HEADER.length) this.refuse(`a value after ${HEADER.join(" ")}`);
      const bound = values === 0 ? BOUNDS.islands : BOUNDS.rule;
      if (this.value > bound) this.refuse(`${HEADER[values]} is above the bound of ${grouped(bound)}`, before);
    } else if (line === FUEL_LINE) {
      if (values === this.islands) this.refuse(`more than the ${counted(values, "fuel value")} that N asks for`);
      if (this.value > BOUNDS.fuel)
        this.refuse(`the fuel on island ${grouped(values + 1)} is above the bound of ${grouped(BOUNDS.fuel)}`, before);
    } else {
      if (values === 2 * LIMITS.edges) this.refuse(`more edges than the limit of ${grouped(LIMITS.edges)}`);
      if (this.value === 0) this.refuse("an edge names island 0, but islands count from 1");
      if (this.value > this.islands) this.refuse(`an edge names an island above N = ${grouped(this.islands)}`, before);
    }
  }

  private endValue(ifNone: string): void {
    if (this.digits === 0) this.refuse(ifNone);
    if (this.line === HEADER_LINE && this.values === 0) this.islands = this.value;
    this.values++;
    this.digits = this.value = 0;
  }

  private endLine(): void {
    const { line } = this;
    const isEmptyByRight = line === FUEL_LINE && this.islands === 0;
    if (!isEmptyByRight) this.endValue(this.column === 1 ? "a blank line" : "the line ends in a space");
    const has = `line ${line} has ${counted(this.values, "value")}`;
    if (line === HEADER_LINE && this.values < HEADER.length)
      throw new InputError(`${has}, but must hold ${HEADER.join(" ")}`);
    if (line === FUEL_LINE && this.values < this.islands)
      throw new InputError(`${has}, but N asks for ${counted(this.islands, "fuel value")}`);
    if (line === EDGE_LINE && this.values % 2 === 1) throw new InputError(`${has}, which leaves half an edge`);
    this.line++;
    this.column = this.values = 0;
  }

  private refuse(why: string, columnsBack = 0): never {
    throw new InputError(`line ${this.line}, column ${this.column - columnsBack}: ${why}`);
  }
}

/**
 * The first way in which a file departs from the statement, or null. A fault of the source throws.
 *
 * @example
 * strictFault([Buffer.from("1 0 0 0 0\n07\n")]); // "line 2, column 1: a leading zero"
 */
export function strictFault(chunks: Iterable<Uint8Array>, subproblem?: Subproblem): string | null {
  const reader = new StrictReader(subproblem);
  for (const chunk of chunks) {
    const fault = faultOf(() => reader.push(chunk));
    if (fault !== null) return fault;
  }
  return faultOf(() => reader.finish());
}

function faultOf(step: () => void): string | null {
  try {
    step();
    return null;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
