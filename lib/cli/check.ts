import { existsSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { InputError, messageOf } from "../common/errors.ts";
import { type Ruling, ruleOnOutput } from "../grading/checker.ts";
import { type Claim, MAX_CLAIM_BYTES, readClaim } from "../grading/verdict.ts";
import { type SolveOptions, solve } from "../solver/solve.ts";
import { fileChunks, writeFile } from "./files.ts";
import { parseWholeNumber, subproblemOption, timeLimitOption, withExamples } from "./options.ts";
import { print, tell } from "./output.ts";

/** The one exit code that all three protocols take for a fault of the checker. To testlib, 1 and 2 are verdicts. */
const FAULT = 3;

interface Protocol {
  usage: string;
  mostWords: number;
  /** The claims of the key and of the contestant. The input is always the first word. */
  claims(words: string[]): [Claim, Claim];
  /** Tells the judge, and gives the exit code. */
  report(ruling: Ruling, words: string[]): number;
}

function claimIn(path: string): Claim {
  let bytes = Buffer.alloc(0);
  for (const chunk of fileChunks(path)) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_CLAIM_BYTES) break;
  }
  return readClaim(bytes);
}

const TESTLIB_LABELS = { accepted: "ok", wrong: "wrong answer", unreadable: "wrong output format", fault: "FAIL" };

const PROTOCOLS: Record<string, Protocol> = {
  testlib: {
    usage: "INPUT OUTPUT ANSWER [REPORT]",
    mostWords: 4,
    // As in testlib itself, a contestant who wrote no file has an unreadable output.
    claims: ([, output, key]) => [claimIn(key), output === "-" || existsSync(output) ? claimIn(output) : null],
    report({ verdict, message }, [, , , reportPath]) {
      if (reportPath !== undefined) writeFile(reportPath, [`${message}\n`]);
      tell(`${TESTLIB_LABELS[verdict]} ${message}`);
      return { accepted: 0, wrong: 1, unreadable: 2, fault: FAULT }[verdict];
    },
  },
  kattis: {
    usage: "INPUT ANSWER FEEDBACK_DIR < OUTPUT",
    // The judge adds the package's validator flags, such as `case_sensitive`. None bears on one integer.
    mostWords: Infinity,
    claims: ([, key]) => [claimIn(key), claimIn("-")],
    report({ verdict, message }, [, , feedback]) {
      tell(message);
      writeFile(join(feedback, "judgemessage.txt"), [`${message}\n`]);
      return { accepted: 42, wrong: 43, unreadable: 43, fault: FAULT }[verdict];
    },
  },
  cms: {
    usage: "INPUT ANSWER OUTPUT",
    mostWords: 3,
    claims: ([, key, output]) => [claimIn(key), claimIn(output)],
    report({ verdict, message }) {
      if (verdict !== "fault") {
        print(verdict === "accepted" ? "1.0" : "0.0");
        // CMS shows this first line to the contestant, so it must not give the answer away.
        tell(verdict === "accepted" ? "translate:success" : "translate:wrong");
      }
      tell(message);
      return verdict === "fault" ? FAULT : 0;
    },
  },
};

async function check(words: string[], flags: SolveOptions & { protocol: string }): Promise<void> {
  const protocol = PROTOCOLS[flags.protocol];
  try {
    if (words.length < 3 || words.length > protocol.mostWords)
      throw new InputError(`the ${flags.protocol} protocol takes ${protocol.usage}`);
    const claims = protocol.claims(words);
    const { outcome } = await solve(fileChunks(words[0]), flags);
    process.exitCode = protocol.report(ruleOnOutput(outcome, ...claims), words);
  } catch (error) {
    tell(`error: ${messageOf(error)}`);
    process.exitCode = FAULT;
  }
}

/** Every other command exits 2 on a usage error, which a judge would hold against the contestant. */
class CheckerCommand extends Command {
  override error(message: string): never {
    for (const line of message.split("\n")) tell(line);
    process.exit(FAULT);
  }
}

export function checkCommand(): Command {
  const command = new CheckerCommand("check")
    .summary("judge one output, as another judge's checker")
    .description(
      "Judge one contestant's output by solving the instance. " +
        "Exits 3, and gives no verdict, if the input, the key or the call is at fault or nothing is proven.",
    )
    .argument("[files...]", "the files, in the protocol's order")
    .addOption(
      new Option("--protocol <name>", "how the judge calls its checker")
        .choices(Object.keys(PROTOCOLS))
        .makeOptionMandatory(),
    )
    .addOption(timeLimitOption())
    .addOption(subproblemOption())
    .option("--steps <n>", "stop after this much work, to give one verdict on any machine", parseWholeNumber)
    .action(check);
  return withExamples(
    command,
    ...Object.entries(PROTOCOLS).map(([name, { usage }]) => `check --protocol ${name} ${usage}`),
  );
}
