import { execFile } from "node:child_process";
import { cpSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, scratch } from "../support/cli.ts";

const run = async (cwd, command, ...words) => (await promisify(execFile)(command, words, { cwd })).stdout;

/** A copy of the checkout, so that packing never rebuilds what other tests are running. */
function copyOfCheckout(...leftOut) {
  const copy = scratch();
  const filter = (path) => !["node_modules", ".git", "demo", "cdk.out", ...leftOut].includes(relative(ROOT, path));
  cpSync(ROOT, copy, { recursive: true, filter });
  return copy;
}

async function installed(source) {
  const app = scratch({ "package.json": '{ "name": "app", "private": true }' });
  await run(app, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  return app;
}

async function expectMainJob(app) {
  const samples = "node_modules/electric-mail/examples/samples";
  const { cases } = JSON.parse(await run(app, join(app, "node_modules/.bin/electric-mail"), "run", samples, "--json"));
  expect(cases.map(({ time }) => time)).toEqual([6, 25, 28, 4]);
}

describe("installed from npm pack", () => {
  let app = "";
  beforeAll(async () => {
    const copy = copyOfCheckout();
    symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
    const tarball = (await run(copy, "npm", "pack", "--silent")).trim().split("\n").at(-1);
    app = await installed(join(copy, tarball));
  });

  test("it brings no other package, and does the main job", async () => {
    expect(readdirSync(join(app, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["electric-mail"]);
    await expectMainJob(app);
  });

  test("a typed program uses the solver and the client, and a fresh CDK app synthesizes", {
    tags: ["slow"],
  }, async () => {
    for (const peer of ["aws-cdk-lib", "constructs", "@types"])
      symlinkSync(join(ROOT, "node_modules", peer), join(app, "node_modules", peer));
    writeFileSync(
      join(app, "program.mts"),
      `import { solve } from "electric-mail";
      import { connect } from "electric-mail/client";
      const time: number | null = (await solve("5 4 2 9 1\\n1 2 4 2 1")).outcome.time;
      const client = await connect({ data: "own" });
      const { suite } = await client.upload("node_modules/electric-mail/examples/samples");
      await client.wait(suite);
      console.log(time, (await client.results(suite)).totals.statuses.optimal);
      await client.close();`,
    );
    writeFileSync(
      join(app, "stack.cts"),
      `import { App, Stack } from "aws-cdk-lib";
      import { ElectricMail } from "electric-mail/cdk";
      const app = new App({ outdir: "out" });
      new ElectricMail(new Stack(app, "Own"), "Mail", { maxConcurrency: { regrades: 200 } });
      console.log(JSON.stringify(app.synth().getStackByName("Own").template));`,
    );
    await run(
      app,
      join(ROOT, "node_modules/.bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--types",
      "node",
      "program.mts",
      "stack.cts",
    );
    expect(await run(app, process.execPath, "program.mjs")).toBe("28 4\n");
    expect(await run(app, process.execPath, "stack.cjs")).toContain('"MaximumConcurrency":200');
  });
});

test("installed from a git URL, it builds itself and does the main job", { tags: ["slow"] }, async () => {
  const copy = copyOfCheckout("dist");
  await run(copy, "git", "init");
  await run(copy, "git", "add", ".");
  await run(
    copy,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@localhost",
    "commit",
    "--quiet",
    "--message",
    "Copy",
  );
  await expectMainJob(await installed(`git+${pathToFileURL(copy)}`));
});
