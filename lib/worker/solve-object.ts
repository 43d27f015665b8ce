/** Streams one stored instance through the parser and a solver, and stores its route. */
import { createHash } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { LIMITS } from "../problem/limits.ts";
import type { Route } from "../problem/route.ts";
import { formatRoute } from "../problem/route-file.ts";
import { tooLarge } from "../problem/source.ts";
import { DEFAULT_TIME_LIMIT, invalidOutcome, type Solved, type SolveOptions, solve } from "../solver/solve.ts";
import type { Bucket, OpenObject } from "../store/bucket.ts";
import { inputKey, routeKey, sha256 } from "../store/keys.ts";
import { isUnproven, METADATA, type StoredResult } from "../store/records.ts";
import { type Job, NeedsMoreTime, SMALL_BYTES } from "./job.ts";

/** About 2 KB of text: small enough to ride in the result of each of a million cases. */
const INLINE_LEGS = 150;
/** The solver's time for a case that cannot have its whole limit now. Most cases need no more. */
const TRIAL_SECONDS = { shared: 0.05, own: 2 };

export interface StoredCase {
  suite: string;
  path: string;
  name: string;
  run?: string;
  runId?: string;
}

/** A result that is not yet published. */
export interface Unpublished {
  result: StoredResult;
  /** To be told what is stored in the end. It removes a route that went unused, and restores one that was swept. */
  settleRoute(stored: StoredResult | null): Promise<void>;
}

/**
 * The gzip header gets a comment that no other route has. So no two solutions share an object, and one that nothing
 * points to can be removed while the same route is being found again.
 */
async function packRoute(route: Route): Promise<Buffer> {
  const [FLAGS, HAS_COMMENT, HEADER_BYTES] = [3, 0x10, 10];
  const packed = await pipeline(formatRoute(route), createGzip({ level: 1 }), buffer);
  packed[FLAGS] |= HAS_COMMENT;
  const comment = Buffer.from(`${crypto.randomUUID()}\0`);
  return Buffer.concat([packed.subarray(0, HEADER_BYTES), comment, packed.subarray(HEADER_BYTES)]);
}

async function withRoute(
  bucket: Bucket,
  suite: string,
  result: StoredResult,
  route: Route | null,
): Promise<Unpublished> {
  if (!route || route.modes.length <= INLINE_LEGS) {
    const routeText = route ? [...formatRoute(route)].join("") : undefined;
    return { result: { ...result, routeText }, settleRoute: async () => {} };
  }
  const packed = await packRoute(route);
  const key = routeKey(suite, sha256(packed));
  const put = () => bucket.put(key, packed, { contentType: "application/gzip" });
  await put();
  return {
    result: { ...result, route: key },
    async settleRoute(stored) {
      // An apply may have set this result aside, for an undo to bring back with its route.
      if (stored?.route !== key && stored?.operation === undefined) await bucket.delete(key);
      else if (stored?.route === key && (await bucket.etagOf(key)) === null) await put();
    },
  };
}

async function solveBody(object: OpenObject, options: SolveOptions): Promise<Solved & { inputHash?: string }> {
  if (object.size > LIMITS.fileBytes || METADATA.oversize in object.metadata) {
    return { outcome: invalidOutcome(tooLarge(LIMITS.fileBytes).message), route: null };
  }
  let inputHash: string | undefined;
  async function* hashed() {
    const hash = createHash("sha256");
    for await (const chunk of object.body) {
      hash.update(chunk);
      yield chunk;
    }
    inputHash = hash.digest("hex");
  }
  const solved = await solve(hashed(), options);
  return { ...solved, inputHash };
}

function limitAskedBy({ metadata }: OpenObject): number {
  const asked = Number.parseFloat(metadata[METADATA.timeLimit]);
  return asked >= 0 && asked < Infinity ? asked : DEFAULT_TIME_LIMIT;
}

/** The solution for whatever the instance holds now, or null if it is gone. */
export async function solveObject(
  job: Job,
  { suite, path, name, run, runId }: StoredCase,
  options: Pick<SolveOptions, "timeLimit" | "seed"> = {},
): Promise<Unpublished | null> {
  const { backend, turn } = job;
  const object = await backend.bucket.open(inputKey(suite, path));
  if (!object) return null;
  if (turn === "shared" && object.size > SMALL_BYTES) {
    object.close();
    throw new NeedsMoreTime();
  }
  const { timeLimit = limitAskedBy(object), seed } = options;
  let isTrial = false;
  const secondsLeft = () => {
    const left = job.secondsLeft();
    isTrial = turn === "shared" || (turn === "own" && left < timeLimit);
    return turn !== "last" && isTrial ? Math.min(left, TRIAL_SECONDS[turn]) : left;
  };
  const solving = solveBody(object, { timeLimit, seed, secondsLeft });
  const { outcome, route, inputHash } = await solving.finally(object.close);
  if (isTrial && isUnproven(outcome)) throw new NeedsMoreTime();
  const link = METADATA.link in object.metadata || undefined;
  const result = { name, ...outcome, input: path, inputETag: object.etag, inputHash, link, run, runId };
  const solution = await withRoute(backend.bucket, suite, result, route);
  job.telemetry.solved({ suite, case: name, run }, solution.result);
  return solution;
}
