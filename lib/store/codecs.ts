/** Reads and writes the records, checking shape and version on the way in. */
import * as z from "zod/mini";
import { NewerFormatError } from "../common/errors.ts";
import { STATUSES } from "../solver/outcome.ts";
import {
  type ArchiveRecord,
  type Counts,
  type Failure,
  FORMAT,
  type PlanPage,
  RUN_STATES,
  type RunManifest,
  SELECTIONS,
  type StoredResult,
  type SuiteRecord,
  type UploadRecord,
} from "./records.ts";

export interface Codec<T> {
  /** Null for an object that is no such record. One from a later release throws, so that it is not overwritten. */
  decode(bytes: Buffer | string): T | null;
  encode(record: T): string;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** A shape names the fields that a reader cannot do without. Others pass through. */
export function codec<T extends object>(shape: z.ZodMiniType<T>): Codec<T> {
  return {
    decode(bytes) {
      const stored = parseJson(bytes.toString()) as { format: number } | null;
      if (typeof stored?.format !== "number") return null;
      const { format, ...record } = stored;
      if (format > FORMAT)
        throw new NewerFormatError(`found format ${format}, and this release reads ${FORMAT}: upgrade electric-mail`);
      return shape.safeParse(record).success ? (record as T) : null;
    },
    encode: (record) => `${JSON.stringify({ format: FORMAT, ...record })}\n`,
  };
}

const id = z.string();
const text = z.optional(z.string());

export const RESULT = codec<StoredResult>(
  z.object({
    name: z.string(),
    status: z.enum(STATUSES),
    time: z.nullable(z.number()),
    lowerBound: z.nullable(z.number()),
    warnings: z.array(z.string()),
    input: z.string(),
    inputETag: z.string(),
    routeText: text,
    route: text,
    run: text,
  }),
);

export const FAILURE = codec<Failure>(z.object({ reason: z.string(), inputETag: text }));

export const MANIFEST = codec<RunManifest>(
  z.object({
    name: z.string(),
    id: z.string(),
    createdAt: z.string(),
    only: z.enum(SELECTIONS),
    timeLimit: z.number(),
    seed: z.number(),
    state: z.enum(RUN_STATES),
  }),
);

export const PAGE = codec<PlanPage>(z.object({ inputs: z.array(z.string()), next: z.nullable(z.string()) }));

const counts = { replaced: z.number(), kept: z.number(), outdated: z.number() };

export const COUNTS = codec<Counts>(z.object(counts));

export const SUITE_RECORD = codec<SuiteRecord>(
  z.object({
    operation: z.optional(
      z.union([
        z.object({ id, kind: z.enum(["apply", "undo"]), run: z.string(), runId: id, round: z.number() }),
        z.object({ id, kind: z.literal("delete") }),
      ]),
    ),
    ended: z.array(z.object({ id, kind: z.enum(["apply", "undo", "delete"]), ...counts })),
  }),
);

export const UPLOAD_RECORD = codec<UploadRecord>(
  z.object({ id, state: z.enum(["open", "closed", "failed"]), timeLimit: z.number(), beat: z.number() }),
);

export const ARCHIVE_RECORD = codec<ArchiveRecord>(
  z.object({
    id,
    source: z.object({ key: z.string(), etag: z.string(), modified: z.number() }),
    state: z.enum(["unpacking", "unpacked", "refused", "failed"]),
  }),
);
