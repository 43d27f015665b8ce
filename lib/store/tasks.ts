/** What a queue message can ask for: an S3 event, or one of our own tasks. */
import * as z from "zod/mini";
import { caseNameOf } from "../suite/naming.ts";
import { codec, parseJson } from "./codecs.ts";
import { failureKey, runKeys, splitInputKey } from "./keys.ts";
import type { LaneName } from "./settings.ts";

/** Bring a case's result in line with its instance, whatever that is by now. An S3 event means no more than this. */
export interface SolveTask {
  kind: "solve";
  suite: string;
  path: string;
  inputETag?: string;
  /** The instance's size when the message was sent. */
  bytes?: number;
  /** The work may be done already, so look before solving. */
  again?: boolean;
}

export interface RegradeTask {
  kind: "regrade";
  suite: string;
  run: string;
  paths: string[];
  timeLimit: number;
  seed: number;
  again?: boolean;
}

/** List and queue a run's cases, from the first page that is not queued yet. */
export interface PlanTask {
  kind: "plan";
  suite: string;
  run: string;
  /** The pages before this one are known to be queued. */
  page: number;
}

export type Task = SolveTask | RegradeTask | PlanTask;

export const LANE_OF: Record<Task["kind"], LaneName> = { solve: "uploads", regrade: "regrades", plan: "plans" };

/** Where giving up on a task is recorded: one key for each case in it, or one for a run's listing. */
export function failureKeysOf(task: Task): string[] {
  if (task.kind === "solve") return [failureKey(task.suite, task.path)];
  const keys = runKeys(task.suite, task.run);
  return task.kind === "plan" ? [keys.planFailure] : task.paths.map((path) => keys.on("failures", path));
}

const suite = z.string();
const run = z.string();
const again = z.optional(z.boolean());

const TASK = codec<Task>(
  z.union([
    z.object({
      kind: z.literal("solve"),
      suite,
      path: z.string(),
      inputETag: z.optional(z.string()),
      bytes: z.optional(z.number()),
      again,
    }),
    z.object({
      kind: z.literal("regrade"),
      suite,
      run,
      paths: z.array(z.string()),
      timeLimit: z.number(),
      seed: z.number(),
      again,
    }),
    z.object({ kind: z.literal("plan"), suite, run, page: z.number() }),
  ]),
);

/** SQS refuses U+FFFE and U+FFFF, and the emulator also all beyond them, such as emoji. JSON can escape both. */
export function encodeTask(task: Task): string {
  return TASK.encode(task).replace(
    /[\ud800-\udfff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16)}`,
  );
}

const s3Event = z.object({ Records: z.array(z.unknown()) });
const s3Record = z.object({
  eventVersion: z.string().check(z.regex(/^2\./)),
  eventName: z.string(),
  s3: z.object({ object: z.object({ key: z.string(), eTag: z.optional(z.string()), size: z.optional(z.number()) }) }),
});
const testEvent = z.object({ Event: z.literal("s3:TestEvent") });

/** Keys in events and listings are form-encoded. */
export function decodeKey(encoded: string): string {
  return decodeURIComponent(encoded.replaceAll("+", " "));
}

function tasksOfRecord(record: unknown): SolveTask[] | null {
  try {
    const { eventName, s3 } = s3Record.parse(record);
    const input = splitInputKey(decodeKey(s3.object.key));
    if (!input || caseNameOf(input.path) === null) return [];
    return [
      {
        kind: "solve",
        ...input,
        inputETag: s3.object.eTag,
        bytes: s3.object.size,
        again: !eventName.startsWith("ObjectCreated"),
      },
    ];
  } catch {
    return null;
  }
}

/** The tasks in a message, and whether any part of it could not be understood. */
export function readMessage(body: string): { tasks: Task[]; junk: boolean } {
  const json = parseJson(body);
  const records = s3Event.safeParse(json).data?.Records.map(tasksOfRecord);
  if (records) return { tasks: records.flatMap((tasks) => tasks ?? []), junk: records.includes(null) };
  const task = TASK.decode(body);
  return { tasks: task ? [task] : [], junk: !task && !testEvent.safeParse(json).success };
}
