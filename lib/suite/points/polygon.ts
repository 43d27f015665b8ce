/** Polygon's `problem.xml`: points on tests, and groups with a policy and dependencies. */

import { XMLParser, XMLValidator } from "fast-xml-parser";
import { z } from "zod";
import { groupBy } from "../group-by.ts";
import { caseNameOf } from "../naming.ts";
import { nameSchema, type PointsReader, pointsSchema, readConfig, sumOf } from "./config.ts";

const LISTS = new Set(["testset", "test", "group", "dependency"]);

/** The parser gives an element with nothing in it as "". */
const element = <Shape extends z.ZodRawShape>(shape: Shape) => z.preprocess((value) => value || {}, z.object(shape));
const list = <Shape extends z.ZodRawShape>(shape: Shape) => z.array(element(shape)).default([]);

const testsetShape = {
  name: nameSchema.optional(),
  "input-path-pattern": z.string().default("tests/%02d"),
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
const problemSchema = z.object({ problem: element({ judging: element({ testset: list(testsetShape) }) }) });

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

export const readPolygon: PointsReader = ({ root, configs }) => {
  const [[path, text]] = configs;
  const testsets = readConfig(path, problemSchema, () => parseXml(text.trimStart())).problem.judging.testset;
  const testset = testsets.find(({ name }) => name === "tests") ?? testsets[0];
  if (!testset) return [];

  const tests = testset.tests.test.map(({ group, points = 0 }, at) => {
    const number = (_: string, digits: string) => String(at + 1).padStart(Number(digits), "0");
    const instance = root + testset["input-path-pattern"].replace(/%(\d{0,2})d/, number);
    return { name: caseNameOf(instance) ?? instance, group, points };
  });
  const groups = new Map(testset.groups.group.map((group) => [group.name, group]));
  const byGroup = groupBy(tests, ({ group }) => group);
  for (const name of groups.keys()) if (!byGroup.has(name)) byGroup.set(name, []);

  const label = (group: string) => (group === "" ? "tests" : `group ${group}`);
  return [...byGroup].map(([name, cases]) => {
    const group = groups.get(name);
    const onTests = sumOf(cases.map(({ points }) => points));
    const total = group?.points || onTests;
    return {
      name: label(name),
      points: group?.["points-policy"] === "complete-group" ? total : null,
      cases: onTests > 0 ? cases : cases.map((each) => ({ ...each, points: total / cases.length })),
      requires: group?.dependencies.dependency.map((dependency) => label(dependency.group)) ?? [],
    };
  });
};
