/** Pairs contestants with a gradebook's rows. A pair is made only where neither side has a second candidate. */
import { lettersOf, type Person } from "../person.ts";
import type { Pupil, Roster } from "./roster.ts";

/** Two sides fit if they have a key in common. */
interface Rule {
  ofContestant(person: Person): (string | undefined)[];
  ofPupil(pupil: Pupil): (string | undefined)[];
  /** One contestant stands for all the rows that fit. */
  isTeam?: boolean;
}

const wordsOf = (name: string) =>
  name
    .split(/[\s,._]+/)
    .map(lettersOf)
    .filter(Boolean);
const spelled = (name: string) => name.normalize().toLowerCase().replace(/\s+/g, " ").trim();
/** `One, Pupil` as `Pupil One`. */
const givenFirst = (name: string) => name.replace(/^([^,]*),(.*)$/s, "$2 $1");

/** The name run together, from each of its words on: Canvas writes `onepupil`. And its words in any order. */
function formsOf(name: string): string[] {
  const words = wordsOf(name);
  const turns = words.map((_, at) => [...words.slice(at), ...words.slice(0, at)].join(""));
  return [...turns, words.toSorted().join(" ")];
}

export function haveLikeNames(contestant: Person, pupil: Pupil): boolean {
  const letters = lettersOf(contestant.name);
  return wordsOf(pupil.name).some((word) => letters.includes(word)) || contestant.name === "anonymous";
}

/** The surest first. */
function rulesFor({ system }: Roster): Rule[] {
  const comparableId = (person: Person) => (system === undefined || person.system === system ? person.id : undefined);
  const withEach = (name: string, ids: (string | undefined)[]) =>
    ids.flatMap((id) => (id ? formsOf(name).map((form) => `${form}/${id}`) : []));
  return [
    // The number in a group's folder is the group's, and may be some other participant's too.
    { ofContestant: ({ name }) => [spelled(name)], ofPupil: ({ group }) => [group && spelled(group)], isTeam: true },
    { ofContestant: (person) => [comparableId(person)], ofPupil: ({ id }) => [id] },
    // A number of another kind says nothing alone, but with the name it tells namesakes apart.
    {
      ofContestant: ({ name, id }) => withEach(name, [id]),
      ofPupil: ({ name, id, handles }) => withEach(name, [id, ...handles]),
    },
    { ofContestant: ({ name }) => [spelled(name)], ofPupil: ({ name }) => [name, givenFirst(name)].map(spelled) },
    { ofContestant: ({ name }) => formsOf(name), ofPupil: ({ name }) => formsOf(name) },
    {
      ofContestant: ({ name }) => [spelled(name)],
      ofPupil: ({ handles }) => handles.flatMap((handle) => [handle, handle.split("@")[0]]).map(spelled),
    },
    { ofContestant: ({ name }) => [name], ofPupil: ({ id }) => [id] },
    // `Pupil One - mail.zip`.
    { ofContestant: ({ name }) => name.split(" - ").flatMap(formsOf), ofPupil: ({ name }) => formsOf(name) },
  ];
}

/** Canvas has one id for a user in every course, so two ids are two people. Moodle's differ from assignment to assignment. */
function areTwoPeople(contestant: Person, pupil: Pupil, { system }: Roster): boolean {
  const isUserId = system === "canvas" && contestant.system === "canvas" && contestant.name !== "anonymous";
  return isUserId && pupil.id !== undefined && pupil.id !== contestant.id;
}

/** `ambiguous` are the contestants who fit several rows, or share their row with another. */
export function matchPupils<Contestant extends Person>(roster: Roster, contestants: readonly Contestant[]) {
  const pairs = new Map<Pupil, Contestant>();
  const ambiguous: Contestant[] = [];
  const waiting = new Set(contestants);
  const free = new Set(roster.pupils);
  for (const { ofContestant, ofPupil, isTeam } of rulesFor(roster)) {
    const index = new Map<string | undefined, Pupil[]>();
    for (const pupil of free)
      for (const key of ofPupil(pupil)) if (key) index.get(key)?.push(pupil) ?? index.set(key, [pupil]);
    const fits = [...waiting].map((contestant) => {
      const pupils = [...new Set(ofContestant(contestant).flatMap((key) => index.get(key) ?? []))];
      return { contestant, pupils: pupils.filter((pupil) => isTeam || !areTwoPeople(contestant, pupil, roster)) };
    });
    const claims = new Map<Pupil, number>();
    for (const pupil of fits.flatMap(({ pupils }) => pupils)) claims.set(pupil, (claims.get(pupil) ?? 0) + 1);
    for (const { contestant, pupils } of fits.filter((each) => each.pupils.length > 0)) {
      // A row may be there twice, as for a pupil in two sections.
      const isOnePupil = pupils.every(({ id }) => pupils.length === 1 || (id !== undefined && id === pupils[0].id));
      const isSure = (isTeam || isOnePupil) && pupils.every((pupil) => claims.get(pupil) === 1);
      waiting.delete(contestant);
      if (!isSure) ambiguous.push(contestant);
      for (const pupil of pupils) {
        free.delete(pupil);
        if (isSure) pairs.set(pupil, contestant);
      }
    }
  }
  return { pairs, ambiguous, withoutRow: [...waiting] };
}
