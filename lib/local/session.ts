/**
 * A command's use of a data folder. It joins the stack of the process that owns the folder, or starts one. If that
 * process leaves in the middle of a request, the session takes over or joins the successor, and the SDK tries again.
 */
import type { S3Client } from "@aws-sdk/client-s3";
import { type Backend, type Host, openBackend } from "../store/backend.ts";
import { statusOf } from "../store/retrying.ts";
import { clientConfig, STACK_HEADER, WIRING } from "./address.ts";
import { prepareDataFolder } from "./data-folder.ts";
import { type OwnStack, startStack } from "./own-stack.ts";
import { ask, lastClaim, type Owner } from "./ownership.ts";
import type { StackOptions } from "./stack.ts";

/** Counts are exact here, so this only has to cover the moment between a write and the message that follows it. */
const PATIENCE_MS = 1500;

export interface Attachment {
  owner: Owner;
  /** Set if this process is the owner. */
  stack?: OwnStack;
}

export async function attach(folder: string, options: StackOptions, work: boolean): Promise<Attachment> {
  for (;;) {
    const { number, owner } = lastClaim(folder);
    if (owner && (await ask(owner, work))) return { owner };
    const stack = await startStack(folder, number + 1, options);
    if (!stack) continue;
    try {
      if (work) await stack.work();
    } catch (error) {
      await stack.close();
      throw error;
    }
    return { owner: stack.owner, stack };
  }
}

export class Session implements Host {
  readonly backend: Backend;
  private attached: Promise<Attachment>;
  private wantsWork = false;

  static async open(path: string, options: StackOptions = {}): Promise<Session> {
    const folder = prepareDataFolder(path);
    return new Session(folder, options, await attach(folder, options, false));
  }

  private constructor(
    private readonly folder: string,
    private readonly options: StackOptions,
    first: Attachment,
  ) {
    this.attached = Promise.resolve(first);
    this.backend = openBackend(WIRING, {
      config: clientConfig(first.owner.port),
      prepare: (client) => this.follow(client),
      patienceMs: PATIENCE_MS,
    });
  }

  /** Sees to it that workers run, for as long as this session lasts. */
  async work(): Promise<void> {
    this.wantsWork = true;
    const { stack } = await this.attached;
    await (stack ? stack.work() : this.reattach(this.attached));
  }

  /** Whether work goes on once this session is closed. */
  async othersWork(): Promise<boolean> {
    const { stack, owner } = await this.attached;
    return !stack && (await ask(owner))?.working === true;
  }

  async close(): Promise<void> {
    await this.backend.close();
    const attached = await this.attached.catch(() => undefined);
    this.attached = Promise.reject(new Error("the client is closed"));
    this.attached.catch(() => {});
    await attached?.stack?.close();
  }

  /** All the requests that failed together share one new attachment. */
  private reattach(stale: Promise<Attachment>): Promise<Attachment> {
    if (this.attached === stale) this.attached = attach(this.folder, this.options, this.wantsWork);
    return this.attached;
  }

  /** Aims each attempt of each request at the present owner. */
  private follow(client: Pick<S3Client, "middlewareStack">): void {
    client.middlewareStack.add(
      (next) => async (call) => {
        const used = this.attached;
        const { owner, stack } = await used;
        const request = call.request as { port: number; headers: Record<string, string> };
        request.port = owner.port;
        request.headers[STACK_HEADER] = owner.id;
        try {
          return await next(call);
        } catch (error) {
          if (!stack && statusOf(error) === undefined) await this.reattach(used);
          throw error;
        }
      },
      { step: "deserialize", priority: "high" },
    );
  }
}
