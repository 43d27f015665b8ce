/** How long to rest between two looks at work in progress. All times are milliseconds since the wait began. */

/** The pause as a multiple of the time that a look spent on listings. It keeps them from crowding out the work. */
const REST = 4;
const PAUSE_MS = { least: 25, most: 10_000 };

export interface TimedLook {
  done: number;
  total: number;
  start: number;
  end: number;
  /** Only listings are repeated. Each result is read once whenever that is, so reading earns no rest. */
  listingMs: number;
}

export function pauseAfter({ done, total, start, end, listingMs }: TimedLook, last?: TimedLook): number {
  // The longer the wait has been, the less one more moment matters.
  const pause = Math.max(REST * listingMs - (end - start - listingMs), start / 20);
  // At the pace since the last look, the work ends by then.
  const finish =
    last && done > last.done && done < total
      ? start + ((total - done) * (start - last.start)) / (done - last.done)
      : Infinity;
  return Math.max(PAUSE_MS.least, Math.min(pause, finish - end, PAUSE_MS.most));
}
