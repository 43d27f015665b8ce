import { describe, expect, test } from "vitest";
import { zipOf } from "../support/archives.ts";
import { drain } from "../support/functions.ts";
import { taking } from "../support/instances.ts";
import { clientOver, holding, simulated, tick } from "../support/simulated.ts";
import { httpError } from "../support/simulation.ts";

async function withDeadLetter() {
  const cloud = simulated({ "1.in": taking(1) });
  const [letter] = cloud.kill("uploads");
  tick(5000);
  return { ...cloud, letter, shown: async () => (await cloud.client.result("s", "1")).status };
}

describe("a dead letter", () => {
  test("is marked by the stack, so that a reader's wait ends, and the notice says so", async () => {
    const { store, work, rest, events } = await withDeadLetter();
    const onlyReads = (request, go) =>
      /^(GetObject|List|Head)/.test(request.name) ? go(request) : Promise.reject(httpError(403, "AccessDenied"));
    const reader = clientOver(store.backend({ gate: onlyReads }), () => work());
    await reader.wait("s");
    expect(await reader.status("s")).toMatchObject({ finished: true, failures: [{ name: "1" }] });
    await rest();
    expect(store.notices).toMatchObject([{ kind: "upload", outcome: "failed" }]);
    expect(events).toContainEqual(["gaveUp", { suite: "s" }, "solve"]);
  });

  test.each(["before", "after"])(
    "that is marked %s the same bytes are uploaded again does not fail those",
    async (when) => {
      const { store, work, shown } = await withDeadLetter();
      if (when === "before") await work("deadLetters");
      store.delete("inputs/s/1.in");
      store.put("inputs/s/1.in", taking(1));
      await work("deadLetters");
      expect(await shown()).toBe("pending");
    },
  );

  test("that a retry has missed does not fail the new attempt, whose own letter does", async () => {
    const { client, work, kill, shown } = await withDeadLetter();
    await client.retry("s");
    await work("deadLetters");
    expect(await shown()).toBe("pending");
    kill("uploads");
    await work("deadLetters");
    expect(await shown()).toBe("failed");
  });

  test("takes back a mark that it writes just after a retry", async () => {
    const { client, store, shown } = await withDeadLetter();
    const held = holding(({ name }) => name === "PutObject");
    const marking = drain(store, ["deadLetters"], { backend: store.backend(held) });
    await held.reached;
    await client.retry("s");
    held.release();
    await marking;
    expect([await shown(), store.keys("failures/")]).toEqual(["pending", []]);
  });

  test.each(["plans", "regrades"])("of the %s lane fails its run until a retry", async (lane) => {
    const { client, store, work, kill, rest } = simulated({ "1.in": taking(1) });
    await client.regrade("s", { name: "r" });
    if (lane === "regrades") await work("plans");
    kill(lane);
    await rest();
    await expect(client.apply("s", "r")).rejects.toThrow(/failed: retry/);
    expect(await client.retry("s")).toBe(1);
    await rest();
    expect(await client.run("s", "r")).toMatchObject({ state: "staged", done: 1, failed: 0 });
    const outcomes = store.notices.filter(({ kind }) => kind === "regrade").map(({ outcome }) => outcome);
    expect(outcomes).toEqual(["failed", "finished"]);
  });

  test("of an archive shows in the summary until a retry", async () => {
    const { client, store, work, kill, rest } = simulated();
    store.put("inputs/s.zip", zipOf({ "1.in": taking(1) }));
    await work("uploads");
    kill("archives");
    await rest();
    expect(store.json("summaries/s.json")).toMatchObject({ finished: true, error: expect.stringContaining("failed") });
    await client.retry("s");
    await rest();
    expect(store.json("summaries/s.json")).not.toHaveProperty("error");
    expect(store.text("answers/s/1.out")).toBe("1\n");
  });
});
