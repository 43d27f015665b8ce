import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SAMPLES } from "./paths.ts";

/** The statement's last sample. A time limit of 0 leaves it `bounded`, and any other proves 25. */
export const HARD_GRAPH = readFileSync(join(SAMPLES, "graph-2.in"), "utf8");
