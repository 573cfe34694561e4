import type { NextStep } from "../../base/errors";
import { oneLine, plural } from "../../base/text";
import { VERDICT_WORDS } from "../../tasks/reviews";
import type { TaskReport } from "../report/report";
import { describeEffort, type Entry, entryOf, FULL, isFlagged, OUTCOME_WORDS, type Section } from "../report/sections";
import type { Said, TaskDetails } from "./data";
import { drawPatch } from "./diff";
import { type Content, type Html, html, idOfTask, linkToTask } from "./html";

const SPEAKERS = { prompt: "Prompt", answer: "Answer", thought: "Thought", error: "Error", screen: "Its screen" };

const dateOf = (time: string): string =>
  `${new Date(time).toDateString().slice(4, 10)}, ${new Date(time).toTimeString().slice(0, 5)}`;
const link = (name: string): Html => html`<a href="${linkToTask(name)}"><code>${name}</code></a> `;

export const drawSteps = (steps: NextStep[]): Content =>
  steps.length > 0 &&
  html`<dl class="steps">${steps.map(({ intent, command }) => html`<dt>${intent}</dt><dd><code>${command}</code></dd>`)}</dl>`;

function drawReason({ lines: [first, ...rest], quote, steps }: Entry): Html {
  return html`${first && html`<p>${first}</p>`}${quote && html`<pre>${quote}</pre>`}${rest.map((line) => html`<p>${line}</p>`)}${drawSteps(steps)}`;
}

export function drawSection({ kind, heading, count, entries }: Section): Html {
  const cards = entries.map((entry) => {
    const { name, title } = entry;
    const head = name === undefined ? title : html`<a href="${linkToTask(name)}">${title}</a> <code>${name}</code>`;
    return html`<article class="card entry ${kind}"><h3>${head}</h3>${drawReason(entry)}</article>`;
  });
  const more =
    count > entries.length &&
    html`<p class="dim">${count - entries.length} more are among the <a href="#tasks">tasks</a>.</p>`;
  return html`<section><h2>${heading} <small>${count}</small></h2>${cards}${more}</section>`;
}

const fold = (heading: string, aside: string, body: Content, isOpen = false): Html =>
  html`<details class="fold"${isOpen && html` open`}><summary>${heading} <small>${aside}</small></summary>${body}</details>`;

const said = (label: string, text: string, kind = ""): Html =>
  html`<div class="said ${kind}"><small>${label}</small><div>${text}</div></div>`;

function drawSaid({ kind, text }: Said): Html {
  if (kind === "heading") return html`<h4>${text}</h4>`;
  return kind === "tool" ? html`<div class="tool">${text}</div>` : said(SPEAKERS[kind], text, kind);
}

function drawFolds({ name, files, reviews }: TaskReport, details: TaskDetails): Content {
  const { description, patch, isPatchCut, gate, notes, conversation } = details;
  const rest = isPatchCut && html`<p class="dim">Cut here. For all of it: <code>mu diff ${name}</code></p>`;
  return [
    description !== "" && fold("Description", "", html`<div class="said"><div>${description}</div></div>`),
    reviews.length > 0 &&
      fold(
        "Reviews",
        String(reviews.length),
        reviews.map(({ reviewer, verdict, text, createdAt }) =>
          said(`${reviewer} ${VERDICT_WORDS[verdict]}, ${dateOf(createdAt)}`, text),
        ),
        true,
      ),
    (patch !== "" || isPatchCut) && fold("Diff", plural(files.length, "file"), [drawPatch(patch), rest], true),
    gate &&
      fold(
        "Gate",
        `${gate.outcome ?? ""}${gate.tasks.length > 1 ? `, in a batch of ${gate.tasks.length}` : ""}`,
        html`<pre>${gate.text || "It printed nothing."}</pre>`,
      ),
    notes.length > 0 &&
      fold(
        "Notes",
        String(notes.length),
        notes.map(({ author, createdAt, content }) => said(`${author}, ${dateOf(createdAt)}`, content)),
      ),
    conversation.length > 0 && fold("Conversation", "", conversation.map(drawSaid)),
  ];
}

interface Placing {
  /** Its reason is at the top of the page already. */
  isToldAbove: boolean;
  /** A browser that runs scripts skips a `noscript` as text, so a long page opens quickly. The script unfolds it. */
  isDeferred: boolean;
}

export function drawTask(task: TaskReport, details: TaskDetails, { isToldAbove, isDeferred }: Placing): Html {
  const folds = drawFolds(task, details);
  const { name, title, outcome, commits, flags } = task;
  const entry = entryOf(task, FULL, ...flags.map(({ message }) => `Flagged: it ${message}`));
  return html`<details class="task ${outcome}" id="${idOfTask(name)}" data-outcome="${outcome}"><summary>
<span class="title">${oneLine(title)} <code>${name}</code></span>
<span class="effort">${describeEffort(task)}</span>
<span class="pills">${isFlagged(task) && html`<span class="pill flagged">flagged</span> `}<span class="pill">${OUTCOME_WORDS[outcome]}</span></span></summary>
<div class="body">${isToldAbove ? html`<p><a href="#top">It needs a person: see above.</a></p>` : drawReason(entry)}
${commits.length > 0 && html`<p>${plural(commits.length, "commit")}: ${commits.map((id) => html`<code title="${id}">${id.slice(0, 8)}</code> `)}</p>`}
${details.blockedBy.length > 0 && html`<p>After: ${details.blockedBy.map(link)}</p>`}${isDeferred ? html`<noscript>${folds}</noscript>` : folds}</div></details>`;
}
