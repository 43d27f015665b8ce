import { expect, test } from "vitest";
import { buildAdjacency, isConnected } from "../../../lib/solver/graph/adjacency.ts";
import { extractBlock, findBlocks, needsSearch } from "../../../lib/solver/graph/walk/blocks.ts";
import { greedyPaths, proveByChains, proveByIndependentSet } from "../../../lib/solver/graph/walk/greedy.ts";
import { searchNarrow } from "../../../lib/solver/graph/walk/narrow.ts";
import { joinAcrossSquares, searchByPatching } from "../../../lib/solver/graph/walk/patching.ts";
import { relax, searchByBranching } from "../../../lib/solver/graph/walk/relaxation.ts";
import { Task } from "../../../lib/solver/graph/walk/task.ts";
import { Meter } from "../../../lib/solver/graph/walk/work.ts";
import { randomSource } from "../../../lib/solver/random.ts";
import { tinyGraph, walksTo } from "./tiny.ts";

function finish(work, slices = Infinity) {
  let step = work.next();
  for (let slice = 0; !step.done && slice < slices; slice++) step = work.next();
  return step.value;
}

/** Small blocks, as tours and as crossings with random savings, each with its least waste by exhaustive search. */
const BLOCKS = [];
for (const random = randomSource(1); BLOCKS.length < 4000; ) {
  const { fuel, edges } = tinyGraph(random, 5, 13);
  const adjacency = buildAdjacency(fuel.length, edges);
  if (!isConnected(adjacency)) continue;
  const meter = new Meter();
  const blocks = finish(findBlocks(adjacency, meter));
  const head = blocks.headOf.findIndex((own, rank) => rank > 0 && own === rank && needsSearch(blocks, rank));
  if (head < 0) continue;
  const graph = finish(extractBlock(blocks, head, new Int32Array(fuel.length), meter));
  const most = random(0, 3);
  const savings = random(0, 2) ? graph.ranks.map((_, island) => island && random(0, most)) : null;
  const moves = walksTo(graph);
  const net = savings && Math.min(...moves.map((length, end) => length - savings[end]).slice(1));
  const waste = savings ? net - (graph.islands - 1 - Math.max(...savings)) : moves[0] - graph.islands;
  const newTask = () => new Task(graph, savings, { meter: new Meter(), random, reasons: new Set() });
  BLOCKS.push({ newTask, waste, label: JSON.stringify([graph.offsets, graph.neighbours, savings].map(String)) });
}

test.for([proveByIndependentSet, proveByChains])("%o never proves too much", (prove) => {
  let proven = 0;
  for (const { newTask, waste, label } of BLOCKS) {
    const task = newTask();
    finish(prove(task));
    expect(task.leastWaste, label).toBeLessThanOrEqual(waste);
    if (task.leastWaste > 0) proven++;
  }
  expect(proven).toBeGreaterThan(50);
});

test("the matching never proves too much, and branching then finds and proves the least waste", () => {
  let branched = 0;
  for (const { newTask, waste, label } of BLOCKS) {
    const task = newTask();
    const relaxed = finish(relax(task, finish(greedyPaths(task))));
    expect(task.leastWaste, label).toBeLessThanOrEqual(waste);
    if (task.leastWaste < waste) branched++;
    finish(searchByBranching(task, relaxed));
    expect([task.leastWaste, task.waste], label).toEqual([waste, waste]);
  }
  expect(branched).toBeGreaterThan(20);
});

test("the search over a tree decomposition finds a walk without waste exactly when there is one", () => {
  for (const { newTask, waste, label } of BLOCKS) {
    const task = newTask();
    finish(searchNarrow(task));
    expect([task.leastWaste, task.waste], label).toEqual(waste > 0 ? [1, Infinity] : [0, 0]);
  }
  expect(BLOCKS.filter(({ waste }) => waste > 0).length).toBeGreaterThan(500);
});

test("patching gives only real walks, and often shorter ones", () => {
  let improved = 0;
  for (const { newTask, waste, label } of BLOCKS) {
    const task = newTask();
    const cover = finish(relax(task, finish(greedyPaths(task))));
    const before = task.waste;
    finish(joinAcrossSquares(task, cover));
    finish(task.offer(cover, "squares"));
    finish(searchByPatching(task, cover), 2);
    expect(task.waste, label).toBeGreaterThanOrEqual(waste);
    if (task.waste < before) improved++;
  }
  expect(improved).toBeGreaterThan(100);
});
