/** Turns a listing into cases, keys and scoring files. Pure, and linear apart from sorting. */

import { warningFor } from "../common/wording.ts";
import { eachKeyPlace, keyFinder, keyPlaces, looksLikeKey } from "./keys.ts";
import { caseNameOf, compareNames, declaredKeyOf, folderOf, isClutter, withoutGzip } from "./naming.ts";
import { findPackages, isAside, kindOf, type Packages } from "./packages.ts";
import { governedFolder, JUDGE_FILES } from "./scoring-files.ts";

export interface SuiteCase {
  name: string;
  instance: string;
  key: string | null;
  /** Where this case's key is or would be in the suite's own layout, as plain text: it never ends in `.gz`. */
  keyPath: string;
}

export interface Layout {
  /** `plain`, `usaco`, `kattis`, `polygon`, `ejudge`, `cms`, `atcoder`, `dmoj`, `sinol`, `tps`, or `mixed`. */
  kind: string;
  /** In the order of `compareNames`. */
  cases: SuiteCase[];
  /** The files that scoring reads, or names in a warning. */
  configs: string[];
  /** Every other file. */
  passedOver: string[];
  warnings: string[];
}

/** Reading only the instances, keys and configs of the result gives the same cases again. */
export function readLayout(paths: readonly string[]): Layout {
  const found: SuiteCase[] = [];
  const others: string[] = [];
  const clutter: string[] = [];
  for (const path of paths) {
    const name = caseNameOf(path);
    if (name !== null) found.push({ name, instance: path, key: null, keyPath: "" });
    else if (!isClutter(path)) others.push(path);
    else if (!path.endsWith("/")) clutter.push(path);
  }
  found.sort((a, b) => compareNames(a.name, b.name) || (a.instance < b.instance ? -1 : 1));

  const packages = findPackages(found, others);
  const findKey = keyFinder(others);
  const isKey = new Uint8Array(others.length);
  const cases: SuiteCase[] = [];
  const aside: string[] = [];
  const shadowed: string[] = [];
  for (const each of found) {
    const key = others.length > 0 ? findKey(eachKeyPlace(each.name, each.instance)) : undefined;
    if (isAside(packages, each.instance, key !== undefined)) aside.push(each.instance);
    else if (cases.at(-1)?.name === each.name) shadowed.push(each.instance);
    else {
      cases.push(each);
      if (key === undefined) continue;
      each.key = others[key];
      isKey[key] = 1;
    }
  }

  const unpaired = others.filter((_, at) => !isKey[at]);
  const configs = findConfigs(unpaired, cases);
  const kind = kindOfSuite(cases, configs, packages);
  placeKeys(cases, kind, packages);
  const isConfig = new Set(configs);
  const passedOver = [aside, shadowed, clutter, unpaired.filter((path) => !isConfig.has(path))]
    .flat()
    .sort(compareNames);
  const strayKeys = passedOver.filter((path) => looksLikeKey(path) && !isAside(packages, path, false));
  const warnings = [
    ...warningFor("passed over, because another instance has the same case name", shadowed),
    ...warningFor("named like instances, but passed over because the package keeps its cases elsewhere", aside),
    ...warningFor("named like keys, but the key of no instance", strayKeys),
  ];
  return { kind, cases, configs, passedOver, warnings };
}

/** A case without a key follows the habit of the suite: `.out` where its other keys, or its judge's, are so named. */
function placeKeys(cases: readonly SuiteCase[], kind: string, packages: Packages): void {
  let leadOfOut = kind === "dmoj" || kind === "tps" ? 1 : 0;
  let leadOfBeside = 0;
  for (const { name, key } of cases) {
    if (key === null) continue;
    leadOfOut += /\.out(?:\.gz)?$/i.test(key) ? 1 : -1;
    leadOfBeside += key.startsWith(name) ? 1 : -1;
  }
  for (const each of cases) {
    const key = declaredKeyOf(each.instance) ?? each.key;
    if (key !== null) {
      each.keyPath = withoutGzip(key);
      continue;
    }
    const places = keyPlaces(each.name, each.instance);
    const endsInOut = leadOfOut === 0 ? kindOf(each.instance, packages) === "dmoj" : leadOfOut > 0;
    const habit = each.name + (endsInOut ? ".out" : ".ans");
    const follows = places[0] === `${each.name}.ans` || (leadOfBeside > 0 && /\.in$/i.test(each.instance));
    each.keyPath = follows && places.includes(habit) ? habit : places[0];
  }
}

/** The scoring files that have a case below them. */
function findConfigs(others: readonly string[], cases: readonly SuiteCase[]): string[] {
  const named = others.filter((path) => governedFolder(path) !== null);
  if (named.length === 0) return [];
  const folders = new Set<string>();
  for (const { name } of cases) {
    for (let folder = folderOf(name); !folders.has(folder); folder = folderOf(folder.slice(0, -1))) folders.add(folder);
  }
  return named.filter((path) => folders.has(governedFolder(path) as string)).sort(compareNames);
}

function kindOfSuite(cases: readonly SuiteCase[], configs: readonly string[], packages: Packages): string {
  if (configs.some((path) => JUDGE_FILES.dmoj.test(path))) return "dmoj";
  const kinds = new Set<string>();
  for (const { instance } of cases) kinds.add(kindOf(instance, packages));
  return kinds.size > 1 ? "mixed" : ([...kinds][0] ?? "plain");
}
