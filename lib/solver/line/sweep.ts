/**
 * Carries the frontier from the first island to the last, for S > 0. An island costs O(1), plus the states in debt
 * whose burn might still be of use. `docs/solver-line.md` proves each rule that passes over a burn or drops a state.
 */
import type { Stop } from "../stop.ts";
import { Burns } from "./burns.ts";
import { type Course, firstAbove } from "./course.ts";
import { Debts } from "./debts.ts";
import { COST, Frontier, LEVEL, lastAtMost, NODE, STEEPEST, STRIDE } from "./frontier.ts";
import { History } from "./history.ts";
import type { Outlook } from "./outlook.ts";
import type { Plan } from "./plan.ts";
import { SafeLevels, STAGE } from "./safe-levels.ts";

export class Sweep {
  island = 0;
  readonly frontier = new Frontier();
  private readonly history: History;
  private readonly safe: SafeLevels;
  /** From this island on, every later one has fuel. */
  private readonly fuelledFrom: number;
  private readonly burns = new Burns();
  /** No state in debt burns at a depot before this one. It only speeds up the search for depots. */
  private nearestDepot = 0;
  private work = 0;
  /** Looking over the whole frontier must be paid for by work since the last look. */
  private workSinceLook = 0;
  private depotsSinceSlopes = 0;
  private debts: Debts | undefined;
  private outlook: Outlook | null = null;
  private knownCost = Infinity;

  /** With a finite `width` it is a beam: quick on any line, but no proof. */
  constructor(
    private readonly course: Course,
    private readonly width = Infinity,
  ) {
    const { collected, moves } = course;
    this.history = new History(moves);
    this.safe = new SafeLevels(course);
    let from = moves;
    while (from > 0 && collected[from] > collected[from - 1]) from--;
    this.fuelledFrom = course.burnCost < 0 ? from : moves;
  }

  /** From now on a beam ranks its states by `outlook`. An exact sweep drops those that must end above a known plan. */
  lookAhead(outlook: Outlook | null, knownCost = Infinity): this {
    this.outlook = outlook;
    this.knownCost = knownCost;
    return this;
  }

  /** Goes on until the last island, and returns the cheapest plan; or until `stop`, and returns null. */
  run(stop: Stop): Plan | null {
    const { frontier, course, width } = this;
    while (this.island < course.moves) {
      const { work } = this;
      this.workSinceLook += work;
      this.work = 0;
      if (stop(work)) return null;
      if (this.island % STAGE === 0) this.dropHopeless();
      if (frontier.size > 2 * width) this.thin();
      this.sail(Math.min(course.moves, this.island + STAGE - (this.island % STAGE)));
    }
    return this.history.planOf(frontier.cells[frontier.cheapest + NODE]);
  }

  private sail(end: number): void {
    const { frontier, burns, history } = this;
    const { collected, ceiling, standardFuel, swimCost, burnCost } = this.course;
    const mostWork = Math.min(64 * this.width, 1e6);
    let { island } = this;
    for (; island < end && this.work < mostWork; island++) {
      const paid = standardFuel * (island + 1);
      const boundary = collected[island] - paid;
      this.work += 4 + (frontier.splitAt(boundary) >> 2);
      const { cells, low, gapStart, gapEnd, high } = frontier;
      const solventCost = gapStart > low ? cells[gapStart - STRIDE + COST] : Infinity;
      // Solvent states all burn to the same level, and so does a state in debt, more cheaply, if its tank is not empty.
      const hasRival = gapEnd < high && cells[gapEnd + LEVEL] < boundary + standardFuel;
      if (burnCost < 0 && gapStart > low && !hasRival && collected[island] <= ceiling[island + 1])
        burns.add(boundary, solventCost + burnCost, cells[gapStart - STRIDE + NODE], gapEnd);
      if (gapEnd < high) this.tryDebtors(island, burns.cheapestOr(solventCost));
      frontier.chargeDebtors(swimCost, solventCost);
      if (burns.count > 0) this.work += burns.mergeInto(frontier, history, island);
      frontier.dropAbove(ceiling[island + 1] - paid);
    }
    this.island = island;
  }

  /** For each depot ahead, tries the burn from the cheapest state that would draw on it. */
  private tryDebtors(island: number, costToBeat: number): void {
    const { frontier } = this;
    const { cells, gapEnd, high, charge, staleUpTo } = frontier;
    const { collected, ceiling, standardFuel, swimCost, burnCost, moves } = this.course;
    const spent = standardFuel * island;
    let depot = Math.max(island, this.nearestDepot);
    if (depot > island && collected[depot - 1] > cells[gapEnd + LEVEL] + spent) depot = island;
    let cheapest = costToBeat;
    let rival = gapEnd - STRIDE;
    let tried = 0;
    let at = gapEnd;
    for (; at < high; at += STRIDE, tried++) {
      const level = cells[at + LEVEL];
      if (level + spent >= collected[moves]) break;
      if (collected[depot] <= level + spent && collected[++depot] <= level + spent)
        depot = firstAbove(collected, depot + 1, level + spent);
      if (tried === 0) this.nearestDepot = depot;
      // What a burn costs beyond a standard move in debt. It only grows from here on.
      const surcharge = burnCost + swimCost * (depot - island - 1);
      const used = collected[depot];
      if (used > ceiling[island + 1] || (cells[at + STEEPEST] <= surcharge && level > staleUpTo)) break;

      at = lastAtMost(cells, at, high, used - spent - 1);
      const landing = used - spent - standardFuel;
      // A burn of more than S is better made a move later, unless the route may burn all the way to its end.
      if (landing > cells[at + LEVEL] && (depot > island + 1 || island < this.fuelledFrom)) continue;
      rival = lastAtMost(cells, rival, high, landing);
      const cost = cells[at + COST] + surcharge;
      if ((rival >= gapEnd && cells[rival + COST] <= cost) || cost + charge + swimCost >= cheapest) continue;
      cheapest = cost + charge + swimCost;
      const place = rival >= gapEnd && cells[rival + LEVEL] === landing ? rival : rival + STRIDE;
      this.burns.add(landing, cheapest, cells[at + NODE], place);
    }
    this.work += 4 * tried + ((at - gapEnd) >> 4);
    this.depotsSinceSlopes += tried;
    if (this.depotsSinceSlopes < 32 + (2 * (at - gapEnd)) / STRIDE) return;
    this.depotsSinceSlopes = 0;
    frontier.measureSlopes(at, standardFuel);
  }

  /** Half of a beam goes to the best outlooks, and half is spread over the frontier in case those mislead. */
  private thin(): void {
    const { frontier, outlook, island, width } = this;
    const ranks: { level: number; rank: number }[] = [];
    frontier.forEach((at) => {
      const level = frontier.cells[at + LEVEL];
      const rank = frontier.costAt(at) + (outlook?.estimate(island, level) ?? Infinity);
      if (rank < Infinity) ranks.push({ level, rank });
    });
    const best = ranks.sort((a, b) => a.rank - b.rank).slice(0, width >> 1);
    frontier.thin(width - best.length, new Set(best.map(({ level }) => level)));
  }

  /** More fuel than a safe state has is of no use, so states that paid too much for theirs can never win. */
  private dropHopeless(): void {
    const { frontier, safe, island, outlook, knownCost } = this;
    const { swimCost, burnCost } = this.course;
    if (outlook && knownCost < Infinity)
      frontier.trim((level, cost) => cost + outlook.floor(island, level) > knownCost);
    frontier.dropBelow(safe.levelFrom(island));
    if (frontier.size > 16 && this.workSinceLook > 12 * STAGE + 4 * frontier.size) {
      this.workSinceLook = 0;
      this.debts ??= new Debts(this.course);
      this.debts.dropUnpayable(frontier, island);
    }
    this.workSinceLook -= Math.min(this.workSinceLook, 8 * STAGE);
    const { cheapest } = frontier;
    const moves = safe.firstIslandFor(frontier.cells[cheapest + LEVEL], island) - island;
    if (moves < Infinity)
      frontier.dropDearerThan(frontier.costAt(cheapest) + moves * (swimCost - Math.min(0, burnCost)));
  }
}
