/**
 * The line when swimming is free and burns are dear, so that only their number counts. Depots are taken in order, each
 * once, whatever island the boat is on. A burn at a depot lowers a level to the next one that equals the depot's running
 * total modulo S. Only the order of remainders matters, so a level is packed as a *key*: its quotient by S in the
 * high bits and its remainder in the low ones. A burn is then one subtraction and one mask.
 */
import type { Line } from "../../../problem/instance.ts";

export interface Depots {
  readonly bits: number;
  /** For each depot, the lowest key that a burn there may land on, since the boat may not be past the depot. */
  readonly floors: Int32Array;
  /** The island after the burn is this less the quotient on which it lands. */
  readonly wholes: Int32Array;
  /** The highest key that can still finish, with the depots from this one on. The last entry is the goal. */
  readonly ceilings: Int32Array;
}

/** O(N). Null if the keys would not fit 32 bits, which cannot happen inside the statement's bounds. */
export function listDepots({ fuel: amounts, standardFuel }: Line): Depots | null {
  const moves = amounts.length - 1;
  const bits = 32 - Math.clz32(standardFuel - 1);
  if (bits > 20 || (moves + 3) * 2 ** bits >= 2 ** 31) return null;
  const mask = (1 << bits) - 1;
  const floors = new Int32Array(moves + 1);
  const wholes = new Int32Array(moves + 1);
  const keyOf = (fuel: number, made: number) =>
    (Math.floor(fuel / standardFuel) - made) * 2 ** bits + (fuel % standardFuel);
  let depots = 0;
  let total = 0;
  for (let island = 0; island <= moves; island++) {
    total += amounts[island];
    if (total === 0 || (island < moves && amounts[island + 1] === 0)) continue;
    const floor = keyOf(total, Math.min(island + 1, moves));
    // Keys start at 0 and only fall.
    if (floor >= 0) continue;
    floors[depots] = floor;
    wholes[depots++] = Math.floor(total / standardFuel);
  }
  const ceilings = new Int32Array(depots + 1);
  ceilings[depots] = Math.min(0, keyOf(total, moves));
  for (let depot = depots - 1; depot >= 0; depot--) {
    const next = ceilings[depot + 1];
    ceilings[depot] = next < floors[depot] ? next : Math.min(0, next - ((next - floors[depot]) & mask) + mask);
  }
  return { bits, floors: floors.subarray(0, depots), wholes, ceilings };
}
