/**
 * What a search keeps for its traceback. All that passes from one tile up to the next is a *stream* of one cost an
 * island. Those into every `spacing`th tile are kept, and the spacing doubles whenever they take too much memory.
 */
import { moves } from "../course";
import { addressOf, blank, filled, none, shifted } from "../memory";
import { LANE_BITS, scrap, Tile } from "./tile";

/** A traceback works out this many tiles again to reach one, at worst. Past that, the streams just grow. */
const MOST_SPACING = 64;

class Stream {
  tile: i32 = 0;
  next: Stream | null = null;
  costs: StaticArray<f64> = none<f64>();
}

/** Streams are kept by stretch: the islands that the search passes between two prunings. */
export class Streams {
  private spacing: i32 = 1;
  private readonly lists: StaticArray<usize>;
  private spare: Stream | null = null;
  private made: i32 = 0;

  constructor(
    private stretch: i32,
    private mostBytes: i32,
  ) {
    this.lists = filled<usize>(moves / stretch + 1, 0);
  }

  /** The nearest tile up to this one whose stream is kept. Tile 1 always is, as a plan may wait long to make its first burn. */
  keptBelow(tile: i32): i32 {
    return tile > 0 && tile < this.spacing ? 1 : tile & -this.spacing;
  }

  /** Gives up all streams. */
  clear(): void {
    this.spacing = 1;
    this.release(true);
  }

  /** To be called between stretches. */
  makeRoom(): void {
    if (this.spare || f64(this.made) * 8 * this.stretch < this.mostBytes || this.spacing === MOST_SPACING) return;
    this.spacing *= 2;
    this.release(false);
  }

  /** An array, by island, for the stream into a tile over the stretch that holds `island`. Null if it is not kept. */
  open(tile: i32, island: i32): StaticArray<f64> {
    if (this.keptBelow(tile) < tile) return none<f64>();
    let stream = this.spare;
    if (stream) this.spare = stream.next;
    else {
      stream = new Stream();
      stream.costs = blank<f64>(this.stretch);
      this.made++;
    }
    stream.tile = tile;
    this.push(island / this.stretch, stream);
    return shifted(stream.costs, -(island - (island % this.stretch)));
  }

  /** Copies the stream into a tile, for the islands from `from` up to `to`. */
  read(tile: i32, from: i32, to: i32, costs: StaticArray<f64>): void {
    costs[-1] = Infinity;
    for (let island = max(0, from); island < to; ) {
      const index = island / this.stretch;
      let stream = changetype<Stream | null>(this.lists[index]);
      while (stream && stream.tile !== tile) stream = stream.next;
      for (const end = min(to, (index + 1) * this.stretch); island < end; island++)
        costs[island] = stream ? stream.costs[island - index * this.stretch] : Infinity;
    }
  }

  private push(index: i32, stream: Stream): void {
    stream.next = changetype<Stream | null>(this.lists[index]);
    this.lists[index] = changetype<usize>(stream);
  }

  private release(all: bool): void {
    for (let index = 0; index <= moves / this.stretch; index++) {
      let stream = changetype<Stream | null>(this.lists[index]);
      this.lists[index] = 0;
      while (stream) {
        const next: Stream | null = stream.next;
        if (all || this.keptBelow(stream.tile) < stream.tile) {
          stream.next = this.spare;
          this.spare = stream;
        } else this.push(index, stream);
        stream = next;
      }
    }
  }
}

/** Works out the stream into any tile, from the kept one below it. The ends of those on the way are held for the next call. */
export class Inflow {
  /** By all tiles, in the last call. */
  islandsPassed: i32 = 0;
  private readonly tile: Tile;
  private readonly stream: StaticArray<f64> = shifted(blank<f64>(moves + 2), 1);
  /** The streams into the tiles from `low` up to `high`, each for `length` islands from `from`. */
  private readonly held: StaticArray<f64>;
  private low: i32 = 0;
  private high: i32 = 0;
  private from: i32 = 0;
  private length: i32 = 0;

  constructor(
    private streams: Streams,
    rows: usize,
    private room: i32,
  ) {
    this.tile = new Tile(rows);
    this.held = blank<f64>(room);
  }

  /** The costs, by island from `from` up to `to`, of at least those plans that pass the kept stream after `from`. */
  into(wanted: i32, from: i32, to: i32): StaticArray<f64> {
    this.islandsPassed = 0;
    if (this.low <= wanted && wanted < this.high && this.from <= from && to <= this.from + this.length)
      return shifted(this.held, (wanted - this.low) * this.length - this.from);
    const stream = this.stream;
    const low = this.streams.keptBelow(wanted);
    const length = min(to - from, this.room / max(1, wanted - low));
    this.streams.read(low, from, to, stream);
    for (let index = low; index < wanted; index++) {
      memory.copy(addressOf(this.held, (index - low) * length), addressOf(stream, to - length), 8 * length);
      this.tile.reset(index << LANE_BITS, from);
      for (let island = from; island < to; island++) stream[island] = this.tile.advance(island, stream[island], scrap);
    }
    this.low = low;
    this.high = wanted;
    this.from = to - length;
    this.length = length;
    this.islandsPassed = (wanted - low) * (to - from);
    return stream;
  }
}
