/** `summaries/SUITE.json`: a suite's status for those with only an S3 client, and what the stack has announced. */
import * as z from "zod/mini";
import { codec } from "../store/codecs.ts";
import type { Notice, SuiteStatus } from "./types.ts";

/** Tells one state of a suite's files from another, without keeping their listing. */
export interface FilesMark {
  count: number;
  newest: number;
  /** The times at which they were written, added up. */
  sum: number;
  hasFailures: boolean;
}

export interface Summary extends SuiteStatus {
  /** How many keys the solver has ruled out. */
  wrongKeys: number;
  warnings: string[];
  updatedAt: string;
  /** The latest, the newest first. */
  notices: Notice[];
  /** The stack's own notes. */
  tracking: {
    /** Makes each version's ETag its own. */
    version: string;
    /** When the look behind this summary began. It covers whatever was asked for before that. */
    lookedAt: number;
    /** Whether a case or an archive is still expected. */
    isSolving: boolean;
    /** The files as they were at the last notice of an upload. */
    files?: FilesMark;
    /** The ids of the notices that are out, for as long as their causes are stored. */
    announced: string[];
    unsent: Notice[];
    /** When a quiet time ends, or an upload's command counts as dead. */
    checkAt?: number;
  };
}

export const SUMMARY = codec<Summary>(
  z.object({
    total: z.number(),
    runs: z.array(z.unknown()),
    updatedAt: z.string(),
    notices: z.array(z.unknown()),
    tracking: z.object({ announced: z.array(z.string()), unsent: z.array(z.unknown()) }),
  }) as unknown as z.ZodMiniType<Summary>,
);
