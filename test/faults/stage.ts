/** Plays workers and commands against a simulated store, one request at a time, by one seed. FAULT_TRACE=1 prints them. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect } from "vitest";
import { randomSource } from "../../lib/solver/random.ts";
import { LANES } from "../../lib/store/settings.ts";
import { deliver, drain, invoke } from "../support/functions.ts";
import { clientOver, tick } from "../support/simulated.ts";
import { Simulation } from "../support/simulation.ts";
import { Actor, fatesOf } from "./injector.ts";

const JUNK = [{ Event: "s3:TestEvent" }, "not json", { Records: [{}] }, null].map((body) => JSON.stringify(body));
const MOST_WORKERS = 4;

export class Stage {
  store = new Simulation();
  /** It meets no faults. */
  client = clientOver(this.store.backend(), () => drain(this.store));
  actors = [];
  kills = 0;
  #favourite = null;

  constructor(seed, { tamper, seen = new Set(), faults, duplicates = 4, deliveries, afterWrite } = {}) {
    this.random = randomSource(seed);
    Object.assign(this, { tamper, seen, duplicates, afterWrite });
    this.faults = faults ?? this.random(0, 24);
    this.faultPercent = faults ? 2 : this.random(1, 8);
    this.mostDeliveries = deliveries ?? this.random(1, 5);
  }

  pick = (items) => items[this.random(0, items.length - 1)];
  chance = (percent) => this.random(1, 100) <= percent;

  /** Starts a command of a client of its own. `then` sees what came of it. */
  command(work, then = (_actor) => {}) {
    const actor = new Actor(this.store, (backend) => work(clientOver(backend)), this.tamper?.());
    this.actors.push(Object.assign(actor, { label: `user ${Date.now() % 1e6}`, collect: () => then(actor) }));
  }

  /** Plays until nothing is left. `moves` gives what the story could do now, as functions. */
  async play(moves = () => []) {
    for (;;) {
      tick();
      await nextTurn();
      for (const actor of this.actors) await actor.atRest();
      for (const actor of this.actors.filter(({ ended }) => ended)) actor.collect();
      this.actors = this.actors.filter(({ ended }) => !ended);
      const due = this.store.messages.filter(({ dueAt }) => dueAt <= Date.now());
      const hasRoom = this.actors.filter(({ lane }) => lane).length < MOST_WORKERS;
      const choices = [
        ...this.actors.flatMap((actor) => this.#turnsOf(actor)),
        ...Array(due.length > 0 && hasRoom ? 3 : 0).fill(() => this.#invoke(due)),
        ...moves(),
      ];
      if (choices.length > 0) await this.pick(choices)();
      else if (this.actors.length > 0) this.pick(this.actors).frozenFor = 0;
      else if (this.store.messages.length === 0) return;
      else tick(Math.min(...this.store.messages.map(({ dueAt }) => dueAt)) - Date.now());
    }
  }

  /** Mostly one actor runs on. Now and then one freezes just before a write, for long enough to be overtaken. */
  #turnsOf(actor) {
    if (!actor.hasFrozen && /^(Put|Delete)/.test(actor.waiting[0].name) && this.chance(6))
      Object.assign(actor, { hasFrozen: true, frozenFor: this.pick([30, 300, 3000]) });
    if (actor.frozenFor-- > 0) return [];
    return Array(actor === this.#favourite ? 12 : 2).fill(() => this.#takeTurn(actor));
  }

  async #takeTurn(actor) {
    this.#favourite = actor;
    // Requests that an actor makes at once may arrive in any order.
    const order = ({ name, input }) => `${name} ${input.Key ?? input.Prefix ?? input.QueueUrl}`;
    const request = this.pick(actor.waiting.toSorted((a, b) => (order(a) < order(b) ? -1 : 1)));
    const possible = fatesOf(request).filter((fate) => !(actor.isImmortal && fate.startsWith("killed")));
    const fate = this.chance(this.faultPercent) && this.faults-- > 0 ? this.pick(possible) : undefined;
    if (fate) this.seen.add(fate);
    if (fate?.startsWith("killed")) this.kills++;
    if (process.env.FAULT_TRACE) console.log(Date.now() % 1e6, actor.label, order(request), fate ?? "");
    await request.go(fate);
    if (request.name === "PutObject") await this.afterWrite?.();
  }

  #invoke(due) {
    const { store, seen } = this;
    const { lane } = this.pick(due);
    const batch = [];
    for (let size = this.random(1, LANES[lane].batchSize); size > 0; size--) {
      const message = this.pick(due.filter((each) => each.lane === lane && !batch.includes(each)));
      if (message) batch.push(message);
    }
    store.messages = store.messages.filter((message) => !batch.includes(message));
    for (const message of batch) {
      if (!this.chance(12) || this.duplicates-- <= 0) continue;
      seen.add("duplicate");
      store.messages.push({ ...message, id: `${message.id}'${this.duplicates}`, deliveries: 0 });
    }
    const junk = this.chance(5) ? [deliver({ id: "junk", body: this.pick(JUNK), sentAt: 0, deliveries: 0 })] : [];
    if (junk.length > 0) seen.add("junk");
    const records = [...junk, ...batch.map(deliver)];
    const actor = new Actor(store, (backend) => invoke(backend, lane, records), this.tamper?.());
    this.actors.push(
      Object.assign(actor, {
        lane,
        label: `${lane} ${batch.map(({ id }) => id)}`,
        collect: () => this.#settle(actor, batch),
      }),
    );
  }

  #settle({ value, error, killed }, batch) {
    expect(error, "a handler never throws").toBeUndefined();
    const failed = value?.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier) ?? [];
    expect(failed, "junk is dropped, not retried").not.toContain("junk");
    for (const message of batch.filter(({ id }) => killed || failed.includes(id))) {
      const isDead = message.deliveries >= this.mostDeliveries && message.lane !== "deadLetters";
      if (isDead) this.seen.add("dead letter");
      this.hasDeadLetters ||= isDead;
      expect(message.deliveries, "a message does not fail for ever").toBeLessThan(40);
      this.store.messages.push(isDead ? { ...message, lane: "deadLetters" } : message);
    }
  }
}
