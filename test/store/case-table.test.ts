import { expect, test } from "vitest";
import { CaseTable } from "../../lib/store/case-table.ts";
import { StoredFiles } from "../../lib/store/stored-files.ts";
import { SuiteIndex } from "../../lib/store/suite-index.ts";
import { storedPathOf } from "../../lib/suite/naming.ts";
import { Simulation } from "../support/simulation.ts";

/** An instance and perhaps its key, in each way that a name or a key's path is derived. */
const NAMINGS = [
  (n) => [`${n}.in`, `${n}.ans`],
  (n) => [`bare/${n}.in`],
  (n) => [`équipe 🙂/${n}.in.gz`, `équipe 🙂/${n}.out.gz`],
  (n) => [`\uff21/${n}.in.txt`, `\uff21/${n}.ANS`],
  (n) => [`input/input${n}.txt`, `output/output${n}.txt`],
  (n) => [storedPathOf(`own/${n}.txt`, `keys/${n}.txt`), `keys/${n}.txt`],
];

test("packed cases come back as the layout gave them", async () => {
  const store = new Simulation();
  for (let n = 0; n < 3000; n++) for (const path of NAMINGS[n % NAMINGS.length](n)) store.put(`inputs/s/${path}`, path);
  const { files, layout } = await StoredFiles.list(new SuiteIndex(store.backend().bucket, "s"));
  const table = new CaseTable(files, layout.cases);

  expect(table.length).toBe(3000);
  expect(layout.cases.map((_, at) => table.get(at))).toEqual(layout.cases);
  expect(layout.cases.map(({ instance }) => table.positionOf(instance))).toEqual([...layout.cases.keys()]);
  for (const cases of [layout.cases, layout.cases.toReversed(), layout.cases.filter((_, at) => at % 4 === 0)])
    expect(cases.map(({ name }) => table.get(table.named(name)))).toEqual(cases);
  expect(table.named("1")).toBe(-1);
  expect(["0.ans", "absent.in"].map((path) => table.positionOf(path))).toEqual([-1, -1]);
  for (const path of files.paths) expect(files.get(path).size).toBe(Buffer.byteLength(path));
});
