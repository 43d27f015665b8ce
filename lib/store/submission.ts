/** One contestant as stored under `submissions/`. */
import * as z from "zod/mini";
import { codec } from "./codecs.ts";

export interface StoredSubmission {
  name: string;
  /** Each output file as its case's name and its bytes in base64. */
  outputs: [string, string][];
}

export const SUBMISSION = codec<StoredSubmission>(
  z.object({ name: z.string(), outputs: z.array(z.tuple([z.string(), z.string()])) }),
);
