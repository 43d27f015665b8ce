/** A simple model of a suite. It follows the runs' states, and says what must be stored once all is at rest. */
import { expect } from "vitest";
import { readInstance } from "../../lib/problem/read.ts";
import { replay } from "../../lib/problem/replay.ts";
import { readRoute } from "../../lib/problem/route-file.ts";
import { solve } from "../../lib/solver/solve.ts";
import { IMPOSSIBLE, taking } from "../support/instances.ts";
import { HARD_GRAPH, LONG_ROUTE } from "../support/samples.ts";

export const CONTENTS = [taking(11), taking(22), LONG_ROUTE, IMPOSSIBLE, "not an instance"];

/** These stay as they are, unless the suite is deleted. */
export const FIXED = { "hard.in": HARD_GRAPH, "long.in": LONG_ROUTE };

/** What the solver says of each text: first under a time limit of 0, then under any other. */
const OUTCOMES = new Map();
for (const text of [...CONTENTS, HARD_GRAPH]) {
  const solved = await Promise.all([0, 5].map((timeLimit) => solve(text, { timeLimit })));
  OUTCOMES.set(
    text,
    solved.map(({ outcome: { status, time } }) => ({ status, time })),
  );
}
const provesAt = (path, timeLimit) => OUTCOMES.get(FIXED[path])[Math.sign(timeLimit)].status === "optimal";

const NAME = /^inputs\/s\/(.*)\.in$/;

export class Model {
  /** For each fixed case, the runs whose result lies over the upload's, the last on top. */
  layers = new Map(Object.keys(FIXED).map((path) => [path, []]));
  /** The ids of the operations that the record has seen end. */
  ended = new Set();
  /** The operations that a command was told had begun. */
  begun = new Set();
  deletions = 0;
  #states = new Map();
  #operation;

  constructor(store) {
    this.store = store;
    store.onWrite = (key, object) => this.#saw(key, object);
  }

  #saw(key, object) {
    if (!object) this.layers.delete(key.replace("inputs/s/", ""));
    if (key === "suites/s/record.json") this.#sawRecord(this.store.json(key));
    else if (object && key.endsWith("/run.json")) this.#sawRun(this.store.json(key));
  }

  #sawRecord(record) {
    const last = this.#operation;
    this.#operation = record?.operation;
    if (this.#operation) this.begun.add(this.#operation.id);
    for (const { id } of record?.ended ?? []) this.ended.add(id);
    if (record || !last) return;
    this.ended.add(last.id);
    this.deletions++;
  }

  #sawRun({ id, name, state, inputs, timeLimit, forced }) {
    const isNew = this.#states.get(id) !== state;
    this.#states.set(id, state);
    for (const [path, layers] of isNew ? this.layers : []) {
      const isProven = provesAt(path, timeLimit);
      const wasProven = layers.at(-1)?.isProven ?? provesAt(path, 0);
      const isLaid = layers.some((layer) => layer.id === id);
      if (state === "applied" && !isLaid && (inputs?.includes(path) ?? true) && (forced || isProven || !wasProven))
        layers.push({ id, name, isProven });
      if (state === "undone" && isLaid && layers.pop().id !== id) this.fault = `${name} was undone under another run`;
    }
  }

  /** What each stored instance's result may say, by case name. */
  truth() {
    const names = this.store.keys("inputs/s/").flatMap((key) => NAME.exec(key)?.[1] ?? []);
    return new Map(names.map((name) => [name, OUTCOMES.get(this.store.text(`inputs/s/${name}.in`))]));
  }

  /** At any moment, a case shows the result for its latest content, or none. */
  async checkShown(client) {
    const truth = this.truth();
    const { cases } = truth.size > 0 ? await client.results("s") : { cases: [] };
    expect(cases.map(({ name }) => name).sort()).toEqual([...truth.keys()].sort());
    for (const { name, status, time } of cases.filter(({ status }) => status !== "pending" && status !== "failed")) {
      expect(truth.get(name), `${name} shows older content`).toContainEqual({ status, time });
    }
    return cases;
  }

  async checkAtRest(client) {
    const { store } = this;
    const cases = await this.checkShown(client);
    const answerOf = ({ status, time }) => ({ optimal: `${time}\n`, impossible: "-1\n" })[status] ?? null;
    expect(cases.filter(({ status }) => status === "pending" || status === "failed")).toEqual([]);
    expect(store.keys("results/")).toEqual(cases.map(({ name }) => `results/s/${name}.json`).sort());
    expect(Object.fromEntries(store.keys("answers/").map((key) => [key, store.text(key)]))).toEqual(
      Object.fromEntries(cases.filter(answerOf).map((each) => [`answers/s/${each.name}.out`, answerOf(each)])),
    );
    for (const result of cases.filter(({ time }) => time !== null)) {
      const { instance } = await readInstance([store.bytes(`inputs/s/${result.input}`)]);
      expect(replay(instance, await readRoute(await client.route(result)))).toBe(result.time);
    }

    expect(this.fault).toBeUndefined();
    expect(
      [...this.begun].filter((id) => !this.ended.has(id)),
      "every operation that began has ended",
    ).toEqual([]);
    for (const [path, layers] of this.layers) {
      const { name: run, isProven = provesAt(path, 0) } = layers.at(-1) ?? {};
      const { status, run: shown } = cases.find(({ input }) => input === path);
      expect({ path, run: shown, isProven: status === "optimal" }).toEqual({ path, run, isProven });
    }
  }

  /** The summary and the index are up to date, and each run has all its results, with their routes. */
  async checkBookkeeping(client, reader) {
    const { store } = this;
    const status = JSON.parse(JSON.stringify(await client.status("s")));
    expect(status).toMatchObject({ finished: true, failures: [] });
    expect(store.json("summaries/s.json")).toMatchObject({ ...status, tracking: { unsent: [] } });
    const fetched = [];
    await reader((key) => fetched.push(key)).results("s");
    if (status.total > 1) expect(fetched.filter((key) => key.startsWith("results/"))).toEqual([]);
    for (const { name, state, total, done, removed, failed, listed } of status.runs) {
      if (state === "cancelled") continue;
      expect({ counted: done + removed, failed, listed }).toEqual({ counted: total, failed: 0, listed: true });
      const { cases } = await client.results("s", { run: name });
      expect(cases.filter(({ route }) => route && !store.objects.has(route))).toEqual([]);
    }
    expect(store.keys("suites/").filter((key) => /flag$|upload$|\/done\//.test(key))).toEqual([]);
  }
}
