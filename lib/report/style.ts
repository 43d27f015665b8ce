/** The page's style. Text keeps a contrast of 4.5 in both schemes, and modes differ by their dashes as well as by colour. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --wash: #eef0f4; --rule: #d9dde4; --ink: #1a2130; --quiet: #596377; --link: #1a56c4;
  --good: #146c43; --bad: #b3261e; --open: #855600;
  --standard: #1a56c4; --efficiency: #b04a00; --swim: #00756f; --tank: #7048b8;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #10141b; --card: #191f2a; --wash: #222a38; --rule: #333d4f; --ink: #e6eaf2; --quiet: #a0abbe; --link: #8db4ff;
    --good: #5fd39a; --bad: #ff8f87; --open: #f0c05a;
    --standard: #8db4ff; --efficiency: #ffab66; --swim: #4fd6cb; --tank: #bea0f5;
  }
}
* { box-sizing: border-box; }
html { scroll-padding-top: 4rem; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.45 system-ui, "Segoe UI", Arial, sans-serif; }
header, nav div, main { max-width: 78rem; margin: auto; padding-inline: clamp(.75rem, 3vw, 1.5rem); }
header { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0 1rem; padding-top: 1.25rem; }
main { padding-block: 1.25rem 3rem; }
h1, h2, h3, p, ul, ol, dl, dd, figure { margin: 0; padding: 0; }
h1 { font-size: 1.7rem; letter-spacing: -.02em; }
h2 { margin: 1.75rem 0 .6rem; font-size: 1.25rem; letter-spacing: -.01em; }
h3 { font-size: 1rem; }
section > h3 { margin: 1.25rem 0 .4rem; }
section > p, .table > p { margin-bottom: .6rem; }
ul, ol { list-style: none; }
a { color: var(--link); text-underline-offset: .15em; }
bdi { white-space: pre-wrap; }
header, section > p, bdi, dd, .notes, .finding, .warnings { overflow-wrap: anywhere; }
summary { cursor: pointer; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
nav { position: sticky; top: 0; z-index: 1; background: var(--page); border-bottom: 1px solid var(--rule); }
nav div { display: flex; flex-wrap: wrap; gap: 0 1.5rem; }
nav a { padding: .6rem 0; color: inherit; font-weight: 600; text-decoration: none; white-space: nowrap; }
nav a:hover { color: var(--link); }
nav a:focus-visible, thead button:focus-visible { outline-offset: -2px; }

.quiet, .before, .plain, dt, figcaption { color: var(--quiet); font-weight: 400; }
.good { color: var(--good); } .bad { color: var(--bad); } .open { color: var(--open); }
.standard { color: var(--standard); } .efficiency { color: var(--efficiency); } .swim { color: var(--swim); }
.badge {
  padding: .12em .6em; border-radius: 1em; font-size: .8rem; font-weight: 600; white-space: nowrap;
  background: color-mix(in srgb, currentColor 11%, transparent);
}
.change { white-space: nowrap; }
.card, .scroll { background: var(--card); border: 1px solid var(--rule); border-radius: 10px; }
.bar { display: block; width: 100%; height: 8px; border-radius: 4px; background: var(--wash); fill: currentColor; }
.bar rect { fill: currentColor; stroke: var(--card); }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(18rem, 100%), 1fr)); gap: .75rem; }
.tile { display: grid; gap: .45rem; align-content: start; padding: .7rem 1rem .8rem; }
.tile strong { margin-right: .15em; font-size: 1.9rem; line-height: 1.1; letter-spacing: -.02em; }
.legend { display: flex; flex-wrap: wrap; gap: .2rem 1rem; font-size: .875rem; }
.dot { text-decoration: none; } .dot:hover { text-decoration: underline; }
.dot::before { content: ""; display: inline-block; margin-right: .4em; border: .28em solid; border-radius: 50%; }
.warnings li { padding: .5rem 1rem; } .warnings li + li { border-top: 1px solid var(--rule); }

.case { margin-bottom: .5rem; }
.case > summary { display: flex; flex-wrap: wrap; align-items: baseline; gap: .1rem .9rem; padding: .65rem 1rem .65rem 2.1rem; position: relative; border-radius: 10px; }
.case > summary::-webkit-details-marker { display: none; }
.case > summary::before { content: ""; position: absolute; top: 1.1rem; left: .9rem; padding: 3px; border: solid var(--quiet); border-width: 0 2px 2px 0; rotate: -45deg; }
.case[open] > summary::before { rotate: 45deg; }
.case[open] > summary { border-bottom: 1px solid var(--rule); border-radius: 10px 10px 0 0; }
.case > :not(summary) { margin: .8rem 1rem; }
.finding { flex: 1 1 12rem; }
.facts { display: flex; flex-wrap: wrap; gap: .15rem 1.5rem; font-size: .85rem; }
.facts dt, .facts dd { display: inline; } .facts dt { margin-right: .4em; }
.route { display: flex; flex-wrap: wrap; gap: 1rem 2rem; }
.route > div { flex: 1 1 22rem; min-width: 0; max-width: 30rem; display: grid; gap: .6rem; align-content: start; font-size: .875rem; }
.route figure { flex: 99 1 28rem; min-width: 0; } .route figure:has(.wide) { flex-basis: auto; }
figcaption { contain: inline-size; margin-top: .4rem; font-size: .8rem; text-align: center; }
.modes { font-size: inherit; }
.modes :is(th, td) { padding: .1rem 0 .1rem .6rem; border: 0; background: none; font-weight: 400; text-align: right; }
.modes th:first-child { padding-left: 0; text-align: left; white-space: nowrap; }
.modes thead th { border-bottom: 1px solid var(--rule); color: var(--quiet); font-size: .75rem; }
.sample { width: 26px; height: 10px; margin-right: .5rem; }
.legs { margin-top: .3rem; counter-reset: leg; white-space: nowrap; } .legs.paired { columns: 9.5rem 2; column-gap: .5rem; }
.legs li::before { counter-increment: leg; content: counter(leg); display: inline-block; width: 1.4em; margin-right: .5em; color: var(--quiet); text-align: right; }

.move { fill: none; stroke: currentColor; stroke-width: 2.25; stroke-linejoin: round; }
.move.efficiency { stroke-dasharray: 9 3; } .move.swim { stroke-dasharray: 2.5 2.5; }
.head, .share { fill: currentColor; }
svg text { text-anchor: middle; dominant-baseline: central; }
.timeline { padding: 0 1rem 0 3rem; }
.timeline p:first-child { margin-top: 0; }
.timeline p { margin: 1rem 0 .5rem; font-size: .8rem; font-weight: 600; }
.timeline svg { display: block; overflow: visible; } .timeline > svg { width: 100%; }
.timeline path { vector-effect: non-scaling-stroke; }
.timeline text { fill: var(--quiet); font-size: 11.5px; } .timeline .left { text-anchor: end; }
.grid { stroke: var(--rule); } .axis { stroke: var(--quiet); }
.stop { fill: var(--card); stroke: var(--ink); stroke-width: 1.5; }
.tank, .place { fill: currentColor; fill-opacity: .2; stroke: currentColor; stroke-width: 1.25; }
.range { fill-opacity: .45; stroke-linejoin: round; } .place { color: var(--quiet); }
.tank { color: var(--tank); }
.map svg { display: block; margin: auto; max-width: 100%; } .map.wide svg { max-width: none; }
.edge { fill: none; stroke: var(--quiet); stroke-opacity: .4; stroke-width: 1.25; }
.island circle { fill: var(--wash); stroke: var(--quiet); stroke-width: 1.25; }
.island.first circle { stroke: var(--ink); stroke-width: 3; }
.island text { fill: var(--ink); font-size: 15px; font-weight: 700; }
.island .fuel { fill: var(--tank); font-size: 10.5px; font-weight: 600; }
.label circle { fill: currentColor; stroke: var(--card); stroke-width: 1.5; }
.label text { fill: var(--card); font-size: 11.5px; font-weight: 700; }

/* The covers move with the content and the shades do not, so a shade shows only on a side that has more to see. */
.scroll, .map {
  --cover: linear-gradient(var(--card), var(--card));
  --shade: color-mix(in srgb, var(--ink) 22%, transparent), transparent;
  overflow-x: auto;
  background:
    var(--cover) left / 14px 100% no-repeat local, var(--cover) right / 14px 100% no-repeat local,
    linear-gradient(to right, var(--shade)) left / 12px 100% no-repeat,
    linear-gradient(to left, var(--shade)) right / 12px 100% no-repeat var(--card);
}
.scroll.bare { border: 0; border-radius: 0; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: baseline; }
tbody th, td { padding: .4rem .7rem; border-top: 1px solid var(--rule); }
.table tbody tr:hover { background: color-mix(in srgb, var(--wash) 50%, transparent); }
thead th { padding: 0; background: var(--wash); }
button, input, select { color: inherit; font: inherit; }
thead button { width: 100%; padding: .45rem .7rem; border: 0; background: none; color: var(--quiet); font-size: .8rem; text-align: inherit; white-space: nowrap; }
.live thead button, .pager button { cursor: pointer; }
.live [aria-sort] button, .live thead button:hover { color: var(--ink); }
.live [aria-sort=ascending] button::after { content: " ↑" / ""; } .live [aria-sort=descending] button::after { content: " ↓" / ""; }
.number, .state { width: 1%; }
.number { text-align: right; white-space: nowrap; }
.name bdi { display: inline-block; width: max-content; max-width: min(20rem, 45vw); text-decoration: inherit; }
tbody .name { font-weight: 600; }
td.notes { min-width: 11rem; color: var(--quiet); }
.notes li + li, .notes details ul { margin-top: .2rem; }
.score { display: inline-flex; align-items: center; gap: .6rem; } .score .bar { width: 7rem; }
.controls, .pager { display: none; flex-wrap: wrap; align-items: center; gap: .5rem; }
.live .controls, .live .pager { display: flex; }
.live tbody tr:nth-child(n + 26) { display: none; }
.controls { margin-bottom: .5rem; } .controls input { flex: 0 1 18rem; min-width: 0; }
.pager { margin-top: .5rem; color: var(--quiet); font-size: .875rem; } .pager span { flex: 1; }
input, select, .pager button { padding: .35rem .7rem; border: 1px solid var(--rule); border-radius: 7px; background: var(--card); color: var(--ink); }
::placeholder { color: var(--quiet); }
.pager [aria-disabled=true] { opacity: .45; cursor: default; }

@media (max-width: 52rem) {
  html { scroll-padding-top: .5rem; }
  nav { position: static; padding-block: .3rem; } nav a { padding-block: .3rem; }
  .finding { flex-basis: 100%; order: 1; } .case > summary .badge { margin-left: auto; }
  /* Notes that wrap out of sight would make the rows tall for no visible reason. */
  td.notes { min-width: 20rem; } .notes li { width: max-content; max-width: 36rem; }
  .score .bar { display: none; }
  .controls input { flex: 1 1 9rem; }
}
/* A phone shows no scrollbar until it is touched, and here every such table is wider than the screen. */
@media screen and (max-width: 32rem) {
  .table::after { content: "Scroll the table sideways for more columns." / ""; display: block; color: var(--quiet); font-size: .8rem; }
}
@media print {
  nav, .live .controls, .pager button { display: none; }
  .case { break-inside: avoid; }
}
`;
