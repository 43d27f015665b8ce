import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { makeInstance } from "../../lib/generate/shapes.ts";
import { readInstance } from "../../lib/problem/read.ts";
import { BrokenRuleError, replay, startReplay } from "../../lib/problem/replay.ts";
import { EFFICIENCY, STANDARD, SWIM } from "../../lib/problem/route.ts";
import { readRoute } from "../../lib/problem/route-file.ts";
import { randomSource } from "../../lib/solver/random.ts";

const sample = (name) => readFileSync(new URL(`../../examples/samples/${name}.in`, import.meta.url), "utf8");

/** Legs are given as the statement lists them: `swim 3, 4, standard 2`. */
async function timeOf(text, legs) {
  let mode = "";
  const lines = (legs.match(/\w+/g) ?? []).map((word) => {
    if (/\d/.test(word)) return `${mode} ${word}\n`;
    mode = word;
    return "";
  });
  const { instance } = await readInstance([Buffer.from(text)]);
  return replay(instance, await readRoute([Buffer.from(lines.join(""))]));
}

test.each([
  ["line-1", "efficiency 2, swim 3, 4, 3, 2, standard 3, 4, swim 5, 4, efficiency 5", 28],
  ["line-1", "efficiency 2, swim 4, 2, standard 4, swim 5, 4, efficiency 5", 28],
  ["line-2", "efficiency 5", 4],
  ["graph-2", "swim 2, 1, standard 2, 3, 4, swim 6, 4, standard 5, 7, efficiency 6", 27],
  ["graph-2", "efficiency 2, standard 3, 4, swim 6, 4, standard 5, 7, 6", 25],
])("on %s, %s takes %i", async (name, legs, minutes) => {
  expect(await timeOf(sample(name), legs)).toBe(minutes);
});

test.each(["0 1 1 1 1\n", "1 1 1 1 1\n0\n", "1 1 1 1 1\n0\n1 1\n"])("%j needs no leg", async (text) => {
  expect(await timeOf(text, "")).toBe(0);
});

test.each([
  ["line-1", "standard 2", "leg 1 (standard 2): the tank holds 1 fuel on island 1, and a standard move needs 4"],
  ["line-1", "swim 3, 1, standard 4", "leg 3 (standard 4): the tank holds 3 fuel on island 2"],
  ["line-1", "efficiency 2, 1, 2", "leg 3 (efficiency 2): the tank holds 0 fuel on island 1, and an efficiency move"],
  ["line-1", "swim 3, efficiency 4", "leg 2 (efficiency 4): you are on island 3 but the boat is on island 1"],
  ["line-1", "swim 6", "leg 1 (swim 6): there is no such island: they count from 1 to 5"],
  ["line-1", "swim 0", "leg 1 (swim 0): there is no such island"],
  ["line-1", "swim 1", "leg 1 (swim 1): you are on that island already"],
  ["line-1", "efficiency 4, swim 5", "the route ends before the boat has been to island 5"],
  ["line-1", "", "the route ends before the boat has been to island 2"],
  ["graph-2", "swim 4", "leg 1 (swim 4): no edge joins islands 1 and 4"],
  ["graph-2", "standard 2", "the tank holds 2 fuel on island 1, and a standard move needs 3"],
  ["graph-2", "efficiency 2, 4, 2", "the tank holds 0 fuel on island 4"],
  ["graph-2", "swim 2, standard 3", "you are on island 2 but the boat is on island 1"],
  ["graph-2", "efficiency 2, standard 3, 4, swim 6, 4, standard 5, 7", "before the boat has been to island 6"],
])("on %s, %j breaks a rule", async (name, legs, message) => {
  const error = await timeOf(sample(name), legs).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(BrokenRuleError);
  expect(error.message).toContain(message);
});

function swimToAndFro(swimMinutes, legs) {
  const fuel = new Int32Array(1_000_000).fill(1);
  const rules = { standardFuel: 0, standardMinutes: 1, efficiencyMinutes: 1, swimMinutes };
  const journey = startReplay({ ...rules, fuel, edges: null });
  for (let leg = 0; leg < legs; leg++) journey.follow(SWIM, leg % 2 ? 0 : 999_999);
  journey.follow(STANDARD, 999_999);
  return journey.finish();
}

test("a swim over emptied islands takes one step, so 10^11 moves replay", () => {
  expect(swimToAndFro(999, 100_000)).toBe(999_999 * (999 * 100_000 + 1));
});

test("a time that doubles cannot hold is refused, not rounded", () => {
  expect(() => swimToAndFro(1e9, 10)).toThrow("passes 2^53");
});

/** The statement's rules, one move at a time. Gives the state after a leg, or null if the leg breaks a rule. */
function naiveLeg(instance, before, mode, to) {
  const { fuel, edges, standardFuel, standardMinutes, efficiencyMinutes, swimMinutes } = instance;
  const state = structuredClone(before);
  if (to === state.island || fuel[to] === undefined) return null;
  if (edges && !edges.some((end, at) => end === state.island && edges[at ^ 1] === to)) return null;
  while (state.island !== to) {
    const next = edges ? to : state.island + Math.sign(to - state.island);
    if (mode !== SWIM) {
      if (state.boat !== state.island || state.tank < (mode === STANDARD ? standardFuel : 1)) return null;
      state.tank = mode === EFFICIENCY ? 0 : state.tank - standardFuel;
      state.boat = next;
      state.delivered.add(next);
    }
    if (!state.collected.has(next)) state.tank += fuel[next];
    state.collected.add(next);
    state.island = next;
    state.minutes += [standardMinutes, efficiencyMinutes, swimMinutes][mode];
  }
  return state;
}

test.each(["line", "sparse:3:10", "repeats:3"])("on a %s, replay agrees with a naive one leg by leg", (shape) => {
  const random = randomSource(1);
  const seen = { broken: 0, unfinished: 0, finished: 0 };
  for (let seed = 0; seed < 600; seed++) {
    const islands = random(2, 7);
    const rules = { standardFuel: random(0, 4), standardMinutes: 7, efficiencyMinutes: 101, swimMinutes: 1009 };
    const instance = makeInstance({ ...rules, islands, fuel: "zeros:25:9", shape, seed });
    const journey = startReplay(instance);
    const start = { island: 0, boat: 0, tank: instance.fuel[0], minutes: 0 };
    let state = { ...start, collected: new Set([0]), delivered: new Set([0]) };
    let ending = null;
    for (let tries = random(0, 100); tries > 0 && !ending; tries--) {
      const leg = [random(0, 2), random(-1, islands)];
      const next = naiveLeg(instance, state, ...leg);
      if (next) {
        journey.follow(...leg);
        state = next;
        for (const field in start) expect(journey[field]).toBe(state[field]);
      } else if (random(1, 50) === 1) {
        expect(() => journey.follow(...leg)).toThrow(BrokenRuleError);
        ending = "broken";
      }
    }
    ending ??= state.delivered.size === islands ? "finished" : "unfinished";
    if (ending === "finished") expect(journey.finish()).toBe(state.minutes);
    if (ending === "unfinished") expect(() => journey.finish()).toThrow(BrokenRuleError);
    seen[ending]++;
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});
