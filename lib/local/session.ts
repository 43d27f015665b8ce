/**
 * A command's use of a data folder. It joins the stack of the process that owns the folder, or starts one. If that
 * process leaves in the middle of a request, the session takes over or joins the successor, and the request is retried.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { S3Client, ServiceInputTypes, ServiceOutputTypes } from "@aws-sdk/client-s3";
import type { FinalizeRequestMiddleware, HttpRequest } from "@smithy/types";
import { ElectricMailError } from "../common/errors.ts";
import { type Backend, commandRetry, type Host, openBackend } from "../store/backend.ts";
import { httpStatusOf } from "../store/retrying.ts";
import { EMBEDDED_PACE } from "../store/settings.ts";
import { clientConfig, STACK_HEADER, WIRING } from "./address.ts";
import { credentialsOf, prepareDataFolder } from "./data-folder.ts";
import { ask, seemsGone } from "./handshake.ts";
import { type OwnStack, startStack } from "./own-stack.ts";
import { lastClaim, type Owner } from "./ownership.ts";
import type { StackOptions } from "./stack.ts";

const BUSY_MS = 60_000;
const POLL_MS = 200;

/** A process that cannot be joined kept the data folder for as long as a command waits. */
export class DataFolderBusyError extends ElectricMailError {
  override name = "DataFolderBusyError";
}

export interface SessionOptions extends StackOptions {
  /** If false, a data folder that is not there is an error. */
  create?: boolean;
}

export interface Attachment {
  owner: Owner;
  /** Set if this process is the owner. */
  stack?: OwnStack;
  isUnreachable?: boolean;
}

export async function attach(folder: string, options: StackOptions, work: boolean): Promise<Attachment> {
  for (;;) {
    const { number, owner } = lastClaim(folder);
    const state = owner ? await ask(folder, owner, work) : "gone";
    if (owner && state !== "gone") return { owner, isUnreachable: state === "unreachable" };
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

/** Waits out an owner that cannot be joined. */
async function attachInTurn(folder: string, options: StackOptions, work: boolean): Promise<Attachment> {
  for (let since: number | undefined; ; await sleep(POLL_MS)) {
    const attachment = await attach(folder, options, work);
    if (!attachment.isUnreachable) return attachment;
    const { pid, namespaces } = attachment.owner;
    const busy = `process ${pid} ${namespaces ? "in another container" : "of an earlier release"} has the data folder`;
    if (since === undefined) options.onWarning?.(`${busy}; waiting up to ${BUSY_MS / 1000} s for it to end`);
    since ??= performance.now();
    if (performance.now() - since > BUSY_MS) throw new DataFolderBusyError(`${busy}: end it, or use another folder`);
  }
}

export class Session implements Host {
  readonly backend: Backend;
  private attached: Promise<Attachment>;
  private wantsWork = false;

  static async open(path: string, options: SessionOptions = {}): Promise<Session> {
    const folder = prepareDataFolder(path, options);
    return new Session(folder, options, await attachInTurn(folder, options, false));
  }

  private constructor(
    private readonly folder: string,
    private readonly options: StackOptions,
    first: Attachment,
  ) {
    this.attached = Promise.resolve(first);
    this.backend = openBackend(WIRING, {
      config: clientConfig(first.owner.port, credentialsOf(folder)),
      prepare: (client) => this.follow(client),
      pace: EMBEDDED_PACE,
      retry: commandRetry(options.onWarning),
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
    const state = stack ? "gone" : await ask(this.folder, owner);
    return typeof state === "object" && state.working;
  }

  async close(): Promise<void> {
    const last = this.attached.catch(() => undefined);
    this.attached = Promise.reject(new ElectricMailError("the client is closed"));
    this.attached.catch(() => {});
    await this.backend.close();
    await (await last)?.stack?.close();
  }

  /** All the requests that failed together share one new attachment. A stack of our own stays until it is deposed. */
  private reattach(stale: Promise<Attachment>): Promise<Attachment> {
    if (this.attached !== stale) return this.attached;
    this.attached = stale.then(async (last) => {
      if (last.stack && !seemsGone(this.folder, last.owner)) return last;
      await last.stack?.close();
      prepareDataFolder(this.folder, { create: false });
      return attachInTurn(this.folder, this.options, this.wantsWork);
    });
    return this.attached;
  }

  /** Aims each attempt of each request at the present owner. The signature covers its id, so no other can be sent it. */
  private follow(client: Pick<S3Client, "middlewareStack">): void {
    const aim: FinalizeRequestMiddleware<ServiceInputTypes, ServiceOutputTypes> = (next) => async (call) => {
      let used = this.attached;
      const last = await used;
      if (!last.stack && seemsGone(this.folder, last.owner)) used = this.reattach(used);
      const { owner } = await used;
      const request = call.request as HttpRequest;
      request.port = owner.port;
      request.headers[STACK_HEADER] = owner.id;
      try {
        return await next(call);
      } catch (error) {
        if (httpStatusOf(error) === undefined) await this.reattach(used);
        throw error;
      }
    };
    client.middlewareStack.addRelativeTo(aim, { relation: "before", toMiddleware: "httpSigningMiddleware" });
  }
}
