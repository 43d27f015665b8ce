/** The built command on large suites: its requests, its memory, and its time beside other suites. */
import { deepStrictEqual } from "node:assert";
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { grouped } from "../../lib/common/text.ts";
import { BUCKET } from "../../lib/local/address.ts";
import { groupOf, groupPath, headerLine, objectName } from "../../lib/local/object-file.ts";
import { BIN, PEAK_PROBE } from "../support/paths.ts";
import { answerOf, isLeftUnproven, largeSuite, RUN, SUITE, unprovenOf } from "./large-suite.ts";
import { fixed, printTable, printTarget, timed, WORK } from "./measure.ts";
import { suiteOf } from "./pipeline.ts";

const CSV = join(WORK, "results.csv");
const REPORT = join(WORK, "report.html");

function command(words, options = {}) {
  const run = timed(process.execPath, ["--require", PEAK_PROBE, BIN, ...words], { maxBuffer: 2 ** 30, ...options });
  if (run.status !== 0) throw new Error(`${words.join(" ")} ended with ${run.status ?? run.signal}:\n${run.stderr}`);
  return { stdout: run.stdout, seconds: run.seconds, megabytes: Number(run.output[3]) };
}

function checkStatus(stdout, count, unproven = unprovenOf(count)) {
  const { total, statuses, finished } = JSON.parse(stdout);
  deepStrictEqual([total, statuses.optimal, statuses.bounded, finished], [count, count - unproven, unproven, true]);
}

function checkCsv(_stdout, count) {
  const rows = readFileSync(CSV, "utf8").trim().split(/\r?\n/).slice(1);
  deepStrictEqual(rows.length, count);
  rows.forEach((row, at) => {
    const [n, time] = [at + 1, answerOf(at + 1)];
    const start = isLeftUnproven(n)
      ? `${n},bounded,,${time},0,${time},`
      : `${n},optimal,${time},${time},${time},${time},match,`;
    if (!row.startsWith(start)) throw new Error(`the row "${row}" should start with "${start}"`);
  });
}

function checkDiff(stdout, count) {
  const { cases } = JSON.parse(stdout).diff;
  const isRight = ({ name, before, after }) =>
    isLeftUnproven(Number(name)) && before.status === "bounded" && after.lowerBound === answerOf(Number(name));
  deepStrictEqual([cases.length, cases.filter(isRight).length], [unprovenOf(count), unprovenOf(count)]);
}

function checkReport(_stdout, count) {
  const page = readFileSync(REPORT, "utf8");
  for (const text of [grouped(count), grouped(count - unprovenOf(count)), RUN])
    if (!page.includes(text)) throw new Error(`the report lacks "${text}"`);
}

const checkChange = (state) => (stdout, count) => {
  const { run, replaced } = JSON.parse(stdout);
  deepStrictEqual([run.state, replaced], [state, count]);
};

const onRun = (verb) => ["runs", verb, SUITE, RUN, "--json"];
const STATUS = ["status", SUITE, "--json"];

/** Each step is a command's words, and the check of what it gave. */
const READING = {
  status: [STATUS, checkStatus],
  "results --csv": [["results", SUITE, "--csv", CSV], checkCsv],
  "runs diff": [onRun("diff"), checkDiff],
};
const ALL = {
  ...READING,
  report: [["report", SUITE, "--out", REPORT], checkReport],
  "runs apply": [onRun("apply"), checkChange("applied")],
  "status, applied": [STATUS, (stdout, count) => checkStatus(stdout, count, 0)],
  "runs diff, applied": READING["runs diff"],
  "runs undo": [onRun("undo"), checkChange("undone")],
  "status, undone": READING.status,
};

/** Takes the steps in turn, against a stack of `count` cases in another process. */
async function measured(count, steps) {
  const execArgv = [...process.execArgv, "--max-old-space-size=8192", "--max-semi-space-size=64"];
  const stack = fork(new URL("simulated-stack.ts", import.meta.url), [String(count)], { execArgv });
  const ended = once(stack, "exit");
  const reply = async () => {
    const [message] = await Promise.race([once(stack, "message"), ended]);
    if (!stack.connected) throw new Error("the simulated stack has ended");
    return message;
  };
  try {
    const env = await reply();
    const rows = [];
    for (const [name, [words, check]] of Object.entries(steps)) {
      const { stdout, ...figures } = command([...words, "--stack", "simulated"], { env });
      check(stdout, count);
      stack.send("requests");
      rows.push({ name, ...figures, ...(await reply()) });
    }
    printTable(
      [`${grouped(count)} cases`, "requests", "s", "of which waiting", "MB"],
      rows.map((row) => [row.name, row.requests, fixed(row.seconds), fixed(row.waited), fixed(row.megabytes, 0)]),
    );
    return rows;
  } finally {
    stack.kill();
    await ended;
  }
}

export async function requests(_seed, counts = [10_000, 100_000]) {
  for (const count of counts) {
    for (const { name, requests, waited } of await measured(count, ALL))
      printTarget(`requests of ${name}`, requests, { atMost: Math.floor(count / 100 + 100 + 4 * waited) });
    console.log();
  }
}

export async function million(_seed, count = 1_000_000) {
  const [large, small] = [await measured(count, READING), await measured(count / 10, READING)];
  large.forEach(({ name, megabytes, seconds }, at) => {
    printTarget(`${name}, MB`, megabytes, { atMost: 600 });
    printTarget(`${name}, time for ten times the cases`, seconds / small[at].seconds, { atMost: 12 });
  });
}

/** Writes a simulation's objects into a data folder that nothing has open. */
function copyInto(data, store) {
  const folders = new Map();
  for (const [key, { etag, size, modified, metadata }] of store.objects) {
    const group = groupOf(key);
    if (!folders.has(group)) {
      folders.set(group, groupPath(data, BUCKET, group));
      mkdirSync(folders.get(group), { recursive: true });
    }
    const header = { key, contentLength: size, etag: `"${etag}"`, lastModified: new Date(modified), metadata };
    const line = Buffer.from(headerLine(BUCKET, { ...header, contentType: "text/plain" }));
    writeFileSync(join(folders.get(group), objectName(key)), Buffer.concat([line, store.bytes(key)]));
  }
}

export async function crowdedFolder(_seed, { count = 20_000, rounds = 4 } = {}) {
  function runFour(folder, data) {
    const { stdout, seconds } = command(["run", folder, "--data", data, "--json"]);
    deepStrictEqual(JSON.parse(stdout).totals.verdicts.match, 4);
    return seconds;
  }
  const crowded = join(WORK, "crowded");
  runFour(suiteOf("four", 4), crowded);
  copyInto(crowded, await largeSuite(count, { staged: false }));
  checkStatus(command([...STATUS, "--data", crowded]).stdout, count);

  const times = Array.from({ length: rounds }, (_, round) => {
    const folder = suiteOf(`four-${round}`, 4);
    return [runFour(folder, join(WORK, `empty-${round}`)), runFour(folder, crowded)];
  });
  const [alone, beside] = [0, 1].map((side) => Math.min(...times.map((round) => round[side])));
  console.log(`a run of four cases: ${fixed(alone)} s alone, and ${fixed(beside)} s beside ${grouped(count)} others`);
  printTarget("crowded folder / empty folder", beside / alone, { atMost: 1.5 });
}
