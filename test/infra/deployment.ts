/** The built handlers under their roles, and the built command under the two managed policies, on the emulator. */
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { clientConfig } from "../../lib/local/address.ts";
import { recordOf, sortOut } from "../../lib/local/event-source.ts";
import { ThreadFunction } from "../../lib/local/function.ts";
import { handlerEnvironment } from "../../lib/local/workers.ts";
import { DEPLOYED_PACE, LANE_NAMES, LANES, MAX_RECEIVES, RESERVE_SECONDS } from "../../lib/store/settings.ts";
import { runCli } from "../support/cli.ts";
import { startCloud } from "../support/cloud.ts";
import { startIam } from "./iam.ts";

export async function deploy(template, policies) {
  const cloud = await startCloud();
  const { port, failsOnce } = await startIam(template, policies, cloud.port);
  const credentialsOf = (who) => ({ accessKeyId: who, secretAccessKey: "test" });
  const backendOf = (who, options = {}) =>
    cloud.connect({ ...options, config: clientConfig(port, credentialsOf(who)) });
  const log = [];
  const lanes = LANE_NAMES.map((lane) => {
    const env = { ...handlerEnvironment(port, credentialsOf(lane)), POWERTOOLS_METRICS_DISABLED: "false" };
    const settings = { ...LANES[lane] };
    const thread = new ThreadFunction(settings, env, { write: (text) => log.push(text) });
    onTestFinished(() => thread.stop());
    return { lane, settings, thread, queues: backendOf(lane).queues };
  });

  /** Runs the named lanes, or all, until their queues are empty. A failed message comes back at once. */
  async function work(...names) {
    const chosen = lanes.filter(({ lane }) => names.length === 0 || names.includes(lane));
    const waiting = () => chosen.filter(({ lane }) => cloud.emulator.backlog(lane) > 0);
    while (waiting().length > 0) {
      for (const { lane, thread, queues } of waiting()) {
        const records = (await queues.receive(lane, LANES[lane].batchSize, 0)).map(recordOf);
        const { done, failed } = sortOut(records, await thread.invoke(records));
        await queues.delete(lane, done);
        await cloud.queues.release(lane, failed, 0);
      }
    }
  }

  /** Keeps every lane working until `promise` is settled. */
  async function during(promise) {
    const ended = promise.catch(() => {}).then(() => true);
    while (!(await Promise.race([ended, sleep(20, false)]))) await work();
    await work();
    return promise;
  }

  const as =
    (who) =>
    async (...words) => {
      const env = handlerEnvironment(port, credentialsOf(who));
      const { code, stdout, stderr } = await runCli([...words, "--stack", "ElectricMail"], { env });
      expect(code, `${who} ${words.join(" ")}: ${stderr}`).toBe(0);
      return words.includes("--json") ? JSON.parse(stdout) : stdout;
    };

  return {
    cloud,
    failsOnce,
    work,
    during,
    operator: as("operator"),
    reader: as("reader"),
    /** A client that takes empty queues for lost work at once, where the command would wait for minutes. */
    impatient: (who) =>
      cloud.clientOver(backendOf(who, { pace: { ...DEPLOYED_PACE, patienceMs: 0 } }), { work: async () => {} }),
    /** Runs a lane with no time left but its reserve, so that it hands on all that it can. */
    async hurry(name) {
      const { settings } = lanes.find(({ lane }) => lane === name);
      settings.timeoutSeconds = RESERVE_SECONDS;
      await work(name);
      settings.timeoutSeconds = LANES[name].timeoutSeconds;
    },
    /** Makes dead letters of what waits in these lanes. */
    async kill(...names) {
      for (const lane of names) {
        for (let delivery = 0; delivery <= MAX_RECEIVES; delivery++) {
          const receipts = (await cloud.take(lane)).map(({ receiptHandle }) => receiptHandle);
          await cloud.queues.release(lane, receipts, 0);
        }
      }
    },
    logged: () =>
      log
        .join("")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
  };
}
