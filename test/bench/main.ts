/** `npm run bench` runs every part, and `npm run bench -- parser sweep --seed 2` some of them. */
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { archives } from "./archives.ts";
import { drawn } from "./drawn.ts";
import { graphs, hamiltonian, largestGraphs, smallGraphs } from "./graph.ts";
import { baseline, deserts, hardLines, scaling, sweep } from "./line.ts";
import { parser, startUp } from "./loading.ts";
import { fullSize, pipeline, regrade } from "./pipeline.ts";
import { crowdedFolder, million, requests } from "./scale.ts";

const PARTS = {
  "start-up": startUp,
  parser,
  baseline,
  deserts,
  "hard-lines": hardLines,
  sweep,
  scaling,
  drawn,
  graphs,
  hamiltonian,
  "small-graphs": smallGraphs,
  "largest-graphs": largestGraphs,
  pipeline,
  "full-size": fullSize,
  regrade,
  requests,
  million,
  "crowded-folder": crowdedFolder,
  archives,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: "string", default: "1" } },
});
const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined) {
  console.error(`there is no part "${unknown}"; there are ${Object.keys(PARTS).join(", ")}`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  console.log(`\n# ${name}\n`);
  await PARTS[name](Number(values.seed));
}
