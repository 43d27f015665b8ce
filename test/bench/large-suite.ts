/**
 * A solved suite of any size in a simulation. The handlers solve one case, and the others get copies of its result with
 * their own names, times and hashes. The plan, the index and the summary are the handlers' own work.
 */
import { startRun } from "../../lib/runs/transitions.ts";
import { RESULT } from "../../lib/store/codecs.ts";
import { answerKey, inputKey, resultKey, sha256, summaryKey } from "../../lib/store/keys.ts";
import { EMBEDDED_PACE } from "../../lib/store/settings.ts";
import { drain } from "../support/functions.ts";
import { Simulation } from "../support/simulation.ts";

export const SUITE = "large";
export const RUN = "run-1";

export const answerOf = (n) => 1 + (n % 998);
/** No two are the same, and one standard move solves each. */
export const instanceOf = (n) => `2 1 ${answerOf(n)} ${answerOf(n) + 1} 1\n1 ${Math.floor(n / 998)}\n`;

/** Of the cases 1 to `count`, each hundredth is unproven until the run is applied. */
const UNPROVEN_EVERY = 100;
export const isLeftUnproven = (n) => n % UNPROVEN_EVERY === 0;
export const unprovenOf = (count) => Math.floor(count / UNPROVEN_EVERY);

/** Its reads go straight to the store: a command and a stream for each of millions of records would take minutes. */
export function quickBackend(store, options) {
  const backend = store.backend(options);
  backend.bucket.read = async (key, maxBytes) =>
    store.objects.has(key)
      ? { etag: store.objects.get(key).etag, bytes: store.bytes(key).subarray(0, maxBytes) }
      : null;
  return backend;
}

const NO_METADATA = {};

/** With `staged`, it also has a finished regrade of every case. */
export async function largeSuite(count, { staged }) {
  const store = new Simulation();
  const backend = quickBackend(store, { pace: { ...EMBEDDED_PACE, quietMs: 0 } });
  const put = (key, body) => store.put(key, body, NO_METADATA);
  put(inputKey(SUITE, "1.in"), instanceOf(1));
  await drain(store, ["uploads", "overflow"], { backend });
  const model = RESULT.decode(store.bytes(resultKey(SUITE, "1")));

  store.sendsEvents = false;
  const run = staged ? await startRun(backend, SUITE, { name: RUN }) : null;
  for (let n = 1; n <= count; n++) {
    const [name, input, instance, time] = [`${n}`, `${n}.in`, instanceOf(n), answerOf(n)];
    const inputETag = put(inputKey(SUITE, input), instance);
    const result = { ...model, name, time, lowerBound: time, input, inputETag, inputHash: sha256(instance) };
    const isUnproven = isLeftUnproven(n);
    put(inputKey(SUITE, `${n}.ans`), `${time}\n`);
    put(resultKey(SUITE, name), RESULT.encode(isUnproven ? { ...result, status: "bounded", lowerBound: 0 } : result));
    if (!isUnproven) put(answerKey(SUITE, name), `${time}\n`);
    if (run) put(run.keys.of("results", input), RESULT.encode({ ...result, run: RUN, runId: run.manifest.id }));
  }
  store.sendsEvents = true;

  if (run) await backend.queues.send([{ kind: "plan", suite: SUITE, run: RUN, page: 0 }]);
  await drain(store, ["plans"], { backend });
  store.messages = store.messages.filter(({ lane }) => lane !== "regrades");
  await drain(store, undefined, { backend });
  const { total, finished } = store.json(summaryKey(SUITE));
  if (total !== count || !finished || store.messages.length > 0)
    throw new Error(`the suite of ${count} cases is not at rest: ${store.text(summaryKey(SUITE))}`);
  return store;
}
