/** A map whose keys can be walked in S3's order. Adding or removing a key, and finding the next, take O(log n). */

/** A block that reaches this many keys is halved, so an insertion moves few of them. */
const BLOCK_KEYS = 1024;

/**
 * A text whose order by `<` is the key's order by UTF-8 bytes. The two differ only in that UTF-16 puts surrogates
 * before U+E000 to U+FFFF. No key's rank has U+FFFF right after a whole character.
 */
export function rankOf(key: string): string {
  return key.replace(/[\ud800-\uffff]/g, (unit) => {
    const code = unit.charCodeAt(0);
    return String.fromCharCode(code < 0xe000 ? code + 0x2000 : code - 0x800);
  });
}

/** The first index below `length` that is not too low. */
function bisect(length: number, isTooLow: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (isTooLow(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class SortedMap<T> {
  private readonly values = new Map<string, T>();
  /** Ranks in order. No block is empty. */
  private readonly blocks: string[][] = [];

  get(key: string): T | undefined {
    return this.values.get(rankOf(key));
  }

  set(key: string, value: T): void {
    const rank = rankOf(key);
    const isNew = !this.values.has(rank);
    this.values.set(rank, value);
    if (!isNew) return;
    const { block, at, index } = this.find(rank);
    if (!block) this.blocks.push([rank]);
    else {
      block.splice(index, 0, rank);
      if (block.length === BLOCK_KEYS) this.blocks.splice(at + 1, 0, block.splice(BLOCK_KEYS / 2));
    }
  }

  delete(key: string): void {
    const rank = rankOf(key);
    if (!this.values.delete(rank)) return;
    const { block, at, index } = this.find(rank);
    block?.splice(index, 1);
    if (block?.length === 0) this.blocks.splice(at, 1);
  }

  /** The value of the first key whose rank is at least this. */
  ceiling(rank: string): T | undefined {
    const { block, index } = this.find(rank);
    return block && this.values.get(block[index]);
  }

  /** Where a rank is, or would go. */
  private find(rank: string): { block?: string[]; at: number; index: number } {
    const { blocks } = this;
    const at = bisect(blocks.length - 1, (each) => blocks[each][blocks[each].length - 1] < rank);
    const block = blocks.at(at);
    return { block, at, index: block ? bisect(block.length, (each) => block[each] < rank) : 0 };
  }
}
