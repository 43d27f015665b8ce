/** What comes before solving: the command's start, a handler's cold load, and the parser. */
import { join } from "node:path";
import { readInstance } from "../../dist/index.js";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";
import { handlerEnvironment } from "../../lib/local/workers.ts";
import { readCases } from "../support/cases.ts";
import { BIN, ROOT, SAMPLES } from "../support/paths.ts";
import { EMPTY_SCRIPT, fixed, median, printTable, printTarget, timed } from "./measure.ts";

/** The seconds of each measure in each round. They take turns, so that a slow spell of the machine meets them all alike. */
async function inTurns(rounds, measures) {
  const seconds = measures.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [at, measure] of measures.entries()) seconds[at].push(await measure());
  return seconds;
}

const node = (args, options) => () => {
  const { status, stderr, seconds } = timed(process.execPath, args, options);
  if (status !== 0) throw new Error(stderr);
  return seconds;
};

export async function startUp() {
  const samples = ["line-1", "line-2", "graph-1", "graph-2"];
  const handlers = ["solve", "fan-out"];
  // Loading a handler makes no request, so nothing has to listen on the port.
  const env = handlerEnvironment(1);
  const rounds = await inTurns(41, [
    node([EMPTY_SCRIPT]),
    ...samples.map((sample) => node([BIN, "solve", join(SAMPLES, `${sample}.in`)])),
    ...handlers.map((handler) => node([join(ROOT, `dist/lambda/${handler}/index.cjs`)], { env })),
  ]);
  const seconds = rounds.map(median);
  const names = [
    "empty Node",
    ...samples.map((name) => `solve ${name}`),
    ...handlers.map((name) => `load the ${name} handler`),
  ];
  printTable(
    ["process", "ms", "ratio"],
    names.map((name, at) => [name, fixed(1000 * seconds[at], 1), fixed(seconds[at] / seconds[0])]),
  );
  printTarget("slowest sample / empty Node", Math.max(...seconds.slice(1, 1 + samples.length)) / seconds[0], {
    atMost: 1.3,
  });
}

function addDigits(bytes) {
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) {
    const digit = bytes[at] - 48;
    if (digit >= 0 && digit <= 9) sum += digit;
  }
  return sum;
}

const CHUNK_BYTES = 2 ** 16;

export async function parser() {
  const rows = [];
  for (const [table, name] of [
    ["line", "rich"],
    ["line", "half-empty"],
    ["line", "sample-like"],
    ["graph", "sparse-rich"],
  ]) {
    const bytes = Buffer.from(formatInstance(makeInstance(readCases(table).find((row) => row.name === name).recipe)));
    const chunks = Array.from({ length: Math.ceil(bytes.length / CHUNK_BYTES) }, (_, at) =>
      bytes.subarray(at * CHUNK_BYTES, (at + 1) * CHUNK_BYTES),
    );
    const clocked = (work) => async () => {
      const start = performance.now();
      await work();
      return (performance.now() - start) / 1000;
    };
    const [bare, ours] = await inTurns(41, [clocked(() => chunks.map(addDigits)), clocked(() => readInstance(chunks))]);
    // The first call also pays the system for the fresh pages that hold the numbers. The bare loop stores none.
    const rate = (...seconds) => bytes.length / 1e6 / Math.min(...seconds);
    rows.push({ name, bare: rate(...bare), ours: rate(...ours), first: rate(ours[0]) });
  }
  printTable(
    ["case", "bare loop MB/s", "parser MB/s", "ratio", "first call MB/s"],
    rows.map(({ name, bare, ours, first }) => [
      name,
      Math.round(bare),
      Math.round(ours),
      fixed(ours / bare),
      Math.round(first),
    ]),
  );
  printTarget("parser / bare loop, worst case", Math.min(...rows.map(({ bare, ours }) => ours / bare)), {
    atLeast: 0.7,
  });
}
