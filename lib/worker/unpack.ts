/**
 * The function that turns an archive at `inputs/NAME.zip` into the suite NAME. It writes only below `inputs/NAME/`,
 * where no archive is unpacked, so it cannot set itself off. One function at a time holds the lease on a suite's
 * archive, and notes which files are stored, so that the next goes on from there.
 */
import { Readable } from "node:stream";
import { ConflictError, InputError } from "../common/errors.ts";
import type { Bucket } from "../store/bucket.ts";
import { IN_FLIGHT, type Listed } from "../store/bucket-reader.ts";
import { ARCHIVE_RECORD } from "../store/codecs.ts";
import { archiveDue, deletesSuite, readOperation } from "../store/control.ts";
import { pathsToStore, storeFile, surplus } from "../store/ingest.ts";
import { listArchives } from "../store/inputs.ts";
import { checkName, controlKeys, inputKey } from "../store/keys.ts";
import type { ArchiveRecord } from "../store/records.ts";
import { PREFIX } from "../store/settings.ts";
import { Snapshot } from "../store/snapshot.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { Task } from "../store/tasks.ts";
import { update } from "../store/update.ts";
import { type ArchivedSuite, openArchive } from "../suite/archive.ts";
import { holds, isFree, type Job, misrouted, NeedsMoreTime, type Step } from "./job.ts";
import { spool } from "./spool.ts";

const SAVE_MS = 2000;
/** With the solver and the summary after it, this stays below Lambda's loop detection. */
const MOST_HANDOVERS = 10;
const TOO_SLOW = "it takes too long to unpack in the stack. Split it, or send it with `electric-mail upload`";

/** The record is gone or another's, since the suite has been deleted. */
class Deposed extends Error {}

const isSame = (a: Omit<Listed, "size">, b: Omit<Listed, "size">) =>
  a.key === b.key && a.etag === b.etag && a.modified === b.modified;

class Unpacking {
  /** What this invocation has stored. */
  readonly keys: string[] = [];
  private readonly bucket: Bucket;
  private savedAt = Date.now();

  constructor(
    private readonly job: Job,
    private readonly suite: string,
    public record: ArchiveRecord,
  ) {
    this.bucket = job.backend.bucket;
  }

  async save(change: Partial<ArchiveRecord>): Promise<void> {
    const wanted = { ...this.record, ...change };
    const stored = await update(this.bucket, controlKeys(this.suite).archive, ARCHIVE_RECORD, (held) =>
      holds(held?.lease, this.job.lease) ? wanted : undefined,
    );
    if (JSON.stringify(stored) !== JSON.stringify(wanted)) throw new Deposed();
    this.record = wanted;
    this.savedAt = Date.now();
  }

  /** Returns the warnings. */
  async run({ key, etag, size }: Listed): Promise<string[]> {
    const { bucket, suite, job } = this;
    checkName("suite", suite);
    async function* range(start: number, end: number) {
      for await (const chunk of bucket.range(key, etag, start, end)) {
        if (job.secondsLeft() <= 0) throw new NeedsMoreTime();
        yield chunk;
      }
    }
    const open = (start: number, end: number) => Readable.from(range(start, end), { objectMode: false });
    const archive = await openArchive(key.slice(PREFIX.inputs.length), { size, open });
    const { sides, instances } = pathsToStore(suite, archive.layout);
    const paths = [...sides, ...instances];
    const stored = await Snapshot.take(new SuiteIndex(bucket, suite), ["inputHash"]);
    await this.store(archive, paths, stored);
    const { superseded, warnings } = surplus(stored.layout(), archive.layout);
    const kept = new Set(paths);
    await bucket.deleteAll(superseded.filter((path) => !kept.has(path)).map((path) => inputKey(suite, path)));
    return [...archive.warnings, ...archive.layout.warnings, ...warnings];
  }

  private async store(archive: ArchivedSuite, paths: readonly string[], stored: Snapshot): Promise<void> {
    const bits = Buffer.alloc(Math.ceil(paths.length / 8));
    bits.write(this.record.stored ?? "", "base64");
    const wanted = new Map(paths.flatMap((path, at) => (bits[at >> 3] & (1 << (at & 7)) ? [] : [[path, at] as const])));
    const links = new Map(archive.files.flatMap(({ path, linkTo }) => (linkTo ? [[path, linkTo] as const] : [])));
    const sending = new Set<Promise<void>>();
    const faults: unknown[] = [];
    try {
      await archive.read(new Set(wanted.keys()), async (file, bytes) => {
        const content = await spool(bytes, file.size);
        const send = async () => {
          for (const path of file.paths) {
            if (await storeFile(this.bucket, stored, { path, linkTo: links.get(path) }, content))
              this.keys.push(inputKey(this.suite, path));
            const at = wanted.get(path) as number;
            bits[at >> 3] |= 1 << (at & 7);
          }
        };
        const sent: Promise<void> = send()
          .catch((fault) => void faults.push(fault))
          .then(() => content.close?.())
          .finally(() => sending.delete(sent));
        sending.add(sent);
        // Small files go many at once. A large one has the disk to itself.
        if (content.close) await sent;
        else if (sending.size >= IN_FLIGHT.concurrency) await Promise.race(sending);
        if (faults.length > 0) throw faults[0];
        if (this.job.secondsLeft() <= 0) throw new NeedsMoreTime();
        if (Date.now() - this.savedAt > SAVE_MS) await this.save({ stored: bits.toString("base64") });
      });
    } finally {
      await Promise.all(sending);
      this.record = { ...this.record, stored: bits.toString("base64") };
    }
    if (faults.length > 0) throw faults[0];
  }
}

/** Takes the lease on the archive that is due, if there is one and nobody else is at it. */
async function claim({ backend: { bucket }, lease }: Job, suite: string): Promise<[Listed, ArchiveRecord] | null> {
  let due = undefined as Listed | undefined;
  const record = await update(bucket, controlKeys(suite).archive, ARCHIVE_RECORD, async (held) => {
    if (!isFree(held?.lease, lease)) return undefined;
    due = archiveDue(await listArchives(bucket, suite), held);
    if (!due || deletesSuite(await readOperation(bucket, suite))) return undefined;
    if (held && isSame(held.source, due)) return { ...held, lease };
    const source = { key: due.key, etag: due.etag, modified: due.modified };
    return { id: crypto.randomUUID(), source, state: "unpacking" as const, lease };
  });
  return due && record && holds(record.lease, lease) ? [due, record] : null;
}

/** How the record is left when this invocation stops for a reason that trying again cannot mend. */
function endAfter(error: unknown, { record, keys }: Unpacking): Partial<ArchiveRecord> {
  // The archive was replaced or removed. A new one starts afresh.
  if (error instanceof ConflictError) return {};
  if (error instanceof InputError) return { state: "refused", error: error.message };
  if (!(error instanceof NeedsMoreTime)) throw error;
  const handovers = (record.handovers ?? 0) + 1;
  return keys.length > 0 && handovers <= MOST_HANDOVERS ? { handovers } : { state: "refused", error: TOO_SLOW };
}

async function unpack(job: Job, suite: string): Promise<void> {
  const { bucket, queues } = job.backend;
  const claimed = await claim(job, suite);
  if (!claimed) return;
  const unpacking = new Unpacking(job, suite, claimed[1]);
  try {
    const end = await unpacking.run(claimed[0]).then(
      (warnings): Partial<ArchiveRecord> => ({ state: "unpacked", warnings }),
      (error) => endAfter(error, unpacking),
    );
    await unpacking.save({ ...end, ...(end.state && { stored: undefined }), lease: undefined });
    job.telemetry.did({ suite }, "unpacked", { files: unpacking.keys.length, state: end.state, reason: end.error });
  } catch (error) {
    if (!(error instanceof Deposed)) throw error;
    if ((await bucket.etagOf(controlKeys(suite).archive)) === null) await bucket.deleteAll(unpacking.keys);
    return;
  }
  // The message of an archive that came meanwhile found the lease taken, and was dropped.
  if (archiveDue(await listArchives(bucket, suite), unpacking.record)) await queues.send([{ kind: "unpack", suite }]);
}

export function unpackSteps(task: Task): Step[] {
  if (task.kind !== "unpack") throw misrouted(task);
  return [{ place: { suite: task.suite }, changesSuite: true, work: (job) => unpack(job, task.suite) }];
}
