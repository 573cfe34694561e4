// Each outcome and kind of bar sets `--tone`, from which whatever has that class takes its colours.
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --sunk: #f3f4f7; --line: #dde1e7; --text: #1b2029; --dim: #5c6675;
  --green: #17803d; --red: #cb2431; --amber: #a85f00; --blue: #1d66d3; --violet: #7b46cc; --teal: #0c7c86; --grey: #687282;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1217; --card: #171b22; --sunk: #10141a; --line: #2b323d; --text: #e4e8ee; --dim: #98a2b1;
    --green: #4cc272; --red: #ff7b76; --amber: #e2ac3f; --blue: #6aa8ff; --violet: #b994f7; --teal: #47c3cd; --grey: #8f99a8;
  }
}
.landed, .gate { --tone: var(--green) }
.needs_person, .gate_failed { --tone: var(--red) }
.blocked, .flagged, .people { --tone: var(--amber) }
.in_progress, .agents { --tone: var(--blue) }
.waiting, .review { --tone: var(--violet) }
.no_change, .limits { --tone: var(--teal) }
.open, .dropped, .setup { --tone: var(--grey) }

* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, "Segoe UI", Roboto, sans-serif; overflow-wrap: anywhere }
main { max-width: 1080px; margin: auto; padding: 32px 24px 64px }
h1 { margin: 0; font-size: 28px; line-height: 1.2 }
h2 { margin: 32px 0 10px; font-size: 17px }
h3 { margin: 0 0 4px; font-size: 15px }
h4 { margin: 14px 0 6px; font-size: 13px }
p { margin: 6px 0 }
a { color: var(--blue); text-decoration: none }
a:hover { text-decoration: underline }
small, .dim, h3 code, .title code, .effort, dt { color: var(--dim); font-weight: 400 }
code, pre, .lines, .tool { font: 12.5px/1.55 var(--mono) }
pre { margin: 8px 0; padding: 10px 12px; max-height: 420px; overflow: auto; border-radius: 6px; background: var(--sunk); white-space: pre-wrap }
.card { padding: 16px; border: 1px solid var(--line); border-radius: 10px; background: var(--card) }
.scrolls { max-width: 100%; overflow-x: auto }

.shares { display: flex; gap: 2px; height: 10px; margin: 18px 0 10px; overflow: hidden; border-radius: 5px }
.shares i { min-width: 4px; background: var(--tone) }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 0; color: var(--dim); font-size: 13px }
.legend span::before { content: ""; display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 3px; background: var(--tone) }
.legend b { color: var(--text) }
header .legend { font-size: 14px }

.entry { margin-bottom: 10px; border-left: 4px solid var(--tone) }
.entry h3 a { color: inherit }
.steps { display: grid; grid-template-columns: auto 1fr; gap: 4px 14px; align-items: baseline; margin: 10px 0 0; font-size: 14px }
dd { margin: 0 }
dd code { padding: 2px 6px; border-radius: 4px; background: var(--sunk); user-select: all }

.graph { display: flex; flex-wrap: wrap; gap: 18px 28px }
.TB { display: none }
.track { position: relative; margin: auto }
.track svg { width: 100%; height: 100%; overflow: visible; fill: none; stroke: var(--grey); stroke-width: 1.3 }
.track .box { position: absolute }
.loners { display: flex; flex-wrap: wrap; gap: 10px; width: 100% }
.box { display: grid; align-content: center; width: 160px; height: 58px; padding: 0 10px; border: 1px solid color-mix(in srgb, var(--tone) 55%, var(--card)); border-radius: 7px; background: color-mix(in srgb, var(--tone) 11%, var(--card)); color: var(--text); font-size: 12.5px; line-height: 16px }
.box:hover { border-color: var(--tone); text-decoration: none }
.box b { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden; font-weight: 600 }
.box small { color: var(--tone); font-size: 11.5px; font-weight: 400 }
.box.dropped b { text-decoration: line-through }
.waves, .waves div { display: flex; flex-wrap: wrap; gap: 2px }
.waves { gap: 6px 12px }
.dot { width: 14px; height: 14px; border-radius: 3px; background: var(--tone) }

.timeline { display: grid; grid-template-columns: fit-content(22%) 1fr; gap: 5px 12px; align-items: center; margin-bottom: 10px; font-size: 13px }
.timeline > span { overflow: hidden; color: var(--dim); text-overflow: ellipsis; white-space: nowrap }
.lane { position: relative; height: 24px; overflow: hidden; border-radius: 4px; background: var(--sunk) }
.lane i { position: absolute; height: 100%; border-left: 2px dashed var(--text) }
.bar { position: absolute; min-width: 3px; height: 100%; overflow: hidden; border-radius: 3px; background: var(--tone); border-right: 1px solid var(--card); color: var(--card); font-size: 12px; line-height: 24px; text-indent: 5px; text-overflow: ellipsis; white-space: nowrap }
.bar.gate_failed, .bar.people { z-index: 1 }
.bar.named { container-type: inline-size }
.bar span { display: none }
@container (min-width: 44px) { .bar span { display: inline } }
.ticks { display: flex; justify-content: space-between; color: var(--dim); font-size: 11px }

form { display: flex; gap: 8px; margin-bottom: 10px }
input, select { min-width: 0; padding: 7px 10px; border: 1px solid var(--line); border-radius: 7px; background: var(--card); color: inherit; font: inherit }
input { flex: 1 }
.list { padding: 0; overflow: hidden }
.none { margin: 16px }
.many .task:not([open]) { content-visibility: auto; contain-intrinsic-height: auto 44px }
.task + .task { border-top: 1px solid var(--line) }
summary { cursor: pointer }
.task > summary { display: grid; grid-template-columns: 10px 1fr auto auto; gap: 0 12px; align-items: center; padding: 10px 16px }
.task > summary::-webkit-details-marker { display: none }
.task > summary::before { content: ""; width: 6px; height: 6px; border: solid var(--dim); border-width: 0 1.5px 1.5px 0; rotate: -45deg }
.task[open] > summary::before { rotate: 45deg }
.task > summary:hover { background: var(--sunk) }
.title { font-weight: 600 }
.effort { font-size: 13px }
.pill { padding: 2px 9px; border-radius: 99px; background: color-mix(in srgb, var(--tone) 13%, var(--card)); color: var(--tone); font-size: 12px; font-weight: 600; white-space: nowrap }
.body { padding: 0 16px 14px 38px; font-size: 14px }
.fold { margin-top: 8px }
.fold > summary { font-weight: 600 }
.said { margin: 6px 0; padding: 8px 12px; border-radius: 6px; background: var(--sunk) }
.said div { max-height: 420px; overflow: auto; white-space: pre-wrap }
.said.screen div { font: 12.5px/1.55 var(--mono) }
.said.error small { color: var(--red) }
.said.answer { background: color-mix(in srgb, var(--blue) 9%, var(--card)) }
.tool { padding: 1px 12px; color: var(--dim); white-space: pre-wrap }

.file { margin: 8px 0; overflow: hidden; border: 1px solid var(--line); border-radius: 6px }
.name { display: flex; justify-content: space-between; align-items: baseline; gap: 12px; padding: 5px 10px; background: var(--sunk) }
.name span { flex: none; color: var(--dim); font-size: 12px }
.added { color: var(--green) }
.deleted { color: var(--red) }
.lines div { min-height: 1.55em; padding: 0 8px 0 8ch; position: relative; white-space: pre-wrap; tab-size: 4 }
.lines div::before { content: attr(data-n) "  "; position: absolute; left: 0; width: 7ch; color: var(--dim); text-align: right; white-space: pre }
.lines .d2h-ins::before { content: attr(data-n) " +" }
.lines .d2h-del::before { content: attr(data-n) " −" }
.d2h-ins { --tone: var(--green) }
.d2h-del { --tone: var(--red) }
.d2h-ins, .d2h-del { background: color-mix(in srgb, var(--tone) 11%, var(--card)) }
ins, del { border-radius: 2px; background: color-mix(in srgb, var(--tone) 30%, var(--card)); text-decoration: none }
.hunk, .d2h-info { color: var(--dim) }
footer { margin-top: 28px; color: var(--dim); font-size: 13px }

@media (max-width: 640px) {
  main { padding: 20px 12px 48px }
  .card:not(.list) { padding: 12px }
  .steps { grid-template-columns: 1fr; gap: 0 }
  dd { margin-bottom: 6px }
  .LR { display: none }
  .TB { display: block; width: 100% }
  .loners .box { width: calc(50% - 5px) }
  .task > summary { grid-template-columns: 10px 1fr auto; gap: 0 8px; padding: 10px 12px }
  .effort { grid-area: 2 / 2 / 3 / 4 }
  .body { padding: 0 12px 12px }
  input, select { font-size: 16px }
  select { max-width: 45% }
}
`;
