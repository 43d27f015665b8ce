/** The embedded stack as its owner runs it: a loopback server, the emulator behind it, and workers on demand. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { allUnfinished } from "../client/unfinished.ts";
import { InputError, messageOf } from "../common/errors.ts";
import type { Backend } from "../store/backend.ts";
import { clientConfig, HOST, STACK_HEADER, STATE_PATH, type StackState, WIRING } from "./address.ts";
import { Emulator } from "./emulator.ts";
import { admit } from "./guard.ts";
import { claim, type Owner } from "./ownership.ts";
import { Workers } from "./workers.ts";

export interface StackOptions {
  /** The default is any free one. */
  port?: number;
  onWarning?: (warning: string) => void;
  /** Gets each notice that the handlers publish, while this process owns the folder. */
  onNotice?: (message: string) => void;
}

export class Stack {
  readonly owner: Owner = { id: crypto.randomUUID(), pid: process.pid, port: 0 };
  private readonly server = createServer((request, response) => void this.handle(request, response));
  /** Requests that arrive while the folder loads wait for this. */
  private loaded: Promise<Emulator> | undefined;
  private running: Promise<{ backend: Backend; workers: Workers }> | undefined;
  private closed = false;

  private constructor(
    private readonly folder: string,
    private readonly options: StackOptions,
  ) {}

  /** Null if another process claimed the folder first. */
  static async start(folder: string, claimNumber: number, options: StackOptions): Promise<Stack | null> {
    const stack = new Stack(folder, options);
    try {
      await stack.listen();
      if (claim(folder, claimNumber, stack.owner)) {
        stack.loaded = Emulator.start({ dataFolder: folder, onNotice: options.onNotice });
        for (const file of (await stack.loaded).damagedFiles)
          options.onWarning?.(`set aside a damaged object: ${file}`);
        return stack;
      }
    } catch (error) {
      stack.closeServer();
      throw error;
    }
    stack.closeServer();
    return null;
  }

  private get state(): StackState {
    return { id: this.owner.id, working: this.running !== undefined };
  }

  /** Starts the workers. Queues do not outlive a process, so they are first filled with whatever the bucket lacks. */
  async work(): Promise<void> {
    if (this.closed) return;
    this.running ??= (async () => {
      const emulator = await (this.loaded as Promise<Emulator>);
      emulator.purgeLanes();
      const tasks = await allUnfinished(emulator.reader, this.options.onWarning);
      // A stack that only serves starts sooner without the SDK.
      const { openBackend } = await import("../store/backend.ts");
      const backend = openBackend(WIRING, { config: clientConfig(this.owner.port) });
      await backend.queues.send(tasks);
      return {
        backend,
        workers: new Workers(this.folder, this.owner.port, backend.queues, (lane) => emulator.backlog(lane)),
      };
    })();
    await this.running;
  }

  /** The server goes last: until it does, no other process may write to the folder. */
  async close(): Promise<void> {
    this.closed = true;
    const running = await this.running?.catch(() => undefined);
    await running?.workers.stop();
    await (await this.loaded)?.close();
    await running?.backend.close();
    this.closeServer();
  }

  private async listen(): Promise<void> {
    const { port = 0 } = this.options;
    // A worker's connection stays idle for as long as it solves.
    this.server.keepAliveTimeout = 0;
    await once(this.server.listen(port, HOST), "listening").catch((error) => {
      throw new InputError(`cannot listen on port ${port}: ${messageOf(error)}`);
    });
    this.owner.port = (this.server.address() as AddressInfo).port;
  }

  private closeServer(): void {
    this.server.close();
    this.server.closeAllConnections();
  }

  private async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!admit(request, response)) return;
    const emulator = await this.loaded?.catch(() => undefined);
    if (!emulator || (request.headers[STACK_HEADER] ?? this.owner.id) !== this.owner.id) response.destroy();
    else if (request.url !== `${STATE_PATH}/${this.owner.id}`) emulator.handle(request, response);
    else {
      if (request.method === "POST") await this.work().catch((error) => this.options.onWarning?.(messageOf(error)));
      response.end(JSON.stringify(this.state));
    }
  }
}
