#!/usr/bin/env node
import type * as ChildProcess from "node:child_process";
import { join } from "node:path";
import { loadPrecompiled } from "../lib/cli/precompiled.ts";
import type * as SolveFile from "../lib/cli/solve-file.ts";
import { hasRoomForWasm, SMALL_ADDRESS_SPACE } from "../lib/problem/wasm.ts";

/** The build fills this in. The name holds a hash, so compiled code can never be paired with another source. */
declare const SOLVE_BUNDLE: string;

const words = process.argv.slice(2);
const solves = words[0] === "solve";

// Judges often limit a command's address space, and only a flag at Node's start lets WebAssembly run within that.
if (solves && !process.execArgv.includes(SMALL_ADDRESS_SPACE) && !hasRoomForWasm()) {
  const { spawnSync } = require("node:child_process") as typeof ChildProcess;
  const again = [...process.execArgv, SMALL_ADDRESS_SPACE, __filename, ...words];
  process.exitCode = spawnSync(process.execPath, again, { stdio: "inherit" }).status ?? 1;
} else {
  const solver = solves ? loadPrecompiled<typeof SolveFile>(join(__dirname, SOLVE_BUNDLE), require) : null;
  // The full program is a bundle of its own, which a plain `solve` never loads.
  if (!solver?.exports.startPlainSolve(words.slice(1)))
    void import("../lib/cli/program.ts").then(({ main }) => main(words));
}
