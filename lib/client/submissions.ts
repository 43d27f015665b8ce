/** Contestants' outputs in the bucket, one object for each contestant, and what is needed to score them. */
import { closeSync, openSync, readSync } from "node:fs";
import pMap from "p-map";
import { ElectricMailError } from "../common/errors.ts";
import type { Contestant } from "../grading/score.ts";
import { readSubmissions, type Submitted } from "../grading/submissions.ts";
import { MAX_CLAIM_BYTES, readClaim } from "../grading/verdict.ts";
import type { Bucket } from "../store/bucket.ts";
import { type BucketReader, IN_FLIGHT, readRecord } from "../store/bucket-reader.ts";
import { listSuite } from "../store/inputs.ts";
import { checkName, inputKey, md5, submissionKey } from "../store/keys.ts";
import { SUBMISSION } from "../store/submission.ts";
import type { Layout } from "../suite/layout.ts";
import { readScoring, type Scoring } from "../suite/scoring.ts";

export type { Submitted };

/** More than any scoring file that the readers accept. */
const CONFIG_BYTES = 2 ** 24;

/** No more of a file than decides its verdict, in base64. */
function startOf(path: string, buffer: Buffer): string {
  const file = openSync(path, "r");
  try {
    return buffer.toString("base64", 0, readSync(file, buffer));
  } finally {
    closeSync(file);
  }
}

export async function submit(
  bucket: Bucket,
  suite: string,
  layout: Layout,
  path: string,
  prune: boolean,
  _contentOf?: (caseName: string) => string | undefined,
): Promise<Submitted> {
  checkName("suite", suite);
  const { contestants, warnings, close } = await readSubmissions(
    path,
    layout.cases.map(({ name }) => name),
  );
  try {
    const stored = await listSuite(bucket, "submissions", suite);
    const buffer = Buffer.alloc(MAX_CLAIM_BYTES + 1);
    const keep = async ({ name, outputs }: (typeof contestants)[number]) => {
      const key = submissionKey(suite, name);
      const text = SUBMISSION.encode({
        name,
        outputs: outputs.map((output) => [output.case, startOf(output.diskPath, buffer)]),
      });
      if (stored.get(key)?.etag !== md5(text)) await bucket.put(key, text);
      stored.delete(key);
    };
    await pMap(contestants, keep, { concurrency: 8 });
    if (prune) await pMap(stored.keys(), (key) => bucket.delete(key), IN_FLIGHT);
    return { contestants: contestants.map(({ name }) => name), warnings };
  } finally {
    await close();
  }
}

export interface Contest {
  contestants: Contestant[];
  scoring: Scoring;
}

export async function readContest(bucket: BucketReader, suite: string, layout: Layout): Promise<Contest> {
  const readContestant = async (key: string): Promise<Contestant[]> => {
    const { etag, record } = await readRecord(bucket, key, SUBMISSION);
    if (etag === null) return [];
    if (!record)
      throw new ElectricMailError(
        `${key} is damaged, and a scoreboard would lack a contestant: grade again with --prune`,
      );
    return [
      {
        name: record.name,
        claims: new Map(record.outputs.map(([name, bytes]) => [name, readClaim(Buffer.from(bytes, "base64"))])),
      },
    ];
  };
  const contestants = (
    await pMap((await listSuite(bucket, "submissions", suite)).keys(), readContestant, IN_FLIGHT)
  ).flat();
  const readConfig = async (path: string) =>
    (await bucket.read(inputKey(suite, path), CONFIG_BYTES))?.bytes.toString() ?? "";
  return { contestants, scoring: await readScoring(layout, readConfig) };
}
