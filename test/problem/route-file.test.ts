import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../lib/common/errors.ts";
import { EFFICIENCY, RouteBuilder, STANDARD, SWIM } from "../../lib/problem/route.ts";
import { formatRoute, readRoute } from "../../lib/problem/route-file.ts";
import { everySplit, inChunksOf, PAST_THE_HEAD, SAVED_FORMS, slips, withSlips } from "./forms.ts";

const TEXT = "efficiency 2\nswim 40\nstandard 3\n";
const ROUTE = { modes: Uint8Array.of(EFFICIENCY, SWIM, STANDARD), islands: Int32Array.of(1, 39, 2) };

const textOf = (route) => [...formatRoute(route)].join("");
const read = (chunks) =>
  readRoute(chunks).catch((error) => {
    if (error instanceof InputError) return error.message;
    throw error;
  });

function routeOf(legs) {
  const builder = new RouteBuilder(1);
  for (const [mode, island] of legs) builder.add(mode, island);
  return builder.build();
}

test("a route is written one leg a line, with islands counted from 1", () => {
  expect(textOf(ROUTE)).toBe(TEXT);
});

test("a long route comes back as it was written, and so does an empty one", async () => {
  for (const length of [0, 4096, 10_000]) {
    const route = routeOf(Array.from({ length }, (_, leg) => [leg % 3, leg * 1000]));
    expect(await read(inChunksOf(1000, Buffer.from(textOf(route))))).toEqual(route);
  }
});

const forms = { ...SAVED_FORMS, capitals: (text) => text.toUpperCase() };

test.each(Object.keys(forms))("a route saved with %s reads as the clean one, however it is split", async (form) => {
  for (const padding of ["", "\n".repeat(512)]) {
    const bytes = Buffer.from(forms[form](TEXT.replace("\n", `\n${padding}`)));
    for (const chunks of everySplit(bytes, Math.max(0, bytes.length - 70))) expect(await read(chunks)).toEqual(ROUTE);
  }
});

test.each([
  ["swim 2\r\n\r\nfly 3\r\n", 'line 3: "fly 3" is not a leg'],
  ["swim\n", 'line 1: "swim" is not a leg'],
  ["swim -2\n", 'line 1: "swim -2" is not a leg'],
  ["swim 2 swim 1\n", "line 1:"],
  ["swim 4294967298\n", "line 1:"],
  ["swim \x1b[2J", '"swim \\u001b[2J"'],
  ["swim 2 ".repeat(200), "line 1 is too long to be a leg"],
])("%j is refused by line", async (text, message) => {
  expect(await read([Buffer.from(text)])).toContain(message);
});

test("an endless line is refused at once", async () => {
  let chunks = 0;
  function* endless() {
    for (; ; chunks++) yield Buffer.alloc(1000, "a");
  }
  expect(await read(endless())).toContain("too long");
  expect(chunks).toBeLessThan(3);
});

test("a route with slips gives one result at every split, and if accepted holds just its legs", async () => {
  const seen = { accepted: 0, refused: 0 };
  const routes = fc.array(fc.tuple(fc.nat(2), fc.nat(999)), { maxLength: 5 }).map(routeOf);
  const property = fc.asyncProperty(routes, slips, async (route, edits) => {
    const bytes = Buffer.concat([Buffer.from(`${PAST_THE_HEAD}\n`), withSlips(textOf(route), edits)]);
    const whole = await read([bytes]);
    for (const chunks of everySplit(bytes, PAST_THE_HEAD.length)) expect(await read(chunks)).toEqual(whole);
    seen[typeof whole === "string" ? "refused" : "accepted"]++;
    if (typeof whole === "string") return;
    const words = (text) => text.replace(/\b0+(?=\d)/g, "").match(/\S+/g);
    expect(words(textOf(whole))).toEqual(words(bytes.toString("latin1").replaceAll("\x1a", " ")));
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
  expect(Math.min(seen.accepted, seen.refused)).toBeGreaterThan(20);
});
