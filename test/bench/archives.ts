/** The memory of the bundled `unpack` handler, on an archive of many cases and on a vast one. */
import { deepStrictEqual } from "node:assert";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createReadStream, createWriteStream, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { createGzip } from "node:zlib";
import { pack } from "tar-stream";
import { ZipFile } from "yazl";
import { grouped } from "../../lib/common/text.ts";
import { controlKeys, inputKey, md5 } from "../../lib/store/keys.ts";
import { LANES, PREFIX } from "../../lib/store/settings.ts";
import { tarGzOf, zipOf } from "../support/archives.ts";
import { deliver, takeBatch } from "../support/functions.ts";
import { numberedSuite } from "../support/instances.ts";
import { PEAK_PROBE, ROOT } from "../support/paths.ts";
import { Simulation } from "../support/simulation.ts";
import { startFront } from "./front.ts";
import { fixed, printTable, printTarget, WORK } from "./measure.ts";

const SUITE = "dropped";
const RUNTIME = fileURLToPath(new URL("one-invocation.cjs", import.meta.url));
const BUNDLE = join(ROOT, "dist/lambda/unpack/index.cjs");
/** So that at 2 GB each is near the limit on one file. */
const VAST_FILES = 8;

/** Each gives the streams that make an archive of `{ path: content }`. */
const SMALL_PACKERS = { zip: (files) => [[zipOf(files)]], "tar.gz": (files) => [[tarGzOf(files)]] };
/** These hold no archive whole, and spend no time on trying to compress. */
const VAST_PACKERS = {
  zip(files) {
    const zip = new ZipFile();
    for (const [path, bytes] of Object.entries(files)) zip.addBuffer(bytes, path, { compress: false });
    zip.end();
    return [zip.outputStream];
  },
  "tar.gz"(files) {
    const tar = pack();
    for (const [name, bytes] of Object.entries(files)) tar.entry({ name }, bytes);
    tar.finalize();
    return [tar, createGzip({ level: 0, chunkSize: 2 ** 20 })];
  },
};

/** It reads one archive from the disk, and keeps only the ETags of the files that come out of it. */
class ArchiveStore extends Simulation {
  constructor(private readonly path) {
    super();
    this.sendsEvents = false;
    this.key = PREFIX.inputs + basename(path);
    this.put(this.key, path);
    this.objects.get(this.key).size = statSync(path).size;
  }

  override GetObject(input) {
    if (input.Key !== this.key) return super.GetObject(input);
    const [start, end] = input.Range.match(/\d+/g).map(Number);
    return { ...this.HeadObject(input), Body: createReadStream(this.path, { start, end, highWaterMark: 2 ** 20 }) };
  }
}

function startHandler(message, environment) {
  const env = { ...environment, POWERTOOLS_LOG_LEVEL: "ERROR" };
  const event = JSON.stringify({ Records: [deliver(message)] });
  const args = ["--require", PEAK_PROBE, RUNTIME, BUNDLE, event, String(LANES.archives.timeoutSeconds)];
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "ignore", "inherit", "pipe"] });
  return { child, ended: Promise.all([once(child, "exit"), text(child.stdio[3])]) };
}

/** `etags` has each file's MD5 by its key. The kill comes as the first file of the second half is stored. */
async function unpack(path, etags, isKilled) {
  const store = new ArchiveStore(path);
  await store.backend().queues.send([{ kind: "unpack", suite: SUITE }]);
  const [message] = takeBatch(store, "archives");
  const { environment, close } = await startFront(store);
  const start = performance.now();
  let handler = startHandler(message, environment);
  let sent = 0;
  store.onWrite = (key, object) => {
    if (!key.startsWith(inputKey(SUITE, ""))) return;
    object.body = "";
    if (++sent === 1 + etags.size / 2 && isKilled) handler.child.kill();
  };
  const invocations = [await handler.ended];
  if (isKilled) {
    handler = startHandler(message, environment);
    invocations.push(await handler.ended);
  }
  const seconds = (performance.now() - start) / 1000;
  close();

  const { state, error } = store.json(controlKeys(SUITE).archive);
  const codes = invocations.map(([[code]]) => code);
  deepStrictEqual([state, error, codes], ["unpacked", undefined, isKilled ? [143, 0] : [0]]);
  deepStrictEqual(new Map(store.keys(inputKey(SUITE, "")).map((key) => [key, store.objects.get(key).etag])), etags);
  return { seconds, megabytes: Math.max(...invocations.map(([, peak]) => Number(peak))), twice: sent - etags.size };
}

/** Only memory has a target, so the three run side by side. */
async function unpackEach(name, files, packers) {
  const etags = new Map(Object.entries(files).map(([path, bytes]) => [inputKey(SUITE, path), md5(bytes)]));
  const pathOf = (format) => join(WORK, `${SUITE}.${format}`);
  const formats = Object.keys(packers);
  await Promise.all(formats.map((each) => pipeline(...packers[each](files), createWriteStream(pathOf(each)))));
  const trials = [
    ["zip", false],
    ["zip", true],
    ["tar.gz", true],
  ];
  const rows = await Promise.all(
    trials.map(async ([format, isKilled]) => ({
      name: `${name}, ${format}${isKilled ? ", killed half way" : ""}`,
      bytes: statSync(pathOf(format)).size,
      ...(await unpack(pathOf(format), etags, isKilled)),
    })),
  );
  for (const format of formats) rmSync(pathOf(format));
  return rows;
}

/** Overlapping parts of one random block: no two are the same, and none can be compressed. */
function vastFiles(bytes) {
  const size = Math.ceil(bytes / VAST_FILES);
  const block = randomBytes(size + VAST_FILES);
  const fileAt = (_, at) => [`${at + 1}.in`, block.subarray(at, at + size)];
  return Object.fromEntries(Array.from({ length: VAST_FILES }, fileAt));
}

export async function archives(_seed, { count = 20_000, bytes = 2e9 } = {}) {
  const rows = [
    ...(await unpackEach(`${grouped(count)} cases`, numberedSuite(count), SMALL_PACKERS)),
    ...(await unpackEach(`${bytes / 1e9} GB`, vastFiles(bytes), VAST_PACKERS)),
  ];
  printTable(
    ["archive", "bytes", "s", "MB", "files sent twice"],
    rows.map((row) => [row.name, grouped(row.bytes), fixed(row.seconds), fixed(row.megabytes, 0), row.twice]),
  );
  for (const { name, megabytes } of rows) printTarget(`${name}, MB`, megabytes, { atMost: 500 });
}
