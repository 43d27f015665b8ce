/** A binary heap that gives up the item with the least `key` first. */
export class Heap<Item extends { readonly key: number }> {
  private readonly items: Item[] = [];

  push(item: Item): void {
    const { items } = this;
    let at = items.length;
    for (; at > 0 && items[(at - 1) >> 1].key > item.key; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  /** The heap must not be empty. */
  pop(): Item {
    const { items } = this;
    const [least, size] = [items[0], items.length - 1];
    let at = 0;
    for (let child = 1; child < size; at = child, child = 2 * at + 1) {
      if (child + 1 < size && items[child + 1].key < items[child].key) child++;
      if (items[child].key >= items[size].key) break;
      items[at] = items[child];
    }
    items[at] = items[size];
    items.pop();
    return least;
  }
}
