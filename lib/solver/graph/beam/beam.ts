/**
 * Beam search for a fuel plan. Move by move it chooses the mode, the next loop and its direction, and swims to
 * depots near the reach, on the walk or off it. O(moves · width).
 */
import type { Graph } from "../../../problem/instance.ts";
import { EFFICIENCY, type Mode, STANDARD, SWIM } from "../../../problem/route.ts";
import type { Stop } from "../../stop.ts";
import type { Adjacency } from "../adjacency.ts";
import { type Itinerary, MOST_LEGS } from "../itinerary.ts";
import { type Loops, onward } from "../loops.ts";
import { stockOf } from "../move-mix.ts";
import { Candidates } from "./candidates.ts";
import { DepotFinder } from "./depots.ts";
import { Leg, LegPool } from "./leg.ts";
import { type Prices, stake } from "./prices.ts";
import { SharedState } from "./shared-state.ts";

/** After this many moves more, only the plans that agree with the leader up to here go on. */
const MOVES_TO_COMMIT = 32;
/** The most swims before one move. */
const MOST_SWIMS = 8;
/** With fuel for this many standard moves in the tank, the order of the loops hardly matters. */
const CAREFREE_MOVES = 40;
/** The fuel is tightest in the last moves, and a wider beam costs little there. */
const LAST_MOVES = 500;
const LAST_WIDTH = 32;
/** Once stopped, the beam still tries to finish at width 1 in this many steps, which take about 0.2 s. */
const STEPS_AFTER_STOP = 30_000_000;

export class Beam {
  private readonly state: SharedState;
  private readonly finder: DepotFinder;
  private readonly candidates = new Candidates();
  private readonly pool = new LegPool();
  private readonly start = new Leg();
  /** The depots being tried, as a stack. */
  private readonly fetches: Leg[] = [];
  private readonly stake: number;
  /** How many loops, and how many depots, are tried at once. */
  private choices = 0;
  private movesLeft: number;
  /** The moves that the leader's fuel could pay for beyond those left. Ranks count from it, to stay near costs. */
  private leadingSpare = 0;
  private steps = 0;

  constructor(
    private readonly graph: Graph,
    adjacency: Adjacency,
    private readonly loops: Loops,
    private readonly prices: Prices,
  ) {
    this.start.tank = graph.fuel[0];
    this.start.range = stockOf(graph).range - this.rangeOf(graph.fuel[0]);
    this.state = new SharedState(graph, loops, this.start);
    this.finder = new DepotFinder(adjacency, this.state.left);
    this.stake = stake(graph);
    this.movesLeft = loops.moves;
  }

  /** Null if every plan ran dry or grew too long, or if `stop` fired with much still to do. */
  run(width: number, stop: Stop): Itinerary | null {
    const { state, finder, candidates } = this;
    const plans = [this.start];
    let count = 1;
    let leader = this.start;
    let undecidedFrom = 0;
    let stopped = false;
    let grace = STEPS_AFTER_STOP;
    this.choices = width < 32 ? 4 : 8;
    while (this.movesLeft-- > 0) {
      this.leadingSpare = leader.range + this.rangeOf(leader.tank) - this.movesLeft - 1;
      candidates.open(Math.max(stopped ? 1 : width, this.movesLeft < LAST_MOVES ? Math.min(4 * width, LAST_WIDTH) : 1));
      for (let at = 0; at < count; at++) this.expand(plans[at]);
      count = candidates.close(plans);
      if (count === 0) return null;
      leader = candidates.leader;
      if (this.movesLeft % MOVES_TO_COMMIT !== 0) continue;

      const root = leader.ancestorAt(undecidedFrom);
      const agreeing = plans.slice(0, count).filter((plan) => plan.ancestorAt(undecidedFrom) === root);
      for (count = 0; count < agreeing.length; count++) plans[count] = agreeing[count];
      state.layOut(leader);
      state.commit(root);
      this.pool.turn();
      undecidedFrom = leader.depth;
      const steps = this.steps + state.steps + finder.steps;
      stopped = stop(steps);
      if (stopped) grace -= steps;
      this.steps = state.steps = finder.steps = 0;
      if (state.itinerary.legs > MOST_LEGS || (stopped && 50 * this.movesLeft > grace)) return null;
    }
    state.commit(leader);
    return state.itinerary;
  }

  private expand(plan: Leg): void {
    const { standardFuel, standardMinutes, efficiencyMinutes } = this.graph;
    const short = plan.tank < standardFuel;
    const burnsPay = efficiencyMinutes < standardMinutes;
    this.state.layOut(plan);
    if (!short) this.sail(plan, STANDARD);
    if (plan.tank > 0 && (short || burnsPay)) this.sail(plan, EFFICIENCY);
    if (short || (burnsPay && plan.tank === 0)) this.swim(plan, 0);
  }

  private swim(plan: Leg, swims: number): void {
    const { finder, fetches, graph } = this;
    const { left } = this.state;
    const count = finder.find(plan, Math.max(1, this.choices >> swims));
    for (let at = 0; at < count; at++) fetches.push(this.fetch(plan, finder.found[at]));
    for (let at = 0; at < count; at++) {
      const fetched = fetches.pop() as Leg;
      left[fetched.island] = -fetched.found;
      if (plan.tank === 0) this.sail(fetched, EFFICIENCY);
      if (fetched.tank >= graph.standardFuel) this.sail(fetched, STANDARD);
      else if (swims + 1 < MOST_SWIMS && fetched.cost + 2 * graph.swimMinutes < this.candidates.cut) {
        this.swim(fetched, swims + 1);
      }
      left[fetched.island] = fetched.found;
    }
  }

  /** The plan with swims added, along the way that the finder took to `depot`. */
  private fetch(plan: Leg, depot: number): Leg {
    const { cameFrom } = this.finder;
    let via = depot;
    let distance = 0;
    for (; cameFrom[via] >= 0; via = cameFrom[via]) distance++;
    const cost = plan.cost + 2 * distance * this.graph.swimMinutes;
    const last = this.extend(plan, SWIM, depot, plan.place, cameFrom[depot], plan.tank, cost);
    last.depth = plan.depth + distance;
    for (let leg = last; leg.via !== via; leg = leg.parent) {
      leg.parent = this.extend(plan, SWIM, leg.via, plan.place, cameFrom[leg.via], plan.tank, cost);
      leg.parent.depth = leg.depth - 1;
    }
    return last;
  }

  private sail(plan: Leg, mode: Mode): void {
    const { graph, loops } = this;
    const { nextLoop, order, backward } = this.state;
    let tank = plan.tank - graph.standardFuel;
    let { cost } = plan;
    if (mode === EFFICIENCY) {
      cost += graph.efficiencyMinutes - graph.standardMinutes + this.prices.fuel * tank;
      tank = 0;
    }
    const from = nextLoop[plan.place];
    const carefree = tank >= CAREFREE_MOVES * graph.standardFuel && graph.standardMinutes <= graph.efficiencyMinutes;
    const end = loops.offsets[plan.place + 1];
    // The loops are in order of their fuel, so a spread of them offers the most different tanks.
    const stride = carefree ? end - from : Math.ceil((end - from) / this.choices);
    if (from === end) this.arrive(plan, mode, onward(loops, plan.place, backward), -1, tank, cost);
    for (let via = from; via < end; via += stride) {
      const loop = order[via];
      this.arrive(plan, mode, loops.first[loop], via, tank, cost);
      if (!carefree && loops.last[loop] !== loops.first[loop])
        this.arrive(plan, mode, loops.last[loop], via, tank, cost);
    }
  }

  private arrive(plan: Leg, mode: Mode, place: number, via: number, tank: number, cost: number): void {
    const { prices, movesLeft } = this;
    const island = this.loops.islandAt[place];
    const found = Math.max(0, this.state.left[island]);
    let rank = cost + this.charge(found) - (tank + found > 0 ? prices.depot : 0);
    if (this.graph.standardFuel > 0) {
      const spare = plan.range - this.rangeOf(found) + this.rangeOf(tank + found) - movesLeft;
      if (spare < 0) return;
      rank += (5 * this.stake) / (spare + 1) - prices.range * (spare - this.leadingSpare);
    }
    this.steps += 8;
    // Prices stand for what comes later, and after the last move nothing does.
    if (movesLeft === 0) rank = this.minutesOf(plan, mode);
    if (rank >= this.candidates.cut) return;
    const leg = this.extend(plan, mode, island, place, via, tank, cost);
    if (via >= 0) leg.hash = (leg.hash + scramble(~place)) | 0;
    this.candidates.add(leg, rank, scramble(scramble((leg.hash + place) | 0) + (leg.tank | 0)));
  }

  /** The minutes that a plan and one more move have beyond what all plans share. */
  private minutesOf(plan: Leg, mode: Mode): number {
    const { standardMinutes, efficiencyMinutes, swimMinutes } = this.graph;
    const minutes = [standardMinutes, efficiencyMinutes, 2 * swimMinutes];
    let sum = minutes[mode];
    for (let leg = plan; leg.parent; leg = leg.parent) sum += minutes[leg.mode];
    return sum;
  }

  private extend(parent: Leg, mode: Mode, island: number, place: number, via: number, tank: number, cost: number): Leg {
    const found = Math.max(0, this.state.left[island]);
    const leg = this.pool.take();
    leg.parent = parent;
    leg.depth = parent.depth + 1;
    leg.mode = mode;
    leg.island = island;
    leg.found = found;
    leg.place = place;
    leg.via = via;
    leg.tank = tank + found;
    leg.range = parent.range - this.rangeOf(found);
    leg.cost = cost + this.charge(found);
    leg.hash = found > 0 ? (parent.hash + scramble(island)) | 0 : parent.hash;
    this.steps += 20;
    return leg;
  }

  private charge(found: number): number {
    return found > 0 ? this.prices.depot + this.prices.collecting * found : 0;
  }

  private rangeOf(fuel: number): number {
    return this.graph.standardFuel > 0 ? Math.ceil(fuel / this.graph.standardFuel) : 0;
  }
}

function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39);
}
