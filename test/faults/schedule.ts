/** One seeded story: a user changes a small suite and regrades it, while three workers meet faults. */
import { SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import { expect } from "vitest";
import { clientConfig, WIRING } from "../../lib/local/address.ts";
import { randomSource } from "../../lib/solver/random.ts";
import { LANE_NAMES, LANES } from "../../lib/store/settings.ts";
import { invoke, recordWith, spoil, startCloud, TEST_EVENT } from "../support/cloud.ts";
import { Actor, fatesOf, SPOIL_HEADER } from "./injector.ts";
import { CONTENTS, checkAtRest, checkShown, watchReplacements } from "./promises.ts";

const NAMES = ["a b+c", "sub/1"];
const JUNK = [TEST_EVENT, "not json", { Records: [{}] }, "null"];

export async function playSchedule(seed, { tamper, seen = new Set() } = {}) {
  const random = randomSource(seed);
  const pick = (items) => items[random(0, items.length - 1)];
  const chance = (percent) => random(1, 100) <= percent;
  const cloud = await startCloud({
    intercept: ({ headers }, response) => void (headers[SPOIL_HEADER] && spoil(response, headers[SPOIL_HEADER])),
  });
  const sqs = new SQSClient({ ...clientConfig(cloud.port), useQueueUrlAsEndpoint: false });
  const { client, bucket } = cloud;
  /** What the user last put, by case name. */
  const truth = new Map();
  const replacements = watchReplacements(cloud);
  const maxDeliveries = random(1, 5);
  const faultPercent = random(5, 30);
  const left = {
    faults: random(2, 14),
    changes: random(2, 7),
    duplicates: 3,
    regrades: chance(50) ? 1 : 0,
    commands: 3,
  };
  /** Messages that are due for delivery, in no order. */
  let pool = [];
  let actors = [];

  async function change(name) {
    const content = truth.has(name) && chance(25) ? null : pick(CONTENTS);
    if (actors.some((actor) => actor.lane)) seen.add(content ? "overwrite during a solve" : "delete during a solve");
    if (content) truth.set(name, content);
    else truth.delete(name);
    await (content ? bucket.put(`inputs/s/${name}.in`, content.text) : bucket.delete(`inputs/s/${name}.in`));
  }

  function deliver() {
    const { lane } = pick(pool);
    const batch = [];
    for (
      let size = random(1, Math.min(3, LANES[lane].batchSize));
      size > 0 && pool.some((each) => each.lane === lane);
      size--
    ) {
      const message = pick(pool.filter((each) => each.lane === lane));
      pool = pool.filter((each) => each !== message);
      batch.push({
        ...message,
        record: recordWith(message.body, message.deliveries + 1),
        deliveries: message.deliveries + 1,
      });
      if (chance(25) && left.duplicates-- > 0) seen.add("duplicate") && pool.push({ ...message, deliveries: 0 });
    }
    const junk = chance(20) ? [recordWith(pick(JUNK))] : [];
    if (junk.length > 0) seen.add("junk");
    const records = [...junk, ...batch.map(({ record }) => record)];
    actors.push(
      Object.assign(new Actor(cloud, (backend) => invoke(backend, lane, records), tamper?.()), { lane, batch, junk }),
    );
  }

  async function collect({ lane, batch, junk, value, error, killed }) {
    if (!lane) return;
    expect(error, "a handler never throws").toBeUndefined();
    const failed = value?.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier) ?? [];
    for (const { messageId } of junk) expect(failed, "junk is dropped, not retried").not.toContain(messageId);
    for (const message of batch.filter(({ record }) => killed || failed.includes(record.messageId))) {
      if (message.deliveries < maxDeliveries) pool.push(message);
      else
        seen.add("dead letter") &&
          (await sqs.send(new SendMessageCommand({ QueueUrl: WIRING.deadLetters, MessageBody: message.body })));
    }
  }

  async function takeTurn(actor) {
    // Requests that an actor makes at once may arrive in any order.
    const order = ({ name, input }) => `${name} ${input.Key ?? input.Prefix ?? input.QueueUrl}`;
    const request = pick(actor.waiting.toSorted((a, b) => (order(a) < order(b) ? -1 : 1)));
    const fate = chance(faultPercent) && left.faults-- > 0 ? pick(fatesOf(request)) : undefined;
    if (fate) seen.add(fate);
    await replacements.around(request, actor.lane, () => request.go(fate));
    if (request.name.startsWith("Put") && chance(30)) await checkShown(client, truth);
  }

  /** A command may be refused, fail or be killed. The bucket must come to no harm by it. */
  function command() {
    left.commands--;
    const verb = pick(["apply", "apply", "undo"]);
    actors.push(
      new Actor(cloud, (backend) =>
        cloud
          .clientOver(backend)
          [verb]("s", "run-1")
          .then(({ replaced }) => replaced > 0 && seen.add(verb)),
      ),
    );
  }

  async function regrade() {
    left.regrades--;
    await client.regrade("s");
    left.hasRun = true;
  }

  async function play() {
    let favourite = null;
    for (;;) {
      for (const actor of actors) await actor.atRest();
      for (const actor of actors.filter(({ ended }) => ended)) await collect(actor);
      actors = actors.filter(({ ended }) => !ended);
      for (const lane of LANE_NAMES) {
        while (cloud.emulator.backlog(lane) > 0)
          for (const { body } of await cloud.take(lane)) pool.push({ lane, body, deliveries: 0 });
      }
      const isRegrading = [...pool, ...actors].some(({ lane }) => lane !== "uploads");
      const turnsOf = (actor) =>
        Array(actor === favourite ? 8 : 1).fill(() => {
          favourite = actor;
          return takeTurn(actor);
        });
      // Now and then a worker freezes just before it writes, until nothing else is left to happen.
      for (const actor of actors) if (actor.lane && actor.waiting[0].name === "PutObject") actor.frozen ??= chance(30);
      const moves = [
        // Mostly one actor runs on, which leaves the others paused for long enough to be overtaken.
        ...actors.filter(({ frozen }) => !frozen).flatMap(turnsOf),
        pool.length > 0 && actors.length < 3 && deliver,
        left.changes > 0 && (() => left.changes-- && change(pick(NAMES))),
        left.regrades > 0 && regrade,
        left.hasRun && left.commands > 0 && !isRegrading && command,
      ].filter(Boolean);
      if (moves.length === 0 && actors.length === 0) return;
      if (moves.length === 0) pick(actors).frozen = false;
      else await pick(moves)();
    }
  }

  try {
    // This case never changes, so the suite always exists.
    truth.set("still", CONTENTS[0]);
    await bucket.put("inputs/s/still.in", CONTENTS[0].text);
    await change(NAMES[0]);
    await play();
    await checkAtRest(cloud, truth, left.hasRun);
    expect(replacements.needless, "no event replaces a current result").toEqual([]);
  } finally {
    sqs.destroy();
    await cloud.close();
  }
}
