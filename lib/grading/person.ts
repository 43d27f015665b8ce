/** Who a contestant is. Two may share a name, if a course system has given them different ids. */

export const SYSTEMS = ["moodle", "canvas"] as const;
export type System = (typeof SYSTEMS)[number];

export interface Person {
  name: string;
  /** The number in the names of a download from `system`: Moodle's participant, or Canvas's user. */
  id?: string;
  system?: System;
  /** Canvas marked the submission as late. It costs no points here. */
  late?: boolean;
}

/** Only the fields of a `Person`, and only those that are set. */
export function personOf({ name, id, system, late }: Person): Person {
  return { name, ...(id !== undefined && { id, system }), ...(late && { late }) };
}

/** Equal exactly for the same person. A name comes from one segment of a path, so it has no slash. */
export function identityOf({ name, id, system }: Person): string {
  return id === undefined ? name : `${system}/${id}`;
}

/** `Pupil One (11)`. */
export function labelOf({ name, id }: Person): string {
  return id === undefined ? name : `${name} (${id})`;
}

/** A name without its capitals, accents, spaces and punctuation, which people and systems write as they please. */
export function lettersOf(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, "");
}
