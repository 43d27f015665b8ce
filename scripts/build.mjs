/**
 * Writes dist/. Every library is bundled, so an installed package has no dependencies and keeps the patched emulator.
 * `--types` adds the declarations and the third-party notices, which only a package needs.
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { noticesFor } from "./notices.mjs";
import { buildWasm } from "./wasm.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
process.chdir(root);

function runTool(name, bin, ...args) {
  const folder = dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(folder, bin), ...args], { encoding: "utf8" });
  if (status !== 0) throw new Error(`${name} failed:\n${stdout}${stderr}`);
}

runTool("patch-package", "index.js", "--error-on-fail");
await buildWasm();

const common = {
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // Names stay, so that a stack trace in a log can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: "none",
  logLevel: "warning",
  outdir: "dist",
  write: false,
  metafile: true,
};
const commonJs = { ...common, format: "cjs", outExtension: { ".js": ".cjs" } };

// A plain `solve` starts neither the ESM loader nor a library: it and the bin are small, and CommonJS.
const plainSolve = await build({
  ...commonJs,
  entryPoints: ["lib/cli/solve-file.ts"],
  entryNames: "[name]-[hash]",
  minify: true,
  supported: { "dynamic-import": false },
});
const solveBundle = plainSolve.outputFiles[0].path;

const builds = await Promise.all([
  plainSolve,
  build({
    ...commonJs,
    entryPoints: { "electric-mail": "bin/electric-mail.ts" },
    define: { SOLVE_BUNDLE: JSON.stringify(basename(solveBundle)) },
    plugins: [
      {
        name: "program-apart",
        setup: (bundler) =>
          bundler.onResolve({ filter: /cli\/program\.ts$/ }, () => ({ path: "./program.js", external: true })),
      },
    ],
  }),
  build({
    ...common,
    format: "esm",
    splitting: true,
    entryPoints: {
      program: "lib/cli/program.ts",
      index: "lib/index.ts",
      client: "lib/client.ts",
      "stack-thread": "lib/local/stack-thread.ts",
      "function-thread": "lib/local/function-thread.ts",
    },
    banner: {
      js: 'import{createRequire as __requireFrom}from"node:module";const require=__requireFrom(import.meta.url);',
    },
  }),
  build({
    ...commonJs,
    entryPoints: readdirSync("lambda").map((file) => ({
      in: `lambda/${file}`,
      out: `lambda/${basename(file, ".ts")}/index`,
    })),
  }),
  // CommonJS, as `cdk init` makes apps that are.
  build({
    ...commonJs,
    entryPoints: { cdk: "lib/infra/index.ts" },
    external: ["aws-cdk-lib", "constructs"],
    define: { "import.meta.url": "__url" },
    banner: { js: '"use strict";const __url=require("node:url").pathToFileURL(__filename).href;' },
  }),
]);

// Each file is renamed into place, so a command that is running meanwhile never loads half of one.
const outputs = builds.flatMap(({ outputFiles }) => outputFiles);
for (const { path, contents } of outputs) {
  mkdirSync(dirname(path), { recursive: true });
  const draft = join("dist", `draft-${process.pid}`);
  writeFileSync(draft, contents, { mode: path.endsWith("electric-mail.cjs") ? 0o755 : 0o644 });
  renameSync(draft, path);
}
const kept = new Set(outputs.map(({ path }) => path));
for (const name of readdirSync("dist")) {
  // Bytecode is named after its bundle, and goes with it.
  const bundle = /^.*\.c?js\b/.exec(name)?.[0];
  if (bundle && !kept.has(join(root, "dist", bundle))) rmSync(join("dist", name));
}
runTool("tsx", "dist/cli.mjs", "scripts/precompile.ts", solveBundle);

if (process.argv.includes("--types")) {
  rmSync("dist/types", { recursive: true, force: true });
  runTool("typescript", "bin/tsc", "--project", "tsconfig.types.json");
  writeFileSync(
    "dist/THIRD-PARTY-NOTICES.txt",
    // The WebAssembly holds parts of its compiler's runtime.
    noticesFor([...builds.flatMap(({ metafile }) => Object.keys(metafile.inputs)), "node_modules/assemblyscript"]),
  );
}
