/** Builds an instance from its numbers as they stream in: `N S TS TE TW`, then F, then any number of edges. */
import { InputError } from "../common/errors.ts";
import { counted, grouped } from "../common/text.ts";
import type { Instance, Subproblem } from "./instance.ts";
import { BOUNDS, LIMITS } from "./limits.ts";
import { NumberScanner } from "./scanner.ts";

const HEADER = ["N", "S", "TS", "TE", "TW"];

export interface ParsedInstance {
  instance: Instance;
  warnings: string[];
}

export class InstanceParser extends NumberScanner {
  private part: "header" | "fuel" | "edges" = "header";
  private readonly header: number[] = [];
  private fuel: Int32Array = new Int32Array(0);
  private readonly warnings: string[] = [];

  /** Of the lines with a number that have ended: the last, all their numbers, the first, and the first with fuel. */
  private lastLine = 0;
  private numbersOnEndedLines = 0;
  private firstLine = { line: 0, values: 0 };
  private firstFuelLine = { line: 0, values: 0 };
  /** The line on which the fuel ended, and how many of its values had been read by then. */
  private fuelEnd = { line: 0, values: 0 };
  /** Set when the fuel ended inside a line. It is the error as soon as the file proves to have several lines. */
  private wrongCount: InputError | undefined;
  /** A bad edge on the fuel's last line. A wrong N would explain it, so it waits until that is ruled out. */
  private heldBack: unknown;

  constructor(private readonly subproblem?: Subproblem) {
    super();
  }

  finish(): ParsedInstance {
    this.endText();
    if (this.heldBack) throw this.heldBack;
    this.checkComplete();
    const [, standardFuel, standardMinutes, efficiencyMinutes, swimMinutes] = this.header;
    const { fuel } = this;
    const instance = { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes, fuel, edges: this.edges() };
    return { instance, warnings: this.warnings };
  }

  protected take(value: number): void {
    if (this.wrongCount) throw this.wrongCount;
    if (this.part === "header") this.takeHeader(value);
    else if (this.part === "fuel") this.takeFuel(value);
    else if (this.line !== this.fuelEnd.line) this.takeIsland(value);
    else if (!this.heldBack) {
      try {
        this.takeIsland(value);
      } catch (error) {
        this.heldBack = error;
      }
    }
  }

  protected endLine(): void {
    if (this.part !== "header" && this.firstFuelLine.values === 0) {
      const values = this.onLine + this.numbersOnEndedLines - HEADER.length;
      this.firstFuelLine = { line: this.line, values };
    }
    this.numbersOnEndedLines += this.onLine;
    const severalLines = this.lastLine > 0;
    if (!severalLines) this.firstLine = { line: this.line, values: this.onLine };
    this.lastLine = this.line;
    if (this.line !== this.fuelEnd.line || this.onLine === this.fuelEnd.values) return;
    this.wrongCount = this.describeWrongCount();
    if (severalLines) throw this.wrongCount;
  }

  private takeHeader(value: number): void {
    const name = HEADER[this.header.length];
    const [bound, limit] = name === "N" ? [BOUNDS.islands, LIMITS.lineIslands] : [BOUNDS.rule, LIMITS.value];
    if (value > bound) this.pastBound(name, value, bound, limit);
    this.header.push(value);
    if (this.header.length < HEADER.length) return;
    const [islands, , ...minutes] = this.header;
    if (4 * islands * Math.max(...minutes) > LIMITS.exact) throw inexact("times");
    this.part = "fuel";
    this.fuel = this.run = new Int32Array(islands);
    // The last value goes through `take`, which notes where the fuel ended.
    this.runEnd = islands - 1;
    this.runHigh = BOUNDS.fuel;
    if (islands === 0) this.startEdges();
  }

  private takeFuel(value: number): void {
    if (value > this.runHigh) {
      this.pastBound(`the fuel on island ${grouped(this.runAt + 1)}`, value, BOUNDS.fuel, LIMITS.value);
      this.runHigh = LIMITS.value;
    }
    this.fuel[this.runAt++] = value;
    if (this.runAt === this.fuel.length) this.startEdges();
  }

  private pastBound(name: string, value: number, bound: number, limit: number): void {
    const word = this.currentWord();
    if (value > limit) {
      const why = name === "N" ? "" : ", which keeps every total exact (below 2^53)";
      this.refuse(`${name} is ${word}, above the limit of ${grouped(limit)}${why}`);
    }
    this.warnings.push(`${name} is ${word}, above the statement's bound of ${grouped(bound)}`);
  }

  private startEdges(): void {
    const { fuel, runHigh } = this;
    const spent = this.header[1] * fuel.length;
    const mayBeInexact = spent + runHigh * fuel.length > LIMITS.exact;
    if (mayBeInexact && fuel.reduce((sum, amount) => sum + amount, spent) > LIMITS.exact) throw inexact("fuel");
    this.part = "edges";
    this.fuelEnd = { line: this.line, values: this.onLine };
    this.run = new Int32Array(0);
    this.runAt = this.runEnd = 0;
    this.runLow = 1;
    this.runHigh = fuel.length;
  }

  private takeIsland(value: number): void {
    if (value === 0) this.refuse("an edge names island 0, but islands count from 1");
    if (value > this.fuel.length) {
      this.refuse(`an edge names island ${this.currentWord()}, but N is ${grouped(this.fuel.length)}`);
    }
    if (this.runAt === this.runEnd) this.growEdges();
    this.run[this.runAt++] = value - 1;
  }

  private growEdges(): void {
    if (this.runEnd === 2 * LIMITS.edges)
      this.refuse(`there are more edges than the limit of ${grouped(LIMITS.edges)}`);
    if (this.subproblem !== 1) this.checkGraphSize();
    const { run } = this;
    this.runEnd = Math.min(2 * LIMITS.edges, Math.max(2 * this.fuel.length, 4 * run.length));
    this.run = new Int32Array(this.runEnd);
    this.run.set(run);
  }

  private checkGraphSize(): void {
    if (this.fuel.length <= LIMITS.graphIslands) return;
    const limit = grouped(LIMITS.graphIslands);
    throw new InputError(`N is ${grouped(this.fuel.length)}, above the limit of ${limit} islands for a graph`);
  }

  private describeWrongCount(): InputError {
    const first = this.firstFuelLine;
    const asked = `N asks for ${counted(this.fuel.length, "fuel value")}`;
    const inside = `, so they would end inside line ${this.line}, which has ${counted(this.onLine, "value")}`;
    const has = `line ${first.line} has ${counted(first.values, "value")}`;
    return this.countError(`${has}, but ${asked}${first.line === this.line ? "" : inside}`);
  }

  /** A first line that is a value short or over shifts all that follows, so it is the likelier cause. */
  private countError(why: string): InputError {
    const { line, values } = this.firstLine;
    if (line === this.lastLine || Math.abs(values - HEADER.length) !== 1) return new InputError(why);
    return new InputError(`line ${line} has ${values} values, but ${HEADER.join(" ")} are 5. Read as it is, ${why}`);
  }

  private checkComplete(): void {
    const { header, firstFuelLine: first } = this;
    if (header.length === 0) throw new InputError("the file is empty");
    if (this.part === "header") {
      throw new InputError(
        `too few values: the file must start with ${HEADER.join(" ")}, but ends before ${HEADER[header.length]}`,
      );
    }
    if (this.part === "fuel") {
      const split = first.values > 0 ? ` (line ${first.line} has ${grouped(first.values)})` : "";
      const asked = counted(this.fuel.length, "fuel value");
      throw this.countError(
        `too few values: N asks for ${asked}, but the file ends after ${grouped(this.runAt)}${split}`,
      );
    }
    if (this.runAt % 2 === 1) {
      throw new InputError(
        `line ${this.lastLine}: half an edge: the file ends after island ${this.run[this.runAt - 1] + 1}, which has no partner`,
      );
    }
  }

  private edges(): Int32Array | null {
    if ((this.subproblem ?? (this.runAt > 0 ? 2 : 1)) === 2) {
      this.checkGraphSize();
      return this.run.subarray(0, this.runAt);
    }
    if (this.runAt > 0) this.warnings.push(`read as a line, so its ${counted(this.runAt / 2, "edge")} went unused`);
    return null;
  }
}

/** The refusal of an instance that doubles cannot hold without rounding. */
export function inexact(what: "times" | "fuel"): InputError {
  return new InputError(`the ${what} could add up to more than 2^53, where whole numbers are no longer exact`);
}
