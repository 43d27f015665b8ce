/** Polygon's `problem.xml`: points on tests, and groups with a policy and dependencies. */
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { z } from "zod";
import { groupBy } from "../group-by.ts";
import { JUDGE_FILES, SCORING_WORDS } from "../scoring-files.ts";
import { nameSchema, pointsSchema, readConfig } from "./config.ts";
import type { Group } from "./formula.ts";
import { allOrNothing, caseByCase, requiredCasesAmong, sharing, sumOf } from "./groups.ts";
import { anyKey, type Declaration, type Judge, type Package } from "./judge.ts";

const FILE = "problem.xml";
const LISTS = new Set(["testset", "test", "group", "dependency"]);
const KNOWN = anyKey("points points-policy dependencies");
const SUSPECT = new RegExp(`${SCORING_WORDS.source}|valuer|strategy|interactor`, "i");

/** The parser gives an element with nothing in it as "". */
const element = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.preprocess((value) => value || {}, z.looseObject(shape));
const list = <Shape extends z.ZodRawShape>(shape: Shape) => z.array(element(shape)).default([]);

const testsetShape = {
  name: nameSchema.optional(),
  "input-path-pattern": z.string().default("tests/%02d"),
  "answer-path-pattern": z.string().optional(),
  tests: element({ test: list({ group: nameSchema.default(""), points: pointsSchema.optional() }) }),
  groups: element({
    group: list({
      name: nameSchema,
      points: pointsSchema.optional(),
      "points-policy": z.enum(["complete-group", "each-test"]).optional(),
      dependencies: element({ dependency: list({ group: nameSchema }) }),
    }),
  }),
};
const problemSchema = z.object({
  problem: element({ judging: element({ testset: list(testsetShape) }), assets: element({}) }),
});

function parseXml(text: string): unknown {
  const validity = XMLValidator.validate(text);
  if (validity !== true) throw new Error(`line ${validity.err.line}: ${validity.err.msg}`);
  return new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: "",
    removeNSPrefix: true,
    isArray: (name, _path, _isLeaf, isAttribute) => !isAttribute && LISTS.has(name),
  }).parse(text);
}

const readProblem = (path: string, text: string) =>
  readConfig(path, problemSchema, () => parseXml(text.trimStart())).problem;

/** Tests count from 1. */
const pathAt = (pattern: string, at: number) =>
  pattern.replace(/%(\d{0,2})d/, (_, digits) => String(at + 1).padStart(Number(digits), "0"));

function read(pack: Package): Group[] {
  const { judging, assets } = readProblem(pack.pathOf(FILE), pack.texts.get(FILE) ?? "");
  const testset = judging.testset.find(({ name }) => name === "tests") ?? judging.testset[0];
  if (!testset) return [];
  for (const other of judging.testset)
    if (other !== testset && other.tests.test.some(({ points }) => points))
      pack.warnOfSetting(FILE, `testset ${other.name}`);
  for (const settings of [judging, assets, testset, ...testset.tests.test, ...testset.groups.group]) {
    const switchedOn = Object.entries(settings).filter(([, value]) => value !== "false");
    pack.warnOfKeys(FILE, Object.fromEntries(switchedOn), KNOWN, SUSPECT);
  }

  const tests = testset.tests.test.map(({ group, points = 0 }, at) => ({
    group,
    points,
    cases: pack.caseAt(pathAt(testset["input-path-pattern"], at)),
  }));
  const declared = new Map(testset.groups.group.map((group) => [group.name, group]));
  const byGroup = groupBy(tests, ({ group }) => group);
  for (const name of declared.keys()) if (!byGroup.has(name)) byGroup.set(name, []);

  const label = (group: string) => (group === "" ? "tests" : `group ${group}`);
  const subtasks = [...byGroup].map(([name, own]) => ({
    name: label(name),
    cases: own.flatMap(({ cases }) => cases),
    requires: declared.get(name)?.dependencies.dependency.map(({ group }) => label(group)) ?? [],
    group: declared.get(name),
    own,
  }));
  const requiredCases = requiredCasesAmong(subtasks);
  return subtasks.map((subtask) => {
    const { name, cases, group, own } = subtask;
    const onTests = sumOf(own.map(({ points }) => points));
    const total = group?.points || onTests;
    if (group?.["points-policy"] === "complete-group") return allOrNothing(name, total, cases, requiredCases(subtask));
    const parts = own.flatMap((test) => sharing(test.cases, onTests > 0 ? test.points : total / own.length));
    return caseByCase(name, parts, requiredCases(subtask));
  });
}

function declare(path: string, text: string): Declaration {
  const cases = readProblem(path, text).judging.testset.flatMap((testset) => {
    const { "input-path-pattern": instances, "answer-path-pattern": keys } = testset;
    return testset.tests.test.map((_, at) => ({ instance: pathAt(instances, at), key: keys && pathAt(keys, at) }));
  });
  return { cases: () => cases };
}

export const polygon: Judge = { files: JUDGE_FILES.polygon, read, declare };
