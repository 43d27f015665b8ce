/** One seeded story: two users change, regrade and delete a small suite at once, while the workers meet faults. */
import { expect } from "vitest";
import { ElectricMailError } from "../../lib/common/errors.ts";
import { zipOf } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";
import { clientOver } from "../support/simulated.ts";
import { CONTENTS, FIXED, Model } from "./model.ts";
import { Stage } from "./stage.ts";

const PATHS = ["a b+c.in", "sub/1.in"];
const RUNS = { quick: { timeLimit: 0 }, full: { timeLimit: 5 }, some: { timeLimit: 5, cases: ["long"] } };
/** Each has the fixed cases, and lacks one of the others or none. */
const UPLOADS = CONTENTS.map((text, at) => ({
  ...FIXED,
  ...Object.fromEntries(PATHS.filter((_, path) => at % 3 !== path).map((path) => [path, text])),
}));
const folders = UPLOADS.map((files) => scratch(files));

function storyOf(stage) {
  const { store, seen, pick, chance } = stage;
  const isForced = chance(50);
  const now = { wait: false };
  const states = () => store.keys("runs/s/").flatMap((key) => (key.endsWith("/run.json") ? store.json(key) : []));
  /** Mostly a run that the command fits, so that it gets somewhere. */
  const runFor = (fits) => (chance(85) && pick(states().filter(fits))?.name) || pick(Object.keys(RUNS));
  const isReady = ({ state, tally }) => tally && state !== "applied";
  const isLaid = ({ state }) => state !== "staged" && state !== "undone";
  const commands = {
    regrade: (client, name = pick(Object.keys(RUNS))) => client.regrade("s", { name, ...RUNS[name] }),
    apply: (client, run = runFor(isReady)) => client.apply("s", run, { ...now, force: isForced && run === "quick" }),
    undo: (client) => client.undo("s", runFor(isLaid), now),
    cancel: (client) =>
      client.cancel(
        "s",
        runFor(({ tally }) => !tally),
      ),
    "delete a run": (client) => client.deleteRun("s", runFor(isReady), now),
    upload: (client) => client.upload(pick(folders), { suite: "s", prune: chance(50), timeLimit: 0 }),
    "delete the suite": (client) => client.delete("s", now),
  };
  const weights = { regrade: 4, apply: 8, undo: 6, cancel: 1, "delete a run": 2, upload: 2 };
  const verbs = Object.entries(weights).flatMap(([verb, weight]) => Array(weight).fill(verb));
  if (chance(25)) verbs.push("delete the suite");

  /** A command may be refused, fail or be killed. The bucket must come to no harm by it. */
  function command() {
    const verb = states().length < 2 && chance(60) ? "regrade" : pick(verbs);
    stage.command(commands[verb], ({ error, killed }) => {
      if (error && !(error instanceof ElectricMailError)) throw error;
      if (!killed) seen.add(error ? error.name : verb);
    });
  }

  /** By any S3 client. */
  function change() {
    const key = `inputs/s/${pick(PATHS)}`;
    if (stage.actors.some(({ lane }) => lane === "uploads")) seen.add("change during a solve");
    if (chance(10)) seen.add("archive") && store.put("inputs/s.zip", zipOf(pick(UPLOADS)));
    else if (store.objects.has(key) && chance(25)) store.delete(key);
    else store.put(key, pick(CONTENTS));
  }

  const left = { commands: stage.random(6, 14), changes: stage.random(1, 6) };
  return () => {
    const isIdle =
      stage.actors.every(({ frozenFor }) => frozenFor > 0) && store.messages.every(({ dueAt }) => dueAt > Date.now());
    const users = stage.actors.filter(({ lane }) => !lane).length;
    const isNow = (percent) => isIdle || chance(percent);
    return [
      // One user's command makes it likely that the other's comes at the same moment.
      left.commands > 0 && users < 2 && isNow(users === 1 ? 40 : 5) && (() => left.commands-- && command()),
      left.changes > 0 && chance(isIdle ? 30 : 8) && (() => left.changes-- && change()),
    ].filter(Boolean);
  };
}

/** What the messages ask of a user: to retry what was given up, and to give a command again that was cut off. */
async function followAdvice(stage) {
  const { client, store } = stage;
  stage.faults = 0;
  const exists = async () => (await client.suites()).includes("s");
  if (stage.hasDeadLetters) {
    if (await exists()) expect((await client.status("s")).statuses.pending, "no case waits for nothing").toBe(0);
    await client.retry();
    await stage.play();
  }
  for (const { name, state } of (await exists()) ? await client.runs("s") : []) {
    const force = store.json(`runs/s/${name}/run.json`).forced;
    if (state === "applying" || state === "undoing")
      await client[state.slice(0, -3)]("s", name, { wait: false, force });
    await stage.play();
  }
}

export async function playSchedule(seed, options = {}) {
  const afterWrite = () => stage.chance(4) && model.checkShown(stage.client);
  const stage = new Stage(seed, { ...options, afterWrite });
  const { store, client } = stage;
  const model = new Model(store);
  await client.upload(folders[2], { suite: "s", timeLimit: 0 });
  await client.wait("s");

  await stage.play(storyOf(stage));
  await followAdvice(stage);
  await model.checkAtRest(client);
  const reader = (see) =>
    clientOver(store.backend({ gate: (request, go) => see(request.input.Key ?? "") && go(request) }));
  if (model.truth().size > 0) await model.checkBookkeeping(client, reader);
  // Only a worker that is killed can leave anything behind.
  if (stage.kills > 0 || stage.hasDeadLetters) return;
  const manifests = store.keys("runs/").map((key) => key.replace(/^(runs\/s\/[^/]+\/).*/, "$1run.json"));
  expect(manifests.filter((key) => !store.objects.has(key))).toEqual([]);
  if (model.deletions > 0 && store.keys("inputs/").length === 0 && manifests.length === 0)
    expect(store.keys().filter((key) => !key.startsWith("suites/"))).toEqual([]);
}
