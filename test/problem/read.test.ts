import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../lib/common/errors.ts";
import { formatInstance } from "../../lib/generate/shapes.ts";
import { LIMITS } from "../../lib/problem/limits.ts";
import { InstanceParser } from "../../lib/problem/parser.ts";
import { readInstance } from "../../lib/problem/read.ts";
import { tarGzOf, tarOf, zipOf } from "../support/archives.ts";
import { everySplit, inChunksOf, instances, PAST_THE_HEAD, SAVED_FORMS, slips, withSlips } from "./forms.ts";

const LINE = "5 4 2 9 1\n1 2 4 2 1\n";
const GRAPH = "3 2 2 10 1\n1 0 3\n1 2 2 3 1 3\n";

/** What a source gives: an instance with its warnings, or the message that refuses it. */
async function parse(source, subproblem) {
  const chunks = typeof source === "string" || Buffer.isBuffer(source) ? [Buffer.from(source)] : source;
  try {
    const { instance, warnings } = await readInstance(chunks, subproblem);
    return { instance, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { error: error.message };
  }
}

function* repeated(start, piece, times) {
  yield Buffer.from(start);
  const chunk = Buffer.from(piece);
  for (let at = 0; at < times; at++) yield chunk;
}

test("a file with edges is a graph, whose islands count from 0 in memory", async () => {
  expect(await parse(GRAPH)).toEqual({
    instance: {
      standardFuel: 2,
      standardMinutes: 2,
      efficiencyMinutes: 10,
      swimMinutes: 1,
      fuel: Int32Array.of(1, 0, 3),
      edges: Int32Array.of(0, 1, 1, 2, 0, 2),
    },
    warnings: [],
  });
  expect((await parse(LINE)).instance).toMatchObject({ fuel: Int32Array.of(1, 2, 4, 2, 1), edges: null });
});

test("the subproblem overrides the guess, and unused edges earn a warning", async () => {
  expect((await parse(LINE, 2)).instance.edges).toEqual(Int32Array.of());
  expect(await parse(GRAPH, 1)).toMatchObject({
    instance: { edges: null },
    warnings: ["read as a line, so its 3 edges went unused"],
  });
});

describe("a file reads as the clean one", () => {
  const wrapped = (perLine) => (text) =>
    text.replace(/\n.*/g, (line) => line.replace(new RegExp(`((?:\\d+ ){${perLine - 1}}\\d+) `, "g"), "$1\n"));
  const forms = {
    ...SAVED_FORMS,
    "one value a line": (text) => text.replaceAll(" ", "\n"),
    "F and the edges wrapped in twos": wrapped(2),
    "all on one line": (text) => `${text.trim().replaceAll("\n", " ")}\n`,
  };

  test.each(Object.keys(forms))("with %s, however it is split", async (form) => {
    for (const text of [LINE, GRAPH]) {
      const clean = await parse(text);
      for (const padding of ["", PAST_THE_HEAD]) {
        const bytes = Buffer.from(forms[form](text.replace(" ", ` ${padding}`)));
        for (const chunks of everySplit(bytes, Math.max(0, bytes.length - 90)))
          expect(await parse(chunks)).toEqual(clean);
      }
    }
  });
});

describe("a message names the cause", () => {
  test.each([
    ["", "the file is empty"],
    ["\ufeff \r\n\n", "the file is empty"],
    ["5 4 two 9 1\n", 'line 1, column 5: "two" is not a whole number'],
    ["N S TS TE TW\n", 'line 1, column 1: "N" is not a whole number'],
    ["2 4 2 9 1\r\n\r\n1 île\r\n", 'line 3, column 3: "île" is not a whole number'],
    ["2 4 2 9 1\r1 2.5\r", 'line 2, column 3: "2.5" is a decimal'],
    ["2 4 2 9 1\n1 1e3\n", 'line 2, column 3: "1e3" is a decimal'],
    ["2 4 2 9 1\n1\u00a0-2\n", 'line 2, column 3: "-2" is negative'],
    ["2 4 2 9 1\n1 \u22122\n", "is negative"],
    ["2,4,2,9,1\n", "separate values with spaces"],
    [`2 4 2 9 1\n${"x".repeat(500)}`, `"${"x".repeat(40)}…" is not`],
    ["2 4 2 9 1\n\u202eabc", '"\\u202eabc"'],
    ["5 4 2\n", "too few values: the file must start with N S TS TE TW, but ends before TE"],
    ["5 4 2 9 1\n", "too few values: N asks for 5 fuel values, but the file ends after 0"],
    ["5 4 2 9 1\n1 2 4\n", "N asks for 5 fuel values, but the file ends after 3"],
    ["3 2 2 10 1\n1 0 3\n1 2 3\n\n", "line 3: half an edge: the file ends after island 3"],
    ["3 2 2 10 1\n1 0 3\n1 2 0 1\n", "line 3, column 5: an edge names island 0, but islands count from 1"],
    ["3 2 2 10 1\n1 0 3\n1 2 4 1\n", "line 3, column 5: an edge names island 4, but N is 3"],
    ["3 2 2 10 1 1 0 3 1 2 4 1", "line 1, column 22: an edge names island 4, but N is 3"],
    ["0 2 2 10 1\n\n1 1\n", "an edge names island 1, but N is 0"],
    ["3 4 2 9 1\n1 2 3 2 1\n", "line 2 has 5 values, but N asks for 3 fuel values"],
    ["3 4 2 9 1\n1 2 3 0 9\n", "line 2 has 5 values, but N asks for 3 fuel values"],
    ["5 2 2 10 1\n1 0 3\n1 2 2 3 1 3\n", "line 2 has 3 values, but N asks for 5 fuel values"],
    ["3 4 2 9 1 1 2 3 2 1\n1 2\n", "line 1 has 5 values, but N asks for 3 fuel values"],
    ["5 4 2 9\n1 2 4 2 1\n", "line 1 has 4 values, but N S TS TE TW are 5"],
    ["3 2 2 10 1 3\n1 0 3\n1 2 2 3 1 3\n", "line 1 has 6 values, but N S TS TE TW are 5"],
    ["2 4 2 9 1\n1\x1a 2\n", "the file goes on after a Ctrl-Z"],
    ["2 4 2 9 1\n1 2\0\0\0", "line 2, column 3: the file holds binary data"],
  ])("in %j", async (text, message) => {
    expect((await parse(text)).error).toContain(message);
  });

  test.each([
    ["a zip archive", zipOf({ "1.in": LINE })],
    ["a tar archive", tarOf({ "1.in": LINE })],
    ["a tar archive", tarGzOf({ "1.in": LINE })],
    ["a RAR archive", "Rar!\x1a\x07\x01\0"],
    ["a PDF document", "%PDF-1.7\n"],
    ["a gzip file", gzipSync(gzipSync(LINE))],
    ["binary data", Buffer.alloc(4096)],
    ["damaged or cut short", gzipSync(LINE).subarray(0, -3)],
  ])("when the file is %s", async (kind, bytes) => {
    expect((await parse(bytes)).error).toContain(kind);
    expect((await parse(inChunksOf(1, Buffer.from(bytes)))).error).toContain(kind);
  });
});

describe("bounds and limits", () => {
  test("the statement's bounds are accepted, and each value above one earns a warning", async () => {
    expect((await parse("2 999 999 999 999\n9999 9999\n")).warnings).toEqual([]);
    expect(await parse("3 1000 2 9 1000000000\n1 10000 1000000000\n")).toMatchObject({
      instance: { standardFuel: 1000, swimMinutes: 1e9, fuel: Int32Array.of(1, 10000, 1e9) },
      warnings: [
        "S is 1000, above the statement's bound of 999",
        "TW is 1000000000, above the statement's bound of 999",
        "the fuel on island 2 is 10000, above the statement's bound of 9,999",
      ],
    });
  });

  test("a line may have as many islands as the limit", async () => {
    const { instance, warnings } = await parse(repeated("12000000 1 1 1 1\n", "7 ".repeat(100_000), 120));
    expect([instance.fuel.length, instance.fuel.at(-1)]).toEqual([LIMITS.lineIslands, 7]);
    expect(warnings).toEqual(["N is 12000000, above the statement's bound of 999,999"]);
  });

  test.each([
    ["12000001 1 1 1 1\n", "line 1, column 1: N is 12000001, above the limit of 12,000,000"],
    [`${"9".repeat(400)} 1 1 1 1\n`, "above the limit of 12,000,000"],
    ["2 1000000001 1 1 1\n1 1\n", "S is 1000000001, above the limit of 1,000,000,000"],
    ["3 1 1 1 1\n4294967297 1 1\n", "the fuel on island 1 is 4294967297, above the limit"],
    ["2000000 1 1 1 1000000000\n", "the times could add up to more than 2^53"],
  ])("%j is refused", async (text, message) => {
    expect((await parse(text)).error).toContain(message);
  });

  test("fuel that doubles cannot add up is refused", async () => {
    const { error } = await parse(repeated("5000000 1000000000 1 1 1\n", "1 ".repeat(100_000), 50));
    expect(error).toContain("the fuel could add up to more than 2^53");
  });

  test("a graph may have as many islands as its limit, and no more", async () => {
    const graph = (islands) => parse(`${islands} 1 1 1 1\n${"1 ".repeat(islands)}\n1 2\n`);
    expect((await graph(LIMITS.graphIslands)).instance.edges).toEqual(Int32Array.of(0, 1));
    expect((await graph(LIMITS.graphIslands + 1)).error).toContain("limit of 2,000,000 islands for a graph");
  });

  test("a graph may have as many edges as the limit, and endless edges are refused", async () => {
    const graph = (chunks) => parse(repeated("2 1 1 1 1\n1 1\n", "1 2 ".repeat(100_000), chunks));
    expect((await graph(LIMITS.edges / 100_000)).instance.edges.length).toBe(2 * LIMITS.edges);
    expect((await graph(Infinity)).error).toContain(
      "column 40000001: there are more edges than the limit of 10,000,000",
    );
  });

  test("an endless file is refused at the limit on size", async () => {
    const { error } = await parse(repeated(LINE, " ".repeat(2 ** 20), Infinity));
    expect(error).toBe("the file is larger than the limit of 256 MiB");
  });
});

describe("the source", () => {
  test.each([
    ["plain", Buffer.from(LINE + PAST_THE_HEAD)],
    ["gzipped", gzipSync(LINE + PAST_THE_HEAD, { level: 0 }).subarray(0, -8)],
  ])("is not blamed on a %s file when it breaks", async (_, bytes) => {
    const cut = new Error("connection reset");
    async function* source() {
      yield bytes;
      throw cut;
    }
    await expect(parse(source())).rejects.toBe(cut);
  });

  test.each([
    ["plain", Buffer.from(`x${PAST_THE_HEAD}`)],
    ["gzipped", gzipSync(`x${PAST_THE_HEAD}`, { level: 0 })],
  ])("is closed when a %s file is refused early", async (_, bytes) => {
    let isClosed = false;
    function* source() {
      try {
        for (;;) yield bytes;
      } finally {
        isClosed = true;
      }
    }
    expect((await parse(source())).error).toContain('"x" is not a whole number');
    await expect.poll(() => isClosed).toBe(true);
  });
});

describe("fuzzing", () => {
  test("any instance comes back from any saved form, in chunks of any size", async () => {
    const forms = fc.constantFrom(...Object.values(SAVED_FORMS));
    const property = fc.asyncProperty(instances, forms, fc.nat(512), fc.nat(40), async (instance, save, pad, size) => {
      const bytes = Buffer.from(save(" ".repeat(pad) + formatInstance(instance)));
      expect(await parse(inChunksOf(size + 1, bytes))).toEqual({ instance, warnings: [] });
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("a file with slips gives one result at every split, and if accepted holds just its numbers", async () => {
    const seen = { accepted: 0, refused: 0 };
    const property = fc.asyncProperty(instances, slips, async (original, edits) => {
      const bytes = Buffer.concat([Buffer.from(PAST_THE_HEAD), withSlips(formatInstance(original), edits)]);
      const whole = await parse(bytes);
      for (const chunks of everySplit(bytes, PAST_THE_HEAD.length)) expect(await parse(chunks)).toEqual(whole);
      seen[whole.error ? "refused" : "accepted"]++;
      if (whole.error) return;
      const numbers = (text) => text.replaceAll("\x1a", " ").match(/\S+/g).map(Number);
      expect(numbers(formatInstance(whole.instance))).toEqual(numbers(bytes.toString("latin1")));
    });
    await fc.assert(property, { seed: 2, numRuns: 300 });
    expect(Math.min(seen.accepted, seen.refused)).toBeGreaterThan(20);
  });

  test("whole chunks, which are read several bytes a step, give what single bytes give", () => {
    const read = (chunks) => {
      const parser = new InstanceParser();
      try {
        for (const chunk of chunks) parser.push(chunk);
        return JSON.stringify(parser.finish());
      } catch (error) {
        return error.message;
      }
    };
    for (const word of ["9 0 9 0", "90 9", "909", "9099", "99999 90909", "123456789", "1000000000", "00000000007"]) {
      const values = 14 + word.split(" ").length;
      const clean = Buffer.from(`${values} 1 1 1 1\n1 2 ${word} ${"3 ".repeat(11)}4\n`);
      expect(JSON.parse(read([clean])).instance.fuel[2]).toBe(Number.parseInt(word, 10));
      for (let at = 0; at <= word.length; at++) {
        for (let byte = 0; byte < 256; byte++) {
          const bytes = Buffer.from(clean).fill(byte, 15 + at, 16 + at);
          expect(read([bytes])).toBe(read(inChunksOf(1, bytes)));
        }
      }
    }
  });

  test("any bytes are refused with one printable message, wherever they are split", async () => {
    const starts = fc.constantFrom("", "\xff\xfe", "\xfe\xff", "\x1f\x8b\x08", PAST_THE_HEAD);
    const property = fc.asyncProperty(starts, fc.uint8Array({ maxLength: 30 }), async (start, junk) => {
      const bytes = Buffer.concat([Buffer.from(start, "latin1"), junk]);
      const whole = await parse(bytes);
      expect(whole.error).toMatch(/^\P{Cc}+$/u);
      for (const chunks of everySplit(bytes, start.length)) expect(await parse(chunks)).toEqual(whole);
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });
});
