/** What there is to wait for: a suite's cases, a run, or an operation. */
import { pagesLeft } from "../runs/operation.ts";
import { Run } from "../runs/run.ts";
import { controlTasks, readCases, strayTasks } from "../runs/suite-state.ts";
import { SUMMARY, type Summary } from "../runs/summary.ts";
import { type BucketReader, type Listed, listAll, readRecord } from "../store/bucket-reader.ts";
import { type Codec, SUITE_RECORD, UPLOAD_RECORD } from "../store/codecs.ts";
import { readControl } from "../store/control.ts";
import { controlKeys, isManaged, summaryKey } from "../store/keys.ts";
import { SUFFIX } from "../store/settings.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import type { Watch } from "./wait.ts";

/** Reads each version of a listed record once. */
function remembering<T>(bucket: BucketReader, codec: Codec<T>): (object?: Listed) => Promise<T | null> {
  const known = new Map<string, T | null>();
  return async (object) => {
    if (object && !known.has(object.etag)) known.set(object.etag, (await readRecord(bucket, object.key, codec)).record);
    return known.get(object?.etag ?? "") ?? null;
  };
}

const isAnnouncing = (summary: Summary | null) => (summary?.tracking.unsent.length ?? 0) > 0;

/** An upload's record is removed last, once the index, the summary and the notice are done. */
export function watchSuite(bucket: BucketReader, suite: string): Watch {
  const uploadIn = remembering(bucket, UPLOAD_RECORD);
  return {
    suite,
    lanes: ["uploads", "overflow", "archives"],
    async hint() {
      // With no summary to go by, it looks every second.
      if (!isManaged(suite)) return { isBusy: false, version: String(Math.floor(Date.now() / 1000)) };
      const { objects } = await listAll(bucket, controlKeys(suite).folder);
      const uploads = await Promise.all(
        [...objects.values()].filter(({ key }) => key.endsWith(SUFFIX.upload)).map(uploadIn),
      );
      const closed = uploads.filter((upload) => upload?.state === "closed").length;
      const { etag, record } = await readRecord(bucket, summaryKey(suite), SUMMARY);
      return {
        isBusy: closed > 0 || record?.tracking.isSolving === true,
        version: `${closed} ${etag}`,
        progress: record ? [record.total - record.statuses.pending, record.total] : undefined,
      };
    },
    async look() {
      const { control, snapshot, cases } = await readCases(new SuiteIndex(bucket, suite));
      const unpack = controlTasks(suite, control).filter(({ kind }) => kind === "unpack");
      return { awaited: [...cases.awaited.map(cases.taskFor), ...unpack], tidying: strayTasks(snapshot) };
    },
  };
}

/** The summary shows a run as ended once its results are in the index. */
export function watchRun(bucket: BucketReader, { suite, name, manifest }: Run): Watch {
  const isSettled = manifest.tally !== undefined || manifest.state !== "staged";
  return {
    suite,
    lanes: ["regrades", "plans"],
    async hint() {
      const { etag, record } = await readRecord(bucket, summaryKey(suite), SUMMARY);
      const shown = record?.runs.find(({ id }) => id === manifest.id);
      const isBusy =
        !isSettled && (shown ? shown.state === "running" || isAnnouncing(record) : manifest.tracked === true);
      const isGone = isBusy && !shown && !(await Run.find(bucket, suite, name));
      return {
        isBusy: isBusy && !isGone,
        version: `${etag}`,
        progress: shown && [shown.done + shown.removed, shown.total],
      };
    },
    look: async () => (await Run.open(bucket, suite, name)).progress(),
  };
}

/** @param cases How many cases the operation has, for its progress. */
export function watchOperation(bucket: BucketReader, suite: string, id: string, cases = 0): Watch {
  const recordIn = remembering(bucket, SUITE_RECORD);
  const keys = controlKeys(suite);
  return {
    suite,
    lanes: ["operations"],
    async hint() {
      const { objects } = await listAll(bucket, keys.folder);
      const { operation, ended } = (await recordIn(objects.get(keys.record))) ?? {};
      if (operation?.id !== id) {
        // The summary and the notice follow within a moment.
        const isTold = ended?.some((each) => each.id === id && each.kind !== "delete") === true;
        const { record } = isTold ? await readRecord(bucket, summaryKey(suite), SUMMARY) : { record: null };
        const isBusy = isTold && (!record?.tracking.announced.includes(id) || isAnnouncing(record));
        return { isBusy, version: `ended ${isBusy}`, progress: [cases, cases] };
      }
      if (operation.kind === "delete" || !operation.pages) return { isBusy: true, version: "begun" };
      const left = pagesLeft(suite, operation, objects).length;
      return { isBusy: true, version: `${left}`, progress: [Math.round(cases * (1 - left / operation.pages)), cases] };
    },
    async look() {
      const control = await readControl(bucket, suite);
      return { awaited: control.record.operation?.id === id ? controlTasks(suite, control) : [] };
    },
  };
}
