/** Gathers the files of a folder or archive, and owns the temporary folder. */
import { isUtf8 } from "node:buffer";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../common/errors.ts";
import { quoted } from "../../common/wording.ts";
import { entryPath } from "./names.ts";

export interface SuiteFile {
  /** Relative, with `/`. */
  path: string;
  diskPath: string;
  size: number;
}

/** One listener serves them all, as a contest may have an open archive for each of its contestants. */
const openFolders = new Set<string>();
function removeOpenFolders(): void {
  for (const folder of openFolders) rmSync(folder, { recursive: true, force: true });
}

export class Collector {
  readonly files: SuiteFile[] = [];
  readonly warnings: string[] = [];
  /** Paths that were not UTF-8. */
  readonly respelled: string[] = [];
  private readonly paths = new Set<string>();
  private folder: string | null = null;
  private temporaries = 0;

  add(rawName: Buffer, file: SuiteFile): SuiteFile {
    if (this.paths.has(file.path)) throw new InputError(`it holds the name ${quoted(file.path)} twice`);
    if (!isUtf8(rawName)) this.respelled.push(file.path);
    this.paths.add(file.path);
    this.files.push(file);
    return file;
  }

  /** Adds an archive's entry that is still to be unpacked. */
  reserve(rawName: Buffer, size: number): SuiteFile {
    return this.add(rawName, { path: entryPath(rawName), diskPath: this.temporaryPath(), size });
  }

  /** A number, so that no name from an archive ever reaches the file system. */
  temporaryPath(): string {
    if (this.folder === null) {
      this.folder = mkdtempSync(join(tmpdir(), "electric-mail-suite-"));
      if (openFolders.size === 0) process.on("exit", removeOpenFolders);
      openFolders.add(this.folder);
    }
    return join(this.folder, String(this.temporaries++));
  }

  async close(): Promise<void> {
    if (this.folder === null) return;
    await rm(this.folder, { recursive: true, force: true });
    openFolders.delete(this.folder);
    if (openFolders.size === 0) process.off("exit", removeOpenFolders);
  }
}

/** Most entries are a few bytes, and a blocking write costs them far less than a trip through the thread pool. */
export async function writeChunks(diskPath: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  const descriptor = openSync(diskPath, "wx");
  try {
    for await (const chunk of chunks) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}
