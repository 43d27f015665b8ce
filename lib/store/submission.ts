/** One contestant as stored under `submissions/`. A file is kept as its bytes in base64. */
import * as z from "zod/mini";
import { type Person, SYSTEMS } from "../grading/person.ts";
import { codec } from "./codecs.ts";

export interface StoredSubmission extends Person {
  outputs: [caseName: string, bytes: string][];
  /** The cases that several files answer differently. They are not among `outputs`. */
  conflicts?: [caseName: string, files: [name: string, bytes: string][]][];
}

const pairs = z.array(z.tuple([z.string(), z.string()]));

export const SUBMISSION = codec<StoredSubmission>(
  z.object({
    name: z.string(),
    id: z.optional(z.string()),
    system: z.optional(z.enum(SYSTEMS)),
    late: z.optional(z.boolean()),
    outputs: pairs,
    conflicts: z.optional(z.array(z.tuple([z.string(), pairs]))),
  }),
);
