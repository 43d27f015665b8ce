/** Which cases a regrade takes. */
import { judgeKey } from "../grading/verdict.ts";
import { type BucketReader, type Listed, readRecord } from "../store/bucket-reader.ts";
import { RESULT } from "../store/codecs.ts";
import { resultKey } from "../store/keys.ts";
import { isUnproven, type RunSettings } from "../store/records.ts";
import { isResultFor, readKey } from "../store/snapshot.ts";
import { StoredFiles } from "../store/stored-files.ts";
import { SuiteIndex } from "../store/suite-index.ts";
import { caseNameOf } from "../suite/naming.ts";

export type Selection = (path: string, etag: string) => Promise<boolean>;

/** A key may lie anywhere in the listing, so pairing takes all of it. */
async function keyFinder(bucket: BucketReader, suite: string): Promise<(instance: string) => Listed | undefined> {
  const { files, layout } = await StoredFiles.list(new SuiteIndex(bucket, suite));
  const keys = new Map(layout.cases.map(({ instance, key }) => [instance, key]));
  return (instance) => files.get(keys.get(instance) ?? "");
}

export async function selectionOf(bucket: BucketReader, suite: string, run: RunSettings): Promise<Selection> {
  const keyOf = run.only === "mismatched" ? await keyFinder(bucket, suite) : null;
  const named = run.inputs && new Set(run.inputs);
  return async (path, etag) => {
    const name = named?.has(path) === false ? null : caseNameOf(path);
    if (name === null || run.only === "all") return name !== null;
    const key = keyOf?.(path);
    if (keyOf && !key) return false;
    const { record } = await readRecord(bucket, resultKey(suite, name), RESULT);
    const result = isResultFor(record, path, etag) ? record : null;
    if (!key) return result === null || isUnproven(result);
    const claim = result && (await readKey(bucket, key, result))?.[1];
    return result !== null && judgeKey(result, claim ?? null).verdict === "mismatch";
  };
}
