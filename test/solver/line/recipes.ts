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
