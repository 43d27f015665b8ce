/** Fills a scoreboard's scores into one column of a gradebook from Canvas or Moodle. */
import { quoted } from "../../common/wording.ts";
import { labelOf } from "../person.ts";
import { type Scoreboard, twoDecimals } from "../score.ts";
import { haveLikeNames, matchPupils } from "./match.ts";
import { type Pupil, readRoster } from "./roster.ts";
import { Sheet } from "./sheet.ts";

export interface FilledGradebook {
  bytes: Buffer;
  /** The column's full title. */
  column: string;
  filled: number;
  /** The rows that got no score, and the contestants whose score is in no row. */
  unmatchedRows: string[];
  unmatchedContestants: string[];
  warnings: string[];
}

/** Everybody is named: each is a grade that somebody must look into. */
const warningFor = (text: string, names: string[]) => (names.length > 0 ? [`${text}: ${names.join(", ")}`] : []);
const nameOf = (person: Parameters<typeof labelOf>[0]) => quoted(labelOf(person));

/**
 * Throws an `InputError`, whose message goes on from the file's name, if the file has no such column or is no CSV.
 *
 * @param forExcel Adds a byte-order mark to UTF-8 that lacks one.
 */
export function fillGradebook(
  file: Buffer,
  column: string,
  { contestants, points }: Pick<Scoreboard, "contestants" | "points">,
  forExcel = false,
): FilledGradebook {
  const sheet = new Sheet(file, [column, ...contestants.map(({ name }) => name)]);
  const roster = readRoster(sheet, column);
  const { pairs, ambiguous, withoutRow } = matchPupils(roster, contestants);
  const textOf = (score: number) => String(twoDecimals(score)).replace(".", roster.hasDecimalComma ? "," : ".");
  const texts = new Map([...pairs].map(([{ row }, { score }]) => [row, textOf(score)]));
  const unmatchedRows = roster.pupils.filter((pupil) => !pairs.has(pupil));

  const oldText = ({ row }: Pupil) => row.cells[roster.column]?.text ?? "";
  const replaced = [...pairs].filter(
    ([pupil, { score }]) =>
      !/^-?$/.test(oldText(pupil)) && Number(oldText(pupil).replace(",", ".")) !== twoDecimals(score),
  );
  const doubtful = [...pairs].filter(([pupil, contestant]) => {
    if (pupil.id === undefined || contestant.id === undefined || pupil.group === contestant.name) return false;
    return pupil.id === contestant.id ? !haveLikeNames(contestant, pupil) : roster.system === contestant.system;
  });
  const { maximum = twoDecimals(points) } = roster;
  const warnings = [
    ...warningFor("not in the gradebook, so their scores are left out", withoutRow.map(nameOf)),
    ...warningFor("left out, because the name does not single out one row and one contestant", ambiguous.map(nameOf)),
    ...warningFor("in the gradebook with no match, so their cells stay as they were", unmatchedRows.map(nameOf)),
    ...warningFor(
      "filled in, but check these, since only the id or only the name agrees",
      doubtful.map(([pupil, contestant]) => `${nameOf(contestant)} as ${nameOf(pupil)}`),
    ),
    ...warningFor(
      "earlier grades are replaced",
      replaced.map(([pupil]) => `${nameOf(pupil)} had ${quoted(oldText(pupil))}`),
    ),
    ...warningFor(
      "filled in without their undecided points",
      [...new Set(pairs.values())].filter(({ undecided }) => undecided > 0).map(nameOf),
    ),
  ];
  if (maximum !== twoDecimals(points))
    warnings.push(
      `the gradebook's column is out of ${maximum}, and the suite out of ${twoDecimals(points)}. The scores are not scaled`,
    );
  return {
    bytes: sheet.withCells(roster.separator, roster.column, texts, forExcel),
    column: roster.title,
    filled: pairs.size,
    unmatchedRows: unmatchedRows.map(labelOf),
    unmatchedContestants: [...withoutRow, ...ambiguous].map(labelOf),
    warnings,
  };
}
