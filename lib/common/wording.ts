import { grouped, printable } from "./text.ts";

const SHOWN = 5;

/** A user's name for a file, safe to print. */
export function quoted(name: string): string {
  return `"${printable(name.length > 200 ? `${name.slice(0, 200)}…` : name)}"`;
}

/** The first few names and a count of the rest, so that a warning stays one line in a suite of any size. */
export function listed(names: readonly string[]): string {
  const shown = names.slice(0, SHOWN).map(quoted).join(", ");
  return names.length > SHOWN ? `${shown} and ${grouped(names.length - SHOWN)} more` : shown;
}

/** One warning about all of `names`, or none if there are none. */
export function warningFor(text: string, names: readonly string[]): string[] {
  return names.length > 0 ? [`${text}: ${listed(names)}`] : [];
}
