/** Gives each listed file a path on disk, and owns the temporary folder. */
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Content, type ListedFile, readContents } from "./entries.ts";

export interface SuiteFile {
  /** Relative, with `/`. */
  path: string;
  diskPath: string;
  size: number;
  /** Of a suite's files that are links to one another, all but one have that one's path here. */
  linkTo?: string;
}

/** One listener serves them all, as a contest may have an open archive for each of its contestants. */
const openFolders = new Set<string>();
function removeOpenFolders(): void {
  for (const folder of openFolders) rmSync(folder, { recursive: true, force: true });
}

export class Collector {
  private folder: string | null = null;
  private temporaries = 0;

  /** Unpacks the files that lie in archives. */
  async collect(files: readonly ListedFile[]): Promise<SuiteFile[]> {
    const unpacked = new Map<Content, string>();
    const entries = files.map(({ content }) => content).filter((content) => typeof content !== "string");
    for await (const [entry, bytes] of readContents(entries)) {
      const diskPath = this.temporaryPath();
      await writeChunks(diskPath, bytes);
      unpacked.set(entry, diskPath);
    }
    return files.map(({ path, size, content, linkTo }) => {
      const diskPath = typeof content === "string" ? content : (unpacked.get(content) as string);
      return linkTo === undefined ? { path, diskPath, size } : { path, diskPath, size, linkTo };
    });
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
async function writeChunks(diskPath: string, chunks: AsyncIterable<Buffer>): Promise<void> {
  const descriptor = openSync(diskPath, "wx");
  try {
    for await (const chunk of chunks) writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}
