import { describe, expect, test } from "vitest";
import { OutputNames } from "../../lib/grading/output-names.ts";
import { readLayout } from "../../lib/suite/layout.ts";
import { LAYOUTS } from "../support/archives.ts";

function caseOf(names, path) {
  return new OutputNames(names).match(path)?.cases.join(" or ");
}

describe.each(Object.entries(LAYOUTS))("in the %s layout", (_, layOut) => {
  const { cases } = readLayout(Object.keys(layOut(Array(11).fill({ input: "", key: "" }))));
  const names = cases.map(({ name }) => name);

  test("every naming answers its case, with or without the folders, and inside other ones", () => {
    expect(cases).toHaveLength(11);
    for (const { name, key } of cases) {
      const base = name.split("/").at(-1);
      const paths = [name, base].flatMap((stem) => [`${stem}.out`, `${stem}.ans`, `${stem}.txt`, `output_${stem}.txt`]);
      paths.push(key, `${name.slice(0, -base.length)}output_${base}.txt`);
      for (const path of paths)
        for (const folder of ["", "final/", "my outputs/out/"])
          expect(caseOf(names, folder + path), folder + path).toBe(name);
    }
  });
});

test.each([
  ["1.OUT", ["1"], "1"],
  ["1.out.txt", ["1"], "1"],
  ["1.out.gz", ["1"], "1"],
  ["1.in.out", ["1"], "1"],
  ["output_003.txt", ["input003"], "input003"],
  ["output_files/output_1.txt", ["1"], "1"],
  ["output_1.txt", ["1", "output_1"], "output_1"],
  ["big.a.txt", ["big.a"], "big.a"],
  ["2.1.out", ["2", "2.1"], "2.1"],
  ["a b+c=1%.out", ["a b+c=1%"], "a b+c=1%"],
  ["i\u0302le.out", ["île", "secret/île"], "île"],
  ["île.out", ["i\u0302le", "secret/i\u0302le"], "i\u0302le"],
  ["__proto__.out", ["__proto__"], "__proto__"],
  ["secret/1.out", ["data/sample/1", "data/secret/1"], "data/secret/1"],
  ["data/1.out", ["data/secret/1"], "data/secret/1"],
  ["1.out", ["1", "secret/1"], "1"],
  ["1.out", ["sample/1", "secret/1"], "sample/1 or secret/1"],
  ["secret/1.out", ["sample/1", "secret/line/1"], "secret/line/1"],
  ["output_000.txt", ["input/input0", "input/input10"], "input/input0"],
  ["output_010.txt", ["input/input1", "input/input10"], "input/input10"],
  ["output_7.txt", ["input/input007"], "input/input007"],
  ["17.output_000.txt", ["input/input0"], "input/input0"],
  ["1.out", ["tests/01", "tests/10"], "tests/01"],
  ["01.out", ["1", "01"], "01"],
  ["X.OUT", ["x"], "x"],
  ["X.out", ["x", "X"], "X"],
  ["Line/1.out", ["graph/1", "line/1"], "line/1"],
  ["line_1.out", ["graph/1", "line/1"], "line/1"],
  ...["y (1).out", "y(2).out", "y.out (1).txt", "y - Copy (2).out", "y copy 2.out", "Copy of y.out"].map((path) => [
    path,
    ["y"],
    "y",
  ]),
  ["y (1).out", ["y", "y (1)"], "y (1)"],
  ["line (1)/1.out", ["line/1"], "line/1"],
  ["line (1)/1.out", ["graph/1", "line/1"], "line/1"],
  ["y-1.out", ["y"], undefined],
  ["SAMPLE/2.out", ["sample/1", "secret/2"], undefined],
  ["sample/2.out", ["sample/1", "secret/2"], undefined],
  ["graph/tests/1.out", ["line/tests/1", "graph/tests/2"], undefined],
  ["11.out", ["1"], undefined],
  ["1.in", ["1"], undefined],
  ["1.in.txt", ["1"], undefined],
  ["tests/01", ["tests/01"], undefined],
])("%s among %j answers %s", (path, names, expected) => {
  expect(caseOf(names, path)).toBe(expected);
});
