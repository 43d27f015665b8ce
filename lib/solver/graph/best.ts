import type { Route } from "../../problem/route.ts";
import type { Solution } from "../solution.ts";

/** A route that is only written out if it is the best. */
interface Candidate {
  readonly minutes: number;
  route(): Route;
}

/** The quickest route and the highest bound so far, which every method adds to. */
export class Best {
  route: Route | null = null;
  time = Infinity;
  lowerBound = 0;
  private method = "none";
  private proof = "no route takes less than no time";

  get proven(): boolean {
    return this.lowerBound >= this.time;
  }

  offer(candidate: Candidate | null, method: string): void {
    if (!candidate || candidate.minutes >= this.time) return;
    this.route = candidate.route();
    this.time = candidate.minutes;
    this.method = method;
  }

  prove(lowerBound: number, proof: string): void {
    if (lowerBound <= this.lowerBound) return;
    this.lowerBound = lowerBound;
    this.proof = proof;
  }

  solution(): Solution {
    const { route, time, lowerBound, method, proof } = this;
    return { route, time, lowerBound, method, proof };
  }
}
