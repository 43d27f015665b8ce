/** What is stored under `inputs/`: suites and their archives. */
import { caseNameOf, compareNames } from "../suite/naming.ts";
import { type BucketReader, type Listed, listAll } from "./bucket-reader.ts";
import { LOOSE_SUITE, suiteFolder, suiteOfArchive } from "./keys.ts";
import { PREFIX } from "./settings.ts";

/** What a suite has under one prefix, by key. */
export async function listSuite(
  bucket: BucketReader,
  prefix: keyof typeof PREFIX,
  suite: string,
): Promise<Map<string, Listed>> {
  return (await listAll(bucket, suiteFolder(prefix, suite), suite === LOOSE_SUITE)).objects;
}

/** The suites that have something under these prefixes. */
export async function suiteNames(bucket: BucketReader, ...prefixes: (keyof typeof PREFIX)[]): Promise<string[]> {
  const names = new Set<string>();
  for (const prefix of prefixes) {
    const { objects, folders } = await listAll(bucket, PREFIX[prefix], true);
    for (const folder of folders) if (folder !== LOOSE_SUITE) names.add(folder);
    for (const key of objects.keys()) {
      const file = key.slice(PREFIX[prefix].length);
      const name = prefix !== "inputs" || caseNameOf(file) !== null ? LOOSE_SUITE : suiteOfArchive(file);
      if (name !== null) names.add(name);
    }
  }
  return [...names].sort(compareNames);
}

/** The archives that would become this suite, the newest first. */
export async function listArchives(bucket: BucketReader, suite: string): Promise<Listed[]> {
  const { objects } = await listAll(bucket, `${PREFIX.inputs}${suite}.`, true);
  const isOwn = ({ key }: Listed) => suiteOfArchive(key.slice(PREFIX.inputs.length)) === suite;
  return [...objects.values()].filter(isOwn).sort((a, b) => b.modified - a.modified);
}
