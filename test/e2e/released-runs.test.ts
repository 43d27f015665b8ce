/** The fixture is a data folder that the first release wrote, with what its `results --json` printed for each suite. */
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT, scratch } from "../support/cli.ts";

const FIXTURE = join(ROOT, "test/fixtures/runs-format-1");
const printed = (suite) => JSON.parse(readFileSync(join(FIXTURE, `${suite}.json`), "utf8"));

test.each([
  ["apply", "undo"],
  ["undo", "apply"],
])("a staged, an applied and a cut-off run of the first release open whole, and take %s, then %s", async (...verbs) => {
  const data = join(scratch(), "data");
  cpSync(join(FIXTURE, "data"), data, { recursive: true });
  const client = await (await import("../../dist/client.js")).connect({ data });
  onTestFinished(client.close);
  const shown = async (suite, view?) => JSON.parse(JSON.stringify(await client.results(suite, view)));
  const outcomes = async (suite, view?) =>
    (await shown(suite, view)).cases.map(({ status, time, run }) => [status, time, run]);
  const wanted = Object.fromEntries(
    Object.entries({ undo: "staged", apply: "applied" }).map(([verb, suite]) => [
      verb,
      printed(suite).cases.map(({ status, time, run }) => [status, time, run]),
    ]),
  );

  for (const [suite, state] of Object.entries({ staged: "staged", applied: "applied", cut: "applying" })) {
    expect(await shown(suite)).toEqual(printed(suite));
    expect(await client.runs(suite)).toMatchObject([{ name: "longer", state, total: 3, done: 3 }]);
    expect(await outcomes(suite, { run: "original" })).toEqual(wanted.undo);
    expect((await client.diff(suite, "longer")).cases).toHaveLength(3);
    for (const verb of state === "staged" ? ["apply", "undo"] : verbs) {
      await client[verb](suite, "longer");
      expect(await outcomes(suite), `${suite} after ${verb}`).toEqual(wanted[verb]);
    }
    await client.wait(suite);
    expect(await client.status(suite)).toMatchObject({ finished: true });
    expect(await client.download(await client.results(suite), scratch())).toEqual([]);
  }
});
