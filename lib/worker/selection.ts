/** Which cases a regrade takes. */
import { judgeKey } from "../grading/verdict.ts";
import { type BucketReader, type Listed, readRecord } from "../store/bucket-reader.ts";
import { RESULT } from "../store/codecs.ts";
import { listInputs, readKey } from "../store/inputs.ts";
import { resultKey } from "../store/keys.ts";
import type { RunManifest } from "../store/records.ts";
import { readLayout } from "../suite/layout.ts";
import { caseNameOf } from "../suite/naming.ts";

export type Selection = (path: string, etag: string) => Promise<boolean>;

/** A key may lie anywhere in the listing, so pairing takes all of it. */
async function keysByInstance(bucket: BucketReader, suite: string): Promise<Map<string, Listed | undefined>> {
  const files = await listInputs(bucket, suite);
  const { cases } = readLayout([...files.keys()]);
  return new Map(cases.map(({ instance, key }) => [instance, key === null ? undefined : files.get(key)]));
}

export async function selectionOf(bucket: BucketReader, suite: string, only: RunManifest["only"]): Promise<Selection> {
  const keys = only === "mismatched" ? await keysByInstance(bucket, suite) : null;
  return async (path, etag) => {
    const name = caseNameOf(path);
    if (name === null || only === "all") return name !== null;
    const key = keys?.get(path);
    if (keys && !key) return false;
    const { record } = await readRecord(bucket, resultKey(suite, name), RESULT);
    const result = record?.input === path && record.inputETag === etag ? record : null;
    if (!key) return result === null || result.status === "bounded" || result.status === "unknown";
    return result !== null && judgeKey(result, (await readKey(bucket, key, result)) ?? null).verdict === "mismatch";
  };
}
