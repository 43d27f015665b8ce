/** The limits on a suite, and a count against them that keeps nothing, so that a refusal takes no memory. */
import { InputError } from "../../common/errors.ts";
import { grouped } from "../../common/text.ts";

const MIB = 2 ** 20;

export const SUITE_LIMITS = {
  /** Files and folders: two million cases with their keys, and room to spare. */
  folderEntries: 5_000_000,
  /** Fewer, because a tar must be read to be counted, and each entry becomes a temporary file. */
  archiveEntries: 500_000,
  /** Files and folders that links stand for. A few links to folders of links can stand for billions. */
  linkedEntries: 250_000,
  pathBytes: 4096,
  /** Of all paths together, which is what bounds the memory of a listing. */
  listingBytes: 512 * MIB,
  unpackedBytes: 64 * 1024 * MIB,
  /** Any archive may unpack to this much, which leaves room for an instance above the limit on one file. */
  freeBytes: 512 * MIB,
  /** Beyond that, it may unpack to this many times its own size. Random instances shrink to about a half. */
  expansion: 100,
};
export type SuiteLimits = typeof SUITE_LIMITS;

export class Tally {
  private entries = 0;
  private linkedEntries = 0;
  private listingBytes = 0;
  private unpackedBytes = 0;

  /** @param archiveBytes The size of the archive, or null for a folder. */
  constructor(
    private readonly limits: SuiteLimits,
    private readonly archiveBytes: number | null,
  ) {}

  /** Counts one file or folder. */
  count(pathBytes: number, unpackedBytes = 0): void {
    this.expectEntries(++this.entries);
    this.countPath(pathBytes);
    this.unpackedBytes += unpackedBytes;
    this.expectUnpacked(this.unpackedBytes);
  }

  /** Counts one that a link stands for. */
  countLinked(pathBytes: number, unpackedBytes = 0): void {
    const limit = this.limits.linkedEntries;
    if (++this.linkedEntries > limit)
      throw new InputError(`its links stand for more than the limit of ${grouped(limit)} files and folders`);
    this.count(pathBytes, unpackedBytes);
  }

  countPath(pathBytes: number): void {
    const { limits } = this;
    this.listingBytes += pathBytes;
    if (pathBytes > limits.pathBytes)
      throw new InputError(`it has a path longer than the limit of ${grouped(limits.pathBytes)} bytes`);
    if (this.listingBytes > limits.listingBytes)
      throw new InputError(`its paths add up to more than the limit of ${grouped(limits.listingBytes)} bytes`);
  }

  /** The tally for an archive among these files. Inside another archive it gets no allowance of its own. */
  forArchive(bytes: number): Tally {
    return this.archiveBytes === null ? new Tally(this.limits, bytes) : this;
  }

  expectEntries(entries: number): void {
    const isFolder = this.archiveBytes === null;
    const limit = isFolder ? this.limits.folderEntries : this.limits.archiveEntries;
    if (entries <= limit) return;
    const advice = isFolder ? "" : " for an archive. Unpack it and give the folder";
    throw new InputError(`it has more than the limit of ${grouped(limit)} files and folders${advice}`);
  }

  expectUnpacked(bytes: number): void {
    const { unpackedBytes, freeBytes, expansion } = this.limits;
    const allowed = Math.min(unpackedBytes, freeBytes + expansion * (this.archiveBytes ?? 0));
    if (bytes <= allowed) return;
    throw new InputError(
      `it unpacks to more than ${grouped(Math.floor(allowed / MIB))} MiB, the limit for an archive of its size. ` +
        "If you trust it, unpack it yourself and give the folder",
    );
  }
}
