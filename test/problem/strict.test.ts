import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatInstance } from "../../lib/generate/shapes.ts";
import { readInstance } from "../../lib/problem/read.ts";
import { strictFault } from "../../lib/problem/strict.ts";
import { everySplit, instances, SAVED_FORMS, slips, withSlips } from "./forms.ts";

const LINE = "2 1 1 1 1\n1 1\n";
const GRAPH = `${LINE}1 2\n`;
const faultOf = (text, subproblem) => strictFault([Buffer.from(text)], subproblem);

test("the statement's bounds are valid, and so are loops and repeated edges", () => {
  expect(faultOf(`999999 999 999 999 999\n${"9999 ".repeat(999_998)}0\n999999 1 1 999999 2 2\n`)).toBeNull();
  expect(faultOf("0 0 0 0 0\n\n")).toBeNull();
});

test.each([
  ["", "the file is empty"],
  ["1000000 1 1 1 1\n", "line 1, column 1: N is above the bound of 999,999"],
  ["2 1 1 1000 1\n", "line 1, column 7: TE is above the bound of 999"],
  ["2 1 1 1 1\n1 10000\n", "line 2, column 3: the fuel on island 2 is above the bound of 9,999"],
  ["2 1 1 1\n", "line 1 has 4 values, but must hold N S TS TE TW"],
  ["2 1 1 1 1 1 1\n", "line 1, column 11: a value after N S TS TE TW"],
  ["2 1 1 1 1\n", "the file ends before line 2, the fuel"],
  ["2 1 1 1 1\n1\n1\n", "line 2 has 1 value, but N asks for 2 fuel values"],
  ["2 1 1 1 1\n1 1 1\n", "line 2, column 5: more than the 2 fuel values that N asks for"],
  ["2 1 1 1 1\n1 01\n", "line 2, column 3: a leading zero"],
  ["2 1 1 1 1\n1  1\n", "line 2, column 3: a space that follows no value"],
  ["2 1 1 1 1 \n1 1\n", "line 1, column 11: the line ends in a space"],
  ["2 1 1 1 1\r\n", "line 1, column 10: a carriage return"],
  ["2 -1 1 1 1\n", 'line 1, column 3: "-" where only digits'],
  [`\ufeff${LINE}`, "line 1, column 1: a byte-order mark"],
  [LINE.trim(), "line 2 does not end in a newline"],
  [`${LINE}\n`, "line 3, column 1: a blank line"],
  [`${LINE}1 2 1\n`, "line 3 has 3 values, which leaves half an edge"],
  [`${LINE}0 1\n`, "line 3, column 1: an edge names island 0, but islands count from 1"],
  [`${LINE}1 3\n`, "line 3, column 3: an edge names an island above N = 2"],
  [`${GRAPH}1 2\n`, "line 4, column 1: the file goes on after the edges"],
  [gzipSync(LINE), "the file is a gzip file"],
])("the fault in %j is named", (text, message) => {
  expect(faultOf(text)).toContain(message);
});

test("a subproblem requires or forbids the edges", () => {
  expect([faultOf(LINE, 1), faultOf(GRAPH, 2), faultOf("1 1 1 1 1\n1\n", 2)]).toEqual([null, null, null]);
  expect(faultOf(GRAPH, 1)).toContain("subproblem 1 ends after the fuel");
  expect(faultOf(LINE, 2)).toContain("the edges that subproblem 2 needs");
});

test.each(Object.keys(SAVED_FORMS))("a file saved with %s is invalid", (form) => {
  expect(faultOf(SAVED_FORMS[form](GRAPH))).toMatch(/line \d|gzip/);
});

test("valid means that the parser has no warning and writes the same bytes back, at every split", async () => {
  const seen = { valid: 0, invalid: 0 };
  const property = fc.asyncProperty(instances, slips, async (original, edits) => {
    expect(faultOf(formatInstance(original))).toBeNull();
    const bytes = withSlips(formatInstance(original), edits);
    const parsed = await readInstance([bytes]).catch(() => null);
    const isCanonical = parsed?.warnings.length === 0 && formatInstance(parsed.instance) === bytes.toString("latin1");
    const fault = faultOf(bytes);
    expect(fault === null).toBe(isCanonical);
    for (const chunks of everySplit(bytes)) expect(strictFault(chunks)).toBe(fault);
    seen[isCanonical ? "valid" : "invalid"]++;
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
  expect(Math.min(seen.valid, seen.invalid)).toBeGreaterThan(10);
});
