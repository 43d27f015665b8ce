import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser"];

/** The CHROMIUM variable, or else the first one on PATH. */
export const chromiumPath =
  process.env.CHROMIUM ||
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

export function launchChromium() {
  if (!chromiumPath) throw new Error("Chromium is not on PATH, and the CHROMIUM variable is not set");
  return chromium.launch({
    executablePath: chromiumPath,
    // Without these Chromium calls home on its own account.
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
