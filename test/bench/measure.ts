/** Times processes, and prints what was found. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { table } from "../../lib/cli/table.ts";
import { formatInstance } from "../../lib/generate/shapes.ts";
import { BIN, PEAK_PROBE } from "../support/paths.ts";

export const WORK = mkdtempSync(join(tmpdir(), "electric-mail-bench-"));
process.on("exit", () => rmSync(WORK, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));

/** Variables such as NODE_EXTRA_CA_CERTS slow Node's start, which would flatter every ratio to an empty process. */
const ENV = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")));

export function timed(command, args, options = {}) {
  const start = performance.now();
  const run = spawnSync(command, args, { encoding: "utf8", env: ENV, stdio: Array(4).fill("pipe"), ...options });
  if (run.error) throw run.error;
  return { ...run, seconds: (performance.now() - start) / 1000 };
}

/** A Node process, with its peak resident memory. */
export function timedNode(args) {
  const run = timed(process.execPath, ["--require", PEAK_PROBE, ...args]);
  return { ...run, megabytes: Number(run.output[3]) };
}

export const EMPTY_SCRIPT = join(WORK, "empty.cjs");
writeFileSync(EMPTY_SCRIPT, "");

/** Other work on the machine only ever adds time, so the quickest of several runs is the truest. */
export const quickest = (runs, measure) =>
  Array.from({ length: runs }, measure).reduce((best, run) => (run.seconds < best.seconds ? run : best));

export const emptyNode = () => quickest(20, () => timedNode([EMPTY_SCRIPT]));

/** Writes over the last instance, so that a benchmark needs the disk space of one. */
export function instanceFile(instance) {
  const path = join(WORK, "case.in");
  writeFileSync(path, formatInstance(instance));
  return path;
}

/** The built command's outcome, with the whole process's seconds and memory. */
export function solveFile(path, ...flags) {
  const { stdout, stderr, seconds, megabytes } = timedNode([BIN, "solve", path, "--json", ...flags]);
  if (stdout === "") throw new Error(`solve printed nothing:\n${stderr}`);
  return { ...JSON.parse(stdout), seconds, megabytes };
}

export const isProven = ({ status }) => status === "optimal" || status === "impossible";

/** A quick wrong answer is no result, so it ends the benchmark. */
export function checkAgainst(name, optimum, { status, time, lowerBound }) {
  if (optimum === null) return;
  if (status !== "invalid" && (lowerBound ?? Infinity) <= optimum && optimum <= (time ?? Infinity)) return;
  throw new Error(`${name}: the optimum is ${optimum}, but solve says ${status}, ${lowerBound} to ${time}`);
}

export const fixed = (value, digits = 2) => value.toFixed(digits);
export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};
export const total = (values) => values.reduce((sum, value) => sum + value, 0);

export function gapOf({ status, time, lowerBound }) {
  return status === "bounded" ? `${(100 * (time / lowerBound - 1)).toPrecision(2)}%` : null;
}

export function printTable(heading, rows) {
  console.log(`${table(heading, rows).join("\n")}\n`);
}

/** Reports a figure beside its target. A miss is shown and does not fail: timings depend on the machine. */
export function printTarget(what, figure, { atMost = Infinity, atLeast = -Infinity }) {
  const target = atMost < Infinity ? `at most ${atMost}` : `at least ${atLeast}`;
  const verdict = atLeast <= figure && figure <= atMost ? "met" : "MISSED";
  console.log(`${what}: ${Number(figure.toPrecision(3))} (target ${target}: ${verdict})`);
}
