import { createGunzip } from "node:zlib";
import { ElectricMailError } from "../common/errors.ts";
import type { ByteSource } from "../problem/source.ts";
import type { BucketReader } from "../store/bucket-reader.ts";
import type { CaseResult } from "./types.ts";

/** A result's route as text, wherever it is kept. Only the packed form is ever whole in memory. */
export async function routeOf(bucket: BucketReader, { route, routeText }: CaseResult): Promise<ByteSource | null> {
  if (route === undefined) return routeText === undefined ? null : [Buffer.from(routeText)];
  const packed = await bucket.read(route);
  if (!packed) throw new ElectricMailError(`the route ${route} is gone from the bucket: a regrade makes it again`);
  return createGunzip({ chunkSize: 2 ** 18 }).end(packed.bytes);
}
