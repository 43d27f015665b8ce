import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";

/** It has routes, as every island has fuel, but no solver proves the best in a few steps. */
export const HARD_GRAPH = formatInstance(
  makeInstance({
    ...{ standardFuel: 3, standardMinutes: 3, efficiencyMinutes: 8, swimMinutes: 1 },
    ...{ islands: 1000, fuel: "uniform:1:8", shape: "sparse:6:1300", seed: 16 },
  }),
);

const utf16be = (text) => Buffer.from(text, "utf16le").swap16();

/** The ways in which people save a text file. Each must read as the clean text does. */
export const SAVED_FORMS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16 LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 BE": (text) => utf16be(`\ufeff${text}`),
  "UTF-16 LE without a mark": (text) => Buffer.from(text, "utf16le"),
  "UTF-16 BE without a mark": utf16be,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "CR CR LF": (text) => text.replaceAll("\n", "\r\r\n"),
  tabs: (text) => text.replaceAll(" ", "\t"),
  "no-break spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "narrow no-break spaces": (text) => text.replaceAll(" ", "\u202f"),
  "no-break spaces in Latin-1": (text) => Buffer.from(text.replaceAll(" ", "\u00a0"), "latin1"),
  "spaces all round": (text) => text.replace(/\S+/g, "  $& "),
  "blank lines": (text) => `\n \n${text.replaceAll("\n", "\n\n")}`,
  "no last newline": (text) => text.trimEnd(),
  "a closing Ctrl-Z": (text) => `${text}\x1a`,
  "a Ctrl-Z for the last newline": (text) => `${text.trimEnd()}\x1a`,
  "leading zeros": (text) => text.replace(/\d+/g, "00$&"),
  gzip: (text) => gzipSync(text),
  "gzipped UTF-16 with CRLF": (text) => gzipSync(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")),
};

/** A reader gathers this much before it looks at a file, so only a split after it reaches the scanner. */
export const PAST_THE_HEAD = " ".repeat(512);

/** The bytes in two chunks, in every way from `from` on, and then one byte at a time. */
export function* everySplit(bytes, from = 0) {
  for (let at = from; at <= bytes.length; at++) yield [bytes.subarray(0, at), bytes.subarray(at)];
  yield inChunksOf(1, bytes);
}

/** Like a real source, it uses one buffer again and again. */
export function* inChunksOf(size, bytes) {
  const buffer = Buffer.alloc(size);
  for (let at = 0; at < bytes.length; at += size) yield buffer.subarray(0, bytes.copy(buffer, 0, at, at + size));
}

const valueUpTo = (bound) => fc.oneof(fc.nat(9), fc.nat(bound), fc.constant(bound));

/** Instances inside the statement's bounds. */
export const instances = fc.nat(12).chain((islands) => {
  const island = fc.nat(Math.max(0, islands - 1));
  const edges = fc.array(fc.tuple(island, island), { minLength: 1 }).map((pairs) => Int32Array.from(pairs.flat()));
  return fc.record(
    {
      standardFuel: valueUpTo(999),
      standardMinutes: valueUpTo(999),
      efficiencyMinutes: valueUpTo(999),
      swimMinutes: valueUpTo(999),
      fuel: fc.array(valueUpTo(9999), { minLength: islands, maxLength: islands }).map((fuel) => Int32Array.from(fuel)),
      edges: islands === 0 ? fc.constant(null) : fc.option(edges, { freq: 2 }),
    },
    { noNullPrototype: true },
  );
});

const SLIPS = ["", " ", "\n", "\r", "\t", "0", "7", " 1", "99999", "-", ".", "x", "\0", "\x1a", "\xa0", "\xe2\x80"];

/** A few edits, each of which puts a slip in place of up to two bytes. */
export const slips = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...SLIPS)), { minLength: 1, maxLength: 3 });

export function withSlips(text, edits) {
  const slipped = edits.reduce((sofar, [place, length, slip]) => {
    const at = place % (sofar.length + 1);
    return sofar.slice(0, at) + slip + sofar.slice(at + length);
  }, text);
  return Buffer.from(slipped, "latin1");
}
