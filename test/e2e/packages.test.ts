import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tarGzOf, under, zipOf } from "../support/archives.ts";
import { scratch } from "../support/cli.ts";
import { embedded } from "../support/embedded.ts";
import { taking } from "../support/instances.ts";

test("a package's data archive, names, links and points reach the scoreboard, with what is not honoured", async () => {
  const data = { "1.txt": taking(7), "seven.out": "8", "2.txt": taking(2), "3.txt": { symlink: "2.txt" } };
  const init = `archive: m.zip
test_cases:
- {in: 2.txt, out: two.out, points: 0}
- {in: 1.txt, out: seven.out, points: 40}
- {in: 3.txt, points: 60}`;
  const root = scratch({
    "mail.tgz": tarGzOf(under("mail", { "init.yml": init, "m.zip": zipOf(data), "weights.csv": "1,2" })),
    ...under("outputs/right", { "1.out": "7", "2.out": "2", "3.out": "2" }),
    ...under("outputs/partly", { "1.out": "8", "2.out": "2", "3.out": "2" }),
    ...under("outputs/stopped", { "1.out": "7", "2.out": "3", "3.out": "3" }),
  });
  const [mail, out] = [embedded(), scratch()];
  const { stdout } = await mail.run("run", join(root, "mail.tgz"), "--out", out, "--json");
  expect(JSON.parse(stdout).cases).toMatchObject([{ name: "1", verdict: "mismatch" }, { name: "2" }, { name: "3" }]);
  expect(["seven.out", "two.out"].map((key) => readFileSync(join(out, key), "utf8"))).toEqual(["7\n", "2\n"]);

  expect(await mail.json("grade", "mail", join(root, "outputs"))).toMatchObject({
    contestants: [
      { name: "right", score: 100 },
      { name: "partly", score: 60 },
      { name: "stopped", score: 0 },
    ],
    warnings: [expect.stringContaining('"weights.csv"')],
  });
});
