/** Finds, among one contestant's files, the output for each case. */
import { closeSync, openSync, readSync } from "node:fs";
import { basename } from "node:path";
import { grouped } from "../common/text.ts";
import { listed, quoted, warningFor } from "../common/wording.ts";
import { compareNames, folderOf } from "../suite/naming.ts";
import type { Match, OutputNames } from "./output-names.ts";
import type { OwnFile } from "./owners.ts";
import { labelOf, lettersOf, type Person } from "./person.ts";
import { dashedSignature, joinedSignature } from "./signatures.ts";
import { MAX_CLAIM_BYTES, plainText, readClaim } from "./verdict.ts";

/** Equal for two cases whose instances are equal. */
export type ContentOf = (caseName: string) => string | undefined;

export interface Outputs {
  outputs: { case: string; diskPath: string }[];
  /** The cases that several files answer differently. They are not among `outputs`. */
  conflicts: { case: string; files: OwnFile[] }[];
}

const MOST_CONFLICTS_NAMED = 5;
const NAMED_AS_INSTANCE = /(?:^|\/)(?:(?:in|inputs?)\/[^/]*|input_?\d+)\.txt(?:\.gz)?$/i;
const IN_SAMPLES = /(?:^|\/)(?:samples?|examples?)\//i;
const head = Buffer.alloc(MAX_CLAIM_BYTES + 1);

/** No more of a file than decides its verdict. The bytes last until the next call. */
export function startOf(diskPath: string): Buffer {
  const file = openSync(diskPath, "r");
  try {
    return head.subarray(0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

/** In some layouts the instance is `CASE.txt`, as an output may be. It starts with five numbers. */
function isInstance({ path, diskPath }: OwnFile): boolean {
  if (NAMED_AS_INSTANCE.test(path)) return true;
  return /(?<!\.out|\.ans)\.txt$/i.test(path) && /^\s*(?:\d+\s+){4}\d/.test(plainText(startOf(diskPath)));
}

/** Of several files for a case, those that are meant as its answer: no copy of the instance, and no sample's output. */
function meantFor(name: string, files: OwnFile[]): OwnFile[] {
  const isMeant = (file: OwnFile) => !isInstance(file) && (IN_SAMPLES.test(name) || !IN_SAMPLES.test(file.path));
  const meant = files.filter(isMeant);
  return meant.length > 0 ? meant : files;
}

/** A file in a contestant's own folder may bear a name as well. */
function matchOf({ path }: OwnFile, owner: Person, names: OutputNames, signers: Set<string>): Match | undefined {
  const match = names.match(path);
  if (match) return match;
  const joined = joinedSignature(basename(path), names);
  const isOwn = joined && lettersOf(joined.person.name) === lettersOf(owner.name);
  const signature = isOwn ? joined : dashedSignature(basename(path), names);
  if (signature) signers.add(signature.person.name);
  return signature && names.match(folderOf(path) + signature.rest);
}

/** Every file that counts for nothing is named in `warnings`. */
export function findOutputs(
  owner: Person,
  files: readonly OwnFile[],
  names: OutputNames,
  contentOf: ContentOf,
): Outputs & { warnings: string[] } {
  const strays: string[] = [];
  const ambiguous: string[] = [];
  const passedOver: string[] = [];
  const signers = new Set<string>();
  const own = new Map<string, OwnFile[]>();
  // A name that fits several equal instances answers those that have no file of their own.
  const shared = new Map<string, OwnFile[]>();
  const add = (answers: typeof own, name: string, file: OwnFile) =>
    answers.get(name)?.push(file) ?? answers.set(name, [file]);
  for (const file of files) {
    const match = matchOf(file, owner, names, signers);
    if (!match) {
      strays.push(file.label);
      continue;
    }
    const { cases, sameNamed } = match;
    const content = contentOf(cases[0]);
    const isEqual = (name: string) => content !== undefined && contentOf(name) === content;
    if (cases.length === 1) add(own, cases[0], file);
    else if (cases.every(isEqual)) for (const name of cases) add(shared, name, file);
    else ambiguous.push(file.label);
    for (const name of sameNamed.filter(isEqual)) add(shared, name, file);
  }

  const found: Outputs = { outputs: [], conflicts: [] };
  for (const [name, candidates] of [...new Map([...shared, ...own])].sort(([a], [b]) => compareNames(a, b))) {
    const meant = candidates.length > 1 ? meantFor(name, candidates) : candidates;
    const differ = meant.length > 1 && new Set(meant.map(({ diskPath }) => readClaim(startOf(diskPath)))).size > 1;
    if (differ) found.conflicts.push({ case: name, files: meant });
    else found.outputs.push({ case: name, diskPath: meant[0].diskPath });
    passedOver.push(...candidates.filter((file) => !meant.includes(file)).map(({ label }) => label));
  }
  const warnings = [
    ...warningFor("not graded, because no case has this name", strays),
    ...warningFor("not graded, because the name fits several cases (add the case's folder)", ambiguous),
    ...warningFor("not graded, as an instance or a sample's output beside the case's own output", passedOver),
  ];
  if (owner.id === undefined && signers.size > 1)
    warnings.push(`graded as one contestant, but the files bear several names: ${listed([...signers])}`);
  if (own.size + shared.size === 0) warnings.push("no outputs, so every case is missing");
  return { ...found, warnings };
}

export const aboutContestant = (person: Person, note: string) => `contestant ${quoted(labelOf(person))}: ${note}`;

/** One warning about all of a contestant's conflicts, or none. */
export function conflictWarnings(person: Person, conflicts: readonly [caseName: string, files: string[]][]): string[] {
  if (conflicts.length === 0) return [];
  const named = conflicts.slice(0, MOST_CONFLICTS_NAMED).map(([name, files]) => `${quoted(name)} in ${listed(files)}`);
  if (conflicts.length > named.length) named.push(`${grouped(conflicts.length - named.length)} more cases`);
  const advice = "Keep one file for each case, and grade again";
  return [
    aboutContestant(person, `no points yet where files answer a case differently: ${named.join("; ")}. ${advice}`),
  ];
}
