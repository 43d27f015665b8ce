/** The named shapes that `generate` writes. Each is of a kind that the solvers can prove at any size it allows. */
import type { Rules } from "../problem/instance.ts";
import { BOUNDS } from "../problem/limits.ts";
import { type Random, randomSource } from "../solver/random.ts";
import type { Recipe } from "./shapes.ts";

type Parts = Omit<Recipe, "islands" | "seed">;

interface Entry {
  readonly summary: string;
  /** The fewest and the most islands that it can have. */
  readonly sizes: readonly [number, number];
  parts(islands: number, random: Random): Parts;
}

const ANY = [2, BOUNDS.islands] as const;
const FROM_FOUR = [4, BOUNDS.islands] as const;

function rules(standardFuel: number, standardMinutes: number, efficiencyMinutes: number, swimMinutes: number): Rules {
  return { standardFuel, standardMinutes, efficiencyMinutes, swimMinutes };
}

const anyRules = (random: Random) => rules(random(1, 999), random(1, 999), random(1, 999), random(1, 999));

function line(summary: string, costs: Rules, fuel: string): Entry {
  return { summary, sizes: ANY, parts: () => ({ ...costs, fuel, shape: "line" }) };
}

function tinyLine(summary: string, islands: number): Entry {
  const parts: Entry["parts"] = (_, random) => ({ ...anyRules(random), fuel: "uniform:0:9999", shape: "line" });
  return { summary, sizes: [islands, islands], parts };
}

/** Fuel to spare leaves only the walk to find, which is what makes a large graph provable. */
function richGraph(summary: string, shapeOf: (islands: number) => string, sizes: Entry["sizes"] = FROM_FOUR): Entry {
  const costs = rules(500, 100, 700, 50);
  return { summary, sizes, parts: (islands) => ({ ...costs, fuel: "uniform:1000:9999", shape: shapeOf(islands) }) };
}

function smallGraph(summary: string, shapeOf: (islands: number) => string): Entry {
  const parts: Entry["parts"] = (islands, random) => ({
    ...rules(random(2, 4), random(2, 5), random(6, 12), random(1, 2)),
    fuel: "uniform:1:5",
    shape: shapeOf(islands),
  });
  return { summary, sizes: [4, 8], parts };
}

export const CATALOGUE: Readonly<Record<string, Entry>> = {
  line: line("a line on which fuel is short, so that all three moves pay", rules(999, 100, 700, 50), "uniform:1:1500"),
  rich: line("a line with fuel to spare", rules(500, 100, 700, 50), "uniform:1000:9999"),
  "fast-efficiency": line("a line on which TE is below TS", rules(500, 700, 100, 50), "zeros:50:9999"),
  spikes: line("a line with nearly all its fuel on a few islands", rules(800, 10, 900, 30), "spikes:9"),
  desert: {
    summary: "a line whose first half is empty, so that T passes 2^32 from about 4,200 islands",
    sizes: ANY,
    parts: (islands) => ({ ...rules(999, 100, 700, 999), fuel: `desert:${islands >> 1}:1000:1000`, shape: "line" }),
  },
  "free-standard": line("a line with S = 0", rules(0, 582, 3, 40), "zeros:30:5"),
  "free-swim": line("a line with TW = 0", rules(4, 2, 9, 0), "uniform:1:6"),
  "no-time": line("a line on which every move takes 0 minutes", rules(4, 0, 0, 0), "uniform:1:6"),
  largest: line("a line with S, TS, TE and TW at their bound", rules(999, 999, 999, 999), "uniform:9990:9999"),
  "no-fuel": {
    summary: "a line with no fuel at all: -1",
    sizes: ANY,
    parts: (_, random) => ({ ...anyRules(random), fuel: "uniform:0:0", shape: "line" }),
  },
  "no-islands": tinyLine("N = 0", 0),
  "one-island": tinyLine("N = 1", 1),
  "two-islands": tinyLine("N = 2", 2),
  path: {
    summary: "a line given as a graph, with its islands shuffled",
    sizes: ANY,
    parts: () => ({ ...rules(999, 100, 700, 50), fuel: "uniform:1:1500", shape: "path" }),
  },
  star: richGraph("a star around island 1", () => "star"),
  tree: richGraph("a bushy tree", (islands) => `tree:${islands}`),
  "deep-tree": richGraph("a deep tree, which overflows a recursive search", () => "tree:5"),
  cycle: richGraph("one cycle through every island", (islands) => `ring:${islands}`),
  "n-pairs": richGraph("N edges, as the statement has it", (islands) => `sparse:${islands}:${islands}`),
  repeats: richGraph("a tree with loops and repeated edges", () => "repeats:5"),
  disconnected: richGraph("a graph in two parts: -1", () => "split:5"),
  "small-graph": smallGraph("a small graph on which fuel is short", (islands) => `sparse:3:${islands + 2}`),
  complete: smallGraph("a small graph with every edge", (islands) => `planted:${islands ** 2}`),
};

/** A case's name says all that its content depends on, so two calls never give one name to different cases. */
export function namedRecipe(shape: string, wantedIslands: number, seed: number): { name: string; recipe: Recipe } {
  const { sizes, parts } = CATALOGUE[shape];
  const islands = Math.min(Math.max(wantedIslands, sizes[0]), sizes[1]);
  // The instance draws from `seed` itself, and its rules must not echo its first values.
  const recipe = { ...parts(islands, randomSource(~seed)), islands, seed };
  return { name: `${shape}-n${islands}-s${seed}`, recipe };
}
