import { expect, test } from "vitest";
import { findCase } from "../../lib/grading/case-name.ts";

const NAMES = ["data/secret/graph/1", "data/secret/line/1", "data/secret/île", "input/input7", "a/X", "b/x", "line/1"];

test.each([
  ["data/secret/graph/1", "data/secret/graph/1"],
  ["graph/1", "data/secret/graph/1"],
  ["GRAPH/1", "data/secret/graph/1"],
  ["line/1", "line/1"],
  ["i\u0302le", "data/secret/île"],
  ["output_007", "input/input7"],
  ["X", "a/X"],
])("%s names %s", (asked, name) => {
  expect(findCase(NAMES, asked)).toBe(name);
});

test("a name that fits several cases, or none, is refused", () => {
  expect(() => findCase(NAMES, "1")).toThrow('"data/secret/graph/1", "data/secret/line/1", "line/1"');
  expect(() => findCase(NAMES, "aph/1")).toThrow('has no case "aph/1"');
});
