import { isatty } from "node:tty";
import type { Progress } from "../client/types.ts";
import { grouped } from "../common/text.ts";
import { writeStandard } from "./files.ts";

const WIDTH = 30;
const REDRAW_MS = 80;
const CLEAR_LINE = "\r\x1b[K";

export function progressLine(label: string, done: number, total: number): string {
  const filled = total === 0 ? 0 : Math.floor((WIDTH * done) / total);
  return `${label} [${"#".repeat(filled).padEnd(WIDTH, "-")}] ${grouped(done)} of ${grouped(total)}`;
}

/** Shows a bar while `work` runs, if standard error is a terminal, and clears it afterwards. */
export async function withProgress<T>(label: string, work: (progress: Progress) => Promise<T>): Promise<T> {
  if (!isatty(2) || process.env.TERM === "dumb") return work({});
  let drawn = -Infinity;
  const onProgress = (done: number, total: number) => {
    if (performance.now() - drawn < REDRAW_MS) return;
    drawn = performance.now();
    writeStandard(2, CLEAR_LINE + progressLine(label, done, total));
  };
  return work({ onProgress }).finally(() => writeStandard(2, CLEAR_LINE));
}
