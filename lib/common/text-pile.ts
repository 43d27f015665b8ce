const SLAB_BYTES = 2 ** 16;
const LENGTH_BYTES = 4;

/**
 * Many short texts, packed outside the JavaScript heap. A million strings on the heap would take several times their
 * length, since the collector also keeps room in proportion to them.
 */
export class TextPile {
  private readonly slabs: Buffer[] = [];
  private used = SLAB_BYTES;

  /** Returns a number above 0, by which `get` finds the text. */
  add(text: string): number {
    const length = Buffer.byteLength(text);
    if (this.used + LENGTH_BYTES + length > SLAB_BYTES) {
      this.slabs.push(Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, LENGTH_BYTES + length)));
      this.used = 0;
    }
    const slab = this.slabs[this.slabs.length - 1];
    const handle = this.slabs.length * SLAB_BYTES + this.used;
    const start = slab.writeUInt32LE(length, this.used);
    this.used = start + slab.write(text, start);
    return handle;
  }

  get(handle: number): string {
    const slab = this.slabs[Math.floor(handle / SLAB_BYTES) - 1];
    const start = (handle % SLAB_BYTES) + LENGTH_BYTES;
    return slab.toString("utf8", start, start + slab.readUInt32LE(start - LENGTH_BYTES));
  }
}
