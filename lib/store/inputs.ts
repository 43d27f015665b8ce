/** A suite's stored files, read as cases and keys. */
import { type Claim, MAX_CLAIM_BYTES, readClaim } from "../grading/verdict.ts";
import type { Outcome } from "../solver/outcome.ts";
import { type BucketReader, type Listed, listAll } from "./bucket-reader.ts";
import { inputKey, LOOSE_SUITE, md5, suiteFolder } from "./keys.ts";
import { answerText } from "./records.ts";
import type { PREFIX } from "./settings.ts";

/** What a suite has under one prefix, by key. */
export async function listSuite(
  bucket: BucketReader,
  prefix: keyof typeof PREFIX,
  suite: string,
): Promise<Map<string, Listed>> {
  return (await listAll(bucket, suiteFolder(prefix, suite), suite === LOOSE_SUITE)).objects;
}

/** A suite's files, by their path in it. */
export async function listInputs(bucket: BucketReader, suite: string): Promise<Map<string, Listed>> {
  const start = inputKey(suite, "").length;
  const files = new Map<string, Listed>();
  for (const [key, file] of await listSuite(bucket, "inputs", suite)) files.set(key.slice(start), file);
  return files;
}

/** What a key claims, or undefined if it is gone. One with the ETag of the proven answer costs no request. */
export async function readKey(bucket: BucketReader, key: Listed, result: Outcome | null): Promise<Claim | undefined> {
  const answer = answerText(result);
  if (answer !== null && key.etag === md5(answer)) return Number(answer);
  const object = await bucket.read(key.key, MAX_CLAIM_BYTES + 1);
  return object ? readClaim(object.bytes) : undefined;
}
