/** The commands, from an upload to the deletion of its suite. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { taking } from "../../support/instances.ts";
import { ROOT, SAMPLES } from "../../support/paths.ts";

const contest = (path) => join(ROOT, "examples/contest", path);

export const COMMANDS = {
  async "regrade, apply, grade, report and undo, each with its notice"(stack) {
    const { mail } = stack;
    const suite = stack.suite("finals");
    const graph = "data/secret/graph/1";
    const answer = () => stack.text(`answers/${suite}/${graph}.out`);
    const outcomes = await stack.outcomes("run", contest("package"), "--suite", suite, "--time-limit", "0");
    assert.match(outcomes[graph], /^bounded/);
    const unproven = Object.values(outcomes).filter((outcome) => outcome.startsWith("bounded")).length;
    const change = async (verb) => (await mail("runs", verb, suite, "longer", "--json")).replaced;
    const { run } = await mail("regrade", suite, "--only", "unproven", "--name", "longer", "--wait", "--json");
    assert.equal(run.done, unproven);
    assert.equal(await answer(), null);
    assert.equal(await change("apply"), unproven);
    assert.equal(await answer(), "25\n");
    assert.match(await mail("grade", suite, contest("outputs")), /1 +team-b +15/);
    await mail("report", suite, "--out", "finals.html");
    assert.match(await mail("regrade", suite, "--only", "mismatched", "--wait"), /1 of 1 cases? done/);
    assert.equal(await change("undo"), unproven);
    assert.equal(await answer(), null);
    // Once more, now over delete markers.
    assert.equal(await change("apply"), unproven);
    assert.equal(await answer(), "25\n");
    const kinds = ["upload", "regrade", "apply", "regrade", "undo", "apply"];
    assert.deepEqual(
      await stack.notices(suite, kinds.length),
      kinds.map((kind) => `${kind} finished`),
    );
  },

  async "names that need escaping, a key of 1,024 bytes, and the deletion of a run and a suite"(stack) {
    const { mail } = stack;
    const [suite, run] = [stack.suite("odd +é"), "r 1+"];
    const folders = `${"d".repeat(200)}/`.repeat(4);
    const long = folders + "f".repeat(1024 - Buffer.byteLength(`inputs/${suite}/${folders}.in`));
    const names = ["a b", "a+b", "a%20b", "100%", "a&b=c", "<x>'\"", "é😀", "q?#", long];
    const folder = stack.folder(Object.fromEntries(names.map((name) => [`${name}.in`, taking(7)])));
    assert.deepEqual(
      await stack.outcomes("run", folder, "--suite", suite),
      Object.fromEntries(names.map((name) => [name, "optimal 7"])),
    );
    assert.match(await mail("regrade", suite, "--name", run, "--wait"), /9 of 9 cases done/);
    assert.match(await mail("runs", "apply", suite, run), /9 results replaced/);
    assert.match(await mail("runs", "undo", suite, run), /9 results restored/);
    await mail("runs", "delete", suite, run);
    assert.deepEqual(
      (await stack.keysOf(suite)).filter((key) => key.startsWith("runs/")),
      [],
    );
    await mail("delete", suite, "--yes");
    await stack.until("the suite's last key to go", async () => (await stack.keysOf(suite)).length === 0);
  },

  async "the samples, with one notice for their upload"(stack) {
    const suite = stack.suite("samples");
    assert.deepEqual(await stack.outcomes("run", SAMPLES, "--suite", suite), {
      "graph-1": "optimal 6",
      "graph-2": "optimal 25",
      "line-1": "optimal 28",
      "line-2": "optimal 4",
    });
    assert.equal(await stack.text(`answers/${suite}/graph-2.out`), "25\n");
    assert.match(await stack.mail("route", suite, "graph-2"), /swim/);
    assert.deepEqual(await stack.notices(suite, 1), ["upload finished"]);
  },

  async "a streamed upload, and a long route that replays"(stack) {
    const [suite, folder, out] = [stack.suite("large"), stack.folder(), stack.folder()];
    await stack.command(["generate", folder, "--shape", "line", "--islands", "200000"]);
    const [only] = (await stack.mail("run", folder, "--suite", suite, "--out", out, "--json")).cases;
    assert.equal(only.verdict, "match");
    assert.match(only.route, /^routes\//);
    const replayed = await stack.command(["verify", join(folder, only.input), join(out, `routes/${only.name}.route`)]);
    assert.equal(replayed.split("\n")[0], String(only.time));
    assert.equal((await stack.mail("upload", folder, "--suite", suite, "--json")).uploaded, 0);
  },

  async "overwrite, prune, and upload again over a delete marker"(stack) {
    const suite = stack.suite("edit");
    const run = (files, ...flags) => stack.outcomes("run", stack.folder(files), "--suite", suite, ...flags);
    const files = { "1.in": taking(1), "2.in": taking(2), "3.in": "x" };
    await run(files);
    assert.deepEqual(await run({ "1.in": taking(4) }, "--prune"), { 1: "optimal 4" });
    await stack.until("the pruned result to go", async () => (await stack.text(`results/${suite}/2.json`)) === null);
    assert.deepEqual(await run(files), { 1: "optimal 1", 2: "optimal 2", 3: "invalid null" });
  },
};
