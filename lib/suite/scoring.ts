/** The groups and points of a suite, from its packages' own files or else from the statement. */

import { InputError } from "../common/errors.ts";
import { grouped } from "../common/text.ts";
import { warningFor } from "../common/wording.ts";
import { groupBy } from "./group-by.ts";
import { CONFIG_FILE, type Layout, type SuiteCase } from "./layout.ts";
import { folderOf, foldersAbove } from "./naming.ts";
import { readCms } from "./points/cms.ts";
import { broken, type PointsReader } from "./points/config.ts";
import { readDmoj } from "./points/dmoj.ts";
import { toGroups } from "./points/groups.ts";
import { readKattis } from "./points/kattis.ts";
import { readPolygon } from "./points/polygon.ts";

export interface Group {
  name: string;
  points: number;
  /** `all` gives the points only if every case is accepted. Under `sum` the cases share them equally. */
  rule: "all" | "sum";
  /** Case names. A case may be in several groups, which is also how one group depends on another. */
  cases: string[];
}

export interface Scoring {
  /** Every case is in at least one. */
  groups: Group[];
  /** Whether the points come from the package, and not from the statement. */
  declared: boolean;
  warnings: string[];
}

type ReadText = (path: string) => Promise<string>;

/** What the statement gives for the problem. */
const STATEMENT_POINTS = 15;
/** Parsed YAML takes some hundred times the memory of its text. */
const MOST_CONFIG_CHARACTERS = 4 * 2 ** 20;
const TOP_FOLDER = "top folder";

const READERS: [RegExp, PointsReader][] = [
  [/\.yaml$/, readKattis],
  [/\.xml$/, readPolygon],
  [/\.yml$/, readDmoj],
  [/GEN$/, readCms],
];

/** A broken scoring file gives a warning and the statement's points. Only a fault of `readText` itself throws. */
export async function readScoring(layout: Layout, readText: ReadText): Promise<Scoring> {
  const warnings: string[] = [];
  try {
    const scoring = await readDeclared(layout, readText);
    if (scoring) return scoring;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`the declared points cannot be used, so the cases share ${STATEMENT_POINTS}: ${error.message}`);
  }
  return { groups: equalShares(layout.cases), declared: false, warnings };
}

function equalShares(cases: readonly SuiteCase[]): Group[] {
  const names = cases.map(({ name }) => name);
  return [...groupBy(names, folderOf)].map(([folder, members]) => ({
    name: folder.slice(0, -1) || TOP_FOLDER,
    points: (STATEMENT_POINTS * members.length) / cases.length,
    rule: "sum",
    cases: members,
  }));
}

/** The folder that a scoring file's package starts at. For Kattis that is the one above `sample` and `secret`. */
function rootOf(config: string): string {
  const folder = config.replace(CONFIG_FILE, "");
  if (config.endsWith("problem.yaml")) return `${folder}data/`;
  return config.endsWith(".yaml") ? folder.replace(/(?<=^|\/)(?:sample|secret)\/.*/s, "") : folder;
}

/** A suite may hold several packages, such as one a subproblem. A root inside another of its format is part of it. */
function findPackages({ configs, cases }: Layout) {
  return READERS.flatMap(([pattern, read]) => {
    const paths = configs.filter((path) => pattern.test(path));
    if (paths.length === 0) return [];
    const roots = new Set(paths.map(rootOf));
    const outermost = (path: string) => foldersAbove(path).find((folder) => roots.has(folder));
    const casesByRoot = groupBy(cases, ({ name }) => outermost(name));
    paths.sort((a, b) => a.length - b.length);
    const byRoot = groupBy(paths, (path) => outermost(rootOf(path)) as string);
    return [...byRoot].map(([root, own]) => ({ read, root, paths: own, cases: casesByRoot.get(root) ?? [] }));
  });
}

/** Text as people save it. The zero bytes and replacement marks are what is left of UTF-16 that was read as UTF-8. */
async function readPlain(path: string, readText: ReadText): Promise<[string, string]> {
  const text = await readText(path);
  if (text.length > MOST_CONFIG_CHARACTERS)
    throw broken(path, `it is longer than the limit of ${grouped(MOST_CONFIG_CHARACTERS)} characters`);
  const plain = text
    .replaceAll("\0", "")
    .replaceAll("\x1a", "")
    .replace(/^[\ufeff\ufffd]+/, "");
  return [path, plain.replace(/\r+\n|\r/g, "\n").replaceAll("\u00a0", " ")];
}

async function readDeclared(layout: Layout, readText: ReadText): Promise<Scoring | null> {
  if (layout.configs.length === 0) return null;
  const names = new Set(layout.cases.map(({ name }) => name));
  const unscored = new Set(names);
  const missing = new Set<string>();
  const empty: string[] = [];
  const byRoot = new Map<string, Group[]>();
  for (const { read, root, paths, cases } of findPackages(layout)) {
    // A package may describe its cases to two judges. The first that declares points is enough.
    if (cases.some(({ name }) => !unscored.has(name))) continue;
    const configs = new Map<string, string>();
    for (const path of paths) configs.set(...(await readPlain(path, readText)));
    const subtasks = read({ root, cases, configs });
    if (!subtasks.some((subtask) => subtask.points || subtask.cases.some(({ points }) => points))) continue;
    for (const subtask of subtasks) {
      for (const { name } of subtask.cases) names.has(name) ? unscored.delete(name) : missing.add(name);
      subtask.cases = subtask.cases.filter(({ name }) => names.has(name));
      if (subtask.cases.length === 0) empty.push(subtask.name);
    }
    if (subtasks.every((subtask) => subtask.cases.length === 0))
      throw broken(paths[0], "it names no case of this suite");
    byRoot.set(root, toGroups(subtasks));
  }
  if (byRoot.size === 0) return null;

  const groups = [...byRoot].flatMap(([root, own]) =>
    own.map((group) => {
      const name = byRoot.size > 1 || group.name === "" ? root + group.name : group.name;
      return { ...group, name: name.replace(/\/$/, "") || TOP_FOLDER };
    }),
  );
  if (unscored.size > 0) groups.push({ name: "no points", points: 0, rule: "sum", cases: [...unscored] });
  const warnings = [
    ...warningFor("the scoring names cases that the suite lacks, and goes on without them", [...missing]),
    ...warningFor("these groups have no case, so their points cannot be earned", empty),
    ...warningFor("the scoring gives these cases no points", [...unscored]),
  ];
  return { groups, declared: true, warnings };
}
