/** A deployed stack as its operator sees it: through the built command, and through a plain S3 client. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { CloudFormation } from "@aws-sdk/client-cloudformation";
import { S3 } from "@aws-sdk/client-s3";
import { clientSettings } from "../../lib/store/backend.ts";
import { PREFIX, WIRING_OUTPUTS } from "../../lib/store/settings.ts";
import { BIN } from "../support/paths.ts";

/** Far more than any step takes, even with cold functions. */
const PATIENCE_MS = 180_000;

/** Runs a Node program to its end. It has a process group of its own, so Ctrl-C does not cut it off half way. */
export function startNode(args, options) {
  const child = spawn(process.execPath, args, { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const done = Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
  return { child, done: done.then(([[code], stdout, stderr]) => ({ code, stdout, stderr })) };
}

export class Stack {
  /** No suite of anyone else starts with this. */
  prefix = `smoke-${randomBytes(6).toString("hex")}-`;
  #suites = new Set();

  /** `env` is for the command and `config` for the SDK. Without them, both use the caller's AWS settings. */
  static async open({ name, env = process.env, config = {}, ...rest }) {
    const settings = { ...clientSettings(), maxAttempts: 3, ...config };
    const [{ Outputs = [] }] = (await new CloudFormation(settings).describeStacks({ StackName: name })).Stacks;
    const Bucket = Outputs.find(({ OutputKey }) => OutputKey.includes(WIRING_OUTPUTS.bucket))?.OutputValue;
    assert(Bucket, `the stack "${name}" has no output ${WIRING_OUTPUTS.bucket}`);
    const forcePathStyle = Boolean(env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL);
    const s3 = new S3({ ...settings, forcePathStyle, requestChecksumCalculation: "WHEN_REQUIRED" });
    return Object.assign(new Stack(), { name, env, Bucket, s3, ...rest });
  }

  /** The name for a new suite, which `cleanUp` deletes. */
  suite(name) {
    this.#suites.add(this.prefix + name);
    return this.prefix + name;
  }

  /** A new folder holding `files`, by relative path. */
  folder(files = {}) {
    const folder = mkdtempSync(join(this.scratch, "files-"));
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    }
    return folder;
  }

  /** The built command, which must exit with `code`. Gives what it printed, parsed under `--json`. */
  async command(words, { code = 0, env = this.env } = {}) {
    this.signal?.throwIfAborted();
    const ended = await startNode([BIN, ...words], { env, cwd: this.scratch, timeout: PATIENCE_MS }).done;
    const printed = ended.stdout + ended.stderr;
    appendFileSync(join(this.scratch, "commands.log"), `$ ${words.join(" ")}\n${printed}[exit ${ended.code}]\n`);
    assert.equal(ended.code, code, `${words.join(" ")} exited ${ended.code}: ${ended.stderr}`);
    return words.includes("--json") ? JSON.parse(ended.stdout) : printed;
  }

  /** A function that runs the command on this stack. */
  with(options) {
    return (...words) => this.command([...words, "--stack", this.name], options);
  }

  mail = this.with({});

  /** `STATUS TIME` by case, from `run` or `results`. */
  async outcomes(...words) {
    const { cases } = await this.mail(...words, "--json");
    return Object.fromEntries(cases.map(({ name, status, time }) => [name, `${status} ${time}`]));
  }

  put(Key, Body, more = {}) {
    this.signal?.throwIfAborted();
    return this.s3.putObject({ Bucket: this.Bucket, Key, Body, ...more });
  }

  /** Null for a missing key. */
  text(Key) {
    return this.s3.getObject({ Bucket: this.Bucket, Key }).then(
      ({ Body }) => Body.transformToString(),
      (error) => (error.name === "NoSuchKey" ? null : Promise.reject(error)),
    );
  }

  /** The first keys, under any prefix, of the suites whose names start with `start`. */
  async keysOf(start) {
    const list = (prefix) => this.s3.listObjectsV2({ Bucket: this.Bucket, Prefix: prefix + start });
    const pages = await Promise.all(Object.values(PREFIX).map(list));
    return pages.flatMap(({ Contents = [] }) => Contents.map(({ Key }) => Key));
  }

  /** Waits until `look` gives something, and returns that. */
  async until(what, look, { patienceMs = PATIENCE_MS, pauseMs = 500 } = {}) {
    for (const end = Date.now() + patienceMs; ; await sleep(pauseMs)) {
      this.signal?.throwIfAborted();
      const found = await look();
      if (found) return found;
      assert(Date.now() < end, `waited in vain for ${what}`);
    }
  }

  /** The suite's summary, once it `holds` and SNS has taken all its notices. */
  summary(suite, holds) {
    return this.until(`a summary of ${suite} with ${holds}`, async () => {
      const summary = JSON.parse(await this.text(`summaries/${suite}.json`));
      return summary && holds(summary) && summary.tracking.unsent.length === 0 && summary;
    });
  }

  /** `KIND OUTCOME` of the suite's notices, the oldest first, once there are `count`. */
  async notices(suite, count) {
    const { notices } = await this.summary(suite, (summary) => summary.notices.length >= count);
    return notices.map(({ kind, outcome }) => `${kind} ${outcome}`).reverse();
  }

  /** A deletion is refused while an apply is under way, so it is asked for until nothing is left. */
  async cleanUp() {
    this.signal = undefined;
    const isClean = async () => {
      const keys = await this.keysOf(this.prefix);
      const left = [...this.#suites].filter((suite) => keys.some((key) => key.includes(`/${suite}`)));
      await Promise.allSettled(left.map((suite) => this.mail("delete", suite, "--yes")));
      return keys.length === 0;
    };
    await this.until(`the suites ${this.prefix}* to go; remove them with \`electric-mail delete\``, isClean, {
      pauseMs: 3000,
    });
  }
}
