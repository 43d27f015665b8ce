/** The embedded stack as its owner runs it: a loopback server, the emulator behind it, and workers on demand. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError, messageOf } from "../common/errors.ts";
import { allUnfinished } from "../runs/suite-state.ts";
import type { Backend } from "../store/backend.ts";
import { type Credentials, clientConfig, HOST, STACK_HEADER, STATE_PATH, WIRING } from "./address.ts";
import { credentialsOf } from "./data-folder.ts";
import { DiskStore } from "./disk-store.ts";
import { Emulator } from "./emulator.ts";
import { admit, Refusal } from "./guard.ts";
import { answerTo, isHandshake } from "./handshake.ts";
import { DeposedError, HEARTBEAT_MS, Lease } from "./lease.ts";
import { migrate } from "./migration.ts";
import { claim, leaseFolder, NAMESPACES, type Owner } from "./ownership.ts";
import { SavedQueues } from "./saved-queues.ts";
import { SignatureCheck } from "./signature.ts";
import { handlerEnvironment, Workers } from "./workers.ts";

/** Saved messages stay on disk until workers start or one of these comes. */
const QUEUE_READS = ["AmazonSQS.ReceiveMessage", "AmazonSQS.GetQueueAttributes"];

export interface StackOptions {
  /** The default is any free one. */
  port?: number;
  /** Answer any request, and not only those signed with the folder's secret. */
  open?: boolean;
  onWarning?: (warning: string) => void;
  /** Gets each notice that the handlers publish, while this process owns the folder. */
  onNotice?: (message: string) => void;
  /** The stack has stopped, because the folder is no longer its own. */
  onDeposed?: (reason: string) => void;
}

interface Loaded {
  emulator: Emulator;
  saved: SavedQueues;
}

export class Stack {
  readonly owner: Owner;
  private readonly server = createServer((request, response) => {
    this.handle(request, response).catch(() => response.destroy());
  });
  private readonly credentials: Credentials;
  private readonly signatures: SignatureCheck;
  private readonly lease: Lease;
  private heartbeat: NodeJS.Timeout | undefined;
  /** Requests that arrive while the folder loads wait for this. */
  private loaded: Promise<Loaded> | undefined;
  private running: Promise<{ backend: Backend; workers: Workers }> | undefined;
  private closing: Promise<void> | undefined;
  private isDeposed = false;

  private constructor(
    private readonly folder: string,
    number: number,
    private readonly options: StackOptions,
  ) {
    this.owner = { id: crypto.randomUUID(), number, pid: process.pid, port: 0, namespaces: NAMESPACES };
    this.credentials = credentialsOf(folder);
    this.signatures = new SignatureCheck(this.credentials);
    this.lease = new Lease(folder, leaseFolder(folder, this.owner), () => this.standDown());
  }

  /** Null if another process claimed the folder first. */
  static async start(folder: string, claimNumber: number, options: StackOptions): Promise<Stack | null> {
    const stack = new Stack(folder, claimNumber, options);
    try {
      await stack.listen();
      if (claim(folder, stack.owner)) {
        stack.loaded = stack.load();
        await stack.loaded;
        return stack;
      }
    } catch (error) {
      await stack.close();
      throw error;
    }
    stack.closeServer();
    return null;
  }

  /** Starts the workers, on what earlier owners left in the queues. After a kill, the bucket tells what that was. */
  async work(): Promise<void> {
    if (this.closing) return;
    this.running ??= (async () => {
      const { emulator, saved } = await (this.loaded as Promise<Loaded>);
      const { port, id } = this.owner;
      saved.restore(emulator.sqs, this.options.onWarning);
      // A stack that only serves starts sooner without the SDK.
      const { openBackend } = await import("../store/backend.ts");
      const backend = openBackend(WIRING, { config: clientConfig(port, this.credentials) });
      if (!saved.isComplete) {
        await backend.queues.send(await allUnfinished(emulator.reader, this.options.onWarning));
        emulator.dropRepeats();
        saved.isComplete = true;
      }
      const environment = { ...handlerEnvironment(port, this.credentials), MAIL_STACK_ID: id };
      return {
        backend,
        workers: new Workers(this.folder, environment, backend.queues, (lane) => emulator.backlog(lane)),
      };
    })();
    await this.running;
  }

  close(): Promise<void> {
    this.closing ??= (async () => {
      const running = await this.running?.catch(() => undefined);
      await running?.workers.stop();
      const loaded = await this.loaded?.catch(() => undefined);
      // All in one tick, so that no request is answered after the queues are saved.
      try {
        if (!this.isDeposed) loaded?.saved.save(loaded.emulator.sqs);
      } catch (error) {
        this.options.onWarning?.(`cannot save the queues, so the next start scans the bucket: ${messageOf(error)}`);
      }
      clearInterval(this.heartbeat);
      this.lease.release();
      this.closeServer();
      await loaded?.emulator.close();
      await running?.backend.close();
    })();
    return this.closing;
  }

  private async load(): Promise<Loaded> {
    const { onWarning, onNotice } = this.options;
    this.heartbeat = setInterval(() => this.renew(), HEARTBEAT_MS).unref();
    const saved = new SavedQueues(this.lease);
    const onDamage = (warning: string) => {
      saved.isComplete = false;
      onWarning?.(warning);
    };
    if (migrate(this.lease, onDamage)) saved.isComplete = false;
    return { saved, emulator: await Emulator.start({ store: new DiskStore(this.lease, onDamage), onNotice }) };
  }

  private renew(): void {
    try {
      this.lease.renew();
    } catch (error) {
      if (!this.isDeposed) this.options.onWarning?.(`cannot write to the data folder: ${messageOf(error)}`);
    }
  }

  /** Connections are cut before a refused write can be answered, so their clients go to the successor. */
  private standDown(): void {
    if (this.isDeposed) return;
    this.isDeposed = true;
    this.closeServer();
    if (!this.closing) this.options.onDeposed?.(new DeposedError().message);
    void this.close();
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
    const { id } = this.owner;
    const secret = this.credentials.secretAccessKey;
    if ((request.headers[STACK_HEADER] ?? id) !== id) return void response.destroy();
    const allowed = this.options.open || isHandshake(request, id, secret) ? {} : await this.signatures.verify(request);
    if (!allowed) {
      const why = "This stack is private. Sign requests with its credentials, by Signature Version 4.";
      return new Refusal(403, "AccessDenied", why).send(response);
    }
    if (!admit(request, response)) return;
    const { emulator, saved } = await (this.loaded as Promise<Loaded>);
    // An owner that was paused learns here that it was deposed, before it can answer from what it remembers.
    this.renew();
    if (this.isDeposed) return;
    if (QUEUE_READS.includes(String(request.headers["x-amz-target"])))
      saved.restore(emulator.sqs, this.options.onWarning);
    if (request.url !== `${STATE_PATH}/${id}`) return emulator.handle(request, response, allowed.body);
    if (request.method === "POST") await this.work().catch((error) => this.options.onWarning?.(messageOf(error)));
    response.end(answerTo(request, { id, working: this.running !== undefined }, secret));
  }
}
