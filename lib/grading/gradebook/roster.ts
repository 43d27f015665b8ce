/** Reads a sheet as a gradebook: its heading, the column to fill, and who each row is. */
import { InputError } from "../../common/errors.ts";
import { quoted } from "../../common/wording.ts";
import { lettersOf, type System } from "../person.ts";
import { type Row, SEPARATORS, type Sheet } from "./sheet.ts";

export interface Pupil {
  row: Row;
  name: string;
  /** The id that the names in a download have. */
  id?: string;
  /** What else a pupil's folder may be called: a login, an email address, the school's own number. */
  handles: string[];
  /** Moodle's group, which hands in as one. */
  group?: string;
}

export interface Roster {
  separator: string;
  column: number;
  title: string;
  /** Whose ids these are, if the columns tell. */
  system?: System;
  pupils: Pupil[];
  /** What the gradebook says the column is worth. */
  maximum?: number;
  hasDecimalComma: boolean;
}

/** Headings, as `lettersOf` gives them. Moodle translates its own; where none is known, the columns' order decides. */
const HEADINGS = {
  id: /^(?:id|userid|canvas(?:user)?id|identifier|identifiant|identificador|identificativo)$/,
  fullName:
    /^(?:student|studentname|pupil|contestant|name|fullname|nomcomplet|vollstandigername|nombrecompleto|nomecompleto)$/,
  namePart:
    /^(?:(?:first|last|given|family|sur)name|prenom|nom(?:defamille)?|vorname|nachname|nombre|apellidos?|nome|cognome|sobrenome)$/,
  handle:
    /mail|courriel|correo|login|username|^(?:idnumber|sisuserid|integrationid|student(?:id|number)|numerodidentification|idnummer|anmeldename)$/,
  group: /^(?:group|groupe|gruppe|grupo|gruppo)$/,
  maximum: /^(?:maximumgrade|notemaximale|bestwertung|calificacionmaxima)$/,
  canvas: /^sis(?:user|login)id$/,
};
/** `Participant 11` in Moodle's grading worksheet, in any language. */
const PARTICIPANT = /^\p{L}[\p{L}\p{M}\s/:*().]*?(\d+)$/u;
const MOST_TITLE_ROWS = 20;
const MOST_TITLES_NAMED = 30;

const textsOf = ({ cells }: Row) => cells.map(({ text }) => text);
const filledIn = (row: Row) => textsOf(row).filter((text) => text !== "");
const spaced = (title: string) => title.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();
/** Without what the systems add: `HW 3 (4512)` in Canvas, and `Assignment: HW 3 (Real)` in Moodle. */
const withoutSuffix = (title: string) => title.replace(/\s[(（][^()]*[)）]$/, "");
const withoutPrefix = (title: string) => title.replace(/^[^:]+: /, "");

/** An id as it was before a spreadsheet took it for a number: `011`, `11.0`, `12,345`. */
const plainId = (text: string) =>
  text.replace(/^\d{1,3}(?:[\s,.'’]\d{3})+$/, (id) => id.replace(/\D/g, "")).replace(/^0*(\d+)(?:[.,]0+)?$/, "$1");

/** The places of the titles that fit best. */
function columnsNamed(asked: string, titles: string[]): number[] {
  const plain = spaced(asked);
  const ways = [
    (title: string) => title === asked,
    (title: string) => spaced(title) === plain,
    // Moodle may export an item three times, and its comments too.
    (title: string) => [title, withoutPrefix(title)].map(spaced).includes(`${plain} (real)`),
    (title: string) => spaced(withoutSuffix(title)) === plain,
    (title: string) =>
      !/^feedback/i.test(title) && [title, withoutSuffix(title)].some((each) => spaced(withoutPrefix(each)) === plain),
  ];
  const found = ways.map((fits) => titles.flatMap((title, at) => (title !== "" && fits(title) ? [at] : [])));
  return found.find((places) => places.length > 0) ?? [];
}

/** The heading is the widest row near the top that names the column. That also tells the separator. */
function findHeading(sheet: Sheet, asked: string) {
  const candidates = SEPARATORS.flatMap((separator) => {
    const { rows: all, brokenAt } = sheet.rows(separator);
    const rows = all.filter((row) => filledIn(row).length > 0);
    return rows.slice(0, MOST_TITLE_ROWS).map((heading, at) => {
      const titles = textsOf(heading);
      const isKnown = titles.some((title) => Object.values(HEADINGS).some((pattern) => pattern.test(lettersOf(title))));
      return {
        separator,
        heading,
        titles,
        isKnown,
        brokenAt,
        below: rows.slice(at + 1),
        width: filledIn(heading).length,
      };
    });
  })
    .filter(({ width }) => width > 1)
    .sort((a, b) => Number(b.isKnown) - Number(a.isKnown) || b.width - a.width);
  if (candidates.length === 0) throw new InputError("it has no heading with a column of names and one of scores");
  const found = candidates.find(({ titles }) => columnsNamed(asked, titles).length > 0);
  if (found) return found;
  const titles = filledIn(candidates[0].heading);
  const more = titles.length > MOST_TITLES_NAMED ? ", …" : "";
  throw new InputError(
    `it has no column ${quoted(asked)}. It has ${titles.slice(0, MOST_TITLES_NAMED).map(quoted).join(", ")}${more}`,
  );
}

/** By the scores that are there, those of the column itself first. */
function usesDecimalComma(rows: Row[], column: number): boolean {
  const numbers = [rows.map((row) => textsOf(row)[column] ?? ""), rows.flatMap(textsOf)]
    .map((texts) => texts.filter((text) => /^-?\d+(?:\.\d+|,(?!\d{3}$)\d+)(?: ?%)?$/.test(text)))
    .find((texts) => texts.length > 0);
  return numbers !== undefined && 2 * numbers.filter((text) => text.includes(",")).length > numbers.length;
}

const headed = (titles: string[], kind: keyof typeof HEADINGS) =>
  titles.flatMap((title, at) => (HEADINGS[kind].test(lettersOf(title)) ? [at] : []));

/** The columns that say who a row is. `isWorksheet` says that the ids are written as `Participant 11`. */
function personColumns(titles: string[], rows: Row[], column: number) {
  const [ids, parts, whole] = [headed(titles, "id"), headed(titles, "namePart"), headed(titles, "fullName")];
  const names = parts.length > 1 ? parts.slice(0, 2) : [...parts, ...whole.slice(0, 1)];
  const isParticipants = (at: number) =>
    2 * rows.filter((row) => PARTICIPANT.test(textsOf(row)[at] ?? "")).length > rows.length;
  if (ids.length + names.length > 0) return { ids: ids.slice(0, 1), names, isWorksheet: isParticipants(ids[0]) };
  // In every language, Moodle starts with the participant and the full name, or with the two parts of the name.
  const [first, ...second] = titles.flatMap((title, at) => (title !== "" && at < column ? [at] : [])).slice(0, 2);
  if (first === undefined) throw new InputError("it has no column of names or ids");
  return isParticipants(first)
    ? { ids: [first], names: second, isWorksheet: true }
    : { ids: [], names: [first, ...second], isWorksheet: false };
}

export function readRoster(sheet: Sheet, asked: string): Roster {
  const { separator, titles, below, brokenAt } = findHeading(sheet, asked);
  if (brokenAt !== undefined)
    throw new InputError(`line ${brokenAt} has a quote that is not closed where its cell ends`);
  const [column, rival] = columnsNamed(asked, titles);
  if (rival !== undefined)
    throw new InputError(`${quoted(asked)} fits both ${quoted(titles[column])} and ${quoted(titles[rival])}`);

  // Canvas has a row of its own under the heading.
  const possible = below.find((row) =>
    textsOf(row).some((text) => /^points\W*possible\W*$/i.test(text.normalize("NFKC"))),
  );
  const rows = below.filter((row) => row !== possible && textsOf(row).join() !== titles.join());
  const { ids, names, isWorksheet } = personColumns(titles, rows, column);
  const [handles, groups, [maximum]] = [headed(titles, "handle"), headed(titles, "group"), headed(titles, "maximum")];
  if ([...ids, ...names].includes(column))
    throw new InputError(`the column ${quoted(titles[column])} says who the pupils are. Name the one for the scores`);

  const pupils = rows.flatMap((row): Pupil[] => {
    const texts = textsOf(row);
    const pick = (places: number[]) => places.flatMap((at) => texts[at] || []);
    const [written = ""] = pick(ids);
    const name = pick(names).join(" ") || written || pick(handles)[0];
    if (lettersOf(name ?? "") === "") return [];
    if (texts.slice(titles.length).some((text) => text !== ""))
      throw new InputError(
        `line ${row.line} has more cells than the heading. Put quotes around a cell that holds ${quoted(separator)}`,
      );
    const id = (isWorksheet && PARTICIPANT.exec(written)?.[1]) || plainId(written) || undefined;
    return [{ row, name, id, handles: pick(handles), group: pick(groups)[0] }];
  });
  const maxima = possible ? [textsOf(possible)[column]] : pupils.map(({ row }) => textsOf(row)[maximum]);
  return {
    separator,
    column,
    title: titles[column],
    system: possible || headed(titles, "canvas").length > 0 ? "canvas" : isWorksheet ? "moodle" : undefined,
    pupils,
    maximum: maxima.map((text = "") => Number(text.normalize("NFKC").replace(",", "."))).find((worth) => worth > 0),
    hasDecimalComma: usesDecimalComma(below, column),
  };
}
