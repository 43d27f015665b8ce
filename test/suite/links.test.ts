import { execFileSync } from "node:child_process";
import { linkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { under } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";
import { ARCHIVES, filesAt, PACKINGS, read } from "./suites.ts";

const linksOf = ({ files }) =>
  Object.fromEntries(files.flatMap(({ path, linkTo }) => (linkTo ? [[path, linkTo]] : [])));

/** Forty folders, each with two links to the next. */
const DOUBLING = Object.fromEntries([
  ["d40/1.in", ""],
  ...Array.from({ length: 80 }, (_, at) => [`d${at >> 1}/${at & 1}`, { symlink: `../d${(at >> 1) + 1}` }]),
]);

describe.each(Object.keys(PACKINGS))("in a %s", (packing) => {
  const readFiles = (files) => read(PACKINGS[packing](files));

  test("links to files, to folders and to links are followed, and marked", async () => {
    const suite = await readFiles(
      under("mail/data/secret", {
        ...filesAt("g2/a.in", "g2/a.ans"),
        "g1/a.in": { symlink: "../g3/a.in" },
        "g1/a.ans": { symlink: "./../g2/a.ans" },
        g3: { symlink: "g2" },
      }),
    );
    expect(suite).toMatchObject({
      names: ["g1", "g2", "g3"].map((group) => `data/secret/${group}/a`),
      contents: Array(3).fill({ input: "g2/a.in", key: "g2/a.ans" }),
      warnings: [],
    });
    const [instance, key] = ["data/secret/g2/a.in", "data/secret/g2/a.ans"];
    expect(linksOf(suite)).toEqual(
      under("data/secret", { "g1/a.in": instance, "g3/a.in": instance, "g1/a.ans": key, "g3/a.ans": key }),
    );
  });

  test("links to a file that is no case are marked as links to one of themselves", async () => {
    const suite = await readFiles({ "raw.bin": "raw", "1.in": { symlink: "raw.bin" }, "2.in": { symlink: "raw.bin" } });
    expect(linksOf(suite)).toEqual({ "2.in": "1.in", "raw.bin": "1.in" });
  });

  test("a link among the solutions is passed over, and a broken link is named", async () => {
    const files = { ...filesAt("1.in", "sol/a.cpp"), "sol/b.cpp": { symlink: "a.cpp" }, "2.in": { symlink: "gone" } };
    expect(await readFiles(files)).toMatchObject({
      names: ["1"],
      layout: { passedOver: ["sol/a.cpp", "sol/b.cpp"] },
      warnings: ['passed over as broken links or special files: "2.in"'],
    });
  });

  test("a vast expansion through links is refused", async () => {
    await expect(readFiles(DOUBLING)).rejects.toThrow("its links stand for more than the limit of 250,000 files");
  });
});

describe.each(Object.keys(ARCHIVES))("in a %s", (packing) => {
  const readWith = (files) => read(ARCHIVES[packing]({ "s/1.in": "", ...files }));

  test.each([
    [{ "s/2.in": { symlink: "../../x.in" } }, 'the link "s/2.in" to "../../x.in" leads out of the archive'],
    [{ "s/2.in": { symlink: "/x.in" } }, "leads out"],
    [{ "doc/2.in": { symlink: "/x.in" } }, "leads out"],
    [{ "s/more": { symlink: "C:\\tests" } }, "leads out"],
    [{ "a/b/up": { symlink: "../../s" }, "2.in": { symlink: "a/b/up/../../x" } }, 'the link "2.in"'],
    [{ "2.in": { symlink: "x.py" }, "x.py": { symlink: "../x.py" } }, 'the link "2.in"'],
    [{ "2.in": { symlink: "3.in" }, "3.in": { symlink: "2.in" } }, "loop of links"],
    [{ "s/again": { symlink: "." } }, 'the link "s/again" to "." makes a loop of links'],
    [{ "a/b": { symlink: "../b" }, "b/a": { symlink: "../a" } }, "loop of links"],
    [{ s: { symlink: "t" } }, 'it holds the name "s" twice'],
  ])("%j is refused", async (files, message) => {
    await expect(readWith(files)).rejects.toThrow(message);
  });

  test("a file counts as unpacked once for each link to it", async () => {
    const links = Array.from({ length: 2000 }, (_, at) => [`${at}.in`, { symlink: "big" }]);
    await expect(readWith({ big: Buffer.alloc(2 ** 19), ...Object.fromEntries(links) })).rejects.toThrow("unpacks to");
  });

  test("a link to a program or picture outside is named, and not followed", async () => {
    expect(
      await readWith({ "s/gen.sh": { symlink: "../../gen.sh" }, "s/testo/logo": { symlink: "/logo" } }),
    ).toMatchObject({
      files: [{ path: "1.in" }],
      warnings: [expect.stringMatching(/links out of the archive.*"s\/gen.sh", "s\/testo\/logo"/)],
    });
  });
});

test("hard links are marked, in a folder and in the tar that the system makes of it", async () => {
  const folder = scratch(filesAt("a/1.in", "b/2.in"));
  linkSync(join(folder, "a/1.in"), join(folder, "b/1.in"));
  const archive = join(scratch(), "suite.tgz");
  execFileSync("tar", ["-czf", archive, "-C", folder, "a", "b"]);
  for (const suite of [await read(folder), await read(archive)]) {
    expect(suite.contents.map(({ input }) => input)).toEqual(["a/1.in", "a/1.in", "b/2.in"]);
    expect(linksOf(suite)).toEqual({ "b/1.in": "a/1.in" });
  }
});

test("a device in a tar is refused", async () => {
  await expect(read(ARCHIVES.tar([{ path: "1.in", type: "3" }]))).rejects.toThrow('the entry "1.in" is a device');
});
