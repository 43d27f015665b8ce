import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Readable } from "node:stream";
import { crc32, gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { ZipFile } from "yazl";
import { InputError } from "../../lib/common/errors.ts";
import { SUITE_LIMITS } from "../../lib/suite/files/tally.ts";
import { openFiles } from "../../lib/suite/source.ts";
import { tarGzOf, tarOf, zipOf } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";
import { ARCHIVES, PACKINGS, read, saved } from "./suites.ts";

const FILES = { "s/1.in": "2 1 1 1 1\n1 1\n", "s/1.ans": "1\n", "s/2.in": "1 1 1 1 1\n7\n" };
const contentsOf = (files) => Object.fromEntries(files.map((file) => [file.path, readFileSync(file.diskPath, "utf8")]));

afterEach(() => vi.unstubAllEnvs());

/** The files in an archive, or the message that refuses it. Either way nothing may stay in the temporary folder. */
async function unpacked(path, limits = {}, temporary = scratch()) {
  vi.stubEnv("TMPDIR", temporary);
  try {
    const { files, close } = await openFiles(path, { ...SUITE_LIMITS, ...limits });
    const contents = contentsOf(files);
    await close();
    return contents;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  } finally {
    vi.unstubAllEnvs();
    expect(readdirSync(temporary)).toEqual([]);
  }
}

describe.each(Object.keys(ARCHIVES))("a %s is refused", (packing) => {
  const refusal = (entries) => unpacked(ARCHIVES[packing]([{ path: "1.in" }, ...entries]));

  test.each(["../x.in", "a/../../x.in", "..\\x.in", "/x.in", "C:\\x.in"])("for the entry %s", async (path) => {
    expect(await refusal([{ path }])).toContain(`the entry "${path}" points outside the archive`);
  });

  test("for one name twice, however it is spelled", async () => {
    expect(await refusal([{ path: "./1.in" }])).toContain('it holds the name "1.in" twice');
  });

  test("for a vast expansion, on the size that it declares", async () => {
    expect(await refusal([{ path: "2.in", size: 4e9 }])).toContain("it unpacks to more than 512 MiB");
  });

  test("with a user's name made safe to print", async () => {
    expect(await refusal([{ path: "../\x1b[2J" }])).toContain('"../\\u001b[2J"');
  });
});

describe.each(Object.keys(PACKINGS))("a %s at a limit is read, and one past it is refused", (packing) => {
  const files = { "1.in": "12345", "22.in": "67890" };
  const limits = [
    [packing === "folder" ? "folderEntries" : "archiveEntries", 2, "more than the limit of 1 files and folders"],
    ["pathBytes", 5, "a path longer than the limit of 4 bytes"],
    ["listingBytes", 9, "paths add up to more than the limit of 8 bytes"],
  ];
  test.each(limits)("on %s", async (limit, value, message) => {
    const path = PACKINGS[packing](files);
    expect(await unpacked(path, { [limit]: value })).toEqual(files);
    expect(await unpacked(path, { [limit]: value - 1 })).toContain(message);
  });
});

test.each(["zip", "tar.gz"])("the entries of a %s count together, against its own size", async (packing) => {
  const path = ARCHIVES[packing]({ "1.in": "0".repeat(50_000), "2.in": "0".repeat(50_000) });
  expect(Object.keys(await unpacked(path, { freeBytes: 104_000, expansion: 0 }))).toHaveLength(2);
  expect(Object.keys(await unpacked(path, { freeBytes: 0, expansion: 1000 }))).toHaveLength(2);
  for (const limits of [{ freeBytes: 99_999, expansion: 0 }, { freeBytes: 0 }, { unpackedBytes: 99_999 }])
    expect(await unpacked(path, limits)).toContain("it unpacks to more than");
});

test("padding after a tar's end counts as unpacked", async () => {
  const path = saved("suite.tgz", gzipSync(Buffer.concat([tarOf(FILES), Buffer.alloc(2 ** 22)])));
  expect(await unpacked(path, { freeBytes: 2 ** 20 })).toContain("it unpacks to more than");
});

test.each([
  ["Rar!\x1a\x07\x01\0", "it is a RAR archive"],
  ["7z\xbc\xaf\x27\x1c", "it is a 7-Zip archive"],
  ["<html>Not found</html>", "it is not a folder, a zip or a tar.gz"],
  ["", "it is not a folder, a zip or a tar.gz"],
])("%j in a file named .zip is told for what it is", async (start, message) => {
  await expect(read(saved("suite.zip", Buffer.from(start, "latin1")))).rejects.toThrow(message);
});

describe("a zip", () => {
  test.each([
    [{ flags: 1 }, "needs a password"],
    [{ method: 12 }, "is packed by a method other than deflate"],
    [{ size: 10 }, "damaged"],
    [{ size: 100_000 }, "damaged"],
  ])("with an entry of %j is refused", async (oddity, message) => {
    expect(await unpacked(ARCHIVES.zip([{ path: "1.in", content: "0".repeat(1e6), ...oddity }]))).toContain(message);
  });

  test("checks a large entry as it does a small one", async () => {
    const files = { "1.in": "1 ".repeat(100_000) };
    expect(await unpacked(ARCHIVES.zip(files))).toEqual(files);
    const stored = zipOf([{ path: "1.in", content: files["1.in"], method: 0 }]);
    expect(await unpacked(saved("suite.zip", stored.fill("2", 1000, 1001)))).toContain("checksum is wrong");
  });

  test("whose count of entries has wrapped round does not pass for a smaller suite", async () => {
    const zip = zipOf(FILES);
    zip.writeUInt16LE(1, zip.length - 12);
    expect(await unpacked(saved("suite.zip", zip))).toContain("more entries than it says");
  });

  test("may give a name again in UTF-8", async () => {
    const path = Buffer.from("\x8cle.in", "latin1");
    const name = Buffer.from("île.in");
    const extra = Buffer.concat([Buffer.of(0x75, 0x70, 5 + name.length, 0, 1, 0, 0, 0, 0), name]);
    extra.writeUInt32LE(crc32(path), 5);
    expect(await read(ARCHIVES.zip([{ path, extra }]))).toMatchObject({ names: ["île"], warnings: [] });
  });

  test("from another writer is read, with Zip64, folders, stored entries and trailing sizes", async () => {
    const zip = new ZipFile();
    zip.addEmptyDirectory("s");
    for (const [at, [path, text]] of Object.entries(FILES).entries())
      zip.addReadStream(Readable.from([Buffer.from(text)]), path, { compress: at > 0, forceZip64Format: true });
    zip.end({ forceZip64Format: true, comment: "a comment" });
    expect(await unpacked(saved("suite.zip", Buffer.concat(await zip.outputStream.toArray())))).toEqual(FILES);
  });
});

describe("fuzzing", () => {
  /** Damage is refused, or else changes nothing. */
  function sameOrRefused(archive) {
    const path = saved("suite", archive);
    const temporary = scratch();
    return async (damaged) => {
      writeFileSync(path, damaged);
      const result = await unpacked(path, {}, temporary);
      if (typeof result !== "string") expect(result).toEqual(FILES);
      return typeof result === "string";
    };
  }

  test.each([
    ["zip", zipOf(FILES), 1],
    ["tar.gz", tarGzOf(FILES), 1],
    ["tar", tarOf(FILES), 64],
  ])("a %s that is cut anywhere is refused", async (_, archive, stride) => {
    const isRefused = sameOrRefused(archive);
    // The last of a tar's two closing blocks says nothing that the first does not.
    const needed = archive.length - (stride > 1 ? 512 : 0);
    for (let length = 0; length < needed; length += stride)
      expect(await isRefused(archive.subarray(0, length))).toBe(true);
  });

  // A plain tar has no checksum of its files' contents.
  test.each([
    ["zip", zipOf(FILES)],
    ["tar.gz", tarGzOf(FILES)],
  ])("a %s with changed bytes never gives other files", async (_, archive) => {
    const isRefused = sameOrRefused(archive);
    let refused = 0;
    const changes = fc.array(fc.tuple(fc.nat(archive.length - 1), fc.nat(255)), { minLength: 1, maxLength: 2 });
    const property = fc.asyncProperty(changes, async (bytes) => {
      const damaged = Buffer.from(archive);
      for (const [at, byte] of bytes) damaged[at] = byte;
      if (await isRefused(damaged)) refused++;
    });
    await fc.assert(property, { seed: 1, numRuns: 400, unbiased: true });
    expect(refused).toBeGreaterThan(200);
  });
});
