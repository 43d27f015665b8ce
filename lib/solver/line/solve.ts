/** The line: picks the method that suits its rules, and falls back on a route and a bound when it is stopped. */
import type { Line } from "../../problem/instance.ts";
import { RouteBuilder } from "../../problem/route.ts";
import type { Solution } from "../solution.ts";
import type { Stop } from "../stop.ts";
import { costFloor } from "./bound.ts";
import { BurnPrices } from "./burn-prices.ts";
import { type Course, makeCourse } from "./course.ts";
import { bestDeadline, suitsDeadlines } from "./deadlines.ts";
import { greedyPlan, planWithFreeStandard } from "./direct.ts";
import { fewestBurns } from "./fewest-burns.ts";
import { Outlook } from "./outlook.ts";
import { followPlan, type Plan } from "./plan.ts";
import { makeRungs, type Rungs } from "./rungs.ts";
import { Sweep } from "./sweep.ts";

/** The steps an island that the exact sweep may take before other methods are tried, and before it looks ahead. */
const STEPS_BEFORE_OTHERS = 40;
const STEPS_BEFORE_OUTLOOK = 1000;
const BEAM_WIDTH = 16;
const BEAM_COUNTS = 128;

type Found = Pick<Solution, "route" | "time" | "method">;

function found(line: Line, course: Course, plan: Plan, method: string): Found {
  return { ...followPlan(line, course, plan), method };
}

const proven = (best: Found, proof: string): Solution => ({ ...best, lowerBound: best.time, proof });

/** Runs the sweep for as long as it keeps to `steps` an island. Any line has a few dear islands, so it starts in credit. */
function sweepAtPace(sweep: Sweep, course: Course, steps: number, stop: Stop): Plan | null {
  let credit = 1e4 + (steps * course.moves) / 16;
  return sweep.run((done) => {
    credit -= done;
    return stop(done) || credit + steps * sweep.island < 0;
  });
}

function bySweep(line: Line, course: Course, stop: Stop): Solution {
  const sweep = new Sweep(course);
  let plan = sweepAtPace(sweep, course, STEPS_BEFORE_OTHERS, stop);
  const rungs = !plan && course.swimCost === 0 && course.burnCost > 0 ? makeRungs(course) : null;
  if (rungs) return byCountingBurns(line, course, rungs, stop);
  const timed = !plan && suitsDeadlines(course) ? byDeadline(line, course, stop) : null;
  if (timed && timed.time === timed.lowerBound) return timed;
  plan ??= sweepAtPace(sweep, course, STEPS_BEFORE_OUTLOOK, stop);
  return plan ? swept(line, course, plan) : byOutlook(line, course, sweep, timed, stop);
}

function swept(line: Line, course: Course, plan: Plan): Solution {
  return proven(found(line, course, plan, "frontier"), "every plan that no other beats was followed");
}

/** For a sweep that has grown wide: finds a good route first, and goes on with only the states that could match it. */
function byOutlook(line: Line, course: Course, sweep: Sweep, timed: Solution | null, stop: Stop): Solution {
  const base = course.moves * line.standardMinutes;
  const outlook = Outlook.of(course, stop);
  const rough = new Sweep(course, BEAM_WIDTH).lookAhead(outlook).run(stop);
  const routes = [
    found(line, course, greedyPlan(course), "greedy"),
    rough && found(line, course, rough, "beam"),
    timed,
  ];
  const best = routes.filter((route) => route !== null).reduce((one, other) => (other.time < one.time ? other : one));
  const plan = sweep.lookAhead(outlook, best.time - base).run(stop);
  if (plan) return swept(line, course, plan);

  const lowerBound = base + costFloor(course, sweep, outlook);
  if (timed && timed.lowerBound > lowerBound) return { ...best, lowerBound: timed.lowerBound, proof: timed.proof };
  const proof =
    "exact up to where the search stopped, and from there the efficiency moves and swims that the fuel forces";
  return { ...best, lowerBound, proof };
}

function byDeadline(line: Line, course: Course, stop: Stop): Solution {
  const { floor, plan } = bestDeadline(course, stop);
  return {
    ...found(line, course, plan, "deadline"),
    lowerBound: course.moves * line.standardMinutes + floor,
    proof: "wherever the swimming ends, the efficiency moves needed by then cannot have shorter swims",
  };
}

function byCountingBurns(line: Line, course: Course, rungs: Rungs, stop: Stop): Solution {
  const { moves, burnCost } = course;
  const base = moves * line.standardMinutes;
  const prices = new BurnPrices(rungs, stop);
  const lowerBound = base + burnCost * Math.ceil(prices.burnsLeft(0, 0));
  let best = found(line, course, greedyPlan(course), "greedy");
  for (const width of [BEAM_COUNTS, Infinity]) {
    if (best.time === lowerBound) break;
    const plan = fewestBurns(rungs, moves, { burns: (best.time - base) / burnCost - 1, width, prices }, stop);
    if (plan === "stopped") break;
    if (plan !== "none") best = found(line, course, plan, "burn-count");
    if (width === Infinity) return proven(best, "swimming is free, and no plan has fewer efficiency moves");
  }
  return { ...best, lowerBound, proof: "swimming is free, and a price on fuel bounds the efficiency moves needed" };
}

export function solveLine(line: Line, stop: Stop): Solution {
  if (line.fuel.length <= 1)
    return proven({ route: new RouteBuilder().build(), time: 0, method: "closed-form" }, "no move is needed");
  const course = makeCourse(line);
  if (line.standardFuel === 0) {
    const best = found(line, course, planWithFreeStandard(course), "closed-form");
    return proven(best, "standard moves need no fuel, and an island's fuel pays for one efficiency move at most");
  }
  if (course.ceiling[0] < 0) {
    const proof = "the fuel runs out before the last island, however it is spent";
    return { route: null, time: Infinity, lowerBound: Infinity, method: "fuel-ceilings", proof };
  }
  return bySweep(line, course, stop);
}
