/**
 * Carries the frontier from the first island to the last, for S > 0. An island costs O(1), plus the states in debt
 * whose burn might still be of use. `docs/solver-line.md` proves each rule that passes over a burn or drops a state.
 */
import { Burns } from "./burns";
import {
  burnCost,
  ceiling,
  collected,
  firstAbove,
  moves,
  STAGE,
  solventLevel,
  stageLevels,
  standardFuel,
  swimCost,
} from "./course";
import { Debts } from "./debts";
import { closingRun } from "./direct";
import { Frontier, lastAtMost, STRIDE, state } from "./frontier";
import { History } from "./history";
import { fill, lesser } from "./memory";
import { EFFICIENCY, Plan } from "./route";
import { SafeLevels } from "./safe-levels";

export class Sweep {
  island: i32 = 0;
  readonly frontier: Frontier = new Frontier();
  private readonly history: History = new History();
  private readonly safe: SafeLevels = new SafeLevels();
  private readonly burns: Burns = new Burns();
  private debts: Debts | null = null;
  /** From this island on, burns with a lag of 1 can go on to the end. */
  private readonly closesFrom: i32 = burnCost < 0 ? closingRun() - 1 : moves;
  /** No state in debt burns at a depot before this one. It only speeds up the search for depots. */
  private nearestDepot: i32 = 0;
  private work: i32 = 0;
  /** Looking over the whole frontier must be paid for by work since the last look. */
  private workSinceLook: i32 = 0;
  private depotsSinceSlopes: i32 = 0;

  /** @param eager Tries every cut on every island, where otherwise each must pay for itself. */
  constructor(private eager: bool) {}

  /** Goes on until the last island, or for about so many steps. Returns the steps taken. */
  run(steps: i32): i32 {
    this.work = 0;
    while (this.island < moves && this.work < steps) {
      const before = this.work;
      if (this.island % STAGE === 0) {
        this.dropUnneeded();
        if (burnCost < 0 ? this.burnThrough() : this.sailThrough()) continue;
      }
      if (this.eager || this.island % STAGE === 0) this.dropUnpayable();
      this.sail(min(moves, this.island + (this.eager ? 1 : STAGE - (this.island % STAGE))), steps);
      this.workSinceLook = min(1 << 30, this.workSinceLook + this.work - before);
    }
    return this.work;
  }

  /** The cheapest plan, once the last island is reached. */
  finish(): Plan {
    this.history.settle(state(this.frontier.cheapest).node);
    return this.history.plan;
  }

  /** Where burns are no quicker, a stage on which every state stays solvent changes nothing. */
  private sailThrough(): bool {
    if (state(this.frontier.cheapest).level > stageLevels[this.island / STAGE]) return false;
    this.island = min(moves, this.island + STAGE);
    this.work += 4;
    return true;
  }

  /**
   * Where burns are quicker, no plan costs less than the cheapest state's if that burns on every island. If it then
   * comes to a stage safe, it is the only state left. It looks a few stages ahead, which nearly always does on rich lines.
   */
  private burnThrough(): bool {
    const frontier = this.frontier;
    const from = this.island;
    const cheapest = frontier.cheapest;
    if (state(cheapest).level + standardFuel * from >= collected[from]) return false;
    let to = from + STAGE;
    while (to < moves && solventLevel(to - 1) > this.safe.levelFrom(to)) {
      to += STAGE;
      if (to > from + 8 * STAGE) return false;
    }
    if (to >= moves) return false;
    for (let island = from + 1; island < to; island++) if (collected[island] === collected[island - 1]) return false;
    this.history.settle(state(cheapest).node);
    fill<u8>(this.history.plan, from, to, EFFICIENCY);
    frontier.keepOnly(solventLevel(to - 1), frontier.costAt(cheapest) + burnCost * (to - from));
    this.island = to;
    this.work += to - from;
    return true;
  }

  private sail(end: i32, steps: i32): void {
    const frontier = this.frontier;
    const burns = this.burns;
    const history = this.history;
    let island = this.island;
    for (; island < end && this.work < steps; island++) {
      const paid = standardFuel * (island + 1);
      const boundary = collected[island] - paid;
      this.work += 4 + frontier.splitAt(boundary);
      const gapEnd = frontier.gapEnd;
      const mostBurns = 1 + ((frontier.high - gapEnd) >> 5);
      if (history.room < mostBurns) history.collect(frontier);
      if (burns.room < mostBurns) burns.reserve(mostBurns);
      const solvent = frontier.gapStart - STRIDE;
      const solventCost = solvent >= frontier.low ? state(solvent).cost : Infinity;
      let costToBeat = solventCost;
      if (burnCost < 0 && solvent >= frontier.low) {
        // Solvent states all burn to the same level, and so does a state in debt, more cheaply, if its tank is not empty.
        const hasRival = gapEnd < frontier.high && state(gapEnd).level < boundary + standardFuel;
        if (!hasRival && collected[island] <= ceiling(island + 1)) {
          costToBeat += burnCost;
          burns.add(boundary, costToBeat, state(solvent).node, gapEnd);
        }
      }
      if (gapEnd < frontier.high) this.tryDebtors(island, costToBeat);
      frontier.chargeDebtors(swimCost, solventCost);
      if (!burns.isEmpty) this.work += burns.mergeInto(frontier, history, island);
      frontier.dropAbove(ceiling(island + 1) - paid);
    }
    this.island = island;
  }

  /** For each depot ahead, tries the burn from the cheapest state that would draw on it. */
  @inline
  private tryDebtors(island: i32, costToBeat: f64): void {
    const frontier = this.frontier;
    const gapEnd = frontier.gapEnd;
    const high = frontier.high;
    const spent = standardFuel * island;
    let depot = max(island, this.nearestDepot);
    if (depot > island && collected[depot - 1] > state(gapEnd).level + spent) depot = island;
    let cheapest = costToBeat;
    let rival = gapEnd - STRIDE;
    let tried = 0;
    let at = gapEnd;
    for (; at < high; at += STRIDE, tried++) {
      const level = state(at).level;
      if (level + spent >= collected[moves]) break;
      if (collected[depot] <= level + spent && collected[++depot] <= level + spent)
        depot = firstAbove(depot + 1, level + spent);
      if (tried === 0) this.nearestDepot = depot;
      // What a burn costs beyond a standard move in debt. It only grows from here on.
      const surcharge = burnCost + swimCost * (depot - island - 1);
      const used = collected[depot];
      if (used > ceiling(island + 1) || (state(at).steepest <= surcharge && level > frontier.staleUpTo)) break;

      at = inline.always(lastAtMost(at, high, used - spent - 1));
      const landing = used - spent - standardFuel;
      // A burn of more than S is better made a move later, unless the route may burn all the way to its end.
      if (landing > state(at).level && (depot > island + 1 || island < this.closesFrom)) continue;
      rival = inline.always(lastAtMost(rival, high, landing));
      const cost = state(at).cost + surcharge;
      if ((rival >= gapEnd && state(rival).cost <= cost) || cost + frontier.charge + swimCost >= cheapest) continue;
      cheapest = cost + frontier.charge + swimCost;
      const place = rival >= gapEnd && state(rival).level === landing ? rival : rival + STRIDE;
      this.burns.add(landing, cheapest, state(at).node, place);
    }
    const passed = (at - gapEnd) >> 5;
    this.work += 4 * tried + (passed >> 2);
    this.depotsSinceSlopes += tried;
    // Measuring waits until the depots tried have cost more than it will. Tuned on the table's scarce lines.
    if (this.depotsSinceSlopes < 32 + 2 * passed && !this.eager) return;
    this.depotsSinceSlopes = 0;
    frontier.measureSlopes(at);
  }

  /** More fuel than a safe state has is of no use, so states that paid too much for theirs can never win. */
  private dropUnneeded(): void {
    const frontier = this.frontier;
    frontier.dropBelow(this.safe.levelFrom(this.island));
    const cheapest = frontier.cheapest;
    const safeFrom = this.safe.firstIslandFor(state(cheapest).level, this.island);
    if (safeFrom < 0) return;
    frontier.dropDearerThan(frontier.costAt(cheapest) + (swimCost - lesser(0, burnCost)) * (safeFrom - this.island));
  }

  /** Only work beyond 8 steps an island, which a narrow frontier takes, earns a look. Tuned on the table's lines. */
  private dropUnpayable(): void {
    const size = this.frontier.size;
    if (this.eager || (size > 16 && this.workSinceLook > 12 * STAGE + 4 * size)) {
      this.workSinceLook = 0;
      if (!this.debts) this.debts = new Debts();
      (this.debts as Debts).dropUnpayable(this.frontier, this.island);
    }
    this.workSinceLook = max(0, this.workSinceLook - 8 * STAGE);
  }
}
