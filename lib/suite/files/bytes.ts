/** Reads parts of an archive wherever it lies, with few and long streams. */
import { createReadStream, statSync } from "node:fs";

export interface ByteSource {
  size: number;
  /** Up to this many bytes are cheaper to read and drop than to leap with a new stream. */
  gap: number;
  /** `end` is exclusive. */
  chunks(start: number, end: number): AsyncIterable<Buffer>;
}

export interface Span {
  start: number;
  end: number;
}

export function fileSource(path: string): ByteSource {
  return {
    size: statSync(path).size,
    gap: 2 ** 20,
    chunks: (start, end) => createReadStream(path, { start, end: end - 1, highWaterMark: 2 ** 18 }),
  };
}

/** Bytes that can be read only from their start, such as those that gzip gives. */
export function forwardSource(size: number, open: () => AsyncIterable<Buffer>): ByteSource {
  async function* chunks(start: number, end: number): AsyncIterable<Buffer> {
    const cursor = new Cursor(open(), 0);
    try {
      yield* cursor.chunks(start, end);
    } finally {
      await cursor.close();
    }
  }
  return { size, gap: Infinity, chunks };
}

export async function joined(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

/** One stream, of which ever later parts are asked. */
export class Cursor {
  private readonly stream: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(
    stream: AsyncIterable<Buffer>,
    public position: number,
  ) {
    this.stream = stream[Symbol.asyncIterator]();
  }

  async *chunks(start: number, end: number): AsyncIterable<Buffer> {
    if (start < this.position) throw new Error("two of its parts overlap");
    while (start < end && this.position < end) {
      if (this.held.length === 0) {
        const { done, value } = await this.stream.next();
        if (done) throw new Error("it ends too soon");
        this.held = value;
      }
      const isWanted = this.position >= start;
      const part = this.held.subarray(0, (isWanted ? end : start) - this.position);
      this.held = this.held.subarray(part.length);
      this.position += part.length;
      if (isWanted) yield part;
    }
  }

  bytes(start: number, end: number): Promise<Buffer> {
    return joined(this.chunks(start, end));
  }

  async close(): Promise<void> {
    await this.stream.return?.();
  }
}

/** Each span in order of place, with a cursor that has not yet passed it. Near spans share a stream. */
export async function* alongSpans<S extends Span>(source: ByteSource, spans: Iterable<S>): AsyncIterable<[S, Cursor]> {
  const sorted = [...spans].sort((a, b) => a.start - b.start);
  for (let first = 0, next = 1; first < sorted.length; first = next++) {
    while (next < sorted.length && sorted[next].start - sorted[next - 1].end <= source.gap) next++;
    const [{ start }, { end }] = [sorted[first], sorted[next - 1]];
    const cursor = new Cursor(slice(source, start, end), start);
    try {
      for (let at = first; at < next; at++) yield [sorted[at], cursor];
    } finally {
      await cursor.close();
    }
  }
}

/** Opens no stream until a byte is needed, and none for an empty range, which neither a file nor S3 accepts. */
export async function* slice(source: ByteSource, start: number, end: number): AsyncIterable<Buffer> {
  if (start < Math.min(end, source.size)) yield* source.chunks(start, Math.min(end, source.size));
}
