/** What a queue message can ask for: an S3 event, or one of our own tasks. */
import * as z from "zod/mini";
import { caseNameOf } from "../suite/naming.ts";
import { codec, parseJson } from "./codecs.ts";
import { controlKeys, decodeKey, isManaged, LOOSE_SUITE, runKeys, splitInputKey, suiteOfArchive } from "./keys.ts";
import { type LaneName, SUFFIX } from "./settings.ts";

const suite = z.string();
const run = z.string();
const text = z.optional(z.string());
const number = z.optional(z.number());
const flag = z.optional(z.boolean());
const task = <Kind extends string, Shape extends z.core.$ZodShape>(kind: Kind, shape: Shape) =>
  // `again` says that the work may be done already, or was begun by a function that is gone.
  z.object({ kind: z.literal(kind), suite, again: flag, ...shape });

const SHAPE = z.union([
  // Bring a case's result in line with its instance, whatever that is by now. An S3 event means no more than this.
  // `bytes` is its size when the message was sent. With `timeLimit`, what a shorter one left unproven is solved again.
  task("solve", { path: z.string(), inputETag: text, bytes: number, timeLimit: number, alone: flag }),
  // A file that is no instance has changed, such as a key.
  task("touch", {}),
  // An archive has come. S3 can tell only one queue about `inputs/`, so that one passes it on as `unpack`.
  task("archive", {}),
  task("unpack", {}),
  // List and queue a run's cases. The pages before `page` are known to be queued.
  task("plan", { run, page: z.number() }),
  task("regrade", { run, runId: text, paths: z.array(z.string()), timeLimit: z.number(), seed: z.number() }),
  // Carry on with the operation in the suite's record.
  task("operate", {}),
  // Apply or undo the cases on one page of a run's plan.
  task("exchange", { run, operation: z.string(), page: z.number() }),
  // Remove the routes that nothing points to.
  task("sweep", {}),
  // Update the index and the summary. `due` skips the rest between two. `checkAt` is the time that a summary waits for.
  task("summarize", { due: flag, checkAt: number }),
]);

export type Task = z.infer<typeof SHAPE>;
export type TaskOf<Kind extends Task["kind"]> = Extract<Task, { kind: Kind }>;

const TASK = codec<Task>(SHAPE);

const LANE_OF: Record<Task["kind"], LaneName> = {
  solve: "uploads",
  touch: "uploads",
  archive: "uploads",
  unpack: "archives",
  plan: "plans",
  regrade: "regrades",
  operate: "operations",
  exchange: "operations",
  sweep: "operations",
  summarize: "summaries",
};

export const laneOf = (task: Task): LaneName => (task.kind === "solve" && task.alone ? "overflow" : LANE_OF[task.kind]);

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
  s3: z.object({ object: z.object({ key: z.string(), eTag: text, size: number }) }),
});
const testEvent = z.object({ Event: z.literal("s3:TestEvent") });

function taskOfEvent({ eventName, s3: { object } }: z.infer<typeof s3Record>): Task | undefined {
  const key = decodeKey(object.key);
  const input = splitInputKey(key);
  if (input) {
    const { suite, path } = input;
    if (caseNameOf(path) !== null) {
      const again = !eventName.startsWith("ObjectCreated");
      return { kind: "solve", suite, path, inputETag: object.eTag, bytes: object.size, again };
    }
    const unpacked = suite === LOOSE_SUITE ? suiteOfArchive(path) : null;
    if (unpacked !== null) return { kind: "archive", suite: unpacked };
    return isManaged(suite) && !key.endsWith("/") ? { kind: "touch", suite } : undefined;
  }
  const [, suite = "", run = ""] = key.split("/");
  const control = controlKeys(suite);
  if (key === runKeys(suite, run).manifest) return { kind: "plan", suite, run, page: 0 };
  if (key === control.record) return { kind: "operate", suite };
  const isUpload = key.startsWith(control.folder) && key.endsWith(SUFFIX.upload);
  return key === control.flag || isUpload ? { kind: "summarize", suite } : undefined;
}

function tasksOfRecord(record: unknown): Task[] | null {
  try {
    const task = taskOfEvent(s3Record.parse(record));
    return task ? [task] : [];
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
