import { cms } from "./cms.ts";
import { dmoj } from "./dmoj.ts";
import type { Judge } from "./judge.ts";
import { kattis } from "./kattis.ts";
import { polygon } from "./polygon.ts";
import { sinol } from "./sinol.ts";
import { tps } from "./tps.ts";

/** If a package describes its cases to two judges, the first that declares points counts. */
export const JUDGES: readonly Judge[] = [kattis, polygon, dmoj, cms, tps, sinol];
