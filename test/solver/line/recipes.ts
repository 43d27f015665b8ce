import { makeInstance } from "../../../lib/generate/shapes.ts";
import { TUNING } from "../../../lib/solver/line/tuning.ts";
import { randomSource } from "../../../lib/solver/random.ts";

/**
 * Lines of every fuel shape, with S, TS, TE and TW each 0, small or large. Most have fuel on the scale of S,
 * because lines with far more or far less are easy.
 */
export function sweepRecipes(count, islands, seed) {
  const random = randomSource(seed);
  const pick = (...choices) => choices[random(0, choices.length - 1)];
  const rule = () => pick(0, random(1, 9), random(100, 999));
  return Array.from({ length: count }, (_, index) => {
    const standardFuel = rule();
    const scale = Math.max(1, Math.round(((standardFuel || 5) * random(50, 500)) / 100));
    const high = Math.min(9999, pick(scale, scale, scale, 9999, random(1, 100)));
    const part = (most) => Math.max(1, Math.floor(islands / pick(most, 10 * most, 100 * most)));
    const fuels = [
      `uniform:${random(0, 1)}:${high}`,
      `zeros:${random(10, 90)}:${Math.min(9999, 2 * high)}`,
      `blocks:${part(20)}:${Math.min(9999, 2 * high)}`,
      `rising:${Math.min(9999, 2 * high)}`,
      `falling:${Math.min(9999, 2 * high)}`,
      `desert:${part(10)}:${high}`,
      `spikes:${random(1, 20)}`,
    ];
    const rules = { standardFuel, standardMinutes: rule(), efficiencyMinutes: rule(), swimMinutes: rule() };
    return { islands, ...rules, fuel: fuels[index % fuels.length], shape: "line", seed: random(1, 1e9) };
  });
}

export function tinyLine(random, most) {
  const [high, empty] = [random(1, 14), random(0, 60)];
  return {
    fuel: Int32Array.from({ length: random(0, most) }, () => (random(1, 100) <= empty ? 0 : random(1, high))),
    edges: null,
    standardFuel: random(0, 6),
    standardMinutes: random(0, 12),
    efficiencyMinutes: random(0, 12),
    swimMinutes: random(0, 3),
  };
}

export const SWEEP_ONLY = { ...TUNING, stepsBeforeCounting: 1e9, stepsBeforeBand: 1e9 };

/** Every size so small that a short line takes the band search, with many blocks, stretches and dropped streams. */
export function loweredTuning(random) {
  const size = (bits) => random(1, 2 ** random(0, bits));
  const sizes = { block: size(7), stretch: size(7), tracedIslands: size(8), streamBytes: size(16) };
  return { ...TUNING, ...sizes, stepsBeforeCounting: 0, stepsBeforeBand: 0, beamTiles: random(1, 2) };
}

/** A line whose islands hold from `low` to `high`, but for `length` empty ones from `start` on. */
export function desertLine({ islands, start, length, low, high, seed, ...rules }) {
  const line = makeInstance({ islands, ...rules, fuel: `uniform:${low}:${high}`, shape: "line", seed });
  line.fuel.fill(0, start, start + length);
  return line;
}

/**
 * Deserts of 2.5% to 15% of the line, at its start or in its middle. The other islands hold a constant just above S, as
 * any less leaves no route, or random fuel with a mean within 5% of S. S and the times are drawn evenly.
 */
export function desertRecipes(count, islands, seed) {
  const random = randomSource(seed);
  const part = (least, most) => random(Math.floor(least * islands), Math.floor(most * islands));
  return Array.from({ length: count }, (_, index) => {
    const standardFuel = random(2, 999);
    const near = Math.ceil(standardFuel / 20);
    const constant = standardFuel + random(1, random(0, 1) ? Math.min(near, 4) : near);
    const [low, high] =
      index % 4 < 2 ? [constant, constant] : [1, 2 * standardFuel - 1 + random(-2 * near + 1, 2 * near)];
    const minutes = { standardMinutes: random(0, 999), efficiencyMinutes: random(0, 999), swimMinutes: random(0, 999) };
    const desert = { start: index % 2 ? part(0.2, 0.5) : 0, length: part(0.025, 0.15) };
    return { islands, standardFuel, ...minutes, ...desert, low, high, seed: random(1, 1e9) };
  });
}
