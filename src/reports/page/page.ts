import { createHash } from "node:crypto";
import { plural } from "../../base/text";
import type { Outcome } from "../report/outcome";
import type { Report } from "../report/report";
import { describeCost, entryOf, FULL, OUTCOME_WORDS, sectionForPerson, sectionOfFlagged } from "../report/sections";
import { GENERATOR, type PageData } from "./data";
import { drawGraph } from "./graph";
import { Html, html } from "./html";
import { SCRIPT } from "./script";
import { STYLE } from "./style";
import { drawSection, drawSteps, drawTask } from "./tasks";
import { drawTimeline } from "./timeline";

// The entry of a bundle of its own, which only `mu report --html` loads.

/** With more cards than these at its top, the rest of the page would be out of sight. */
const LIMITS = { ...FULL, entries: 10 };
const MANY_TASKS = 100;

const outcomesIn = ({ counts }: Report): Outcome[] =>
  (Object.keys(OUTCOME_WORDS) as Outcome[]).filter((each) => counts[each] > 0);

function drawHeader(report: Report): Html {
  const { workstreamName, counts } = report;
  const outcomes = outcomesIn(report);
  return html`<header id="top"><h1>${workstreamName}</h1><p class="dim">${plural(counts.tasks, "task")}. ${describeCost(report)}</p>
<div class="shares">${outcomes.map((each) => html`<i class="${each}" style="flex:${counts[each]}"></i>`)}</div>
<p class="legend">${outcomes.map((each) => html`<span class="${each}"><b>${counts[each]}</b> ${OUTCOME_WORDS[each]}</span>`)}</p></header>`;
}

function drawTasks({ report, details }: PageData, toldAbove: Set<string | undefined>): Html {
  const areMany = report.tasks.length > MANY_TASKS;
  const options = outcomesIn(report).map(
    (each) => html`<option value="${each}">${OUTCOME_WORDS[each]} (${report.counts[each]})</option>`,
  );
  const tasks = report.tasks.map((task) => {
    const own = details.get(task.name);
    return own && drawTask(task, own, { isToldAbove: toldAbove.has(task.name), isDeferred: areMany });
  });
  return html`<section id="tasks"><h2>Tasks <small>${report.counts.tasks}</small></h2>
<form hidden><input type="search" name="words" placeholder="Find a task" aria-label="Find a task" autocomplete="off">
<select name="outcome" aria-label="Outcome" autocomplete="off"><option value="">every outcome</option>${options}</select></form>
<div class="card list${areMany && " many"}">${tasks}<p class="none dim" hidden>No task matches.</p></div></section>`;
}

export function drawPage(data: PageData): string {
  const { report, bars, writtenAt } = data;
  const forPerson = sectionForPerson(report, LIMITS, entryOf);
  const toldAbove = new Set(forPerson.flatMap(({ entries }) => entries.map(({ name }) => name)));
  const timeline = drawTimeline(bars);
  const hasTasks = report.tasks.length > 0;
  // Even if some text did become markup, the browser would neither run it nor fetch anything for it.
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; script-src 'sha256-${createHash("sha256").update(SCRIPT).digest("base64")}'`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">${new Html(GENERATOR)}
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>${report.workstreamName}: Muster's report</title><style>${new Html(STYLE)}</style></head>
<body><main>${drawHeader(report)}
${[...forPerson, ...sectionOfFlagged(report.tasks, LIMITS)].map(drawSection)}
${hasTasks && html`<section><h2>Graph</h2>${drawGraph(data)}</section>`}
${timeline && html`<section><h2>Timeline</h2>${timeline}</section>`}
${hasTasks && drawTasks(data, toldAbove)}
${drawSteps(report.nextSteps)}
<footer>Written by Muster on ${new Date(writtenAt).toString().replace(/ \(.*/, "")}. All times are in that zone.</footer>
</main><script>${new Html(SCRIPT)}</script></body></html>
`.markup;
}
