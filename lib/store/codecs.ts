/** Reads and writes the records, checking shape and version on the way in. */
import * as z from "zod/mini";
import { ElectricMailError } from "../common/errors.ts";
import { STATUSES } from "../solver/outcome.ts";
import {
  type Failure,
  FORMAT,
  type PlanPage,
  type RunManifest,
  SELECTIONS,
  type StoredResult,
  type Submission,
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

const versioned = z.looseObject({ format: z.number() });

export function codec<T extends object>(shape: z.ZodMiniType<T>): Codec<T> {
  return {
    decode(bytes) {
      const stored = versioned.safeParse(parseJson(bytes.toString())).data;
      if (!stored) return null;
      const { format, ...record } = stored;
      if (format > FORMAT)
        throw new ElectricMailError(`found format ${format}, and this release reads ${FORMAT}: upgrade electric-mail`);
      return shape.safeParse(record).success ? (record as T) : null;
    },
    encode: (record) => `${JSON.stringify({ format: FORMAT, ...record })}\n`,
  };
}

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
    state: z.enum(["staged", "applying", "applied", "undoing", "undone"]),
  }),
);

export const PAGE = codec<PlanPage>(z.object({ inputs: z.array(z.string()), next: z.nullable(z.string()) }));

export const SUBMISSION = codec<Submission>(
  z.object({ name: z.string(), outputs: z.array(z.tuple([z.string(), z.string()])) }),
);
