/** The embedded stack, run by the built client: small cases beside the bare emulator, and large regrades. */
import { fork } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { connect } from "../../dist/client.js";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";
import { prepareDataFolder } from "../../lib/local/data-folder.ts";
import { lastClaim } from "../../lib/local/ownership.ts";
import { Session } from "../../lib/local/session.ts";
import { Stack } from "../../lib/local/stack.ts";
import { readCases } from "../support/cases.ts";
import { numberedSuite } from "../support/instances.ts";
import { checkAgainst, fixed, printTable, printTarget, total, WORK } from "./measure.ts";

export function suiteOf(name, count) {
  const folder = join(WORK, name);
  mkdirSync(folder);
  for (const [path, text] of Object.entries(numberedSuite(count))) writeFileSync(join(folder, path), text);
  return folder;
}

function kindOf({ method, url, headers }) {
  if (headers["x-amz-target"]) return `SQS ${headers["x-amz-target"].split(".")[1]}`;
  if (url === "/") return "SNS Publish";
  if (method === "POST") return "S3 DELETE many";
  const [, , prefix] = url.split(/[/?]/);
  return url.includes("list-type") ? "S3 LIST" : `S3 ${method} ${prefix}/`;
}

/** A stack in this thread, where its requests can be counted. A client would start one in another. */
const countedStack = (data, options = {}) => Stack.start(prepareDataFolder(data), 1, options);

/** The seconds that `work` takes, and the requests that counted stacks serve meanwhile. */
async function observed(work) {
  const requests = {};
  const count = ({ request }) => {
    const kind = kindOf(request);
    if (!request.url.startsWith("/_")) requests[kind] = (requests[kind] ?? 0) + 1;
  };
  subscribe("http.server.request.start", count);
  const start = performance.now();
  await work();
  unsubscribe("http.server.request.start", count);
  return { seconds: (performance.now() - start) / 1000, requests };
}

/** Each case of a numbered suite must be there once, with the answer that its key gives. */
function checkResults({ cases }, count, run) {
  const right = cases.filter((each) => each.verdict === "match" && each.run === run);
  const distinct = new Set(right.map(({ name }) => name)).size;
  if (cases.length !== count || distinct !== count)
    throw new Error(`${distinct} right of ${cases.length}, not ${count}`);
}

function printRequests(count, columns) {
  const runs = Object.values(columns);
  const kinds = [...new Set(runs.flatMap(({ requests }) => Object.keys(requests)))].sort();
  printTable(
    ["requests a case", ...Object.keys(columns)],
    [
      ...kinds.map((kind) => [kind, ...runs.map(({ requests }) => fixed((requests[kind] ?? 0) / count, 3))]),
      ["all", ...runs.map(({ requests }) => fixed(total(Object.values(requests)) / count, 3))],
    ],
  );
}

async function runSuite(client, folder, count) {
  const { suite } = await client.upload(folder);
  await client.wait(suite);
  checkResults(await client.results(suite), count);
}

const regradeSuite = async (client, suite) => client.wait(suite, { run: (await client.regrade(suite)).name });

/** An emulator with no workers, and a plain SDK client on each core. */
async function bareStack(data) {
  const host = await Session.open(data, { open: true });
  const port = String(lastClaim(data).owner.port);
  const clients = Array.from({ length: availableParallelism() }, () =>
    fork(new URL("bare-client.ts", import.meta.url), [port]),
  );
  await Promise.all(clients.map((client) => once(client, "message")));
  const tellAll = (orderOf) =>
    Promise.all(
      clients.map((client, at) => {
        client.send(orderOf(at));
        return once(client, "message");
      }),
    );
  return {
    async pass(suite, count) {
      for (const step of ["upload", "answer", "fetch"])
        await tellAll((share) => ({ step, suite, count, share, shares: clients.length }));
    },
    async close() {
      for (const client of clients) client.kill();
      await host.close();
    },
  };
}

/** The pipeline of a built checkout, with the methods of a bare stack. */
async function builtStack(data, open = connect) {
  const client = await open({ data });
  return { client, pass: (suite, count) => runSuite(client, join(WORK, suite), count), close: client.close };
}

/** Passes new suites through each of the stacks in turn. */
async function passAll(name, count, times, sides) {
  const rounds = [];
  for (let round = 0; round < times; round++) {
    const suite = `${name}-${round}`;
    suiteOf(suite, count);
    rounds.push({});
    for (const side in sides) rounds[round][side] = await observed(() => sides[side].pass(suite, count));
  }
  return rounds;
}

const closeAll = (stacks) => Promise.all(Object.values(stacks).map((stack) => stack.close()));

async function countRequests(count) {
  const [data, bareData] = ["counted", "counted-bare"].map((name) => join(WORK, `${name}-data`));
  const stacks = [await countedStack(data), await countedStack(bareData, { open: true })];
  const sides = { pipeline: await builtStack(data), bare: await bareStack(bareData) };
  // In the second round the workers are already running, as they are on AWS.
  const [, passes] = await passAll("counted", count, 2, sides);
  const { client } = sides.pipeline;
  const suite = "counted-1";
  const regrade = await observed(() => regradeSuite(client, suite));
  const apply = await observed(() => client.apply(suite, "run-1"));
  checkResults(await client.results(suite), count, "run-1");
  await closeAll(sides);
  await closeAll(stacks);
  printRequests(count, { ...passes, regrade, apply });
}

/** `BENCH_AGAINST` names another built checkout, whose rate is measured in the same rounds. */
export async function pipeline(_seed, { count = 2000, times = 5 } = {}) {
  await countRequests(count);
  const against = process.env.BENCH_AGAINST;
  const other = against && (await import(pathToFileURL(join(against, "dist/client.js")).href));
  const sides = {
    pipeline: await builtStack(join(WORK, "timed-data")),
    ...(other && { other: await builtStack(join(WORK, "timed-other-data"), other.connect) }),
    bare: await bareStack(join(WORK, "timed-bare-data")),
  };
  // The first round starts the threads and warms the compiler.
  const [, ...rounds] = await passAll("timed", count, times, sides);
  await closeAll(sides);
  const rate = (side) => (count * rounds.length) / total(rounds.map((round) => round[side].seconds));
  console.log(`cases a second: ${fixed(rate("pipeline"), 0)}, and ${fixed(rate("bare"), 0)} with no solver`);
  printTarget("pipeline / bare emulator", rate("pipeline") / rate("bare"), { atLeast: 0.7 });
  if (!other) return;
  console.log(`cases a second in ${against}: ${fixed(rate("other"), 0)}`);
  printTarget("pipeline / that checkout's", rate("pipeline") / rate("other"), { atLeast: 0.8 });
}

/** What a line of full size costs a worker: download, solve, and the writes of its route, result and answer. */
export async function fullSize(_seed, mostCases = Infinity) {
  const folder = join(WORK, "full-size");
  mkdirSync(folder);
  const rows = readCases("line")
    .filter(({ tier }) => tier === "ordinary")
    .slice(0, mostCases);
  for (const { name, recipe } of rows) writeFileSync(join(folder, `${name}.in`), formatInstance(makeInstance(recipe)));
  const client = await connect({ data: join(WORK, "full-size-data") });
  const { suite } = await client.upload(folder);
  const { seconds } = await observed(() => client.wait(suite));
  const { cases } = await client.results(suite);
  await client.close();
  for (const each of cases) checkAgainst(each.name, rows.find(({ name }) => name === each.name).optimum, each);
  console.log(`core-seconds for an ordinary line: ${fixed((seconds * availableParallelism()) / rows.length)}`);
}

/** Uploads one case once the run is a third through, and says how far the run had got when the case was answered. */
async function cutIn(client, suite, run, count, regraded) {
  while (regraded() < count / 3) await sleep(50);
  const { seconds } = await observed(() => runSuite(client, suiteOf(`during-${run}-of-${suite}`, 1), 1));
  return { seconds, share: regraded() / count };
}

async function regradeOf(count) {
  const data = join(WORK, `regrade-data-${count}`);
  const stack = await countedStack(data);
  const [client, other] = [await connect({ data }), await connect({ data })];
  const suite = `cases-${count}`;
  await runSuite(client, suiteOf(suite, count), count);

  let written = 0;
  const countWrite = ({ request }) => {
    if (request.method === "PUT" && request.url.includes(`/${suite}/run-1/results/`)) written++;
  };
  subscribe("http.server.request.start", countWrite);
  const late = cutIn(other, suite, "run-1", count, () => written);
  const run = await observed(() => regradeSuite(client, suite));
  unsubscribe("http.server.request.start", countWrite);

  const { done, total: planned } = await client.run(suite, "run-1");
  if ([done, planned, written].some((counted) => counted !== count))
    throw new Error(`of ${count} cases, ${planned} were planned, ${written} written and ${done} counted`);
  checkResults(await client.results(suite, { run: "run-1" }), count, "run-1");
  const measured = { ...run, count, late: await late };
  await other.close();
  await client.close();
  await stack.close();
  return measured;
}

export async function regrade(_seed, count = 20_000) {
  const [small, large] = [await regradeOf(count / 10), await regradeOf(count)];
  printTable(
    ["cases", "s", "an upload meanwhile, s", "regraded by then"],
    [small, large].map(({ count: cases, seconds, late }) => [
      cases,
      fixed(seconds),
      fixed(late.seconds),
      `${fixed(100 * late.share, 0)}%`,
    ]),
  );
  printRequests(large.count, { regrade: large });
  printTarget("time for ten times the cases", large.seconds / small.seconds, { atMost: 12 });
}
