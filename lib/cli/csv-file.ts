/** Writes a command's `--csv` file. */
import { Option } from "commander";
import { writeFile } from "./files.ts";
import { tell } from "./output.ts";

const BYTE_ORDER_MARK = "\ufeff";
/** Short pieces are joined up to this many characters, since each write is a system call. */
const CHUNK = 2 ** 16;

export const excelOption = () =>
  new Option("--excel", "start the CSV file with a byte-order mark, which Excel needs to read accents");

/** The text is UTF-8. Excel reads it in the system's code page unless it is marked, but the mark trips up programs. */
export function writeCsv(path: string, pieces: Iterable<string>, { excel }: { excel?: boolean }): void {
  let isAscii = true;
  function* chunks() {
    let text = excel ? BYTE_ORDER_MARK : "";
    for (const piece of pieces) {
      isAscii &&= !/\P{ASCII}/u.test(piece);
      text += piece;
      if (text.length < CHUNK) continue;
      yield text;
      text = "";
    }
    yield text;
  }
  writeFile(path, chunks());
  if (!excel && !isAscii) tell(`${path} has text that is not ASCII. To open it in Excel, add --excel.`);
}
