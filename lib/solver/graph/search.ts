/** Shares the steps between the methods, by how much of the gap each could close. */
import type { Graph } from "../../problem/instance.ts";
import { type Stop, within } from "../stop.ts";
import type { Adjacency } from "./adjacency.ts";
import type { Best } from "./best.ts";
import { ExactSearch } from "./exact/search.ts";
import { MOST_ISLANDS } from "./exact/sets.ts";
import { MoveMix, stockOf } from "./move-mix.ts";
import { OpeningSearch } from "./opening/search.ts";
import { Planner } from "./planner.ts";
import { boundByHangingTrees, burnsAreQuicker, FIRST_EFFORT, suitsTreeSearch, TreeSearch } from "./tree/solve.ts";
import { WalkSearch } from "./walk/search.ts";

/** Steps for each island and edge: one turn of the walk search, and about what one fuel plan takes. */
const WALK_TURN = 10;
const PLAN_STEPS = 200;
/** No method that could still help gets a smaller share. */
const LEAST_SHARE = 0.02;
/** The exact search alone can close the whole gap. */
const EXACT_SHARE = 6;
/** The search of the opening mostly ends the matter with its first attempt at a route, and gives up after five. */
const OPENING_SHARE = 4;
/** Each round of the tree search may take eight times as long as the last, so it has to wait long for it. */
const TREE_SHARE = 0.25;
/** With this many times the fuel that standard moves would take, it can only be short in places. */
const RICH = 1.5;

interface Method {
  /** The steps it has had, and those that its next turn is likely to take. */
  steps: number;
  share(): number;
  turn(stop: Stop): void;
}

export function searchGraph(graph: Graph, adjacency: Adjacency, best: Best, seed: number, stop: Stop): void {
  const size = adjacency.islands + adjacency.neighbours.length / 2;
  const walks = new WalkSearch(adjacency, seed, stop);
  const mix = new MoveMix(graph);
  const bounds = [(moves: number) => mix.routeBound(moves)];
  const prove = () => {
    for (const { bound, reason } of bounds.map((of) => of(walks.leastMoves))) best.prove(bound, walks.proof + reason);
  };
  prove();
  if (best.proven) return;
  const isRich = stockOf(graph).fuel >= RICH * graph.standardFuel * walks.leastMoves;
  const tree = suitsTreeSearch(graph, adjacency) ? new TreeSearch(graph, walks.blocks, best) : null;
  if (tree && isRich) {
    tree.improve(stop);
    if (!best.proven && !stop(0)) tree.improve(stop);
    if (best.proven || (best.route && stop(0))) return;
  }
  const planner = new Planner(graph, adjacency, best, seed);
  planner.adopt(walks, stop);
  if (!tree && isRich && burnsAreQuicker(graph) && !best.proven && !stop(0)) {
    bounds.push(boundByHangingTrees(graph, walks.blocks, FIRST_EFFORT, stop));
    prove();
  }
  if (best.proven) return;
  const opening = isRich && !tree ? new OpeningSearch(graph, adjacency, walks, best) : null;
  const exact = adjacency.islands <= MOST_ISLANDS ? new ExactSearch(graph, adjacency, best) : null;

  const isShortest = () => walks.walk.length - 1 === walks.leastMoves;
  /** The part of the gap that a perfect plan for the present walk would close. */
  const fuelShare = (): number => {
    const bound = Math.max(best.lowerBound, ...bounds.map((of) => of(planner.walk.length - 1).bound));
    if (bound >= best.time) return 0;
    if (best.time === Infinity) return planning.steps > PLAN_STEPS * adjacency.islands ? 0.5 : 1;
    return Math.max(LEAST_SHARE, (best.time - bound) / (best.time - best.lowerBound));
  };
  let plannedAt = 0;
  const walking: Method = {
    steps: WALK_TURN * size,
    share: () => (isShortest() ? 0 : Math.max(LEAST_SHARE, 1 - fuelShare())),
    turn(counted) {
      walks.improve(within(counted, WALK_TURN * size + 1e4));
      prove();
      const saved = planner.walk.length - walks.walk.length;
      const isDue = isShortest() || saved > planner.walk.length / 500 || this.steps > plannedAt + PLAN_STEPS * size;
      if (saved === 0 || !isDue || best.proven || counted(0)) return;
      planner.adopt(walks, counted);
      plannedAt = this.steps;
    },
  };
  const planning: Method = {
    steps: PLAN_STEPS * adjacency.islands,
    share: fuelShare,
    turn: (counted) => planner.improve(counted),
  };
  const methods: Method[] = [
    walking,
    planning,
    {
      steps: 0,
      share: () => (opening && !opening.spent ? OPENING_SHARE * fuelShare() : 0),
      turn: (counted) => opening?.improve(counted),
    },
    {
      steps: PLAN_STEPS * adjacency.islands,
      share: () => (tree && !tree.spent ? TREE_SHARE : 0),
      turn: (counted) => tree?.improve(counted),
    },
    {
      steps: 0,
      share: () => (exact && !exact.spent ? EXACT_SHARE : 0),
      turn: (counted) => exact?.improve(walks.leastMoves, counted),
    },
  ];
  while (!best.proven && !stop(1)) {
    const wait = (method: Method) => (method.steps + 1) / method.share();
    const next = methods.reduce((soonest, method) => (wait(method) < wait(soonest) ? method : soonest));
    next.turn((steps) => {
      next.steps += steps;
      return stop(steps);
    });
  }
}
