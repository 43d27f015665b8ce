/** The route file: one leg a line, as in `standard 3`, with islands counted from 1. */
import { InputError } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { LIMITS } from "./limits.ts";
import { MODE_NAMES, type Mode, type Route, RouteBuilder } from "./route.ts";
import { type ByteSource, readText } from "./source.ts";

const LONGEST_LINE = 1000;
const LEG = /^\s*([a-z]+)\s+0*(\d{1,9})\s*$/i;

/** Calls `onLeg` for each leg as the file streams in, so that a route of any length takes no memory. */
export async function readLegs(source: ByteSource, onLeg: (mode: Mode, island: number) => void): Promise<void> {
  let line = 0;
  let unfinished = "";
  const takeLine = (text: string) => {
    line++;
    if (text.length > LONGEST_LINE) throw new InputError(`line ${line} is too long to be a leg: write one leg a line`);
    const [, word = "", island] = LEG.exec(text) ?? [];
    const mode = (MODE_NAMES as readonly string[]).indexOf(word.toLowerCase());
    if (mode >= 0) onLeg(mode as Mode, Number(island) - 1);
    else if (text.trim() !== "") {
      const quoted = printable(Buffer.from(text.slice(0, 40), "latin1").toString());
      throw new InputError(
        `line ${line}: "${quoted}" is not a leg: write standard, efficiency or swim, then an island`,
      );
    }
  };
  await readText(source, LIMITS.routeBytes, (bytes) => {
    // A CR at the very end stays back, as its LF may come with the next chunk.
    const lines = (unfinished + bytes.toString("latin1").replaceAll("\x1a", " ")).split(/\r\n|\n|\r(?!$)/);
    unfinished = lines.pop() as string;
    for (const text of lines) takeLine(text);
    if (unfinished.length > LONGEST_LINE + 1) takeLine(unfinished);
  });
  takeLine(unfinished.replace(/\r$/, ""));
}

export async function readRoute(source: ByteSource): Promise<Route> {
  const route = new RouteBuilder();
  await readLegs(source, (mode, island) => route.add(mode, island));
  return route.build();
}

/**
 * A route's text, in pieces of a few thousand legs.
 *
 * @example
 * await writeFile("case.route", formatRoute(route));
 */
export function* formatRoute({ modes, islands }: Route): Generator<string> {
  for (let start = 0; start < modes.length; start += 4096) {
    let text = "";
    const end = Math.min(modes.length, start + 4096);
    for (let leg = start; leg < end; leg++) text += `${MODE_NAMES[modes[leg]]} ${islands[leg] + 1}\n`;
    yield text;
  }
}
