const TEXTS_A_BLOCK = 1024;

/**
 * A fixed list of texts, joined into a few long strings. A string of its own costs some 30 bytes beside its characters,
 * and a visit from the collector. Reading one is quicker than from a `TextPile`, which can grow.
 */
export class PackedTexts {
  private readonly blocks: string[] = [];
  /** Where each text ends in its block. */
  private readonly ends: Uint32Array;

  constructor(
    readonly length: number,
    textAt: (at: number) => string,
  ) {
    this.ends = new Uint32Array(length);
    for (let first = 0; first < length; first += TEXTS_A_BLOCK) {
      const texts = Array.from({ length: Math.min(TEXTS_A_BLOCK, length - first) }, (_, at) => textAt(first + at));
      let end = 0;
      texts.forEach((text, at) => {
        end += text.length;
        this.ends[first + at] = end;
      });
      this.blocks.push(texts.join(""));
    }
  }

  at(at: number): string {
    const start = at % TEXTS_A_BLOCK === 0 ? 0 : this.ends[at - 1];
    return this.blocks[Math.floor(at / TEXTS_A_BLOCK)].slice(start, this.ends[at]);
  }

  *[Symbol.iterator](): Iterator<string> {
    for (let at = 0; at < this.length; at++) yield this.at(at);
  }
}
