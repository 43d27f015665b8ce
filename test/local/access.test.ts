import { once } from "node:events";
import { chmodSync, cpSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { S3 } from "@aws-sdk/client-s3";
import { SQS } from "@aws-sdk/client-sqs";
import { Sha256 } from "@smithy/core/checksum";
import { SignatureV4 } from "@smithy/signature-v4";
import { expect, onTestFinished, test, vi } from "vitest";
import { ElectricMailError } from "../../lib/common/errors.ts";
import { BUCKET as Bucket, HOST, REGION, WIRING } from "../../lib/local/address.ts";
import { credentialsOf } from "../../lib/local/data-folder.ts";
import { ask } from "../../lib/local/handshake.ts";
import { lastClaim } from "../../lib/local/ownership.ts";
import { Session } from "../../lib/local/session.ts";
import { ROOT, scratch } from "../support/cli.ts";
import { claimed, newFolder } from "./stacks.ts";

async function listen(port, handler) {
  const server = createServer(handler);
  await once(server.listen(port, HOST), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return server.address().port;
}

async function open(data, options) {
  const session = await Session.open(data, options);
  onTestFinished(() => session.close());
  return session;
}

const FORBIDDEN = { $metadata: { httpStatusCode: 403 } };

test("a private stack refuses missing and wrong credentials on every path", async () => {
  const { stack, config } = await claimed();
  for (const path of [
    "",
    Bucket,
    `${Bucket}/k?acl`,
    "health",
    "_fauxqs/queues",
    "_stack",
    `_stack/${stack.owner.id}`,
  ]) {
    for (const method of ["GET", "PUT", "POST", "DELETE", "HEAD"])
      expect((await fetch(`${config.endpoint}/${path}`, { method })).status, `${method} ${path}`).toBe(403);
  }
  const wrong = { ...config, credentials: { ...config.credentials, secretAccessKey: "wrong" } };
  await expect(new S3({ ...wrong, forcePathStyle: true }).listObjectsV2({ Bucket })).rejects.toMatchObject(FORBIDDEN);
  const sqs = new SQS({ ...wrong, useQueueUrlAsEndpoint: false });
  await expect(sqs.receiveMessage({ QueueUrl: WIRING.uploads })).rejects.toMatchObject(FORBIDDEN);
});

test("a presigned URL works only as it was signed, and until it expires", async () => {
  const { config, s3 } = await claimed();
  await s3.putObject({ Bucket, Key: "k", Body: "body" });
  async function presigned(options = {}, credentials = config.credentials) {
    const signer = new SignatureV4({
      credentials,
      region: REGION,
      service: "s3",
      sha256: Sha256,
      uriEscapePath: false,
    });
    const headers = { host: new URL(config.endpoint).host, "X-Amz-Content-Sha256": "UNSIGNED-PAYLOAD" };
    const { path, query } = await signer.presign({ method: "GET", path: `/${Bucket}/k`, headers }, options);
    return `${config.endpoint}${path}?${new URLSearchParams(query)}`;
  }
  const url = await presigned();
  expect(await (await fetch(url)).text()).toBe("body");
  const refused = [
    fetch(url.replace("/k?", "/other?")),
    fetch(url, { method: "DELETE" }),
    fetch(url, { headers: { "x-amz-copy-source": `${Bucket}/other` } }),
    fetch(await presigned({ signingDate: new Date(Date.now() - 5000), expiresIn: 1 })),
    fetch(await presigned({}, { ...config.credentials, secretAccessKey: "wrong" })),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual(Array(5).fill(403));
});

test("only its owner can read a folder, new or of format 1, and a folder with other files keeps its own mode", async () => {
  const [old, shared] = [newFolder(), scratch({ "notes.txt": "" })];
  cpSync(join(ROOT, "test/fixtures/data-format-1"), old, { recursive: true });
  chmodSync(shared, 0o755);
  for (const data of [newFolder(), old, shared]) {
    const { stack, s3 } = await claimed(data);
    await s3.putObject({ Bucket, Key: "inputs/s/k", Body: "1" });
    await stack.work();
    await stack.close();
    const readable = [".", ...readdirSync(data, { recursive: true })].filter(
      (path) => statSync(join(data, path)).mode & 0o077,
    );
    expect(readable).toEqual(data === shared ? [".", "notes.txt"] : []);
  }
});

test("a stranger on a dead owner's port is not taken for it, and hears neither the secret nor a request", async () => {
  const { data, stack } = await claimed();
  const joined = await open(data);
  await stack.close();
  const heard = [];
  await listen(stack.owner.port, (request, response) => {
    heard.push(`${request.url} ${request.rawHeaders}`);
    response.end(JSON.stringify({ id: stack.owner.id, working: true, proof: request.headers.authorization }));
  });
  // As after a kill, whose process id is in use again.
  const lease = join(data, "owners/1", stack.owner.id);
  mkdirSync(lease);
  writeFileSync(join(lease, "heartbeat"), "1");
  await open(data);
  await joined.backend.bucket.put("k", "1");
  expect(heard).toEqual([expect.stringMatching(/^\/_stack\//)]);
  expect(heard[0]).not.toContain(credentialsOf(data).secretAccessKey);
});

test("an owner whose process cannot be seen is joined, or waited for if its port cannot be reached either", async () => {
  const { data, stack } = await claimed();
  const hidden = { ...stack.owner, pid: 2 ** 22 + 1, namespaces: { pid: "other", net: "other" } };
  expect(await ask(data, hidden)).toMatchObject({ id: stack.owner.id });

  const port = await listen(0, (_request, response) => response.end());
  writeFileSync(join(data, "owners/1/owner.json"), JSON.stringify({ ...hidden, port }));
  const onWarning = vi.fn();
  const opening = open(data, { onWarning });
  await vi.waitFor(() => expect(onWarning).toHaveBeenCalledWith(expect.stringContaining("another container")), 20_000);
  expect(lastClaim(data).number).toBe(1);
  await stack.close();
  await opening;
  expect(lastClaim(data).number).toBe(2);
});

test.each(["putObject", "deleteObject"])("a deposed owner's %s is neither done nor acknowledged", async (action) => {
  const onDeposed = vi.fn();
  const old = await claimed(undefined, { onDeposed });
  await old.s3.putObject({ Bucket, Key: "k", Body: "acknowledged" });
  const { s3 } = await claimed(old.data);
  await expect(old.s3[action]({ Bucket, Key: "k", Body: "late" })).rejects.toThrow(/ECONN|hang up/);
  expect(await (await s3.getObject({ Bucket, Key: "k" })).Body.transformToString()).toBe("acknowledged");
  expect(onDeposed).toHaveBeenCalledOnce();
});

test("a session whose stack is deposed goes on with the successor, and once closed fails for good", async () => {
  const data = newFolder();
  const session = await open(data);
  await session.backend.bucket.put("a", "1");
  const { s3 } = await claimed(data);
  await session.backend.bucket.put("b", "2");
  expect((await s3.listObjectsV2({ Bucket })).Contents.map(({ Key }) => Key)).toEqual(["a", "b"]);
  await session.close();
  await expect(session.backend.bucket.put("c", "3")).rejects.toBeInstanceOf(ElectricMailError);
});

test("a folder that an earlier release is using is not migrated under it", async () => {
  const port = await listen(0, (_request, response) => response.end('{"id":"old","working":true}'));
  const data = scratch({ "format.json": '{"format":1}' });
  expect(await ask(data, { id: "old", pid: process.pid, port })).toBe("unreachable");
});
