import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, runCli, SAMPLES, scratch } from "../support/cli.ts";
import { embedded } from "../support/embedded.ts";
import { SCARCE_LINE, taking } from "../support/instances.ts";

const scores = ({ contestants }) => Object.fromEntries(contestants.map(({ name, score }) => [name, score]));

test("on the samples, 25 beats 27 by the solver, and loses to it by the keys", async () => {
  const mail = embedded();
  await mail.run("upload", SAMPLES);
  const board = await mail.json("grade", "samples", join(ROOT, "examples/submissions"));
  expect(scores(board)).toEqual({ "answers-25": 15, "answers-27": 11.25 });
  expect(board.contestants[1].cases).toContainEqual(expect.objectContaining({ name: "graph-2", verdict: "wrong" }));
  expect(scores(await mail.json("grade", "samples", "--against", "key"))).toEqual({
    "answers-25": 11.25,
    "answers-27": 15,
  });
});

test("a longer regrade proves a bounded case and moves a score; applying makes it current, undoing restores it", {
  tags: ["slow"],
}, async () => {
  const [mail, out] = [embedded(), scratch()];
  const optimum = (await runCli(["solve"], { input: SCARCE_LINE })).stdout;
  const current = async (...words) =>
    (await mail.json("results", "s", ...words)).cases.find(({ name }) => name === "slow");
  await mail.json(
    "run",
    scratch({ "slow.in": SCARCE_LINE, "quick.in": taking(1) }),
    "--suite",
    "s",
    "--time-limit",
    "0",
  );
  const before = await current();
  expect(before.status).toBe("bounded");
  const outputs = scratch({
    "right/slow.out": optimum,
    "right/quick.out": "1",
    "wrong/slow.out": "1",
    "wrong/quick.out": "1",
  });
  expect(scores(await mail.json("grade", "s", outputs))).toEqual({ right: 7.5, wrong: 7.5 });

  expect(
    (await mail.json("regrade", "s", "--only", "unproven", "--time-limit", "60", "--name", "longer")).run.state,
  ).toBe("running");
  const { run, diff } = await mail.json("runs", "watch", "s", "longer");
  expect(run).toMatchObject({ state: "staged", total: 1, done: 1 });
  expect(diff.cases).toMatchObject([
    { name: "slow", before: { status: "bounded" }, after: { status: "optimal", time: Number(optimum) } },
  ]);
  expect(diff.contestants).toContainEqual(
    expect.objectContaining({ name: "right", after: expect.objectContaining({ score: 15 }) }),
  );
  expect(await current()).toEqual(before);

  await mail.json("runs", "apply", "s", "longer");
  expect(await current("--out", out)).toMatchObject({ status: "optimal", run: "longer" });
  expect(readFileSync(join(out, "slow.ans"), "utf8")).toBe(optimum);
  expect(scores(await mail.json("grade", "s"))).toEqual({ right: 15, wrong: 7.5 });
  expect(await current("--run", "original")).toEqual(before);

  await mail.json("runs", "undo", "s", "longer");
  expect(await current()).toEqual(before);
  expect((await mail.json("runs", "list", "s")).runs).toMatchObject([{ name: "longer", state: "undone" }]);
  expect(readFileSync(join(mail.data, "handlers.log"), "utf8")).toMatch(/"suite":"s","case":"slow","run":"longer"/);
});

test("users' names stay text in the report, the CSV files and the terminal", async () => {
  const [mail, out] = [embedded(), scratch()];
  const names = ["<script>alert(1)", "=1+1", "\x1b[31mred"];
  const suite = scratch(
    Object.fromEntries(
      names.flatMap((name) => [
        [`${name}.in`, taking(1)],
        [`${name}.ans`, "2\n"],
      ]),
    ),
  );
  const outputs = scratch(Object.fromEntries(names.map((name) => [`${name}/${name}.out`, "1\n"])));
  const calls = [
    await mail.run("run", suite, "--suite", "<b>", "--csv", join(out, "cases.csv")),
    await mail.run("grade", "<b>", outputs, "--csv", join(out, "board.csv")),
    await mail.run("regrade", "<b>", "--name", "<script>", "--wait"),
    await mail.run("report", "<b>", "--out", join(out, "report.html")),
  ];
  expect(calls.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
  const terminal = calls.map(({ stdout, stderr }) => stdout + stderr).join();
  expect([terminal.includes("[31mred"), terminal.includes("\x1b")]).toEqual([true, false]);
  for (const file of ["cases.csv", "board.csv"]) {
    expect(readFileSync(join(out, file), "utf8")).toContain("'=1+1");
    expect(readFileSync(join(out, file), "utf8")).not.toMatch(/(^|,)"?=/m);
  }
  const page = readFileSync(join(out, "report.html"), "utf8");
  expect([page.includes("alert(1)"), page.includes("<script>alert")]).toEqual([true, false]);
});
