/**
 * A CSV file in which some cells are rewritten and every other byte stays. Papa Parse reads the cells, and their
 * places follow from their lengths: written out again, the file would lose its own quoting and line endings.
 */
import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import Papa from "papaparse";
import { InputError } from "../../common/errors.ts";

export interface Cell {
  /** Trimmed, and without a spreadsheet's guard against formulas. */
  text: string;
  /** In the sheet's `source`, with the quotes. */
  start: number;
  end: number;
}

export interface Row {
  /** Counts from 1. */
  line: number;
  cells: Cell[];
}

/** Moodle offers all four. */
export const SEPARATORS = [",", ";", "\t", ":"];
/** What Excel saves as "CSV" around the world. In none is a quote or separator part of another character. */
const CODE_PAGES = [
  "1252",
  "1250",
  "1251",
  "1253",
  "1254",
  "1255",
  "1256",
  "1257",
  "874",
  "932",
  "936",
  "949",
  "950",
  "850",
  "macintosh",
];
/** How .xlsx or .ods, and .xls, start. */
const WORKBOOKS = ["504b0304", "d0cf11e0"];
const UTF8_MARK = Buffer.from("\ufeff");

function utf16Order([first, second]: Buffer): "utf-16le" | "utf-16be" | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return "utf-16be";
  return undefined;
}

/** A file does not say which code page it is in. The right one spells the most words that we expect. */
function codePageOf(bytes: Buffer, expected: readonly string[]): string {
  const words = expected.flatMap(
    (text) =>
      text
        .normalize()
        .toLowerCase()
        .match(/\p{L}*[^\P{L}a-z]\p{L}*/gu) ?? [],
  );
  const hits = CODE_PAGES.map((page) => {
    const text = iconv.decode(bytes, page).toLowerCase();
    return words.filter((word) => text.includes(word)).length;
  });
  return CODE_PAGES[hits.indexOf(Math.max(...hits))];
}

/** Canvas writes `="=name"`, and Moodle `'=name`. */
const unguarded = (text: string) => text.trim().replace(/^="(.*)"$|^'(?=[=+\-@])/s, "$1");

export class Sheet {
  /** The text without its byte-order mark. But for UTF-16 it has one character for each byte, so no byte is lost. */
  private readonly source: string;
  private readonly carrier: string;
  private readonly encoding: string;
  private readonly mark: Buffer;

  /** @param expected Text that the file is likely to hold, such as names. */
  constructor(bytes: Buffer, expected: readonly string[]) {
    if (WORKBOOKS.includes(bytes.toString("hex", 0, 4)))
      throw new InputError("it is a workbook. Export the gradebook as CSV, which Moodle calls a plain text file");
    const utf16 = utf16Order(bytes);
    const mark = utf16 ? iconv.encode("\ufeff", utf16) : UTF8_MARK;
    const isMarked = bytes.subarray(0, mark.length).equals(mark);
    this.mark = isMarked ? mark : Buffer.alloc(0);
    this.carrier = utf16 ?? "latin1";
    this.encoding = utf16 ?? (isMarked || isUtf8(bytes) ? "utf8" : codePageOf(bytes, expected));
    this.source = iconv.decode(bytes.subarray(this.mark.length), this.carrier, { stripBOM: false });
  }

  /** Every row, blank ones too. `brokenAt` is the line of the first quote that is out of place. */
  rows(separator: string): { rows: Row[]; brokenAt?: number } {
    // Lines may end in different ways within one file. A CRLF becomes a line and a blank one, at the same length.
    const text = `\n${this.source.replaceAll("\r", "\n")}`;
    const { data, errors } = Papa.parse<string[]>(text, { delimiter: separator, newline: "\n" });
    let at = 0;
    let line = 1;
    const cellAt = (value: string): Cell => {
      const start = at;
      const isQuoted = this.source[at] === '"';
      at += value.length + (isQuoted ? value.split('"').length + 1 : 0);
      const end = at;
      while (at < this.source.length && !`${separator}\r\n`.includes(this.source[at])) at++;
      at++;
      return { text: unguarded(this.decoded(value)), start, end };
    };
    // The line put in front keeps Papa Parse from dropping a second byte-order mark, which would shift every place.
    const rows = data.slice(1).map((values) => {
      const start = at;
      const row = { line, cells: values.map(cellAt) };
      for (let each = start; each < at && each < this.source.length; each++)
        if (this.source[each] === "\r" || (this.source[each] === "\n" && this.source[each - 1] !== "\r")) line++;
      return row;
    });
    return { rows, brokenAt: errors.length > 0 ? (rows[(errors[0].row ?? 1) - 1]?.line ?? line) : undefined };
  }

  private decoded(value: string): string {
    if (this.carrier !== "latin1" || !/[\x80-\xff]/.test(value)) return value;
    return iconv.decode(Buffer.from(value, "latin1"), this.encoding);
  }

  /** The file with ASCII text in one column of some rows. A cell that had quotes keeps them, and a short row is filled up. */
  withCells(separator: string, column: number, texts: ReadonlyMap<Row, string>, forExcel: boolean): Buffer {
    const pieces: string[] = [];
    let copied = 0;
    for (const [{ cells }, text] of [...texts].sort(([a], [b]) => a.line - b.line)) {
      const { end } = cells[Math.min(column, cells.length - 1)];
      const start = cells[column]?.start ?? end;
      const hadQuotes = start < end && this.source[start] === '"';
      const padding = separator.repeat(Math.max(0, column + 1 - cells.length));
      pieces.push(
        this.source.slice(copied, start),
        padding,
        hadQuotes || text.includes(separator) ? `"${text}"` : text,
      );
      copied = end;
    }
    const mark = forExcel && this.encoding === "utf8" ? UTF8_MARK : this.mark;
    return Buffer.concat([mark, iconv.encode(pieces.join("") + this.source.slice(copied), this.carrier)]);
  }
}
