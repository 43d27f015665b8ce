import { readFileSync } from "node:fs";
import { join } from "node:path";
import { formatInstance, makeInstance } from "../../lib/generate/shapes.ts";
import { SAMPLES } from "./paths.ts";

/** The statement's last sample. A time limit of 0 leaves it `bounded`, and any other proves 25. */
export const HARD_GRAPH = readFileSync(join(SAMPLES, "graph-2.in"), "utf8");

/** Each move empties the tank, and the modes take turns, so that its route is an object of its own. It takes 797. */
export const LONG_ROUTE = `400 2 1 3 9\n${Array.from({ length: 400 }, (_, island) => 2 - (island % 2)).join(" ")}\n`;

/** A dense graph with scarce fuel, which stays `bounded` for as long as any test waits. */
export const UNPROVABLE = formatInstance(
  makeInstance({
    islands: 300,
    standardFuel: 900,
    standardMinutes: 100,
    efficiencyMinutes: 700,
    swimMinutes: 50,
    fuel: "uniform:1:1200",
    shape: "sparse:300:900",
    seed: 7,
  }),
);
