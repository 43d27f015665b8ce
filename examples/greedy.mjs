// A plausible but wrong solution to the line. It takes the quickest move that the tank allows, and swims ahead for
// fuel only when it is stranded. `electric-mail stress --subproblem 1 -- node examples/greedy.mjs` shows the flaw.
import { readFileSync } from "node:fs";

const [islands, S, TS, TE, TW, ...fuel] = readFileSync(0, "utf8").trim().split(/\s+/).map(Number);

function totalMinutes() {
  let minutes = 0;
  let tank = 0;
  let emptied = 0;
  for (let boat = 0; boat < islands - 1; boat++) {
    if (emptied === boat) tank += fuel[emptied++];
    if (tank === 0 && S > 0) {
      while (tank === 0 && emptied < islands) tank += fuel[emptied++];
      if (tank === 0) return -1;
      minutes += 2 * TW * (emptied - 1 - boat);
    }
    const isStandard = tank >= S && (TS <= TE || tank === 0);
    minutes += isStandard ? TS : TE;
    tank = isStandard ? tank - S : 0;
  }
  return minutes;
}

console.log(totalMinutes());
