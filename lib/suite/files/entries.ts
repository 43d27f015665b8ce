/** What a listing of a folder or an archive is made of, and how its files are read. */
import { createReadStream } from "node:fs";
import { groupBy } from "../group-by.ts";
import { alongSpans, type ByteSource, type Cursor, fileSource, forwardSource, type Span } from "./bytes.ts";

export interface Archive {
  /** What the entries' spans refer to. For a tar.gz that is the tar. */
  source: ByteSource;
  /** Whether contents have checksums that listing has not checked. */
  isUnchecked: boolean;
  unpack(entry: Entry, cursor: Cursor): AsyncIterable<Buffer>;
}

export interface Entry extends Span {
  archive: Archive;
  path: string;
  size: number;
  /** Where a symbolic link leads from its own folder, or a hard link from the top. */
  link?: { target: string; isHard: boolean };
}

/** A path on disk, or an entry that is no link. Files that are links to one another have the same. */
export type Content = string | Entry;

export interface ListedFile {
  /** Relative, with `/`. */
  path: string;
  size: number;
  content: Content;
  isLink: boolean;
  /** The file of the suite whose content this one shares. */
  linkTo?: string;
}

export interface Listing {
  files: ListedFile[];
  warnings: string[];
}

/** Each content once, in its archive's order. Its bytes must be read before the next is asked for. */
export async function* readContents<C extends Content>(
  contents: Iterable<C>,
): AsyncIterable<[C, AsyncIterable<Buffer>]> {
  const byArchive = groupBy(new Set(contents), (content) => (typeof content === "string" ? null : content.archive));
  for (const [archive, own] of byArchive) {
    if (archive === null) for (const path of own) yield [path, createReadStream(path as string)];
    else
      for await (const [entry, cursor] of alongSpans(archive.source, own as (C & Entry)[]))
        yield [entry, archive.unpack(entry, cursor)];
  }
}

/** An archive inside another is read in place, by unpacking it again for each pass, so that it needs no disk. */
export function sourceOf(content: Content): ByteSource {
  if (typeof content === "string") return fileSource(content);
  return forwardSource(content.size, async function* () {
    for await (const [, bytes] of readContents([content])) yield* bytes;
  });
}
