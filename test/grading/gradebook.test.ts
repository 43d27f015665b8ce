import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { fillGradebook } from "../../lib/grading/gradebook/fill.ts";

const pupil = (name, score, id?, system?) => ({ name, score, undecided: 0, id, system });
const fillBytes = (bytes, column, contestants, forExcel?) =>
  fillGradebook(bytes, column, { contestants, points: 15 }, forExcel);

/** In `marked`, `<old|new>` is a cell before and after. Gives the outcome, having checked every byte of it. */
function expectFilled(marked, column, contestants, encode = (text) => Buffer.from(text)) {
  const [before, after] = ["$1", "$2"].map((side) => encode(marked.replace(/<(.*?)\|(.*?)>/g, side)));
  const filled = fillBytes(before, column, contestants);
  expect(filled.bytes.toString("latin1")).toBe(after.toString("latin1"));
  return filled;
}

describe("Canvas", () => {
  const CANVAS = `Student,ID,SIS User ID,SIS Login ID,Section,HW 2 (41),HW 3 (42),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,10.00,15.00,(read only)
"One, Pupil",11,12,p1,A,9.00,<|2.14>,90.00
"One, Pupil",12,11,p2,A,8.50,<|15>,85.00
"Three, Élève",13,0013,p3,A,,<4.00|0>,
"Four, Pupil",14,0014,p4,A,EX,,
`;
  const three = pupil("Eleve Three", 0);

  test("is matched by id, else by name, and whoever has no match is named", () => {
    const contestants = [
      pupil("onepupil", 2.142857, "11", "canvas"),
      pupil("onepupil", 15, "12", "canvas"),
      three,
      pupil("fourpupil", 1, "99", "canvas"),
    ];
    expect(expectFilled(CANVAS, "HW 3", contestants)).toMatchObject({
      column: "HW 3 (42)",
      filled: 3,
      unmatchedRows: ["Four, Pupil (14)"],
      unmatchedContestants: ["fourpupil (99)"],
      warnings: [/"fourpupil \(99\)"/, /"Four, Pupil \(14\)"/, /"Three, Élève \(13\)" had "4.00"/].map((each) =>
        expect.stringMatching(each),
      ),
    });
  });

  test("is matched by login too", () => {
    expectFilled(CANVAS, "hw 3 (42)", [pupil("p1", 2.14), pupil("P2", 15), three]);
  });

  test("gives neither of two namesakes the score of a contestant without an id", () => {
    const { filled, warnings } = fillBytes(Buffer.from(CANVAS), "HW 3", [pupil("Pupil One", 15)]);
    expect([filled, warnings[0]]).toEqual([0, expect.stringMatching(/single out.*"Pupil One"/)]);
  });

  test("does not take Moodle's ids for its own", () => {
    expect(fillBytes(Buffer.from(CANVAS), "HW 3", [pupil("Pupil Five", 15, "14", "moodle")]).filled).toBe(0);
  });

  test("keeps its semicolons and decimal commas, and a different maximum is pointed out", () => {
    const marked = "\ufeffLastName;FirstName;ID;HW 3 (42)\r\n    Points Possible;;;20,00\r\nOne;Pupil;11;<|7,5>\r\n";
    expect(expectFilled(marked, "HW 3", [pupil("Pupil One", 7.5)]).warnings).toEqual([
      expect.stringMatching(/out of 20.*out of 15/),
    ]);
  });
});

describe("Moodle", () => {
  const one = pupil("Pupil One", 7.5, "11", "moodle");
  const two = pupil("Pupil Two", 15, "12", "moodle");

  test.each([
    [
      'Identifier,"Full name",Grade,"Maximum grade"\n"Participant 12","Pupil Two",<|15>,15.00\n"Participant 11","Pupil One",<|7.5>,15.00\n',
      "Grade",
    ],
    ['ID,"Vollständiger Name",Bewertung,Bestwertung\nTeilnehmer/in11,"Pupil One",<|"7,5">,"15,00"\n', "Bewertung"],
    ["Идентификатор,Полное имя,Оценка\nУчастник11,Pupil Uno,<|7.5>\n", "Оценка"],
    ["Identifier,Grade\nParticipant 12,<|15>", "Grade"],
  ])("fills the grading worksheet %j", (marked, column) => {
    expectFilled(marked, column, [one, two]);
  });

  test("does not take the school's own number for the participant's, and fills the real grade", () => {
    const marked = `"First name","Last name","ID number","Assignment: HW 3 (Percentage)","Assignment: HW 3 (Real)","Feedback: HW 3"
Pupil,One,12,-,<-|7.5>,
Pupil,Three,11,-,-,
`;
    expect(expectFilled(marked, "HW 3", [one, two]).unmatchedContestants).toEqual(["Pupil Two (12)"]);
  });

  test("gives a group's score to its members, and not to the participant with its number", () => {
    const marked =
      "Identifier,Full name,Group,Grade\nParticipant 7,Pupil One,B,\nParticipant 8,Pupil Two,A,<|3>\nParticipant 9,Pupil Three,A,<|3>\n";
    expectFilled(marked, "Grade", [pupil("A", 3, "7", "moodle")]);
  });

  test("points out a row whose id agrees and whose name does not", () => {
    const { warnings } = expectFilled("Identifier,Full name,Grade\nParticipant 11,Someone Else,<|7.5>\n", "Grade", [
      one,
    ]);
    expect(warnings).toEqual([expect.stringContaining('"Pupil One (11)" as "Someone Else (11)"')]);
  });
});

test.each([
  ["utf8", "Élève Une"],
  ["utf-16le", "Élève Une"],
  ["utf-16be", "Élève Une"],
  ["1252", "Élève Une"],
  ["macintosh", "Élève Une"],
  ["1250", "Žák První"],
  ["1251", "Ученик Один"],
  ["932", "生徒 一"],
])("a file in %s stays in it", (encoding, name) => {
  for (const addBOM of [false, true])
    expectFilled(`Name\tScore\r\n${name}\t<|1>\r\n`, "Score", [pupil(name.normalize("NFD"), 1)], (text) =>
      iconv.encode(text, encoding, { addBOM }),
    );
});

test("for Excel, UTF-8 gets one byte-order mark", () => {
  for (const mark of ["", "\ufeff"])
    expect(fillBytes(Buffer.from(`${mark}Name,Score\n`), "Score", [], true).bytes.toString()).toBe(
      "\ufeffName,Score\n",
    );
});

test("a title, blank rows and a short row stay", () => {
  expectFilled('sep=;\nHW 3;;\n\nName;Note;HW 3\n;;\nPupil One<|;;1>\nPupil Two;"a;b";<""|"2">', "HW 3", [
    pupil("Pupil One", 1),
    pupil("Pupil Two", 2),
  ]);
});

test("whatever the other cells, their quotes and the line endings are, only the scores change", () => {
  const cell = fc.tuple(fc.string({ unit: fc.constantFrom(...' a,;\t"\r\né') }), fc.boolean());
  const row = fc.tuple(cell, cell, fc.constantFrom("\n", "\r\n", "\r", "\n\n"), fc.boolean());
  const keepsTheRest = (separator, rows) => {
    const written = ([text, hasQuotes]) =>
      hasQuotes || /^"|[\r\n]/.test(text) || text.includes(separator) ? `"${text.replaceAll('"', '""')}"` : text;
    const lines = rows.map(
      ([left, right, end, hasScore], at) =>
        [written(left), `p${at}`, hasScore ? `<|${at}>` : "", written(right)].join(separator) + end,
    );
    const contestants = rows.flatMap(([, , , hasScore], at) => (hasScore ? [pupil(`p${at}`, at)] : []));
    expectFilled(`${["Note", "Name", "Score", "More"].join(separator)}\n${lines.join("")}`, "Score", contestants);
  };
  fc.assert(fc.property(fc.constantFrom(",", ";", "\t"), fc.array(row), keepsTheRest), { seed: 1, numRuns: 300 });
});

test.each([
  ["Student,ID,HW 2 (41)\n", "HW 3", /no column "HW 3". It has "Student", "ID", "HW 2 \(41\)"/],
  ["Student,HW (41),HW (42)\n", "HW", /fits both "HW \(41\)" and "HW \(42\)"/],
  ["Student,ID,HW\n", "ID", /says who the pupils are/],
  ['Student,HW\r\na,\r\n"One, Pupil,\r\nb,\r\n', "HW", /line 3 has a quote/],
  ["Student,ID,HW\nOne, Pupil,11,3\n", "HW", /line 2 has more cells/],
  ["PK\x03\x04", "HW", /workbook/],
  ["", "HW", /no heading/],
])("%j is refused", (text, column, message) => {
  expect(() => fillBytes(Buffer.from(text), column, [])).toThrow(message);
});
