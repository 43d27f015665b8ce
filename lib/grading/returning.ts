/** Tells which stored contestants are the people of a new download, so that nobody is on the scoreboard twice. */
import { OutputNames } from "./output-names.ts";
import { startOf } from "./outputs.ts";
import { identityOf, type Person } from "./person.ts";
import { canvasSignature, moodleSignature } from "./signatures.ts";
import type { Submissions } from "./submissions.ts";

function byName<Each extends Person>(people: readonly Each[]): Map<string, Each[]> {
  const groups = new Map<string, Each[]>();
  for (const person of people) groups.set(person.name, [...(groups.get(person.name) ?? []), person]);
  return groups;
}

/** Gives an id to each who comes without one, if just one stored contestant has that name and the download lacks them. */
export function withStoredIds<Each extends Person>(arriving: readonly Each[], stored: readonly Person[]): Each[] {
  const present = new Set(arriving.map(identityOf));
  const sameNamed = byName(stored);
  return arriving.map((person) => {
    const [only, other] = sameNamed.get(person.name) ?? [];
    if (person.id !== undefined || only?.id === undefined || other || present.has(identityOf(only))) return person;
    return { ...person, id: only.id, system: only.system };
  });
}

/**
 * Whether a stored contestant without an id is now here under a clean name or with an id. Format 1 knew no ids, and
 * called each contestant after a folder or archive, such as `Pupil One_11_assignsubmission_file_`.
 */
export function isSuperseded({ contestants: arriving, sharedFolders }: Submissions) {
  const present = new Set(arriving.map(identityOf));
  const entries = new Set(arriving.flatMap((person) => person.entries));
  const sameNamed = byName(arriving);
  const noCases = new OutputNames([]);
  return ({ id, name, outputs }: Person & { outputs: [caseName: string, base64: string][] }): boolean => {
    if (id !== undefined || present.has(name)) return false;
    if (entries.has(name) || sameNamed.get(name)?.length === 1) return true;
    const signature = moodleSignature(name) ?? canvasSignature(name, noCases);
    if (signature) return present.has(identityOf(signature.person));
    // A whole class may have been taken for one contestant. It goes only if none of its outputs is lost.
    if (!sharedFolders.includes(name)) return false;
    const files = arriving.flatMap((person) => person.outputs);
    const kept = new Set(files.map((file) => `${file.case}/${startOf(file.diskPath).toString("base64")}`));
    return outputs.every(([caseName, bytes]) => kept.has(`${caseName}/${bytes}`));
  };
}
