/** A small random graph: any fuel and times, zeros often, with loops and repeated edges. Mostly connected. */
export function tinyGraph(random, least, most) {
  const islands = random(least, most);
  const ends = [];
  const reach = random(1, islands);
  for (let island = 1; island < islands; island++)
    if (random(1, 150) > 1) ends.push(random(Math.max(0, island - reach), island - 1), island);
  for (let extra = random(0, random(0, 2 * islands)); extra > 0; extra--)
    ends.push(random(0, islands - 1), random(0, islands - 1));
  const standardFuel = random(0, 6);
  const [high, empty, unit] = [random(1, 4 * standardFuel + 2), random(0, 50), random(1, 4) === 1 ? 2 : 1];
  const minutes = () => (random(1, 6) === 1 ? 0 : random(1, 12));
  return {
    fuel: Int32Array.from({ length: islands }, () => (random(1, 100) <= empty ? 0 : unit * random(1, high))),
    edges: Int32Array.from(ends),
    standardFuel: unit * standardFuel,
    standardMinutes: minutes(),
    efficiencyMinutes: minutes(),
    swimMinutes: random(0, 3),
  };
}

export const describeGraph = (graph) => JSON.stringify({ ...graph, fuel: [...graph.fuel], edges: [...graph.edges] });

/** For each island, the fewest moves that visit all from the first and end there. Breadth first over (visited, island). */
export function walksTo({ islands, offsets, neighbours }) {
  const seen = new Uint8Array(islands << islands);
  const fewest = Array(islands).fill(Infinity);
  let layer = [islands];
  for (let moves = 0; layer.length > 0; moves++) {
    const next = [];
    for (const state of layer) {
      const [visited, island] = [Math.floor(state / islands), state % islands];
      if (visited === 2 ** islands - 1) fewest[island] = moves;
      for (let arc = offsets[island]; arc < offsets[island + 1]; arc++) {
        const reached = (visited | (1 << neighbours[arc])) * islands + neighbours[arc];
        if (!seen[reached]) next.push(reached);
        seen[reached] = 1;
      }
    }
    layer = next;
  }
  return fewest;
}

export const shortestWalk = (adjacency) => Math.min(...walksTo(adjacency));

/** A small tree, often with one more edge. S is near the depots' size, swims are mostly cheap and some islands are empty. */
export function tinyTree(random, least, most) {
  const islands = random(least, most);
  const reach = random(1, islands);
  const ends = [];
  for (let island = 1; island < islands; island++) ends.push(random(Math.max(0, island - reach), island - 1), island);
  if (random(0, 2)) ends.push(random(0, islands - 1), random(0, islands - 1));
  const standardFuel = random(1, 6);
  const [high, empty, poor] = [random(2, 8) * standardFuel, random(0, 1) * random(0, 35), random(0, 60)];
  const amount = () => random(1, random(1, 100) <= poor ? standardFuel : high);
  return {
    fuel: Int32Array.from({ length: islands }, () => (random(1, 100) <= empty ? 0 : amount())),
    edges: Int32Array.from(ends),
    standardFuel,
    standardMinutes: random(0, 12),
    efficiencyMinutes: random(0, 1) * random(0, 24),
    swimMinutes: random(0, random(0, 1) ? 4 : 20),
  };
}
