/** Checks on moto of access, of the smoke test, and of all that the checks before them left behind. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { paginateListObjectsV2, S3 } from "@aws-sdk/client-s3";
import { LANE_NAMES, PREFIX } from "../../../lib/store/settings.ts";
import { resourcesOf } from "../../infra/template.ts";
import { ROOT } from "../../support/paths.ts";
import { configOf } from "../moto/server.ts";
import { startNode } from "../stack.ts";

const PROFILES = `[profile base]
aws_access_key_id = testing
aws_secret_access_key = testing
[profile judge]
region = us-east-1
source_profile = base
role_arn = arn:aws:iam::123456789012:role/judge
`;

/** The smoke test as a user starts it, on a stack that is new. Its checks have been through moto's slow IAM already. */
function startSmokeTest(stack, moto) {
  Object.assign(moto.front, { stackAgeMs: 0, checksAccess: false });
  const args = ["--import", "tsx", "test/contract/main.ts", "--stack", stack.name];
  return startNode(args, { cwd: ROOT, env: { ...stack.env, TMPDIR: stack.scratch } });
}

/** Not by folder, since moto also lists a folder that holds only delete markers. */
async function keysOfOthers({ Bucket, prefix }, { admin }, Prefix = "") {
  const keys = [];
  for await (const { Contents = [] } of paginateListObjectsV2({ client: admin.s3 }, { Bucket, Prefix }))
    keys.push(...Contents.map(({ Key }) => Key));
  return keys.filter((key) => !key.includes(prefix));
}

export const WHOLE = {
  async "IAM lets a reader read, and keeps it and each function from what is not theirs"(stack, { lanes, reader }) {
    assert.match(await stack.with({ env: reader })("status", stack.suite("samples")), /4 optimal/);
    const writes = [
      [reader, "results/x/1.json"],
      [stack.env, "results/x/1.json"],
      [lanes.uploads.env, "inputs/x/1.in"],
      [lanes.regrades.env, "results/x/1.json"],
      [lanes.archives.env, "inputs/x.zip"],
    ];
    for (const [env, Key] of writes)
      await assert.rejects(new S3(configOf(env)).putObject({ Bucket: stack.Bucket, Key, Body: "x" }), {
        name: "AccessDenied",
      });
  },

  async "a profile that assumes a role"(stack, { front }) {
    front.checksAccess = false;
    const { AWS_ACCESS_KEY_ID: _, AWS_SECRET_ACCESS_KEY: __, AWS_REGION: ___, ...rest } = stack.env;
    const env = { ...rest, AWS_PROFILE: "judge", AWS_CONFIG_FILE: join(stack.folder({ config: PROFILES }), "config") };
    assert.match(await stack.with({ env })("status", stack.suite("samples")), /4 optimal/);
  },

  async "SNS delivered each notice of each summary, under one id"(stack, moto) {
    const delivered = await moto.notices();
    for (const name of ["samples", "finals", "archive", "refused", "dead", "cancel", "new"]) {
      const suite = stack.suite(name);
      const { notices } = JSON.parse(await stack.text(`summaries/${suite}.json`));
      const messages = delivered.filter(({ Message }) => JSON.parse(Message).suite === suite);
      assert.deepEqual(
        new Set(messages.map(({ Message }) => Message)),
        new Set(notices.map((notice) => JSON.stringify(notice))),
      );
    }
    // moto takes any subject. SNS does not.
    for (const { Subject } of delivered) assert.match(Subject, /^electric-mail: [ -~]{1,84}$/);
  },

  async "the smoke test passes, and leaves nothing"(stack, moto) {
    const { code, stdout, stderr } = await startSmokeTest(stack, moto).done;
    assert.equal(code, 0, stdout + stderr);
    assert.match(stdout, /^ok +an archive becomes a suite/m);
    assert.deepEqual(await keysOfOthers(stack, moto), []);
  },

  async "the smoke test leaves nothing when it is interrupted and its checks fail"(stack, moto) {
    const { child, done } = startSmokeTest(stack, moto);
    const hasBegun = async () =>
      child.exitCode !== null || `${await keysOfOthers(stack, moto, PREFIX.results)}`.includes("finals");
    await stack.until("its first suites", hasBegun).finally(() => child.kill("SIGINT"));
    const { code, stdout, stderr } = await done;
    assert.equal(code, 1, stdout + stderr);
    assert.match(stdout, /^FAILED.*^ok +its suites are deleted/ms);
    assert.deepEqual(await keysOfOthers(stack, moto), []);
  },

  async "every lane worked and met no fault, and the metrics are those that the alarms watch"(_, { lanes, template }) {
    const watched = resourcesOf(template, "CloudWatch::Alarm").map(([, alarm]) => [alarm.Namespace, alarm.Dimensions]);
    for (const name of LANE_NAMES) {
      const lines = lanes[name].logged();
      assert.deepEqual([...lanes[name].faults, ...lines.filter(({ level, Junk }) => level === "ERROR" || Junk)], []);
      assert(lines.length > 0, `the ${name} lane did nothing`);
      for (const line of lines.filter(({ _aws }) => _aws)) {
        const [{ Namespace, Dimensions }] = line._aws.CloudWatchMetrics;
        const metric = JSON.stringify([Namespace, Dimensions[0].map((Name) => ({ Name, Value: line[Name] }))]);
        assert(JSON.stringify(watched).includes(metric), `no alarm watches ${metric}`);
      }
    }
  },
};
