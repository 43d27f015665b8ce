/** What differs between two states of a suite. Linear, but for sorting the changes. */
import { compareNames } from "../suite/naming.ts";
import type { CaseView } from "./case.ts";
import { identityOf, type Person, personOf } from "./person.ts";
import type { OutputVerdict, Standing } from "./standing.ts";

/** The method, the route and the seconds may differ between two runs that agree. */
const COMPARED = ["status", "time", "lowerBound", "verdict"] as const;

export type CaseState = Pick<CaseView, (typeof COMPARED)[number]>;
export type Placing = Pick<Standing, "score" | "undecided" | "rank">;

/** In every change, a side that lacks the case or the contestant is null. */
export interface CaseChange {
  name: string;
  before: CaseState | null;
  after: CaseState | null;
  changed: (keyof CaseState)[];
}

export interface ScoreChange extends Person {
  before: Placing | null;
  after: Placing | null;
  /** Empty if the rank moves only because others do. */
  cases: { name: string; before: OutputVerdict | null; after: OutputVerdict | null }[];
}

export interface RunDiff {
  cases: CaseChange[];
  contestants: ScoreChange[];
}

type Board = { contestants: readonly Standing[] };

interface Pair<Item> {
  name: string;
  before?: Item;
  after?: Item;
}

/** The items of both lists, paired by name or by `keyOf`, that `differ` picks. In natural order. */
function differing<Item extends { name: string }>(
  before: readonly Item[],
  after: readonly Item[],
  differ: (before?: Item, after?: Item) => boolean,
  keyOf = (item: Item) => item.name,
): Pair<Item>[] {
  const pairs: Pair<Item>[] = [];
  // The lists mostly run alike. Skipping the map for that part pays when it is done for each contestant's every case.
  let alike = 0;
  for (; before[alike] && after[alike] && keyOf(before[alike]) === keyOf(after[alike]); alike++)
    if (differ(before[alike], after[alike]))
      pairs.push({ name: before[alike].name, before: before[alike], after: after[alike] });
  const [earlier, later] = [before, after].map(
    (items) => new Map(items.slice(alike).map((item) => [keyOf(item), item])),
  );
  for (const [key, { name }] of new Map([...earlier, ...later]))
    if (differ(earlier.get(key), later.get(key))) pairs.push({ name, before: earlier.get(key), after: later.get(key) });
  return pairs.sort((a, b) => compareNames(a.name, b.name));
}

function stateOf(view?: CaseView): CaseState | null {
  if (!view) return null;
  const { status, time, lowerBound, verdict } = view;
  return verdict ? { status, time, lowerBound, verdict } : { status, time, lowerBound };
}

function placingOf(standing?: Standing): Placing | null {
  return standing ? { score: standing.score, undecided: standing.undecided, rank: standing.rank } : null;
}

export function diffCases(before: readonly CaseView[], after: readonly CaseView[]): CaseChange[] {
  const changed = (a?: CaseView, b?: CaseView) => COMPARED.filter((field) => a?.[field] !== b?.[field]);
  return differing(before, after, (a, b) => changed(a, b).length > 0).map((pair) => ({
    name: pair.name,
    before: stateOf(pair.before),
    after: stateOf(pair.after),
    changed: changed(pair.before, pair.after),
  }));
}

/** The contestants whose score, rank or undecided points differ, each with the cases whose verdict does. */
export function diffScores(before: Board, after: Board): ScoreChange[] {
  const moved = (a?: Standing, b?: Standing) =>
    a?.score !== b?.score || a?.rank !== b?.rank || a?.undecided !== b?.undecided;
  return differing(before.contestants, after.contestants, moved, identityOf).map((pair) => ({
    ...personOf(pair.after ?? pair.before ?? pair),
    before: placingOf(pair.before),
    after: placingOf(pair.after),
    cases: differing(pair.before?.cases ?? [], pair.after?.cases ?? [], (a, b) => a?.verdict !== b?.verdict).map(
      (output) => ({ name: output.name, before: output.before?.verdict ?? null, after: output.after?.verdict ?? null }),
    ),
  }));
}
