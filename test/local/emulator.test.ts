import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { PutObjectTaggingCommand, S3Client } from "@aws-sdk/client-s3";
import { startFauxqs } from "fauxqs";
import { expect, onTestFinished, test, vi } from "vitest";
import { BUCKET, clientConfig, HOST, WIRING } from "../../lib/local/address.ts";
import { credentialsOf } from "../../lib/local/data-folder.ts";
import { lastClaim } from "../../lib/local/ownership.ts";
import { Session } from "../../lib/local/session.ts";
import { Stack } from "../../lib/local/stack.ts";
import { listAll } from "../../lib/store/bucket-reader.ts";
import { ROOT, scratch } from "../support/cli.ts";

async function open(data = join(scratch(), "data"), options = {}) {
  const session = await Session.open(data, options);
  onTestFinished(() => session.close());
  return { data, session, bucket: session.backend.bucket, port: lastClaim(data).owner.port };
}

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

test("the stack, and the emulator's own starter, listen on loopback only", async () => {
  const listen = vi.spyOn((await import("node:net")).Server.prototype, "listen");
  const stack = await Stack.start(scratch(), 1, {});
  const alone = await startFauxqs({ port: 0, logger: false });
  expect(listen.mock.contexts.map((server) => server.address().address)).toEqual([HOST, HOST]);
  await Promise.all([stack.close(), alone.stop()]);
  listen.mockRestore();
});

test("a body over 11 MiB is stored", async () => {
  const { bucket } = await open();
  await bucket.put("big", Buffer.alloc(12 * 2 ** 20, 7));
  expect((await bucket.read("big")).bytes.equals(Buffer.alloc(12 * 2 ** 20, 7))).toBe(true);
});

test("no bundle needs node:sqlite", () => {
  const bundles = filesIn(join(ROOT, "dist")).filter((path) => /\.c?js$/.test(path));
  const texts = bundles.map((path) => readFileSync(path, "utf8"));
  expect(texts.filter((text) => text.includes("NoSuchUpload")).length).toBeGreaterThan(0);
  expect(texts.filter((text) => text.includes("node:sqlite"))).toEqual([]);
});

test("listings page in byte order, and lose or repeat no key", async () => {
  const { bucket } = await open();
  const keys = ["a", "B", "b", "A", "_", "é", "\uffee", "😀", "a b", "a+b", "a/1", "A/1", "<&>", "\x01"].map(
    (key) => `k/${key}`,
  );
  for (const key of keys) await bucket.put(key, "");
  const seen = [];
  let token = null;
  do {
    const page = await bucket.page("k/", { most: 3, token: token ?? undefined });
    seen.push(...page.objects.map(({ key }) => key));
    token = page.token;
  } while (token);
  expect(seen).toEqual(keys.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))));
});

test.each([
  [{}, 200],
  [{ origin: "https://example.com" }, 403],
  [{ host: "example.com" }, 403],
  [{ host: "127.0.0.1.example.com" }, 403],
])("a request with %j gets %i, and no CORS header", async (headers, status) => {
  const { port } = await open(undefined, { open: true });
  const response = await new Promise((resolve) =>
    request({ host: HOST, port, path: `/${BUCKET}`, headers, setHost: !headers.host }, resolve).end(),
  );
  response.resume();
  expect([response.statusCode, response.headers["access-control-allow-origin"]]).toEqual([status, undefined]);
});

test("any key stays inside the data folder and outlives the process, up to S3's length", async () => {
  const { data, session, bucket } = await open(undefined, { open: true });
  const keys = ["a\\..\\..\\x", "..%2F..%2F..%2Fx", "x".repeat(1024), "Case", "case", "case/below"];
  for (const key of keys) await bucket.put(key, key);
  await expect(bucket.put("x".repeat(1025), "")).rejects.toMatchObject({ name: "KeyTooLongError" });
  const { port } = lastClaim(data).owner;
  const path = `/${BUCKET}/..%2F..%2F..%2Fescaped`;
  await new Promise((resolve) =>
    request({ host: HOST, port, path, method: "PUT" }, (reply) => resolve(reply.resume())).end("out"),
  );
  await session.close();
  expect(readdirSync(join(data, ".."))).toEqual(["data"]);
  const again = await open(data);
  expect([...(await listAll(again.bucket, "")).objects.keys()].sort()).toEqual([...keys, "../../../escaped"].sort());
  for (const key of keys) expect((await again.bucket.read(key)).bytes.toString()).toBe(key);
});

test("a write goes to a draft first, and a damaged file is set aside with a warning", async () => {
  const { data, session, bucket } = await open();
  await bucket.put("key", "old");
  const [file] = filesIn(join(data, "buckets"));
  const { open: openFile } = await import("node:fs/promises");
  const before = await openFile(file);
  await bucket.put("key", "new");
  expect((await before.readFile("utf8")).endsWith("old"), "the old file is replaced, not written over").toBe(true);
  await before.close();
  await session.close();

  truncateSync(file, readFileSync(file).length - 1);
  const warnings = [];
  const again = await open(data, { onWarning: (warning) => warnings.push(warning) });
  expect(await again.bucket.read("key")).toBeNull();
  await vi.waitFor(() => expect(warnings).toEqual([expect.stringContaining("damaged")]));
});

test("tagging is refused, where the emulator would overwrite the body", async () => {
  const { data, bucket, port } = await open();
  await bucket.put("key", "body");
  const s3 = new S3Client({ ...clientConfig(port, credentialsOf(data)), forcePathStyle: true });
  const tagging = new PutObjectTaggingCommand({ Bucket: WIRING.bucket, Key: "key", Tagging: { TagSet: [] } });
  await expect(s3.send(tagging)).rejects.toMatchObject({ name: "NotImplemented" });
  s3.destroy();
  expect((await bucket.read("key")).bytes.toString()).toBe("body");
});

test("a second session joins the first, and takes over when it leaves", async () => {
  const first = await open();
  const second = await open(first.data);
  expect(second.port).toBe(first.port);
  await second.bucket.put("a", "1");
  await first.session.close();
  await second.bucket.put("b", "2");
  expect([...(await listAll(second.bucket, "")).objects.keys()]).toEqual(["a", "b"]);
});

test("a folder of a later format is refused untouched", async () => {
  const data = scratch({ "format.json": '{"format":3}' });
  await expect(Session.open(data)).rejects.toThrow(/format is 3/);
  expect(readdirSync(data)).toEqual(["format.json"]);
});

test("a port that is taken is the user's to correct, and the folder stays free", async () => {
  const { port } = await open();
  const data = join(scratch(), "data");
  await expect(Session.open(data, { port })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(`cannot listen on port ${port}`),
  });
  expect(lastClaim(data).owner).toBeNull();
});
