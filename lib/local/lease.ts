/**
 * An owner's right to change a data folder. It is a folder of the owner's own, and every change is a rename out of it
 * or into it. So once a successor has taken that folder away, the file system itself refuses the old owner's writes,
 * however long it was paused between a check and a write. The folder also holds the owner's heartbeat.
 */
import * as fs from "node:fs";
import { join } from "node:path";
import { ElectricMailError } from "../common/errors.ts";
import { ifThere, PRIVATE_FILE, readIfThere } from "./data-folder.ts";

export const HEARTBEAT_MS = 1000;
const HEARTBEAT = "heartbeat";

export class DeposedError extends ElectricMailError {
  override name = "DeposedError";

  constructor() {
    super("the data folder was removed, or another process took it over while this one was paused");
  }
}

/** Changes while the lease is held, so that no two clocks need agree. Null once it has ended. */
export const heartbeatIn = (leaseFolder: string) => readIfThere(join(leaseFolder, HEARTBEAT));

export function beat(leaseFolder: string, flag: "w" | "r+"): void {
  fs.writeFileSync(join(leaseFolder, HEARTBEAT), crypto.randomUUID(), { ...PRIVATE_FILE, flag });
}

export class Lease {
  private renewedAt = performance.now();

  constructor(
    readonly dataFolder: string,
    private readonly folder: string,
    private readonly onLost: () => void,
  ) {}

  /** Cheap unless a heartbeat is due. Work that holds the thread for long calls it as it goes. */
  renew(): void {
    if (performance.now() - this.renewedAt < HEARTBEAT_MS / 2) return;
    // In place, so that it needs no room on a full disk.
    this.guarded(() => beat(this.folder, "r+"));
    this.renewedAt = performance.now();
  }

  /** A place for a file that ends with the lease. */
  scratch(name: string): string {
    return join(this.folder, name);
  }

  /** Replaces a file whole, so a kill leaves the old one or the new. */
  write(path: string, pieces: Iterable<string | Buffer>): void {
    // Writes are synchronous, so one draft serves them all.
    const draft = this.scratch("draft");
    this.guarded(() => {
      const file = fs.openSync(draft, "w", PRIVATE_FILE.mode);
      try {
        for (const piece of pieces) {
          fs.writeFileSync(file, piece);
          this.renew();
        }
      } finally {
        fs.closeSync(file);
      }
      fs.renameSync(draft, path);
    });
  }

  /** Whether the file was there. */
  remove(path: string): boolean {
    const removed = this.scratch("removed");
    const found = ifThere(() => fs.renameSync(path, removed)) !== null;
    if (found) fs.rmSync(removed, { force: true });
    else this.check();
    return found;
  }

  release(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private check(): void {
    if (fs.existsSync(this.folder)) return;
    this.onLost();
    throw new DeposedError();
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.check();
      throw error;
    }
  }
}
