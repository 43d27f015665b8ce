/** The groups and points of a suite, from its packages' own files or else from the statement. */
import { posix } from "node:path";
import { InputError } from "../common/errors.ts";
import { warningFor } from "../common/wording.ts";
import { groupBy } from "./group-by.ts";
import type { Layout } from "./layout.ts";
import { folderOf, foldersAbove } from "./naming.ts";
import { broken, plainText } from "./points/config.ts";
import type { Group } from "./points/formula.ts";
import { type Judge, Package } from "./points/judge.ts";
import { JUDGES } from "./points/judges.ts";
import { namedAsSinol } from "./points/sinol.ts";
import { looksLikeScoring, SCORING_PROGRAM } from "./scoring-files.ts";

export type { Group };

export interface Scoring {
  /** Every case is in at least one. A contestant's score is the sum of theirs. */
  groups: Group[];
  /** Whether the points come from the package, and not from the statement. */
  declared: boolean;
  warnings: string[];
}

type ReadText = (path: string) => Promise<string>;

/** What the statement gives for the problem. */
const STATEMENT_POINTS = 15;
const TOP_FOLDER = "top folder";

/** A broken scoring file gives a warning and the statement's points. Only a fault of `readText` itself throws. */
export async function readScoring(layout: Layout, readText: ReadText): Promise<Scoring> {
  const warnings: string[] = [];
  const unread = new Set(layout.configs);
  let groups: Group[] = [];
  try {
    groups = await readDeclared(layout, readText, unread, warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push(`the declared points cannot be used, so the cases share ${STATEMENT_POINTS}: ${error.message}`);
  }
  const declared = groups.length > 0;

  const programs: string[] = [];
  const unknown: string[] = [];
  for (const path of unread) {
    if (SCORING_PROGRAM.test(path)) programs.push(path);
    else if (looksLikeScoring(path, await readText(path))) unknown.push(path);
  }
  warnings.push(
    ...warningFor("these files look like scoring, but are not honoured", unknown),
    ...warningFor("these programs are not run, so a case earns all its points or none", declared ? programs : []),
  );
  if (declared) return { groups, declared, warnings };
  const names = layout.cases.map(({ name }) => name);
  if (warnings.length === 0)
    warnings.push(...warningFor('named as in sinol, but not grouped so without a "config.yml"', namedAsSinol(names)));
  return { groups: equalShares(names), declared, warnings };
}

function equalShares(names: readonly string[]): Group[] {
  return [...groupBy(names, folderOf)].map(([folder, members]) => ({
    name: folder.slice(0, -1) || TOP_FOLDER,
    points: (STATEMENT_POINTS * members.length) / names.length,
    rule: "sum",
    cases: members,
  }));
}

/** A suite may hold several packages, such as one a subproblem. */
function packagesOf(judge: Judge, { configs, cases }: Layout) {
  const paths = configs.filter((path) => judge.files.test(path));
  if (paths.length === 0) return [];
  const rootOf = judge.rootOf ?? ((path: string) => path.replace(judge.files, ""));
  const roots = new Set(paths.map(rootOf));
  const rootAbove = (path: string) =>
    foldersAbove(path)
      .filter((folder) => roots.has(folder))
      .at(judge.rootOf ? 0 : -1);
  const casesByRoot = groupBy(cases, ({ name }) => rootAbove(name));
  const byRoot = groupBy(paths, (path) => rootAbove(rootOf(path)) as string);
  return [...byRoot].map(([root, own]) => ({ judge, root, paths: own, cases: casesByRoot.get(root) ?? [] }));
}

/** Takes the files that a judge accounts for out of `unread`. Gives no groups if no package declares points. */
async function readDeclared(layout: Layout, readText: ReadText, unread: Set<string>, warnings: string[]) {
  const packages = JUDGES.flatMap((judge) => packagesOf(judge, layout));
  const scored = new Set<string>();
  const byRoot = new Map<string, Group[]>();
  let missing: string[] = [];
  for (const { judge, root, paths, cases } of packages) {
    if (cases.some(({ name }) => scored.has(name))) continue;
    for (const path of paths) unread.delete(path);
    const texts = new Map<string, string>();
    for (const path of paths) texts.set(posix.relative(`/${root}`, `/${path}`), plainText(path, await readText(path)));
    const pack = new Package(root, cases, texts);
    const groups = judge.read(pack);
    if (groups === null) for (const path of paths) unread.add(path);
    warnings.push(...pack.warnings());
    if (!groups?.some(({ points }) => points > 0)) continue;
    if (groups.every((group) => group.cases.length === 0)) throw broken(paths[0], "it names no case of this suite");
    for (const group of groups) for (const name of group.cases) scored.add(name);
    missing = missing.concat([...pack.missing]);
    byRoot.set(root, groups);
  }
  if (byRoot.size === 0) return [];

  const groups = [...byRoot].flatMap(([root, own]) =>
    own.map((group) => {
      const name = byRoot.size > 1 || group.name === "" ? root + group.name : group.name;
      return { ...group, name: name.replace(/\/$/, "") || TOP_FOLDER };
    }),
  );
  const empty = groups.filter(({ points, cases }) => points > 0 && cases.length === 0).map(({ name }) => name);
  const unscored = layout.cases.map(({ name }) => name).filter((name) => !scored.has(name));
  groups.push({ name: "no points", points: 0, rule: "sum", cases: unscored });
  warnings.push(
    ...warningFor("the scoring names cases that the suite lacks, and goes on without them", missing),
    ...warningFor("these groups have no case, so their points cannot be earned", empty),
    ...warningFor("the scoring gives these cases no points", unscored),
  );
  return groups.filter(({ cases }) => cases.length > 0);
}
