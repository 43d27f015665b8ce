/** Carries the queues' messages from one owner of a data folder to the next that reads them. */
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { SqsStore } from "fauxqs";
import * as z from "zod/mini";
import { parseJson } from "../store/codecs.ts";
import { LANE_NAMES } from "../store/settings.ts";
import { queueArn } from "./address.ts";
import { namesIn, PRIVATE_FOLDER } from "./data-folder.ts";
import type { Lease } from "./lease.ts";
import { bucketsIn } from "./object-file.ts";

const FORMAT = 1;
const FILE_MESSAGES = 10_000;

const savedFile = z.object({
  format: z.literal(FORMAT),
  queue: z.enum(LANE_NAMES),
  messages: z.array(
    z.object({
      messageId: z.string(),
      body: z.string(),
      sentTimestamp: z.number(),
      approximateReceiveCount: z.number(),
      delayUntil: z.optional(z.number()),
    }),
  ),
});

export class SavedQueues {
  /** Whether the messages, saved and in memory, are all the work that there is. If not, the bucket must be scanned. */
  isComplete: boolean;
  private isRestored = false;
  private readonly folder: string;
  /** There only between a clean close and the next start, so a kill leaves the queues incomplete. */
  private readonly mark: string;

  constructor(private readonly lease: Lease) {
    this.folder = join(lease.dataFolder, "queues");
    this.mark = join(this.folder, "complete");
    this.isComplete = lease.remove(this.mark) || !existsSync(bucketsIn(lease.dataFolder));
  }

  /** Adds to what earlier owners saved, without reading that. Nothing may change the queues afterwards. */
  save(sqs: SqsStore): void {
    mkdirSync(this.folder, PRIVATE_FOLDER);
    for (const queue of LANE_NAMES) {
      const { ready = [], delayed = [], inflight = [] } = sqs.getQueueByArn(queueArn(queue))?.inspectMessages() ?? {};
      // A delivery that the close cut off does not count, or a few short commands would make a dead letter of a long case.
      const cutOff = inflight.map(({ message }) => ({
        ...message,
        approximateReceiveCount: message.approximateReceiveCount - 1,
      }));
      const all = [...ready, ...delayed, ...cutOff];
      for (let at = 0; at < all.length; at += FILE_MESSAGES) {
        const file = savedFile.parse({ format: FORMAT, queue, messages: all.slice(at, at + FILE_MESSAGES) });
        this.lease.write(join(this.folder, `${crypto.randomUUID()}.json`), [JSON.stringify(file)]);
      }
    }
    if (this.isComplete) this.lease.write(this.mark, []);
  }

  restore(sqs: SqsStore, onWarning?: (warning: string) => void): void {
    if (this.isRestored) return;
    this.isRestored = true;
    for (const name of namesIn(this.folder).filter((each) => each.endsWith(".json"))) {
      const path = join(this.folder, name);
      const { data } = savedFile.safeParse(parseJson(readFileSync(path, "utf8")));
      if (data) {
        const queue = sqs.getQueueByArn(queueArn(data.queue));
        for (const message of data.messages) queue?.enqueue({ ...SqsStore.createMessage(message.body), ...message });
      } else {
        this.isComplete = false;
        onWarning?.(`cannot read the saved messages in ${path}, so unfinished work is found from the bucket`);
      }
      this.lease.remove(path);
      this.lease.renew();
    }
  }
}
