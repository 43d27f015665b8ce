/**
 * A state of the search at one island is the children left, the *sources*, some flags, the need and the loss.
 * A source is a depot that is empty later on, and so has yet to be fetched as the search goes back in time.
 */
import { hash } from "../exact/sets.ts";

/** Sources 0 to 25 are the children's top islands. */
export const MOST_CHILDREN = 26;
/** The depot that the query offers, and the one just over the gap in a cycle. */
export const [OFFERED, NEAR_ACROSS] = [26, 27];
/** These can be used again and again: depots further over the gap, and those deep in an irregular child. */
export const [FAR_ACROSS, INSIDE_CHILD] = [28, 29];
/** In a step only: a swim that brings two depots or more, and no swim. */
export const [SEVERAL, NO_SOURCE] = [30, 31];

/** Sets of sources, as bits. */
export const SINGLE_SOURCES = 2 ** FAR_ACROSS - 1;
export const [OFFERED_BIT, NEAR_BIT, INSIDE_BIT] = [1 << OFFERED, 1 << NEAR_ACROSS, 1 << INSIDE_CHILD];
export const lowest = (bits: number) => 31 - Math.clz32(bits & -bits);
export const without = (sources: number, source: number) => sources & ~((1 << source) & SINGLE_SOURCES);

/** The need has been 1, which is where a self-sufficient child fits in at no loss. */
export const RESTED = 1;
/** Some child is entered twice; swims from some child take depots that its query knew nothing of. */
export const [MAY_REENTER, MAY_SUPPLY] = [2, 4];
/** The step just after was a second entry, with fuel carried in. */
export const JUST_REENTERED = 8;
/** Counters of two bits, for what is still due: earlier entries, swims into children, and depots taken from inside them. */
export const [REENTRY, SWIM_IN, SUPPLY] = [16, 64, 256];

export const due = (flags: number, counter: number) => (flags / counter) & 3;
/** A full counter forgets, which only weakens the bound. */
export const raised = (flags: number, counter: number) => (due(flags, counter) < 3 ? flags + counter : flags);
export const lowered = (flags: number, counter: number) => (due(flags, counter) > 0 ? flags - counter : flags);
export const afterSwim = (flags: number, source: number) => (source === INSIDE_CHILD ? lowered(flags, SWIM_IN) : flags);
export const reentered = (flags: number) => raised(flags | MAY_REENTER | MAY_SUPPLY, REENTRY);
/** Leaving a child only to turn back into it gains nothing, so that is not the entry which is due. */
export const enteredEarlier = (flags: number) =>
  flags & JUST_REENTERED ? flags - JUST_REENTERED : lowered(flags, REENTRY);

/** A transposition table. It may forget, and holds one search's states apart from another's. */
export class SeenStates {
  searches = 0;
  private readonly keys = new Int32Array(4 << 14);
  private readonly values = new Float64Array(3 << 14);

  /** Whether the state was met with no more need and loss, and no less fuel to be had. If not, it is remembered. */
  beats(
    search: number,
    left: number,
    sources: number,
    flags: number,
    need: number,
    loss: number,
    fuel: number,
  ): boolean {
    const { keys, values } = this;
    const slot = hash(flags + (search << 10), left, sources) & (2 ** 14 - 1);
    const at = 4 * slot;
    const same = keys[at] === search && keys[at + 1] === left && keys[at + 2] === sources && keys[at + 3] === flags;
    if (same && values[3 * slot] <= need && values[3 * slot + 1] <= loss && values[3 * slot + 2] >= fuel) return true;
    keys[at] = search;
    keys[at + 1] = left;
    keys[at + 2] = sources;
    keys[at + 3] = flags;
    values[3 * slot] = need;
    values[3 * slot + 1] = loss;
    values[3 * slot + 2] = fuel;
    return false;
  }
}
