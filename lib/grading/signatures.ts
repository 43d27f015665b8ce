/** Reads whose file it is from its name, as Moodle, Canvas and shared folders write it. Pure. */
import { CMS_SUBMISSION, type OutputNames, withoutCopyMarks } from "./output-names.ts";
import type { Person } from "./person.ts";

export const ARCHIVE = /\.(?:zip|tar|tgz|tar\.gz|rar|7z)$/i;

export interface Signature {
  person: Person;
  /** The name as its owner wrote it. It is empty for a folder that the system made. */
  rest: string;
}

/** `NAME_ID_assignsubmission_PLUGIN`, then `_FILE` in a flat download. Moodle's default group has no id. */
const MOODLE = /^(.+?)(?:_(\d+))?_assignsubmission_[a-z]+(?:_(.*))?$/s;
/** `NAME_LATE_USER_ATTACHMENT_FILE`. Typed text and links have no attachment, and anonymous grading has no name. */
const CANVAS = /^([\p{L}\p{M}\p{N}_-]+?)_(?:(LATE|late)_)?([1-9]\d*)_(?:(\d+)_(.+)|((?:text|link)\.html))$/su;
const CANVAS_ANONYMOUS = /^(LATE_)?anon_([A-Za-z\d]{5})_(?:\d+_(.+)|((?:text|link)\.html))$/s;
/** Words that say what a file or folder holds, and not whose it is. */
const COMMON_WORD =
  /^(?:in|inputs?|out|outputs?|answers?|results?|solutions?|submissions?|expected|mine|my|old|new|final|backup|samples?|examples?|tests?|cases?|data|(?:hw|homework|assignment|week|lab|exercise|round)[ _-]?\d*)$/i;
const DASH = / [-–—] /g;

export const isCommonWord = (word: string) => COMMON_WORD.test(word);

/** Two or more words of letters, the first and last with a capital where the script has them. */
export function isFullName(name: string): boolean {
  return /^[\p{Lu}\p{Lo}][\p{L}\p{M}'’., -]* (?:\p{Ll}['’])?[\p{Lu}\p{Lo}][\p{L}\p{M}'’.-]*$/u.test(name);
}

export function moodleSignature(entry: string): Signature | undefined {
  const [, name, id, rest = ""] = MOODLE.exec(entry) ?? [];
  if (name === undefined) return undefined;
  return { person: id === undefined ? { name } : { name, id, system: "moodle" }, rest };
}

/** Canvas calls a second upload of `x.out` `x-1.out`. */
function asUploaded(file: string, names: OutputNames): string {
  const first = file.replace(/-\d+(?=\.\w+$)/, "");
  const fits = (name: string) => names.match(name) || names.isOutputFolder(name.replace(ARCHIVE, ""));
  return !fits(file) && fits(first) ? first : file;
}

/** People write names such as `team_1_2_final.zip` too, so one that is no output must be just as Canvas writes it. */
export function canvasSignature(entry: string, names: OutputNames): Signature | undefined {
  const signed = (name: string, id: string, late: string | undefined, file: string): Signature => ({
    person: { name, id, system: "canvas", ...(late && { late: true }) },
    rest: asUploaded(file, names),
  });
  const anonymous = CANVAS_ANONYMOUS.exec(entry);
  if (anonymous) return signed("anonymous", anonymous[2], anonymous[1], anonymous[3] ?? anonymous[4]);
  const [, name, late, id, attachment, file, page] = CANVAS.exec(entry) ?? [];
  if (name === undefined || names.match(entry) || names.isOutputFolder(entry)) return undefined;
  const signature = signed(name, id, late, file ?? page);
  const isTypical = name === name.toLowerCase() && (attachment === undefined || /^[1-9]\d\d/.test(attachment));
  return isTypical || names.match(signature.rest) ? signature : undefined;
}

/** Each way to cut a file's name in two at a separator: with the owner first, and then with the owner last. */
function* cuts(file: string, before: RegExp, after: RegExp): Generator<[owner: string, rest: string]> {
  for (const { index, 0: separator } of file.matchAll(before))
    yield [file.slice(0, index), file.slice(index + separator.length)];
  const ending = /(?:\.(?:out|output|ans|answer|a|txt|gz|zip|tar|tgz|rar|7z))+$/i.exec(file)?.[0] ?? "";
  const stem = file.slice(0, file.length - ending.length);
  for (const { index, 0: separator } of [...stem.matchAll(after)].reverse())
    yield [withoutCopyMarks(stem.slice(index + separator.length)), stem.slice(0, index) + ending];
}

function signatureAmong(ways: Iterable<[string, string]>, names: OutputNames): Signature | undefined {
  for (const [owner, rest] of ways) {
    const name = owner.trim().normalize();
    if (name === "" || isCommonWord(name) || names.isOutputFolder(name)) continue;
    const stem = withoutCopyMarks(rest).replace(ARCHIVE, "");
    const isOutput = ARCHIVE.test(rest) ? isCommonWord(stem) || names.isOutputFolder(stem) : names.match(rest);
    if (isOutput) return { person: { name }, rest };
  }
  return undefined;
}

/** `Pupil One - x.out` or `x - Pupil One.out`. An archive must say that it holds outputs: `Pupil One - answers.zip`. */
export function dashedSignature(file: string, names: OutputNames): Signature | undefined {
  return names.match(file) ? undefined : signatureAmong(cuts(file, DASH, DASH), names);
}

/** `Pupil One_x.out`, `x_Pupil One.out`, `user.output_000.txt`. Any file may be named so, which makes it weak evidence. */
export function joinedSignature(file: string, names: OutputNames): Signature | undefined {
  const isPlain = ARCHIVE.test(file) || (names.match(file) && !CMS_SUBMISSION.test(file));
  return isPlain ? undefined : signatureAmong(cuts(file, /[_.-]+/g, /_+/g), names);
}
