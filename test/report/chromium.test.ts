import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { diffCases, diffScores } from "../../lib/grading/diff.ts";
import { scoreboard } from "../../lib/grading/score.ts";
import { renderReport } from "../../lib/report/index.ts";
import {
  bounded,
  contestant,
  largeReport,
  optimal,
  reportOf,
  samplesReport,
  withoutRoute,
} from "../grading/fixtures.ts";
import { chromiumPath, launchChromium } from "./browser.ts";

const runs = Boolean(chromiumPath || process.env.CI);
if (!runs) process.stderr.write("The report's browser tests are left out: put chromium on PATH or in CHROMIUM.\n");

/** Every place that shows a user's text, filled with `name`. */
async function reportNamed(name) {
  const samples = await samplesReport();
  const wrong = { ...optimal(name, 25, 27), method: name, proof: name, route: name, warnings: [name] };
  const cases = [wrong, { ...withoutRoute(`${name}2`, "invalid"), error: name }];
  const before = [bounded(name, 1, 27, 27), cases[1]];
  const groups = cases.map((view) => ({ name: view.name, points: 5, rule: "all", cases: [view.name] }));
  const [earlier, board] = [before, cases].map((each) =>
    scoreboard(each, { groups }, [contestant(name, { [name]: 25 })], "solver"),
  );
  const diff = { cases: diffCases(before, cases), contestants: diffScores(earlier, board) };
  const sketches = new Map([[name, samples.sketches.get("graph-2")]]);
  return {
    suite: name,
    createdAt: name,
    cases,
    sketches,
    warnings: [name],
    scoreboard: board,
    run: { name, state: name, diff },
  };
}

/** In the page: the lowest contrast of any text against what lies behind it. */
function lowestContrast() {
  const paint = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  const luminanceOver = (colour) => {
    paint.fillStyle = colour;
    paint.fillRect(0, 0, 1, 1);
    const [r, g, b] = [...paint.getImageData(0, 0, 1, 1).data].map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element) => {
    if (element.parentElement) behind(element.parentElement);
    return luminanceOver(getComputedStyle(element).backgroundColor);
  };
  const texts = [...document.querySelectorAll("body :not(svg *)")].filter((each) => each.firstChild?.nodeType === 3);
  const ratios = texts.map((each) => behind(each) / luminanceOver(getComputedStyle(each).color));
  return Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)));
}

describe.runIf(runs)("the report in Chromium", () => {
  let folder: string;
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  let faults = [];
  let opened = 0;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "report-"));
    browser = await launchChromium();
  }, 120_000);
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  }, 120_000);
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close();
    const seen = faults;
    faults = [];
    expect(seen, "requests, script errors and policy violations").toEqual([]);
  }, 120_000);

  async function open(markup, options = {}) {
    const file = join(folder, `${++opened}.html`);
    writeFileSync(file, markup);
    const address = pathToFileURL(file).href;
    const page = await browser.newPage({ offline: true, ...options });
    page.on("request", (request) => request.url() !== address && faults.push(request.url()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    await page.goto(address, { timeout: 0 });
    return page;
  }

  const caseNames = (page) => page.locator("#case-table tbody th").allTextContents();
  const sortBy = (page, name) => page.locator("#case-table").getByRole("button", { name, exact: true }).click();
  const cellsOf = (page, id) =>
    page
      .locator(`#${id} tbody tr`)
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

  test("puts the wrong key first, with the route that beats it, and then the scores that it moves", async () => {
    const page = await open(renderReport(await samplesReport()));
    expect(await page.locator("h2").allTextContents()).toEqual(["Wrong keys", "Scoreboard", "Cases", "Routes"]);
    const wrong = page.locator("#wrong-keys");
    expect(await wrong.locator(".finding").innerText()).toBe("The key says 27, but a route takes 25.");
    expect(await wrong.getByRole("img", { name: "Map of 7 islands" }).isVisible()).toBe(true);
    const legs = await wrong.locator(".legs li").count();
    expect(await wrong.locator(".label").allTextContents()).toEqual(
      Array.from({ length: legs }, (_, at) => `${at + 1}`),
    );
    expect(await cellsOf(page, "standings")).toEqual([
      ["1", "team-a", "15", "4", ""],
      ["2", "team-b", "11.25", "3", "graph-2 wrong answered 27"],
      ["3", "team-c", "7.5", "2", "line-1 wrong answered 30graph-2 missing"],
    ]);
    expect(await cellsOf(page, "corrections")).toEqual([
      ["2 → 1", "team-a", "11.25 → 15", "+3.75", "graph-2 wrong → accepted"],
      ["1 → 2", "team-b", "15 → 11.25", "−3.75", "graph-2 accepted → wrong"],
    ]);
  });

  test("sorts names naturally and numbers by value, with blanks last either way", async () => {
    const cases = [optimal("10", 9), withoutRoute("3", "impossible"), optimal("2", 1000), optimal("1", 80)];
    const page = await open(renderReport(reportOf({ cases })));
    expect(await caseNames(page)).toEqual(["1", "2", "3", "10"]);
    for (const [column, order] of [
      ["Time", ["10", "1", "2", "3"]],
      ["Time", ["2", "1", "10", "3"]],
      ["Status", ["3", "1", "2", "10"]],
      ["Case", ["1", "2", "3", "10"]],
      ["Case", ["10", "3", "2", "1"]],
    ]) {
      await sortBy(page, column);
      expect(await caseNames(page)).toEqual(order);
    }
  });

  test("is worked by the keyboard alone", async () => {
    const page = await open(renderReport(await samplesReport()));
    async function tabTo(selector) {
      for (let presses = 0; presses < 60; presses++) {
        await page.keyboard.press("Tab");
        if ((await page.locator(`${selector}:focus-visible`).count()) > 0) return;
      }
      throw new Error(`Tab never reaches ${selector}`);
    }
    await tabTo("[data-tag=match]");
    await page.keyboard.press("Enter");
    expect(await caseNames(page)).toEqual(["graph-1", "line-1", "line-2"]);
    await tabTo("#case-table input");
    await page.keyboard.type("LINE-");
    await tabTo("#case-table th button");
    await page.keyboard.press("Space");
    expect(await caseNames(page)).toEqual(["line-2", "line-1"]);
    const chart = page.getByRole("img", { name: "Chart of a route of 4 minutes" });
    expect(await chart.isVisible()).toBe(false);
    await tabTo("#case-table tbody a");
    await page.keyboard.press("Enter");
    expect(await chart.isVisible()).toBe(true);
  });

  test("pages, filters and sorts 10,000 cases and 200 contestants, with few elements in the document", async () => {
    const markup = renderReport(await largeReport(10_000, 200));
    expect(markup.length).toBeLessThan(9e6);
    const page = await open(markup);
    const table = page.locator("#case-table");
    const status = () => table.locator("[role=status]").textContent();
    expect(await page.locator("*").count()).toBeLessThan(15_000);

    await table.locator("button", { hasText: "Next" }).click();
    expect([await status(), (await caseNames(page))[0]]).toEqual(["26–50 of 10,000", "group-0/104"]);
    await sortBy(page, "Time");
    await sortBy(page, "Time");
    expect((await caseNames(page)).slice(0, 2)).toEqual(["group-0/10000", "group-3/9999"]);
    await page.locator("#wrong-keys > p a").click();
    expect(await status()).toBe("1–25 of 100");
    await table.locator("input").fill("/9900 optimal");
    expect(await caseNames(page)).toEqual(["group-0/9900"]);
    await table.locator("input").fill("/9901");
    expect(await status()).toBe("Nothing matches.");

    expect((await cellsOf(page, "changed-cases"))[0]).toEqual([
      "group-0/28",
      "bounded → optimal",
      "1,038 → 1,028",
      "900 → 1,028",
      "undecided → match",
    ]);
    await page.locator("#changed-scores summary").first().click();
    const through = await page.locator("#changed-scores details[open] li").allInnerTexts();
    expect([through[0], through.at(-1)]).toEqual(["group-0/28 undecided → accepted", "and 1,408 more"]);
  });

  test("shows markup in any name as text", async () => {
    const outline = (page) =>
      page.locator("*").evaluateAll((all) => all.map((each) => [each.tagName, ...each.getAttributeNames()].join()));
    const plain = await open(renderReport(await reportNamed("NAME")));
    const name = `</title></script><script>console.log(1)</script>"' x="<img src=x><!-- &amp; $& \${1}`;
    const page = await open(renderReport(await reportNamed(name)));
    expect(await outline(page)).toEqual(await outline(plain));
    expect(await page.textContent("body")).toBe((await plain.textContent("body")).replaceAll("NAME", () => name));
    expect(await page.title()).toBe(`${name} · Electric Mail`);
  });

  test("has a policy that stops any other script and any load", async () => {
    const added = '<script>document.title = "ran"</script><img src="data:image/gif;base64,R0lGODlhAQABAAAAACw=">';
    const page = await open(renderReport(reportOf({})).replace("<main>", `<main>${added}`));
    expect(await page.title()).toBe("suite · Electric Mail");
    expect(faults.splice(0).join("\n")).toMatch(/script-src.*default-src 'none'/s);
  });

  test.each(["light", "dark"])("is readable in the %s scheme", async (colorScheme) => {
    const page = await open(renderReport(await reportNamed("name")), { colorScheme });
    const red = await page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
    expect(red > 128).toBe(colorScheme === "light");
    expect(await page.evaluate(lowestContrast)).toBeGreaterThanOrEqual(4.5);
  });

  test("fits a screen of 320 pixels, however long the names", async () => {
    for (const report of [await samplesReport(), await reportNamed("long".repeat(100))]) {
      const page = await open(renderReport(report), { viewport: { width: 320, height: 640 } });
      await page.locator("details").evaluateAll((all) => all.map((each) => each.setAttribute("open", "")));
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    }
  });

  test("keeps each table in a box of its own that scrolls, on a screen of 390 pixels", async () => {
    const page = await open(renderReport(await reportNamed("long".repeat(20))), {
      viewport: { width: 390, height: 844 },
    });
    const boxes = await page.locator("table").evaluateAll((tables) =>
      tables.map(({ parentElement: box }) => {
        box.scrollLeft = box.scrollWidth;
        return {
          edge: box.getBoundingClientRect().right,
          end: Math.floor(box.firstElementChild.getBoundingClientRect().right),
          overflow: getComputedStyle(box).overflowX,
        };
      }),
    );
    expect(boxes).toHaveLength(6);
    expect(boxes.filter(({ edge, end, overflow }) => edge > 390 || end > edge || overflow !== "auto")).toEqual([]);
  });

  test("shows every row where scripts are off", async () => {
    const page = await open(renderReport(await largeReport(60, 1)), { javaScriptEnabled: false });
    expect(await page.locator("#case-table tbody tr:visible").count()).toBe(60);
    expect(await page.locator("input:visible").count()).toBe(0);
  });

  test.each([false, true])("works from a minified bundle (names kept: %s)", async (keepNames) => {
    const outfile = join(folder, `bundle-${keepNames}.cjs`);
    const minified = { minifyWhitespace: true, minifySyntax: true, keepNames };
    await build({ entryPoints: ["lib/report/index.ts"], bundle: true, platform: "node", outfile, ...minified });
    const page = await open(createRequire(import.meta.url)(outfile).renderReport(await samplesReport()));
    await sortBy(page, "Time");
    expect(await caseNames(page)).toEqual(["line-2", "graph-1", "graph-2", "line-1"]);
  });
});
