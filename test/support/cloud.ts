import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import { clientOf } from "../../lib/client/client.ts";
import { BUCKET, clientConfig, HOST, WIRING } from "../../lib/local/address.ts";
import { Emulator } from "../../lib/local/emulator.ts";
import { feed, recordOf, sortOut } from "../../lib/local/event-source.ts";
import { openBackend } from "../../lib/store/backend.ts";
import { EMBEDDED_PACE, LANE_NAMES, LANES } from "../../lib/store/settings.ts";
import { invoke } from "./functions.ts";

export { invoke };

/** A loopback server that ends with the test. */
export async function listen(handler) {
  const server = createServer(handler);
  await once(server.listen(0, HOST), "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  onTestFinished(close);
  return { port: server.address().port, close };
}

/** Calls `see` with the name and input of each call that a backend's SDK clients make. */
export const spying = (see) => (client) =>
  client.middlewareStack.add(
    (next, context) => async (call) => {
      await see(context.commandName.replace("Command", ""), call.input);
      return next(call);
    },
    { step: "initialize" },
  );

/**
 * The embedded S3 and SQS in memory, with the real SDK clients before them. Nothing is solved until `drain` is called
 * or a client waits. `intercept` sees each request first, and returns true if it has answered it.
 */
export async function startCloud({ intercept } = {}) {
  const notices = [];
  const emulator = await Emulator.start({ onNotice: (message) => notices.push(JSON.parse(message)) });
  const server = await listen(
    (request, response) => intercept?.(request, response) || emulator.handle(request, response),
  );
  const stopping = new AbortController();
  const backends = [];
  const connect = (options = {}) => {
    backends.push(
      openBackend(WIRING, {
        pace: { ...EMBEDDED_PACE, patienceMs: 500 },
        ...options,
        config: { ...clientConfig(server.port), ...options.config },
      }),
    );
    return backends.at(-1);
  };
  const backend = connect();
  const { bucket, queues } = backend;
  const events = [];
  let isWorking = false;

  const work = async () => {
    for (const lane of isWorking ? [] : LANE_NAMES) {
      const batchSize = () => LANES[lane].batchSize;
      void feed({
        queues,
        lane,
        batchSize,
        invoke: (records) => invoke(backend, lane, records, { events }),
        signal: stopping.signal,
      });
    }
    isWorking = true;
  };
  const clientOver = (over, host = {}) =>
    clientOf({ backend: over, work, othersWork: async () => true, close: over.close, ...host });
  const take = async (lane) => (await queues.receive(lane, 10, 0)).map(recordOf);
  const close = async () => {
    stopping.abort();
    await emulator.close();
    for (const each of backends) await each.close();
    server.close();
  };
  onTestFinished(close);

  return {
    emulator,
    port: server.port,
    backend,
    bucket,
    queues,
    events,
    notices,
    client: clientOver(backend),
    clientOver,
    connect,
    take,
    close,
    keys: (prefix = "") => emulator.s3.listObjects(BUCKET, { prefix, maxKeys: Infinity }).objects.map(({ key }) => key),
    text: async (key) => (await emulator.reader.read(key))?.bytes.toString() ?? null,
    /** Works until the queues are empty. */
    async drain(over = backend) {
      while (LANE_NAMES.some((lane) => emulator.backlog(lane) > 0)) {
        for (const lane of LANE_NAMES) {
          const records = (await queues.receive(lane, LANES[lane].batchSize, 0)).map(recordOf);
          await queues.delete(lane, sortOut(records, await invoke(over, lane, records, { events })).done);
        }
      }
    },
  };
}

/** Sends half of the reply's body, and then cuts the connection or goes silent. */
export function spoil(response, how) {
  const end = response.end.bind(response);
  response.end = (body, ...rest) => {
    if (!body?.length) return end(body, ...rest);
    response.write(body.slice(0, body.length >> 1), () => how === "cut" && response.destroy());
    return response;
  };
}

let messages = 0;

/** A message as Lambda hands it over. */
export function recordWith(body, deliveries = 1) {
  const messageId = `message-${++messages}`;
  const text = typeof body === "string" ? body : JSON.stringify(body);
  return {
    messageId,
    receiptHandle: messageId,
    body: text,
    attributes: { ApproximateReceiveCount: String(deliveries) },
  };
}

/** An event as S3 writes it, with the key form-encoded. */
export function s3Event(key, overrides = {}) {
  const encoded = encodeURIComponent(key).replaceAll("%20", "+").replaceAll("%2F", "/");
  return {
    Records: [{ eventVersion: "2.1", eventName: "ObjectCreated:Put", s3: { object: { key: encoded } }, ...overrides }],
  };
}

export const TEST_EVENT = { Service: "Amazon S3", Event: "s3:TestEvent", Bucket: BUCKET };
