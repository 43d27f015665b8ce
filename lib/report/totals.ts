/** The top of the report: what the suite's cases and keys come to. */
import { counted, grouped } from "../common/text.ts";
import { CASE_STATUSES, type Totals } from "../grading/case.ts";
import { KEY_VERDICTS } from "../grading/verdict.ts";
import { NO_KEY } from "./cases.ts";
import { type Html, html } from "./html.ts";
import { bar, TONES, type Tone } from "./parts.ts";

type Share = [tag: string, tone: Tone, count: number];

function tile(label: string, figure: number, of: string, tone: Tone | "", shares: Share[]): Html {
  const shown = shares.filter(([, , count]) => count > 0);
  const whole = shown.reduce((sum, [, , count]) => sum + count, 0);
  const links = shown.map(
    ([tag, tone, count]) =>
      html`<li><a class="dot ${tone}" href="#cases" data-tag="${tag}">${grouped(count)} ${tag}</a></li>`,
  );
  return html`<div class="card tile">
    <p><strong class="${tone}">${grouped(figure)}</strong> ${label} <span class="quiet">of ${of}</span></p>
    ${bar(
      shown.map(([, tone, count]) => [tone, count]),
      whole,
    )}
    <ul class="legend">${links}</ul>
    </div>`;
}

export function totalsTiles({ cases, statuses, verdicts, withoutKey }: Totals): Html {
  const byStatus = CASE_STATUSES.map((status): Share => [status, TONES[status], statuses[status]]);
  const byVerdict = KEY_VERDICTS.map((verdict): Share => [verdict, TONES[verdict], verdicts[verdict]]);
  const proven = statuses.optimal + statuses.impossible;
  const wrong = verdicts.mismatch;
  return html`<div class="tiles">
    ${tile("proven", proven, counted(cases, "case"), "", byStatus)}
    ${tile("wrong", wrong, counted(cases - withoutKey, "key"), wrong > 0 ? "bad" : "", [...byVerdict, [NO_KEY, "plain", withoutKey]])}
    </div>`;
}
