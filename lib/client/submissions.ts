/** Contestants' outputs in the bucket, one object for each contestant, and what is needed to score them. */
import pMap from "p-map";
import { ElectricMailError } from "../common/errors.ts";
import { type ContentOf, conflictWarnings, startOf } from "../grading/outputs.ts";
import { identityOf, personOf } from "../grading/person.ts";
import { isSuperseded, withStoredIds } from "../grading/returning.ts";
import type { Contestant } from "../grading/score.ts";
import { readSubmissions, type Submission, type Submitted } from "../grading/submissions.ts";
import { readClaim } from "../grading/verdict.ts";
import type { Bucket } from "../store/bucket.ts";
import { type BucketReader, IN_FLIGHT, readRecord } from "../store/bucket-reader.ts";
import { listSuite } from "../store/inputs.ts";
import { checkName, inputKey, md5, submissionKey } from "../store/keys.ts";
import { type StoredSubmission, SUBMISSION } from "../store/submission.ts";
import type { Layout } from "../suite/layout.ts";
import { readScoring, type Scoring } from "../suite/scoring.ts";

export type { Submitted };

/** More than any scoring file that the readers accept. */
const CONFIG_BYTES = 2 ** 24;

/** Every object under the suite's `submissions/`. A damaged one has no record. */
async function readStored(bucket: BucketReader, suite: string) {
  const read = async (key: string) => ({ key, ...(await readRecord(bucket, key, SUBMISSION)) });
  const objects = await pMap((await listSuite(bucket, "submissions", suite)).keys(), read, IN_FLIGHT);
  return objects.filter(({ etag }) => etag !== null);
}

function recordOf({ outputs, conflicts, ...person }: Submission): StoredSubmission {
  const bytesOf = (diskPath: string) => startOf(diskPath).toString("base64");
  const record: StoredSubmission = {
    ...personOf(person),
    outputs: outputs.map((output) => [output.case, bytesOf(output.diskPath)]),
  };
  if (conflicts.length > 0)
    record.conflicts = conflicts.map((each) => [
      each.case,
      each.files.map((file) => [file.label, bytesOf(file.diskPath)]),
    ]);
  return record;
}

const warningsOn = (record: StoredSubmission) =>
  conflictWarnings(
    record,
    (record.conflicts ?? []).map(([name, files]) => [name, files.map(([file]) => file)]),
  );

export async function submit(
  bucket: Bucket,
  suite: string,
  layout: Layout,
  path: string,
  prune: boolean,
  contentOf?: ContentOf,
): Promise<Submitted> {
  checkName("suite", suite);
  const keys = new Map(layout.cases.map(({ name, key }) => [name, key ?? undefined]));
  const download = await readSubmissions(path, keys.keys(), { contentOf, keyOf: (name) => keys.get(name) });
  try {
    const stored = await readStored(bucket, suite);
    const contestants = withStoredIds(
      download.contestants,
      stored.flatMap(({ record }) => record ?? []),
    );
    const isReplaced = isSuperseded({ ...download, contestants });
    const others = new Map(stored.map((object) => [object.key, object]));
    const keep = async (contestant: Submission) => {
      const key = submissionKey(suite, identityOf(contestant));
      const record = recordOf(contestant);
      const text = SUBMISSION.encode(record);
      if (others.get(key)?.etag !== md5(text)) await bucket.put(key, text);
      others.delete(key);
      return warningsOn(record);
    };
    const conflicts = (await pMap(contestants, keep, { concurrency: 8 })).flat();
    // Only now, so that a command that is cut off loses nobody.
    const leaving = [...others.values()].filter(({ record }) => prune || (record && isReplaced(record)));
    await pMap(leaving, ({ key }) => bucket.delete(key), IN_FLIGHT);
    return { contestants: contestants.map(({ name }) => name), warnings: [...conflicts, ...download.warnings] };
  } finally {
    await download.close();
  }
}

export interface Contest {
  contestants: Contestant[];
  /** Its warnings include the contestants' conflicts, which hold points back. */
  scoring: Scoring;
}

function contestantOf(record: StoredSubmission): Contestant {
  const claimIn = (bytes: string) => readClaim(Buffer.from(bytes, "base64"));
  return {
    ...personOf(record),
    claims: new Map(record.outputs.map(([name, bytes]) => [name, claimIn(bytes)])),
    conflicts: new Map(
      record.conflicts?.map(([name, files]) => [name, files.map(([file, bytes]) => ({ file, claim: claimIn(bytes) }))]),
    ),
  };
}

export async function readContest(bucket: BucketReader, suite: string, layout: Layout): Promise<Contest> {
  const records = (await readStored(bucket, suite)).map(({ key, record }) => {
    if (record) return record;
    throw new ElectricMailError(
      `${key} is damaged, and a scoreboard would lack a contestant: grade again with --prune`,
    );
  });
  const readConfig = async (path: string) =>
    (await bucket.read(inputKey(suite, path), CONFIG_BYTES))?.bytes.toString() ?? "";
  const scoring = await readScoring(layout, readConfig);
  const warnings = [...scoring.warnings, ...records.flatMap(warningsOn)];
  return { contestants: records.map(contestantOf), scoring: { ...scoring, warnings } };
}
