/** The embedded stack, run by the built client: small cases beside the bare emulator, and large regrades. */
import { fork } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../dist/client.js";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";
import { prepareDataFolder } from "../../lib/local/data-folder.ts";
import { lastClaim } from "../../lib/local/ownership.ts";
import { Stack } from "../../lib/local/stack.ts";
import { readCases } from "../support/cases.ts";
import { numberedSuite } from "../support/instances.ts";
import { checkAgainst, fixed, printTable, printTarget, total, WORK } from "./measure.ts";

function suiteOf(name, count) {
  const folder = join(WORK, name);
  mkdirSync(folder);
  for (const [path, text] of Object.entries(numberedSuite(count))) writeFileSync(join(folder, path), text);
  return folder;
}

function kindOf({ method, url, headers }) {
  if (headers["x-amz-target"]) return `SQS ${headers["x-amz-target"].split(".")[1]}`;
  const [, , prefix] = url.split(/[/?]/);
  return url.includes("list-type") ? "S3 LIST" : `S3 ${method} ${prefix}/`;
}

/** A stack in this thread, where its requests can be counted. A client would start one in another. */
const countedStack = (data) => Stack.start(prepareDataFolder(data), 1, {});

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

/** An emulator with no workers, and a plain SDK client on each core. */
async function bareStack(data) {
  const host = await connect({ data });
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

/** Passes new suites through the pipeline and the bare emulator in turn. */
async function passBoth(name, count, times, { counted }) {
  const folders = ["pipeline", "bare"].map((side) => join(WORK, `${name}-${side}`));
  const stacks = await Promise.all(counted ? folders.map(countedStack) : []);
  const client = await connect({ data: folders[0] });
  const bare = await bareStack(folders[1]);
  const rounds = [];
  for (let round = 0; round < times; round++) {
    const folder = suiteOf(`${name}-${round}`, count);
    rounds.push({
      pipeline: await observed(() => runSuite(client, folder, count)),
      bare: await observed(() => bare.pass(`${name}-${round}`, count)),
    });
  }
  await Promise.all([client.close(), bare.close()]);
  await Promise.all(stacks.map((stack) => stack.close()));
  return rounds;
}

export async function pipeline() {
  const count = 2000;
  // In the second round the workers are already running, as they are on AWS.
  printRequests(count, (await passBoth("counted", count, 2, { counted: true }))[1]);
  const rounds = await passBoth("timed", count, 5, { counted: false });
  // The first round starts the threads and warms the compiler.
  const rate = (side) => (count * (rounds.length - 1)) / total(rounds.slice(1).map((round) => round[side].seconds));
  console.log(`cases a second: ${fixed(rate("pipeline"), 0)}, and ${fixed(rate("bare"), 0)} with no solver`);
  printTarget("pipeline / bare emulator", rate("pipeline") / rate("bare"), { atLeast: 0.7 });
}

/** What a line of full size costs a worker: download, solve, and the writes of its route, result and answer. */
export async function fullSize() {
  const folder = join(WORK, "full-size");
  mkdirSync(folder);
  const rows = readCases("line").filter(({ tier }) => tier === "ordinary");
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
  const run = await observed(async () => client.wait(suite, { run: (await client.regrade(suite)).name }));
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

export async function regrade() {
  const [small, large] = [await regradeOf(2000), await regradeOf(20_000)];
  printTable(
    ["cases", "s", "an upload meanwhile, s", "regraded by then"],
    [small, large].map(({ count, seconds, late }) => [
      count,
      fixed(seconds),
      fixed(late.seconds),
      `${fixed(100 * late.share, 0)}%`,
    ]),
  );
  printRequests(large.count, { regrade: large });
  printTarget("20,000 cases / 2,000", large.seconds / small.seconds, { atMost: 12 });
}
