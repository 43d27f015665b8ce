/** Streams one stored instance through the parser and a solver, and stores its route. */
import { createHash } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { LIMITS } from "../problem/limits.ts";
import type { Route } from "../problem/route.ts";
import { formatRoute } from "../problem/route-file.ts";
import { tooLarge } from "../problem/source.ts";
import { provenAnswer } from "../solver/outcome.ts";
import { invalidOutcome, type Solved, type SolveOptions, solve } from "../solver/solve.ts";
import type { Bucket, OpenObject } from "../store/bucket.ts";
import { inputKey, routeKey, sha256 } from "../store/keys.ts";
import { METADATA, type StoredResult } from "../store/records.ts";
import { type Job, NeedsItsTurn, SMALL_BYTES } from "./job.ts";

/** About 2 KB of text: small enough to ride in the result of each of a million cases. */
const INLINE_LEGS = 150;

export interface StoredCase {
  suite: string;
  path: string;
  name: string;
  run?: string;
}

async function keepRoute(
  bucket: Bucket,
  suite: string,
  route: Route | null,
): Promise<Pick<StoredResult, "route" | "routeText">> {
  if (!route) return {};
  if (route.modes.length <= INLINE_LEGS) return { routeText: [...formatRoute(route)].join("") };
  const packed = await pipeline(formatRoute(route), createGzip({ level: 1 }), buffer);
  const key = routeKey(suite, sha256(packed));
  await bucket.put(key, packed, { contentType: "application/gzip" });
  return { route: key };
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
  const asked = Number.parseFloat(object.metadata[METADATA.timeLimit]);
  const solved = await solve(hashed(), { timeLimit: asked >= 0 && asked < Infinity ? asked : undefined, ...options });
  return { ...solved, inputHash };
}

/** The result for whatever the instance holds now, or null if it is gone. It is not yet published. */
export async function solveObject(
  job: Job,
  { suite, path, name, run }: StoredCase,
  options: SolveOptions = {},
): Promise<StoredResult | null> {
  const { bucket } = job.backend;
  const object = await bucket.open(inputKey(suite, path));
  if (!object) return null;
  if (job.isShared && object.size > SMALL_BYTES) {
    object.close();
    throw new NeedsItsTurn();
  }
  const { outcome, route, inputHash } = await solveBody(object, { ...options, secondsLeft: job.secondsLeft }).finally(
    object.close,
  );
  if (job.isShared && outcome.status !== "invalid" && provenAnswer(outcome) === null) throw new NeedsItsTurn();
  const kept = await keepRoute(bucket, suite, route);
  const result = { name, ...outcome, input: path, inputETag: object.etag, inputHash, run, ...kept };
  job.telemetry.solved({ suite, case: name, run }, result);
  return result;
}
