/**
 * Compiles each `assembly/` folder of AssemblyScript to a module beside it that holds the WebAssembly as text. Any
 * bundler or loader can then import it. A module is compiled again only when its sources or the compiler change.
 */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const FOLDERS = ["lib/problem", "lib/solver/line"];
const FLAGS = [
  ...["-O3", "--runtime", "stub", "--enable", "simd", "--uncheckedBehavior", "always", "--use", "abort="],
  // Under 2 GiB, so that addresses may be compared as signed numbers.
  ...["--maximumMemory", "32767"],
];

async function compile(entry, flags) {
  const { main } = await import("assemblyscript/asc");
  let binary;
  const writeFile = (_name, contents) => {
    binary = contents;
  };
  const { error, stderr } = await main([entry, "--outFile", "module.wasm", ...flags], { writeFile });
  if (error || stderr.toString()) throw new Error(`${entry} does not compile cleanly:\n${stderr}`, { cause: error });
  return Buffer.from(binary);
}

export async function buildWasm() {
  const { version } = createRequire(import.meta.url)("assemblyscript/package.json");
  // Names let a profile show the functions, at the cost of a larger module.
  const flags = process.env.ELECTRIC_MAIL_DEBUG ? [...FLAGS, "--debug"] : FLAGS;
  for (const folder of FOLDERS) {
    const sources = join(folder, "assembly");
    const hash = createHash("sha256").update(`${version} ${flags}`);
    for (const name of readdirSync(sources, { recursive: true }).sort())
      if (name.endsWith(".ts")) hash.update(name).update(readFileSync(join(sources, name)));
    const heading = `// Built by scripts/wasm.mjs from sources with the hash ${hash.digest("hex")}\n`;
    const path = join(folder, "assembly.wasm.js");
    if (existsSync(path) && readFileSync(path, "utf8").startsWith(heading)) continue;
    const binary = await compile(join(sources, "index.ts"), flags);
    const draft = `${path}.${process.pid}`;
    writeFileSync(draft, `${heading}export const base64 = "${binary.toString("base64")}";\n`);
    renameSync(draft, path);
  }
}
