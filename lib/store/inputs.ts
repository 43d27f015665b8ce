/** What is stored under `inputs/`: suites, their files and their archives. */
import { byCodeUnits, search } from "../common/lists.ts";
import { TextPile } from "../common/text-pile.ts";
import { caseNameOf, compareNames } from "../suite/naming.ts";
import { type BucketReader, type Listed, listAll } from "./bucket-reader.ts";
import { inputKey, LOOSE_SUITE, suiteFolder, suiteOfArchive } from "./keys.ts";
import { PREFIX } from "./settings.ts";
import type { SuiteIndex } from "./suite-index.ts";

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

/** The listing of a suite's files, in about 100 bytes a file. A file's position is its place in the order of paths. */
export class StoredFiles {
  private constructor(
    private readonly folder: string,
    readonly paths: readonly string[],
    private readonly handles: Float64Array,
    private readonly details: TextPile,
  ) {}

  static async list(index: SuiteIndex): Promise<StoredFiles> {
    const folder = inputKey(index.suite, "");
    const details = new TextPile();
    const paths: string[] = [];
    const handles: number[] = [];
    await index.scan(folder, ({ objects }) => {
      for (const { key, etag, size, modified } of objects) {
        // A slice would keep its whole key alive, and that perhaps the whole reply.
        paths.push(Buffer.from(key.slice(folder.length)).toString());
        handles.push(details.add(`${size.toString(36)} ${modified.toString(36)} ${etag}`));
      }
    });
    const order = paths.map((_, at) => at).sort((a, b) => byCodeUnits(paths[a], paths[b]));
    const sorted = new Float64Array(order.length).map((_, at) => handles[order[at]]);
    return new StoredFiles(
      folder,
      order.map((at) => paths[at]),
      sorted,
      details,
    );
  }

  /** -1 if there is no such file. */
  positionOf(path: string): number {
    return search(this.paths.length, (at) => byCodeUnits(this.paths[at], path));
  }

  at(position: number): Listed {
    const [size, modified, etag] = this.details.get(this.handles[position]).split(" ");
    const key = this.folder + this.paths[position];
    return { key, etag, size: Number.parseInt(size, 36), modified: Number.parseInt(modified, 36) };
  }

  get(path: string): Listed | undefined {
    const position = this.positionOf(path);
    return position < 0 ? undefined : this.at(position);
  }
}
