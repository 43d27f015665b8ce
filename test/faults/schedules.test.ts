import { beforeEach, describe, expect, it } from "vitest";
import { scratch } from "../support/cli.ts";
import { numberedSuite } from "../support/instances.ts";
import { stopClock } from "../support/simulated.ts";
import { playSchedule } from "./schedule.ts";
import { Stage } from "./stage.ts";

/** `npm run test:faults` plays 1,000. */
const COUNT = Number(process.env.FAULT_SCHEDULES ?? 60);
const FIRST = Number(process.env.FAULT_SEED ?? 1);
const seeds = Array.from({ length: COUNT }, (_, at) => FIRST + at);

beforeEach(stopClock);

describe("under seeded faults", () => {
  const seen = new Set();

  it.each(seeds)("schedule %i ends as the model says", (seed) => playSchedule(seed, { seen }));

  it("every kind of fault and command was met", () => {
    const fates = ["500", "503", "409", "reply lost", "cut", "partly failed", "killed before", "killed after"];
    const events = ["duplicate", "junk", "dead letter", "change during a solve", "archive", "ConflictError"];
    const commands = ["regrade", "apply", "undo", "cancel", "delete a run", "upload", "delete the suite"];
    expect([...fates, ...events, ...commands].filter((kind) => !seen.has(kind))).toEqual([]);
  });

  it.each(seeds.slice(0, Math.ceil(COUNT / 100)))(
    "upload %i of 2,000 cases gives one notice, after the last result",
    async (seed) => {
      const stage = new Stage(seed, { faults: 300, duplicates: 200, deliveries: Infinity });
      const results = [];
      stage.store.onNotice = () => results.push(stage.store.keys("answers/").length);
      const folder = scratch(numberedSuite(2000));
      const outcomes = [];
      stage.command(
        (client) => client.upload(folder, { suite: "s" }),
        ({ value, error }) => outcomes.push(value ?? error),
      );
      stage.actors[0].isImmortal = true;
      await stage.play();
      expect(outcomes).toMatchObject([{ uploaded: 4000 }]);
      expect(new Set(stage.store.notices.map((notice) => JSON.stringify(notice))).size).toBe(1);
      expect([stage.store.notices[0], results[0]]).toMatchObject([{ kind: "upload", outcome: "finished" }, 2000]);
    },
  );
});

const unconditional = (applies) => () => (request, carryOut) =>
  carryOut(
    applies(request.input.Key ?? "")
      ? { ...request, input: { ...request.input, IfMatch: undefined, IfNoneMatch: undefined } }
      : request,
  );

/** Each gives the product the blind spot that it would have without one of its guards. */
const SABOTAGE = {
  "the compare-and-swap on the suite's record": unconditional((key) => key.endsWith("/record.json")),
  "the compare-and-swap on results": unconditional((key) => key.startsWith("results/")),
  "the second look at the instance": () => {
    const firstSeen = new Map();
    return async (request, carryOut) => {
      const { Key = "" } = request.input;
      if (request.name === "HeadObject" && firstSeen.has(Key)) return { ETag: firstSeen.get(Key) };
      const reply = await carryOut(request);
      if (Key.startsWith("inputs/") && reply.ETag) firstSeen.set(Key, reply.ETag);
      return reply;
    };
  },
};

/** A seed at which each guard is known to matter. It only saves time: if it no longer does, others are tried. */
const TELLING_SEEDS = [7, 285, 8];

it.each(Object.keys(SABOTAGE).map((guard, at) => [guard, TELLING_SEEDS[at]]))(
  "a schedule that passes fails without %s",
  async (guard, first) => {
    for (const seed of [first, ...Array.from({ length: 400 }, (_, at) => at + 1)]) {
      const error = await playSchedule(seed, { tamper: SABOTAGE[guard] }).catch((thrown) => thrown);
      if (error) return playSchedule(seed);
    }
    expect.fail("every schedule passed");
  },
);
