/** Reads a bucket's headers from disk a suite at a time, so that a command pays only for the suites that it touches. */
import { opendirSync } from "node:fs";
import { join } from "node:path";
import { namesIn } from "./data-folder.ts";
import type { Lease } from "./lease.ts";
import {
  groupOf,
  groupPath,
  type Header,
  isFolderName,
  isObjectName,
  NO_BODY,
  readHeader,
  setAside,
} from "./object-file.ts";
import type { Loader, Objects } from "./object-store.ts";

/** A bucket's folder is at depth 0, a prefix's at 1, and a suite's at this. */
const SUITE_DEPTH = 2;

/** The header of one sound object from a folder and from each folder below it. It tells what the folder stands for. */
export function* samplesUnder(folder: string, depth: number): Generator<Header> {
  const entries = opendirSync(folder);
  try {
    let header: Header | null = null;
    for (let entry = entries.readSync(); entry; entry = entries.readSync()) {
      const path = join(folder, entry.name);
      if (isFolderName(entry.name)) yield* samplesUnder(path, depth + 1);
      else if (!header && isObjectName(entry.name)) {
        header = readHeader(path);
        if (header) yield header;
        if (header && depth === SUITE_DEPTH) return;
      }
    }
  } finally {
    entries.closeSync();
  }
}

export class DiskLoader implements Loader {
  private readonly loaded = new Set<string>();
  /** Groups with a sample in the index for each group below them. A sample is enough to list a group as a folder. */
  private readonly surveyed = new Set<string>();
  private readonly sampled = new Set<string>();

  constructor(
    private readonly lease: Lease,
    private readonly bucket: string,
    private readonly objects: Objects,
    private readonly onDamage: (warning: string) => void,
  ) {}

  forKey(key: string): void {
    const group = groupOf(key);
    if (this.loaded.has(group)) return;
    const folder = this.pathOf(group);
    for (const name of namesIn(folder).filter(isObjectName)) {
      const header = readHeader(join(folder, name));
      if (header) this.add(header);
      else this.onDamage(setAside(this.lease.dataFolder, join(folder, name)));
    }
    this.loaded.add(group);
    this.sampled.delete(group);
  }

  forListing(prefix: string, delimiter?: string): void {
    const group = groupOf(prefix);
    const depth = group.split("/").length - 1;
    this.forKey(group);
    if (depth === SUITE_DEPTH) return;
    if (!this.surveyed.has(group)) this.survey(group, depth);
    if (delimiter === "/") return;
    for (const below of this.sampled) if (below.startsWith(prefix)) this.forKey(below);
  }

  private survey(group: string, depth: number): void {
    const folder = this.pathOf(group);
    for (const name of namesIn(folder).filter(isFolderName)) {
      for (const header of samplesUnder(join(folder, name), depth + 1)) {
        if (this.loaded.has(groupOf(header.key))) continue;
        this.add(header);
        this.sampled.add(groupOf(header.key));
      }
    }
    this.surveyed.add(group);
  }

  private add({ bucket: _, lastModified, ...object }: Header): void {
    this.lease.renew();
    this.objects.set(object.key, { ...object, lastModified: new Date(lastModified), body: NO_BODY });
  }

  private pathOf(group: string): string {
    return groupPath(this.lease.dataFolder, this.bucket, group);
  }
}
