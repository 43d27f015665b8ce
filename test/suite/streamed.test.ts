import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { InputError } from "../../lib/common/errors.ts";
import { openArchive } from "../../lib/suite/archive.ts";
import { openSuite } from "../../lib/suite/source.ts";
import { LAYOUTS, tarGzOf, tarOf, under, zipOf } from "../support/archives.ts";
import { filesAt, saved } from "./suites.ts";

const PACKERS = { zip: zipOf, tar: tarOf, "tar.gz": tarGzOf };
/** It does not shrink, so it is unpacked as a stream. */
const NOISE = createHash("shake256", { outputLength: 100_000 }).digest("hex");
const FILES = { ...filesAt("s/île.in", "s/1.ans"), "s/1.in": NOISE, "s/2.in": { symlink: "1.in" }, "s/3.in": "" };

/** Serves `bytes` in chunks, notes each stream, and throws `fault` once `faultAfter` bytes have been served. */
function rangesOf(bytes, { chunk = 2 ** 14, faultAfter = Infinity, fault = null } = {}) {
  const ranges = { size: bytes.length, streams: [], served: 0, open };
  function* chunks(start, end) {
    for (let at = start; at < end; at += chunk) {
      const part = bytes.subarray(at, Math.min(end, at + chunk));
      ranges.served += part.length;
      if (ranges.served > faultAfter) throw fault;
      yield part;
    }
  }
  function open(start, end) {
    expect(start >= 0 && start < end && end <= bytes.length).toBe(true);
    ranges.streams.push(Readable.from(chunks(start, end), { highWaterMark: 1 }));
    return ranges.streams.at(-1);
  }
  return ranges;
}

async function contentsOf(suite, wanted = suite.files.map(({ path }) => path)) {
  const contents = {};
  await suite.read(new Set(wanted), async ({ paths, size }, bytes) => {
    const content = Buffer.concat(await Readable.from(bytes).toArray());
    expect(content.length).toBe(size);
    contents[paths.join(" ")] = content.toString();
  });
  return contents;
}

async function expectSameAsOnDisk(bytes) {
  const path = saved("suite.zip", bytes);
  const local = await openSuite(path).catch((error) => error);
  const streamed = await openArchive(path, rangesOf(bytes)).catch((error) => error);
  if (local instanceof Error) {
    expect(streamed).toBeInstanceOf(InputError);
    expect(streamed.message).toBe(local.message);
    return "refused";
  }
  const files = local.files.map(({ diskPath, ...file }) => file);
  expect([streamed.layout, streamed.warnings, streamed.files]).toEqual([local.layout, local.warnings, files]);
  for (const { path, diskPath } of local.files)
    expect(await contentsOf(streamed, [path])).toEqual({ [path]: readFileSync(diskPath, "utf8") });
  await local.close();
  return "read";
}

describe.each(Object.keys(PACKERS))("a streamed %s", (packing) => {
  const pack = PACKERS[packing];

  test("is the suite that it is on disk", async () => {
    const packages = Object.values(LAYOUTS).map((layout) => under("mail", layout([{ input: "1", key: "2" }])));
    const declared = { "init.yml": "archive: m.zip", "m.zip": zipOf({ "m.in.1": NOISE, "m.out.1": "1" }) };
    for (const files of [FILES, declared, filesAt("1.in", "1.dat", "more.zip"), ...packages])
      expect(await expectSameAsOnDisk(pack(files))).toBe("read");
  });

  test("is refused as it is on disk", async () => {
    const refused = [
      pack(filesAt("notes.pdf")),
      pack({ "1.in": { symlink: "../x" } }),
      pack([{ path: "1.in", size: 4e9 }]),
      pack(FILES).subarray(0, 50_000),
    ];
    for (const bytes of refused) expect(await expectSameAsOnDisk(bytes)).toBe("refused");
  });

  test("gives what is wanted in the archive's order, links together, however its stream is split", async () => {
    const bytes = pack({ ...FILES, "s/1.in": "1" });
    for (const chunk of [1, 7, 511, 513]) {
      const contents = await contentsOf(await openArchive("s", rangesOf(bytes, { chunk })), [
        "1.in",
        "2.in",
        "3.in",
        "île.in",
      ]);
      expect(Object.entries(contents)).toEqual([
        ["île.in", "s/île.in"],
        ["1.in 2.in", "1"],
        ["3.in", ""],
      ]);
    }
  });

  test("of many files takes few requests", async () => {
    const ranges = rangesOf(pack(filesAt(...Array.from({ length: 2000 }, (_, at) => `${at}.in`))));
    const suite = await openArchive("s", ranges);
    const everyOther = suite.files.filter((_, at) => at % 2).map(({ path }) => path);
    expect(await contentsOf(suite, everyOther)).toEqual(filesAt(...everyOther));
    expect(ranges.streams.length).toBeLessThanOrEqual(5);
  });

  test("passes on a failure of its source, wherever that comes", async () => {
    const bytes = pack(FILES);
    const whole = rangesOf(bytes);
    await contentsOf(await openArchive("s", whole));
    const fault = Object.assign(new Error("connection reset"), { syscall: "read" });
    for (let faultAfter = 0; faultAfter < whole.served - 2 ** 16; faultAfter += 9000)
      await expect(openArchive("s", rangesOf(bytes, { faultAfter, fault })).then(contentsOf)).rejects.toBe(fault);
  });

  test("stops when `take` throws, and leaves no stream open", async () => {
    const ranges = rangesOf(pack(FILES));
    const fault = new Error("out of time");
    const reading = (await openArchive("s", ranges)).read(new Set(["1.in", "3.in"]), async (_, bytes) => {
      for await (const _ of bytes) throw fault;
    });
    await expect(reading).rejects.toBe(fault);
    await expect.poll(() => ranges.streams.every(({ destroyed }) => destroyed)).toBe(true);
  });
});

test("what is no archive, or has a wrong checksum in any file, is refused on opening", async () => {
  const damaged = zipOf([{ path: "notes.pdf", content: NOISE, method: 0 }, { path: "1.in" }]).fill("x", 100, 101);
  for (const bytes of [Buffer.from("Rar!\x1a\x07\x01\0"), Buffer.from("text"), Buffer.of(), damaged])
    expect(await expectSameAsOnDisk(bytes)).toBe("refused");
});

test("a stream that ends early is not blamed on the archive", async () => {
  const bytes = zipOf(FILES);
  const open = (start, end) => Readable.from([bytes.subarray(start, end - 1)]);
  const error = await openArchive("s", { size: bytes.length, open }).catch((error) => error);
  expect([error instanceof InputError, error.message]).toEqual([false, "the archive's stream ended 1 bytes early"]);
});

test("a large file that is not wanted is not fetched from a zip", async () => {
  const ranges = rangesOf(
    zipOf([{ path: "1.in" }, { path: "big", content: Buffer.alloc(9e6), method: 0 }, { path: "2.in" }]),
  );
  const suite = await openArchive("s", ranges);
  ranges.served = 0;
  await contentsOf(suite, ["1.in", "2.in"]);
  expect(ranges.served).toBeLessThan(1000);
});
