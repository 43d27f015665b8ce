/** A simulated stack on a clock of its own, for tests that choose which function runs when. */
import { onTestFinished, vi } from "vitest";
import { clientOf } from "../../lib/client/client.ts";
import { drain, takeBatch } from "./functions.ts";
import { Simulation } from "./simulation.ts";

/** The clock stays odd, so that no time looks like one of S3's whole seconds. */
export const tick = (ms = 2) => vi.setSystemTime(Date.now() + 2 * Math.ceil(ms / 2));

export function stopClock() {
  vi.useFakeTimers({ toFake: ["Date"], now: 1_800_000_000_001 });
  onTestFinished(() => void vi.useRealTimers());
}

export const clientOver = (backend, work = async () => {}) =>
  clientOf({ backend, work, othersWork: async () => true, close: backend.close });

/** Nothing runs until `work` is called, or a client waits. */
export function simulated(files = {}) {
  stopClock();
  const store = new Simulation();
  store.onWrite = () => tick();
  const events = [];
  const work = (...lanes) => drain(store, lanes.length > 0 ? lanes : undefined, { events });
  for (const [path, content] of Object.entries(files)) store.put(`inputs/s/${path}`, content);
  const clientWith = (gate?) => clientOver(store.backend({ gate }), () => work());
  return {
    store,
    events,
    work,
    clientWith,
    client: clientWith(),
    /** Also lets all the time pass that anything waits for. */
    async rest() {
      for (await work(); store.messages.length > 0; await work())
        tick(Math.min(...store.messages.map(({ dueAt }) => dueAt)) - Date.now());
    },
    /** Makes dead letters of what waits in a lane, and returns them. */
    kill(lane) {
      const letters = takeBatch(store, lane, Infinity).map((message) => ({ ...message, lane: "deadLetters" }));
      store.messages.push(...letters);
      return letters;
    },
  };
}

/** A gate that holds the first request that `matches`, until `release` is called. */
export function holding(matches) {
  const [reached, released] = [deferred(), deferred()];
  let isArmed = true;
  const gate = async (request, carryOut) => {
    if (isArmed && matches(request)) {
      isArmed = false;
      reached.resolve();
      await released.promise;
    }
    return carryOut(request);
  };
  return { gate, reached: reached.promise, release: released.resolve };
}

function deferred() {
  let resolve = (_?) => {};
  const promise = new Promise((done) => {
    resolve = done;
  });
  return { promise, resolve };
}
