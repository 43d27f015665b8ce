/** Turns a listing into cases, keys and scoring files. Pure, and linear apart from sorting. */

import { warningFor } from "../common/wording.ts";
import { keyFinder, keyPlaces, looksLikeKey } from "./keys.ts";
import { caseNameOf, compareNames, folderOf, isClutter, withoutGzip } from "./naming.ts";
import { findPackages, isAside, kindOf } from "./packages.ts";

export interface SuiteCase {
  name: string;
  instance: string;
  key: string | null;
  /** Where this case's key is or would be in the suite's own layout, as plain text: it never ends in `.gz`. */
  keyPath: string;
}

export interface Layout {
  /** `plain`, `usaco`, `kattis`, `polygon`, `ejudge`, `cms`, `atcoder`, `dmoj`, or `mixed`. */
  kind: string;
  /** In the order of `compareNames`. */
  cases: SuiteCase[];
  /** The files that scoring reads. */
  configs: string[];
  /** Every other file. */
  passedOver: string[];
  warnings: string[];
}

/** Matches a scoring file from the folder that it governs on. */
export const CONFIG_FILE = /(?<=^|\/)(?:(?:testdata|test_group|problem)\.yaml|problem\.xml|init\.yml|gen\/GEN)$/;

/** Reading only the instances, keys and configs of the result gives the same cases again. */
export function readLayout(paths: readonly string[]): Layout {
  const instances: string[] = [];
  const others: string[] = [];
  const found: SuiteCase[] = [];
  for (const path of paths) {
    const name = caseNameOf(path);
    if (name !== null) {
      instances.push(path);
      found.push({ name, instance: path, key: null, keyPath: "" });
    } else if (!isClutter(path)) others.push(path);
  }
  pairKeys(found, others);
  const packages = findPackages(instances, new Set(others));

  found.sort((a, b) => compareNames(a.name, b.name) || (a.instance < b.instance ? -1 : 1));
  const cases: SuiteCase[] = [];
  const aside: string[] = [];
  const shadowed: string[] = [];
  for (const each of found) {
    if (isAside(packages, each.instance, each.key !== null)) aside.push(each.instance);
    else if (cases.at(-1)?.name === each.name) shadowed.push(each.instance);
    else cases.push(each);
  }

  const configs = findConfigs(others, cases);
  placeMissingKeys(cases, configs);
  const used = new Set<string | null>(configs);
  for (const { instance, key } of cases) used.add(instance).add(key);
  const passedOver = paths.filter((path) => !used.has(path) && !path.endsWith("/")).sort(compareNames);
  const strayKeys = passedOver.filter((path) => looksLikeKey(path) && !isAside(packages, path, false));
  const warnings = [
    ...warningFor("passed over, because another instance has the same case name", shadowed),
    ...warningFor("named like instances, but passed over because the package keeps its cases elsewhere", aside),
    ...warningFor("named like keys, but the key of no instance", strayKeys),
  ];
  return { kind: kindOfSuite(cases, configs), cases, configs, passedOver, warnings };
}

function pairKeys(cases: readonly SuiteCase[], others: readonly string[]): void {
  if (others.length === 0) return;
  const find = keyFinder(others);
  for (const each of cases) {
    for (const place of keyPlaces(each.name, each.instance)) {
      each.key = find(place) ?? null;
      if (each.key !== null) break;
    }
  }
}

/** A case without a key follows the habit of the suite: `.out` where its other keys, or DMOJ's, are so named. */
function placeMissingKeys(cases: readonly SuiteCase[], configs: readonly string[]): void {
  let leadOfOut = configs.some((path) => path.endsWith("init.yml")) ? 1 : 0;
  let leadOfBeside = 0;
  for (const { name, key } of cases) {
    if (key === null) continue;
    leadOfOut += /\.out(?:\.gz)?$/i.test(key) ? 1 : -1;
    leadOfBeside += key.startsWith(name) ? 1 : -1;
  }
  for (const each of cases) {
    if (each.key !== null) {
      each.keyPath = withoutGzip(each.key);
      continue;
    }
    const places = keyPlaces(each.name, each.instance);
    const endsInOut = leadOfOut === 0 ? kindOf(each.instance) === "dmoj" : leadOfOut > 0;
    const habit = each.name + (endsInOut ? ".out" : ".ans");
    const follows = places[0] === `${each.name}.ans` || (leadOfBeside > 0 && /\.in$/i.test(each.instance));
    each.keyPath = follows && places.includes(habit) ? habit : places[0];
  }
}

/** The scoring files that have a case below them. */
function findConfigs(others: readonly string[], cases: readonly SuiteCase[]): string[] {
  const named = others.filter((path) => CONFIG_FILE.test(path));
  if (named.length === 0) return [];
  const folders = new Set<string>();
  for (const { name } of cases) {
    for (let folder = folderOf(name); !folders.has(folder); folder = folderOf(folder.slice(0, -1))) folders.add(folder);
  }
  return named.filter((path) => folders.has(path.replace(CONFIG_FILE, ""))).sort(compareNames);
}

function kindOfSuite(cases: readonly SuiteCase[], configs: readonly string[]): string {
  if (configs.some((path) => path.endsWith("init.yml"))) return "dmoj";
  const kinds = new Set<string>();
  for (const { instance } of cases) kinds.add(kindOf(instance));
  return kinds.size > 1 ? "mixed" : ([...kinds][0] ?? "plain");
}
