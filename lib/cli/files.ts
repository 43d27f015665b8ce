/** Users' files and the standard streams, through plain descriptors: Node's streams cost more to load than a sample does to solve. */
import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { InputError, messageOf } from "../common/errors.ts";

const CHUNK_BYTES = 2 ** 18;
const REASONS: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  ENOTDIR: "part of the path is not a folder",
  ENOSPC: "the disk is full",
};

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code ?? "";

function fileError(verb: string, path: string, error: unknown): InputError {
  return new InputError(`cannot ${verb} ${path}: ${REASONS[codeOf(error)] ?? messageOf(error)}`);
}

/** A pipe or terminal that was left non-blocking answers EAGAIN until it is ready. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** A file's chunks in one reused buffer. `-` is standard input. */
export function fileChunks(path: string): Iterable<Uint8Array> {
  const attempt = (act: () => number) => {
    try {
      return act();
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (codeOf(error) === "EOF") return 0;
      throw fileError("read", path, error);
    }
  };
  const descriptor = path === "-" ? 0 : attempt(() => openSync(path, "r"));
  const buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  const read = () => attempt(() => whenReady(() => readSync(descriptor, buffer, 0, CHUNK_BYTES, null)));
  return (function* () {
    try {
      for (let length = read(); length > 0; length = read()) yield buffer.subarray(0, length);
    } finally {
      if (descriptor !== 0) closeSync(descriptor);
    }
  })();
}

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; ) at += whenReady(() => writeSync(descriptor, bytes, at));
}

export function writeFile(path: string, pieces: Iterable<string>): void {
  try {
    const descriptor = openSync(path, "w");
    for (const piece of pieces) writeAll(descriptor, piece);
    closeSync(descriptor);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Writes to standard output (1) or error (2). A reader that has left, such as `head`, is no fault. */
export function writeStandard(descriptor: 1 | 2, text: string): void {
  try {
    writeAll(descriptor, text);
  } catch (error) {
    if (codeOf(error) !== "EPIPE") throw error;
  }
}
