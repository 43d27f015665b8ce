import { describe, expect, test } from "vitest";
import { pauseAfter } from "../../lib/client/pause.ts";

const look = (start, listingMs, readingMs, done) => ({
  done,
  total: 1000,
  start,
  end: start + listingMs + readingMs,
  listingMs,
});

describe("the pause after a look", () => {
  test("is four times its listings, and reading results counts as rest", () => {
    expect(pauseAfter(look(0, 200, 0, 0))).toBe(800);
    expect(pauseAfter(look(0, 200, 500, 300))).toBe(300);
    expect(pauseAfter(look(0, 200, 5000, 900))).toBe(25);
  });

  test("ends when the work will at its present pace", () => {
    expect(pauseAfter(look(1000, 200, 0, 800), look(0, 200, 0, 400))).toBe(300);
  });

  test("grows with the wait while nothing moves, up to 10 s", () => {
    expect(pauseAfter(look(60_000, 5, 0, 1), look(57_000, 5, 0, 1))).toBe(3000);
    expect(pauseAfter(look(3_600_000, 5, 0, 1), look(3_590_000, 5, 0, 1))).toBe(10_000);
  });
});
