/** Removes the routes that no result points to. */
import { Run } from "../runs/run.ts";
import { caseWork } from "../runs/suite-state.ts";
import type { Bucket } from "../store/bucket.ts";
import { readControl } from "../store/control.ts";
import { listSuite } from "../store/inputs.ts";
import { controlKeys } from "../store/keys.ts";
import type { StoredResult } from "../store/records.ts";
import { LANES, RETRY_SECONDS } from "../store/settings.ts";
import { Snapshot } from "../store/snapshot.ts";
import { SuiteIndex } from "../store/suite-index.ts";

/** A route is stored just before its result. No function that stored one this long ago is still running. */
const OLD_MS = 1000 * (LANES.regrades.timeoutSeconds + RETRY_SECONDS.function);

/**
 * A new route may still be waiting for its result, so it goes only if the suite is at rest, or it is in `released`:
 * the routes of a run that is being deleted.
 */
export async function sweepRoutes(bucket: Bucket, suite: string, released: ReadonlySet<string> = new Set()) {
  const routes = await listSuite(bucket, "routes", suite);
  if (routes.size === 0) return 0;
  const oldBefore = Date.now() - OLD_MS;
  const control = await readControl(bucket, suite);
  const index = new SuiteIndex(bucket, suite);
  const keep = ({ route }: StoredResult) => void routes.delete(route ?? "");
  const snapshot = await Snapshot.take(index, ["timeLimit"], keep);
  let isAtRest = (await caseWork(snapshot, control)).awaited.length === 0;
  for (const run of await Run.all(bucket, suite)) {
    isAtRest &&= (await run.progress()).awaited.length === 0;
    await run.scan(index, "results", keep);
    await run.scan(index, "before", keep);
  }
  // An apply or undo moves results between the folders, so one that ran meanwhile could have hidden a route's use.
  const { record } = controlKeys(suite);
  const isUnmoved = (await bucket.etagOf(record)) === (control.objects.get(record)?.etag ?? null);
  if (!isUnmoved || (control.record.operation?.kind ?? "delete") !== "delete") return 0;
  const unused = [...routes.values()].filter(
    ({ key, modified }) => isAtRest || modified < oldBefore || released.has(key),
  );
  await bucket.deleteAll(unused.map(({ key }) => key));
  return unused.length;
}
