/**
 * Stands between the product and the simulated store. Each request of an actor waits here until the schedule gives it
 * a turn and a fate, so one seed decides both the interleaving and the faults.
 */
import { Readable } from "node:stream";
import { httpError } from "../support/simulation.ts";

/** The fates that can befall a request. */
export function fatesOf({ name, input }) {
  const fates = ["500", "503", "reply lost"];
  if (/^(Put|Delete|Send|Publish)/.test(name)) fates.push("killed before", "killed after");
  if (name === "GetObject") fates.push("cut", "cut");
  if (name.endsWith("Batch")) fates.push("partly failed", "partly failed");
  if (input.IfMatch || input.IfNoneMatch) fates.push("409");
  return fates;
}

async function* halfOf(body) {
  for await (const chunk of body) yield chunk.subarray(0, chunk.length >> 1);
  throw Object.assign(new Error("aborted"), { code: "ECONNRESET" });
}

async function meet(fate, request, carryOut) {
  if (fate === "killed before") return null;
  if (fate === "500") throw httpError(500, "InternalError");
  if (fate === "503") throw httpError(503, "SlowDown");
  if (fate === "409") throw httpError(409, "ConditionalRequestConflict");
  if (fate === "partly failed") {
    const { Entries } = request.input;
    await carryOut({ ...request, input: { ...request.input, Entries: Entries.slice(0, -1) } });
    return { Failed: [{ Id: Entries.at(-1).Id, Code: "InternalError", SenderFault: false }] };
  }
  const reply = await carryOut(request);
  if (fate === "reply lost") throw httpError(500, "InternalError");
  return fate === "cut" ? { ...reply, Body: Readable.from(halfOf(reply.Body)) } : reply;
}

/** A worker or a command. It is at rest when it waits for a turn, has ended, or was killed. */
export class Actor {
  waiting = [];
  ended = false;
  #wake = () => {};

  /** `tamper` may change a request, or answer it. */
  constructor(store, work, tamper = (request, carryOut) => carryOut(request)) {
    const gate = (request, carryOut) => this.#gate(request, (sent) => tamper(sent, carryOut));
    work(store.backend({ gate })).then(
      (value) => this.#end({ value }),
      (error) => this.#end({ error }),
    );
  }

  async atRest() {
    while (!this.ended && this.waiting.length === 0) {
      await new Promise((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  #end(outcome) {
    if (this.ended) return;
    Object.assign(this, outcome, { ended: true, waiting: [] });
    this.#wake();
  }

  #gate(request, carryOut) {
    return new Promise((resolve) => {
      if (this.ended) return;
      const turn = {
        ...request,
        /** Resolves once the request has had its effect. */
        go: async (fate) => {
          this.waiting = this.waiting.filter((other) => other !== turn);
          const reply = meet(fate, request, carryOut);
          await reply.catch(() => {});
          if (fate?.startsWith("killed")) this.#end({ killed: true });
          else resolve(reply);
        },
      };
      this.waiting.push(turn);
      this.#wake();
    });
  }
}
