/** Subproblem 2, from cheap to dear: structure, a walk, a fuel plan for it, and searches that can prove more. */
import type { Graph } from "../../problem/instance.ts";
import { solveLine } from "../line/solve.ts";
import type { Solution } from "../solution.ts";
import type { Stop } from "../stop.ts";
import { buildAdjacency, isConnected } from "./adjacency.ts";
import { Best } from "./best.ts";
import { followLine, lineAlong, pathFromStart } from "./line-plan.ts";
import { searchGraph } from "./search.ts";

function solveAsLine(graph: Graph, path: Int32Array, best: Best, stop: Stop): void {
  const { route, lowerBound, method, proof } = solveLine(lineAlong(graph, path), stop);
  best.prove(lowerBound, `the graph is a line under other labels, and ${proof}`);
  best.offer(route && followLine(graph, path, route, stop), method);
}

export function solveGraph(graph: Graph, stop: Stop, seed: number): Solution {
  if (graph.fuel.length <= 1) return solveLine({ ...graph, edges: null }, stop);
  const best = new Best();
  const adjacency = buildAdjacency(graph.fuel.length, graph.edges);
  const path = isConnected(adjacency) ? pathFromStart(adjacency) : undefined;
  if (path === undefined) best.prove(Infinity, "some island cannot be reached from island 1");
  if (path) solveAsLine(graph, path, best, stop);
  // A line's swims can be too long to list edge by edge. The planner then looks for a route with fewer.
  if (!best.proven && !(path && best.route)) searchGraph(graph, adjacency, best, seed, stop);
  return best.solution();
}
