/** The scoreboard, and tables of whose score changes. Their size follows the contestants, not contestants × cases. */
import { counted, grouped } from "../common/text.ts";
import type { ScoreChange } from "../grading/diff.ts";
import type { Person } from "../grading/person.ts";
import { type Scoreboard, twoDecimals } from "../grading/score.ts";
import { OUTPUT_VERDICTS, type Standing } from "../grading/standing.ts";
import { type Cards, caseLink } from "./cases.ts";
import { type Content, type Html, html } from "./html.ts";
import { badge, bar, change, NOTHING, named, someOf, whole } from "./parts.ts";
import { type Column, table } from "./table.ts";

const MOST_GROUP_COLUMNS = 12;
const MOST_LISTED_CASES = 20;
const MOST_UNFOLDED_CASES = 2;

const JUDGED_BY = {
  solver: "the solver's proven answers",
  key: "the suite's own keys",
  both: "the solver's proven answers, and else by the suite's keys",
};

const CONTESTANT: Column<Person> = {
  title: "Contestant",
  kind: "name",
  cell: ({ name, id, late }) =>
    html`${named(name)}${id !== undefined && html` <span class="quiet">${id}${late && ", late"}</span>`}`,
};

function folded<Item>(summary: string, items: readonly Item[], show: (item: Item) => Content): Html {
  const list = someOf(items, MOST_LISTED_CASES, show);
  return items.length > MOST_UNFOLDED_CASES ? html`<details><summary>${summary}</summary>${list}</details>` : list;
}

/** Missing outputs come last: there is nothing to see in them. */
function faults({ cases, counts }: Standing, cards: Cards): Html {
  const verdicts = OUTPUT_VERDICTS.filter((verdict) => verdict !== "accepted" && counts[verdict] > 0);
  return folded(
    verdicts.map((verdict) => `${grouped(counts[verdict])} ${verdict}`).join(", "),
    verdicts.flatMap((verdict) => cases.filter((output) => output.verdict === verdict)),
    ({ name, verdict, answer, files }) => [
      html`${caseLink(name, cards)} ${badge(verdict)}`,
      answer !== undefined && answer !== null && ` answered ${whole(answer)}`,
      files && [" answered differently in ", files.map((file, at) => [at > 0 && ", ", named(file)])],
    ],
  );
}

function standingsTable({ groups, contestants, points }: Scoreboard, cards: Cards): Html {
  const pointsColumn = (title: string, key: (standing: Standing) => number): Column<Standing> => ({
    title,
    kind: "number",
    key,
    cell: (standing) => twoDecimals(key(standing)),
  });
  const showsGroups = groups.length > 1 && groups.length <= MOST_GROUP_COLUMNS;
  const hasUndecided = contestants.some(({ undecided }) => undecided > 0);
  return table({
    id: "standings",
    noun: "contestant",
    rows: contestants,
    columns: [
      { title: "Rank", kind: "number", cell: ({ rank }) => rank },
      CONTESTANT,
      {
        ...pointsColumn("Score", ({ score }) => score),
        cell: ({ score, undecided }) =>
          html`<span class="score"><b>${twoDecimals(score)}</b>${bar(
            [
              ["good", score],
              ["open", undecided],
            ],
            points,
          )}</span>`,
      },
      ...(hasUndecided ? [pointsColumn("Undecided", ({ undecided }) => undecided)] : []),
      ...(showsGroups ? groups : []).map(({ name, points }, at) =>
        pointsColumn(`${name} (${twoDecimals(points)})`, (standing) => standing.groups[at].score),
      ),
      { ...pointsColumn("Accepted", ({ counts }) => counts.accepted), cell: ({ counts }) => grouped(counts.accepted) },
      {
        title: "Not accepted",
        kind: "notes",
        key: ({ cases, counts }) => cases.length - counts.accepted,
        cell: (standing) => faults(standing, cards),
      },
    ],
  });
}

/** By the rank after the change. */
export function scoreChangesTable(id: string, changes: readonly ScoreChange[], cards: Cards): Html {
  const field = (name: "rank" | "score" | "undecided") => (row: ScoreChange) => {
    const [before, after] = [row.before, row.after].map((placing) => placing && twoDecimals(placing[name]));
    return before === after ? after : change(before ?? NOTHING, html`<b>${after ?? NOTHING}</b>`);
  };
  const gain = ({ before, after }: ScoreChange) => twoDecimals((after?.score ?? 0) - (before?.score ?? 0));
  const place = ({ after }: ScoreChange) => after?.rank ?? Number.MAX_SAFE_INTEGER;
  const undecided: Column<ScoreChange> = {
    title: "Undecided",
    kind: "number",
    key: ({ after }) => after?.undecided,
    cell: field("undecided"),
  };
  return table({
    id,
    noun: "contestant",
    rows: changes.toSorted((a, b) => place(a) - place(b)),
    columns: [
      { title: "Rank", kind: "number", cell: field("rank") },
      CONTESTANT,
      { title: "Score", kind: "number", key: ({ after }) => after?.score, cell: field("score") },
      {
        title: "Change",
        kind: "number",
        key: gain,
        cell: (row) => {
          const points = gain(row);
          return points === 0
            ? 0
            : html`<b class="${points > 0 ? "good" : "bad"}">${points > 0 ? "+" : "−"}${Math.abs(points)}</b>`;
        },
      },
      ...(changes.some(({ before, after }) => before?.undecided || after?.undecided) ? [undecided] : []),
      {
        title: "Through",
        kind: "notes",
        key: ({ cases }) => cases.length,
        cell: ({ cases }) =>
          cases.length === 0
            ? "others' scores"
            : folded(
                counted(cases.length, "case"),
                cases,
                ({ name, before, after }) => html`${caseLink(name, cards)} ${change(badge(before), badge(after))}`,
              ),
      },
    ],
  });
}

export function scoreboardSection(board: Scoreboard, cards: Cards): Html {
  const { against, points, groups, corrections } = board;
  return html`<p class="quiet">Out of ${twoDecimals(points)} points${groups.length > 1 && ` in ${counted(groups.length, "group")}`}, judged by ${JUDGED_BY[against]}.</p>
    ${standingsTable(board, cards)}
    ${
      corrections.length > 0 &&
      html`<h3>From the keys to the proven answers</h3>
      <p class="quiet">The solver and the suite's keys differ on ${counted(corrections.length, "contestant")}.</p>
      ${scoreChangesTable("corrections", corrections, cards)}`
    }`;
}
