/**
 * A bound on the moves that finish the deliveries after an opening. It is exact if every block is a bridge or a ring.
 * Blocks that the opening has not entered keep their tours and savings, and only the others are worked out again.
 */
import type { BoundTally } from "../walk/block-tree.ts";
import { type Blocks, needsSearch } from "../walk/blocks.ts";

/** What lies beyond an island, seen from the boat. */
interface Part {
  /** Whether any of it still waits for its mail. */
  waits: boolean;
  /** What a tour of it adds to the tours that its blocks had at the start. */
  moves: number;
  /** The most that ending there saves. */
  saving: number;
}

export class MovesAfter {
  /** The work done, which the caller reports and resets. */
  steps = 0;
  private delivered: ReadonlySet<number> = new Set();
  private entered = new Set<number>();

  constructor(
    private readonly blocks: Blocks,
    private readonly tally: BoundTally,
  ) {}

  /** 0 if the opening has entered a block that takes a search. */
  least(boat: number, delivered: ReadonlySet<number>): number {
    const { blocks } = this;
    this.delivered = delivered;
    this.entered = new Set(
      [...delivered].filter((island) => island > 0).map((island) => blocks.headOf[blocks.rankOf[island]]),
    );
    for (const head of this.entered) if (needsSearch(blocks, head)) return 0;
    const { moves, saving } = this.beyond(blocks.rankOf[boat], 0);
    return this.tally.tours + moves - saving;
  }

  /** An island with all its blocks but the one that the boat comes through. */
  private beyond(rank: number, through: number): Part {
    const { adjacency, islandAt, rankOf, headOf, parent } = this.blocks;
    const island = islandAt[rank];
    if (!this.delivered.has(island)) return { waits: true, moves: 0, saving: this.tally.saving[rank] };
    const whole = { waits: false, moves: 0, saving: 0 };
    const add = (head: number) => {
      if (head === through) return;
      const part = this.entered.has(head)
        ? this.ring(head, rank)
        : { waits: true, moves: 0, saving: this.tally.savedBy[head] };
      whole.waits ||= part.waits;
      whole.moves += part.moves;
      whole.saving = Math.max(whole.saving, part.saving);
    };
    if (rank > 0) add(headOf[rank]);
    for (let arc = adjacency.offsets[island]; arc < adjacency.offsets[island + 1]; arc++, this.steps += 5) {
      const other = rankOf[adjacency.neighbours[arc]];
      if (other > rank && headOf[other] === other && parent[other] === rank) add(other);
    }
    return whole;
  }

  /** The boat goes round the ring, or leaves out the gap between two islands that wait. A bridge is a ring of two. */
  private ring(head: number, from: number): Part {
    const { parent, nextMember } = this.blocks;
    const ranks = [parent[head]];
    for (let member = head; member > 0; member = nextMember[member]) ranks.push(member);
    const size = ranks.length;
    const start = ranks.indexOf(from);
    const stops = [{ along: 0, saving: 0 }];
    let moves = -size;
    for (let along = 1; along < size; along++, this.steps += 20) {
      const part = this.beyond(ranks[(start + along) % size], head);
      moves += part.moves;
      if (part.waits) stops.push({ along, saving: part.saving });
    }
    stops.push({ along: size, saving: 0 });

    let [tour, open] = [size, size];
    for (const side of [stops, stops.map(({ along, saving }) => ({ along: size - along, saving })).reverse()]) {
      for (let at = 0, saved = 0; at < side.length - 1; at++) {
        const bothArms = 2 * (side[at].along + size - side[at + 1].along);
        saved = Math.max(saved, side[at].along + side[at].saving);
        tour = Math.min(tour, bothArms);
        open = Math.min(open, bothArms - saved);
      }
    }
    return { waits: stops.length > 2, moves: moves + tour, saving: tour - open };
  }
}
