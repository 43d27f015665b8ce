/** The listing of a suite's files, in 40 bytes a file and its path. A file's position is its place in the order of paths. */
import { byCodeUnits, search } from "../common/lists.ts";
import { PackedTexts } from "../common/packed-texts.ts";
import { type Layout, readLayout } from "../suite/layout.ts";
import type { Listed } from "./bucket-reader.ts";
import { inputKey } from "./keys.ts";
import type { SuiteIndex } from "./suite-index.ts";

/** Where each field starts in a row: an ETag's hash and its count of parts, the size, and the time. */
const [PARTS, SIZE, MODIFIED, ROW_BYTES] = [16, 20, 26, 32];
const ROWS_A_SLAB = 2048;
const USUAL_ETAG = /^([0-9a-f]{32})(?:-([1-9]\d{0,4}))?$/;

export class StoredFiles {
  paths = new PackedTexts(0, String);
  private readonly slabs: Buffer[] = [];
  /** The row of each position. Rows are in the order in which they were listed. */
  private rows = new Uint32Array();
  private readonly otherETags = new Map<number, string>();
  private lastFound = -1;

  private constructor(private readonly folder: string) {}

  /** The layout takes several times the memory of the files, so a large suite's should not be kept. */
  static async list(index: SuiteIndex): Promise<{ files: StoredFiles; layout: Layout }> {
    const files = new StoredFiles(inputKey(index.suite, ""));
    const paths: string[] = [];
    await index.scan(files.folder, ({ objects }) => {
      for (const object of objects) {
        files.write(paths.length, object);
        // A slice would keep its whole key alive, and that perhaps the whole reply.
        paths.push(Buffer.from(object.key.slice(files.folder.length)).toString());
      }
    });
    const rows = new Uint32Array(paths.map((_, row) => row).sort((a, b) => byCodeUnits(paths[a], paths[b])));
    const layout = readLayout(paths.sort());
    files.rows = rows;
    files.paths = new PackedTexts(paths.length, (at) => paths[at]);
    return { files, layout };
  }

  /** -1 if there is no such file. */
  positionOf(path: string): number {
    this.lastFound = search(this.paths.length, (at) => byCodeUnits(this.paths.at(at), path), this.lastFound);
    return this.lastFound;
  }

  at(position: number): Listed {
    const row = this.rows[position];
    const [slab, start] = this.placeOf(row);
    const parts = slab.readUInt32LE(start + PARTS);
    const etag = this.otherETags.get(row) ?? slab.toString("hex", start, start + PARTS) + (parts ? `-${parts}` : "");
    const [size, modified] = [slab.readUIntLE(start + SIZE, 6), slab.readUIntLE(start + MODIFIED, 6)];
    return { key: this.folder + this.paths.at(position), etag, size, modified };
  }

  get(path: string): Listed | undefined {
    const position = this.positionOf(path);
    return position < 0 ? undefined : this.at(position);
  }

  private placeOf(row: number): [slab: Buffer, start: number] {
    return [this.slabs[Math.floor(row / ROWS_A_SLAB)], (row % ROWS_A_SLAB) * ROW_BYTES];
  }

  private write(row: number, { etag, size, modified }: Listed): void {
    if (row % ROWS_A_SLAB === 0) this.slabs.push(Buffer.alloc(ROWS_A_SLAB * ROW_BYTES));
    const [slab, start] = this.placeOf(row);
    const [, hash, parts = 0] = USUAL_ETAG.exec(etag) ?? [];
    if (hash === undefined) this.otherETags.set(row, etag);
    else slab.write(hash, start, "hex");
    slab.writeUInt32LE(Number(parts), start + PARTS);
    slab.writeUIntLE(size, start + SIZE, 6);
    slab.writeUIntLE(modified, start + MODIFIED, 6);
  }
}
