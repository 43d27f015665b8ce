import { TextPile } from "../common/text-pile.ts";
import type { CaseTable } from "./case-table.ts";
import type { StoredResult } from "./records.ts";

/** The optional fields of a result that a reader needs, or all of them. The fewer, the less memory. */
export type Detail = readonly (keyof StoredResult)[] | "whole";

/** A table holds only results for the present content, so it needs no ETag. */
export type TabledResult = Omit<StoredResult, "inputETag">;

/** At most one result for each case of a suite, by the case's position. They are packed, and unpacked at each `get`. */
export class ResultTable {
  private readonly handles: Float64Array;
  private readonly pile = new TextPile();

  constructor(
    private readonly cases: CaseTable,
    private readonly detail: Detail,
  ) {
    this.handles = new Float64Array(cases.length);
  }

  has(at: number): boolean {
    return this.handles[at] !== 0;
  }

  set(at: number, result: StoredResult): void {
    const { detail } = this;
    const row =
      detail === "whole"
        ? result
        : [result.status, result.time, result.lowerBound, ...detail.map((field) => result[field])];
    this.handles[at] = this.pile.add(JSON.stringify(row));
  }

  get(at: number): TabledResult | null {
    if (!this.has(at)) return null;
    const row = JSON.parse(this.pile.get(this.handles[at]));
    if (this.detail === "whole") return row;
    const [name, input] = [this.cases.name(at), this.cases.instance(at)];
    const [status, time, lowerBound] = row;
    const result = { name, status, time, lowerBound, warnings: [], input };
    this.detail.forEach((field, column) => {
      if (row[3 + column] !== null) (result as Record<string, unknown>)[field] = row[3 + column];
    });
    return result;
  }
}
