import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { SqsStore } from "fauxqs";
import { expect, onTestFinished, test, vi } from "vitest";
import { BUCKET as Bucket, queueArn, WIRING } from "../../lib/local/address.ts";
import { DiskStore } from "../../lib/local/disk-store.ts";
import { Emulator } from "../../lib/local/emulator.ts";
import { beat, Lease } from "../../lib/local/lease.ts";
import { migrate } from "../../lib/local/migration.ts";
import { SavedQueues } from "../../lib/local/saved-queues.ts";
import { Session } from "../../lib/local/session.ts";
import { SortedMap } from "../../lib/local/sorted-map.ts";
import { LANE_NAMES } from "../../lib/store/settings.ts";
import { ROOT, scratch } from "../support/cli.ts";
import { claimed, newFolder } from "./stacks.ts";

vi.mock("node:fs", async (original) => {
  const real = await original();
  const spied = ["openSync", "opendirSync", "renameSync"].map((name) => [name, vi.fn(real[name])]);
  return { ...real, ...Object.fromEntries(spied) };
});

function leaseOn(data) {
  const folder = scratch();
  beat(folder, "w");
  return new Lease(data, folder, () => {});
}

function storeOn(data, lease = leaseOn(data)) {
  const store = new DiskStore(lease, expect.unreachable);
  store.createBucket(Bucket);
  return store;
}

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

test("after any writes, deletes and restarts, every listing pages as a sorted list of the keys would", () => {
  const text = (maxLength) => fc.string({ unit: fc.constantFrom("a", "b", "/", "/", "\uffff", "😀"), maxLength });
  const step = fc.record({
    kind: fc.constantFrom("put", "put", "put", "delete", "restart", "list", "list"),
    key: text(6).filter(Boolean),
    prefix: text(3),
    delimiter: fc.constantFrom(undefined, "/", "b"),
    maxKeys: fc.integer({ min: 1, max: 4 }),
  });
  const check = (steps) => {
    const [data, keys] = [scratch(), new Set()];
    const lease = leaseOn(data);
    let store = storeOn(data, lease);
    for (const { kind, key, prefix, delimiter, maxKeys } of steps) {
      if (kind === "restart") store = storeOn(data, lease);
      else if (kind === "put") keys.add(store.putObject(Bucket, key, Buffer.from(key)).key);
      else if (kind === "delete") {
        const doomed = [...keys][maxKeys - 1] ?? key;
        store.deleteObject(Bucket, doomed);
        keys.delete(doomed);
      } else {
        const seen = [];
        for (let page = { isTruncated: true }; page.isTruncated; ) {
          page = store.listObjects(Bucket, { prefix, delimiter, maxKeys, startAfter: page.lastKey });
          seen.push(...[...page.objects.map((object) => object.key), ...page.commonPrefixes].sort(byBytes));
        }
        const rolledUp = (each) =>
          each.slice(0, (delimiter && each.indexOf(delimiter, prefix.length) + 1) || undefined);
        expect(seen).toEqual(
          [...new Set([...keys].filter((each) => each.startsWith(prefix)).map(rolledUp))].sort(byBytes),
        );
      }
    }
  };
  fc.assert(fc.property(fc.array(step, { minLength: 30, maxLength: 60 }), check), { seed: 1, numRuns: 40 });
});

test("the index stays in order as its blocks split and empty", () => {
  const map = new SortedMap();
  const keys = Array.from({ length: 9000 }, (_, at) => String((at * 7919) % 9000));
  for (const key of keys) map.set(key, key);
  for (const key of keys) if (/^[2-5]/.test(key)) map.delete(key);
  const walked = [];
  for (let key = map.ceiling(""); key; key = map.ceiling(`${key}\0`)) walked.push(key);
  expect(walked).toEqual(keys.filter((key) => !/^[2-5]/.test(key)).sort());
});

test("a suite's files are opened only when it is touched", () => {
  const data = scratch();
  const first = storeOn(data);
  for (const suite of ["a", "b"])
    for (let n = 0; n < 50; n++) first.putObject(Bucket, `inputs/${suite}/${n}`, Buffer.from("1"));
  fs.openSync.mockClear();
  const store = storeOn(data);
  const opened = () => fs.openSync.mock.calls.filter(([path]) => path.includes("buckets")).length;
  expect([store.peekObject(Bucket, "inputs/c/1"), opened()]).toEqual([undefined, 0]);
  const { commonPrefixes } = store.listObjects(Bucket, { prefix: "inputs/", delimiter: "/" });
  expect([commonPrefixes, opened()]).toEqual([["inputs/a/", "inputs/b/"], 2]);
  expect([store.listObjects(Bucket, { prefix: "inputs/a/" }).objects.length, opened()]).toEqual([50, 52]);
});

test("a multipart upload is checked and joined on disk, and read back by ranges", async () => {
  const { data, stack, s3, sqs } = await claimed();
  const [Key, whole, cut] = ["inputs/s/big", randomBytes(6 * 2 ** 20), 5 * 2 ** 20];
  const { UploadId } = await s3.createMultipartUpload({ Bucket, Key, Metadata: { kind: "test" } });
  const send = async (Body, at) => {
    const { ETag } = await s3.uploadPart({ Bucket, Key, UploadId, Body, PartNumber: at + 1 });
    return { ETag, PartNumber: at + 1 };
  };
  const [one, two, three] = await Promise.all([whole.subarray(0, cut), whole.subarray(cut), "x"].map(send));
  const complete = (...Parts) => s3.completeMultipartUpload({ Bucket, Key, UploadId, MultipartUpload: { Parts } });
  await expect(complete(two, three)).rejects.toMatchObject({ name: "EntityTooSmall" });
  await expect(complete(one, one)).rejects.toMatchObject({ name: "InvalidPartOrder" });
  await expect(complete({ ...one, ETag: two.ETag })).rejects.toMatchObject({ name: "InvalidPart" });
  const { ETag } = await complete(one, two);
  expect((await sqs.receiveMessage({ QueueUrl: WIRING.uploads })).Messages[0].Body).toContain(
    "CompleteMultipartUpload",
  );
  await stack.close();

  const again = await claimed(data);
  const read = async (Range, IfMatch = ETag) => {
    const { Body, Metadata } = await again.s3.getObject({ Bucket, Key, Range, IfMatch });
    expect(Metadata).toEqual({ kind: "test" });
    return Buffer.from(await Body.transformToByteArray());
  };
  const wholeReads = vi.spyOn(DiskStore.prototype, "read");
  onTestFinished(() => wholeReads.mockRestore());
  expect((await read()).equals(whole)).toBe(true);
  expect(await read(`bytes=${cut - 2}-${cut + 2}`)).toEqual(whole.subarray(cut - 2, cut + 3));
  expect(await read("bytes=-3")).toEqual(whole.subarray(-3));
  await expect(read("bytes=0-1", '"other"')).rejects.toMatchObject({ name: "PreconditionFailed" });
  await expect(read(`bytes=${whole.length}-`)).rejects.toMatchObject({ name: "InvalidRange" });
  expect(wholeReads).not.toHaveBeenCalled();
});

test("a migration that is cut off at any rename is finished by the next start, with every object whole", () => {
  const fixture = join(ROOT, "test/fixtures/data-format-1");
  const files = fs.readdirSync(join(fixture, "objects"), { recursive: true }).filter((path) => path.length > 2);
  const bodies = files.map((path) => fs.readFileSync(join(fixture, "objects", path), "latin1").replace(/.*\n/, ""));
  for (let renames = 0; renames <= files.length; renames++) {
    const data = newFolder();
    fs.cpSync(fixture, data, { recursive: true });
    const rename = process.getBuiltinModule("fs").renameSync;
    for (let at = 0; at < renames; at++) fs.renameSync.mockImplementationOnce(rename);
    fs.renameSync.mockImplementationOnce(() => expect.unreachable("killed"));
    expect(() => migrate(leaseOn(data), expect.unreachable)).toThrow("killed");
    expect(JSON.parse(fs.readFileSync(join(data, "format.json"), "utf8")).format).toBe(renames === 0 ? 1 : 2);

    expect(migrate(leaseOn(data), expect.unreachable)).toBe(true);
    const store = storeOn(data);
    const found = store
      .listObjects(Bucket)
      .objects.map(({ key }) => store.getObject(Bucket, key).body.toString("latin1"));
    expect([found.sort(), fs.existsSync(join(data, "objects"))]).toEqual([bodies.toSorted(), false]);
  }
});

test("messages outlive owners that run no workers, and only a kill or a damaged file calls for a scan", async () => {
  const data = scratch({ "buckets/x": "", "queues/complete": "" });
  const start = async () => ({ sqs: (await Emulator.start()).sqs, saved: new SavedQueues(leaseOn(data)) });
  const first = await start();
  for (const name of LANE_NAMES) {
    const queue = first.sqs.getQueueByArn(queueArn(name));
    queue.enqueue({ ...SqsStore.createMessage("in flight"), sentTimestamp: 7 });
    queue.dequeue(1);
    queue.enqueue(SqsStore.createMessage("waiting"));
    queue.enqueue(SqsStore.createMessage("delayed", {}, 900));
  }
  first.saved.save(first.sqs);
  const idle = await start();
  idle.saved.save(idle.sqs);

  const working = await start();
  working.saved.restore(working.sqs);
  expect(working.saved.isComplete).toBe(true);
  for (const name of LANE_NAMES) {
    expect(working.sqs.getQueueByArn(queueArn(name)).inspectMessages()).toMatchObject({
      ready: [{ body: "waiting" }, { body: "in flight", sentTimestamp: 7, approximateReceiveCount: 0 }],
      delayed: [{ body: "delayed" }],
    });
  }
  const afterKill = await start();
  afterKill.saved.save(afterKill.sqs);
  const later = await start();
  expect(later.saved.isComplete).toBe(false);

  later.saved.isComplete = true;
  fs.writeFileSync(join(data, "queues/cut.json"), "{");
  const warn = vi.fn();
  later.saved.restore(later.sqs, warn);
  expect([later.saved.isComplete, warn.mock.calls.length]).toEqual([false, 1]);
});

test("a client that receives finds the saved messages, with no workers", async () => {
  const first = await claimed();
  await first.sqs.sendMessage({ QueueUrl: WIRING.deadLetters, MessageBody: "kept" });
  await first.stack.close();
  const { sqs } = await claimed(first.data);
  expect((await sqs.receiveMessage({ QueueUrl: WIRING.deadLetters })).Messages).toMatchObject([{ Body: "kept" }]);
});

test("workers start without opening a suite after a clean close", async () => {
  const first = await claimed();
  await first.s3.putObject({ Bucket, Key: "answers/s/1.out", Body: "1" });
  await first.stack.close();
  fs.opendirSync.mockClear();
  const clean = await claimed(first.data);
  await clean.stack.work();
  expect(fs.opendirSync).not.toHaveBeenCalled();
  await (await claimed(first.data)).stack.work();
  expect(fs.opendirSync).toHaveBeenCalled();
});

test("a session that may not create its folder leaves nothing behind", async () => {
  const parent = scratch();
  for (const data of [join(parent, "typo"), parent]) {
    await expect(Session.open(data, { create: false })).rejects.toThrow(`there is no such data folder: ${data}`);
  }
  expect(fs.readdirSync(parent)).toEqual([]);
});
