/** Which pieces of work have ended, by one look at a suite. Pure. */
import { counted, grouped } from "../common/text.ts";
import type { SuiteState } from "../runs/suite-state.ts";
import type { FilesMark } from "../runs/summary.ts";
import type { Notice, SuiteStatus } from "../runs/types.ts";
import { sha256 } from "../store/keys.ts";
import type { EndedOperation } from "../store/records.ts";
import { UPLOAD_EXPIRY_MS } from "../store/settings.ts";
import type { StoredFiles } from "../store/stored-files.ts";

export interface SuiteLook {
  state: SuiteState;
  status: SuiteStatus;
  wrongKeys: number;
  /** When the look began. */
  start: number;
  quietMs: number;
}

export interface Endings {
  /** For every cause that is stored, whether or not it has been announced. */
  notices: Notice[];
  /** The records of the uploads among them. */
  spent: { key: string; etag: string }[];
  files?: FilesMark;
  /** Whether more files may be coming, and when that will be known at the latest. */
  checkAt?: number;
}

function noticeOf(suite: string, id: string, kind: Notice["kind"], rest: Partial<Notice>, details: string): Notice {
  const { run, error, outcome = error === undefined ? "finished" : "failed" } = rest;
  const subject = run === undefined ? kind : `${kind === "regrade" ? kind : `${kind} of`} ${run}`;
  return { id, kind, outcome, suite, run, error, text: `${suite}: ${subject} ${outcome}: ${error ?? details}` };
}

function uploadNotice({ status, wrongKeys }: SuiteLook, id: string, fault?: string): Notice {
  const { suite, total, statuses } = status;
  const counts = Object.entries(statuses).flatMap(([name, count]) => (count > 0 ? `${grouped(count)} ${name}` : []));
  const details = `${counted(total, "case")}: ${counts.join(", ") || "none"}; ${counted(wrongKeys, "wrong key")}`;
  const error = fault ?? (statuses.failed > 0 ? `${counted(statuses.failed, "case")} got no result` : undefined);
  return noticeOf(suite, id, "upload", { error }, details);
}

function runNotices({ state, status: { suite } }: SuiteLook): Notice[] {
  return state.runs.flatMap(({ run, progress: { tally, awaited, error: unlisted } }) => {
    const { id, name, tracked, state: stored } = run.manifest;
    if (!tracked || awaited.length > 0) return [];
    const details = `${grouped(tally.done)} of ${counted(tally.total, "case")} done`;
    if (stored === "cancelled") return noticeOf(suite, id, "regrade", { run: name, outcome: "cancelled" }, details);
    const error = unlisted ?? (tally.failed > 0 ? `${counted(tally.failed, "case")} got no result` : undefined);
    return noticeOf(suite, error === undefined ? id : `${id}-failed`, "regrade", { run: name, error }, details);
  });
}

function operationNotices(suite: string, ended: readonly EndedOperation[]): Notice[] {
  return ended.flatMap(({ id, kind, run, error, replaced, kept }) => {
    const details = `${counted(replaced, "result")} ${kind === "apply" ? `replaced, ${grouped(kept)} kept` : "restored"}`;
    return kind === "delete" ? [] : noticeOf(suite, id, kind, { run, error }, details);
  });
}

function markOf(files: StoredFiles, hasFailures: boolean): FilesMark {
  const mark = { count: files.paths.length, newest: 0, sum: 0, hasFailures };
  for (let at = 0; at < mark.count; at++) {
    const { modified } = files.at(at);
    mark.newest = Math.max(mark.newest, modified);
    mark.sum = (mark.sum + modified) % 2 ** 50;
  }
  return mark;
}

/** Files that were only removed are no upload. A retry that mends a failed one finishes it. */
function isNews(now: FilesMark, last?: FilesMark): boolean {
  if (!last || now.count === 0) return now.count > 0;
  const hasGrown = now.sum !== last.sum && (now.count >= last.count || now.newest > last.newest);
  return hasGrown || (last.hasFailures && !now.hasFailures);
}

/** The command and an archive say when their upload ends. Any other client's has ended after a quiet time. */
export function endingsOf(look: SuiteLook, last: FilesMark | undefined, announced: readonly string[]): Endings {
  const { state, status, start, quietMs } = look;
  const { uploads, archive, isUnpacking, record } = state.control;
  const isSolved = state.cases.awaited.length === 0;
  const open = uploads.filter(({ state, modified }) => state === "open" && modified + UPLOAD_EXPIRY_MS > start);
  const spent = uploads.filter((upload) => !open.includes(upload) && (upload.state !== "closed" || isSolved));
  const stated = spent.map(({ id, state, error }) =>
    uploadNotice(look, id, state === "open" ? "the command was cut off; upload again to send the rest" : error),
  );
  const isArchiveOver = archive && !isUnpacking && (isSolved || archive.state !== "unpacked");
  if (archive && archive.state !== "unpacking" && (isArchiveOver || announced.includes(archive.id)))
    stated.push(uploadNotice(look, archive.id, archive.error));

  const endings: Endings = {
    notices: [...stated, ...runNotices(look), ...operationNotices(status.suite, record.ended)],
    spent,
    files: last,
  };
  const files = markOf(state.snapshot.files, status.statuses.failed > 0);
  if (open.length > 0) endings.checkAt = Math.max(...open.map(({ modified }) => modified)) + UPLOAD_EXPIRY_MS;
  if (stated.some(({ id }) => !announced.includes(id))) return { ...endings, files };
  if (uploads.length > spent.length || isUnpacking || !isSolved) return endings;
  if (!isNews(files, last)) return { ...endings, files };
  if (files.newest + quietMs > start) return { ...endings, checkAt: files.newest + quietMs };
  const notice = uploadNotice(look, sha256(JSON.stringify([status.suite, files])).slice(0, 32));
  return { ...endings, files, notices: [...endings.notices, notice] };
}
