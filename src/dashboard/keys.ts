import { ACTIONS, agentOf } from "./actions";
import type { Dashboard, Page, Prompt } from "./dashboard";
import { drawFrame, wholePage } from "./frame";
import { HELP } from "./help";
import type { Size } from "./layout";
import { type Pointing, pointAtBoard, ROWS_A_NOTCH } from "./mouse";
import type { View } from "./view";

/** A character, or the name of a key such as `enter`. Pasted text is never taken for keys. */
export type Press = { key: string } | { pasted: string } | Pointing;

const VI_KEYS: Record<string, string> = { j: "down", k: "up", G: "end", g: "home" };

function stepsOf(key: string, { height }: Size): number | undefined {
  const page = Math.max(2, height - 5);
  const steps = { down: 1, up: -1, pageDown: page, pageUp: -page, end: Infinity, home: -Infinity };
  return new Map(Object.entries(steps)).get(VI_KEYS[key] ?? key);
}

function edit(prompt: Prompt, change: (text: string) => string): void {
  if (prompt.text === undefined) return;
  prompt.text = change(prompt.text);
  prompt.onEdit?.(prompt.text);
}

function onPrompt(dashboard: Dashboard, prompt: Prompt, key: string): void {
  if (key === "enter" || key === "escape" || prompt.text === undefined) {
    dashboard.prompt = undefined;
    if (key === "enter") prompt.onSubmit?.(prompt.text ?? "");
    else edit(prompt, () => "");
  } else if (key === "backspace") edit(prompt, (text) => text.replace(/.$/su, ""));
  else if (key === "ctrl-w") edit(prompt, (text) => text.replace(/\S*\s*$/, ""));
  else if (key === "ctrl-u") edit(prompt, () => "");
  else if ([...key].length === 1) edit(prompt, (text) => text + key);
}

function onWorkstreams(dashboard: Dashboard, page: Page & { name: "workstreams" }, key: string, size: Size): void {
  const chosen = page.choices[page.index];
  page.index = Math.max(0, Math.min(page.choices.length - 1, page.index + (stepsOf(key, size) ?? 0)));
  if (key === "enter" && chosen) dashboard.open(chosen);
  else if ((key === "escape" || key === "w") && dashboard.view) dashboard.page = { name: "board" };
}

function onSelection(dashboard: Dashboard, view: View, key: string): void {
  const subject = view.cursor.row?.subject ?? {};
  const { board } = view.feed;
  const action = ACTIONS[key]?.(view.scope, subject, board);
  if (typeof action === "string") dashboard.say(action, "yellow");
  else if (action) dashboard.begin(action);
  else if (key === "a") dashboard.attach(view, agentOf(subject, board));
  else if (key === "w") dashboard.chooseWorkstream();
  else if (key === "t" || key === "T") dashboard.openTranscript(view, key === "T");
  else if (key === "?") dashboard.read(HELP);
}

function scrollPage(view: View, page: Page & { top?: number }, steps: number, size: Size): void {
  const { panel, lastTop } = wholePage(view, page, size);
  const top = Math.max(0, Math.min(panel.top ?? 0, lastTop) + steps);
  page.top = top >= lastTop ? Infinity : top;
}

function onReading(dashboard: Dashboard, view: View, page: Page & { name: "reading" }, key: string, size: Size): void {
  const steps = stepsOf(key === " " ? "pageDown" : key, size);
  if (steps === undefined) dashboard.page = page.cameFrom;
  else scrollPage(view, page, steps, size);
}

function onDetail(dashboard: Dashboard, view: View, key: string, size: Size): void {
  const steps = stepsOf(key, size);
  if (key === "escape" || key === "enter") dashboard.page = { name: "board" };
  else if (steps === undefined) onSelection(dashboard, view, key);
  else scrollPage(view, dashboard.page, steps, size);
}

function onBoard(dashboard: Dashboard, view: View, key: string, size: Size): void {
  const steps = stepsOf(key, size);
  if (steps !== undefined) view.cursor.move(steps);
  else if (key === "tab" || key === "right") view.cursor.nextList(1);
  else if (key === "shift-tab" || key === "left") view.cursor.nextList(-1);
  else if (key === "/")
    dashboard.prompt = { label: "Filter:", text: view.filter, onEdit: (text) => view.setFilter(text) };
  else if (key === "escape") view.setFilter("");
  else if (key === "enter") dashboard.openDetail(view);
  else onSelection(dashboard, view, key);
}

function onPointing(dashboard: Dashboard, pointing: Pointing, size: Size): void {
  const { page, view } = dashboard;
  const isClick = pointing.does === "click";
  const steps = pointing.does === "wheel up" ? -1 : 1;
  if (page.name === "workstreams") {
    const top = drawFrame(dashboard, size).find(({ shown }) => shown)?.shown?.top ?? 0;
    // Its rows start under the header and the panel's heading.
    const clicked = pointing.y >= 2 ? page.choices[top + pointing.y - 2] : undefined;
    if (!isClick) onWorkstreams(dashboard, page, steps < 0 ? "up" : "down", size);
    else if (clicked) dashboard.open(clicked);
  } else if (view && page.name === "board") pointAtBoard(dashboard, view, pointing, size);
  else if (view && !isClick) scrollPage(view, page, steps * ROWS_A_NOTCH, size);
}

export function onPress(dashboard: Dashboard, press: Press, size: Size): void {
  const { prompt, page, view } = dashboard;
  if ("pasted" in press) {
    if (prompt) edit(prompt, (text) => text + press.pasted.replace(/\r\n?/g, "\n"));
    return;
  }
  if ("does" in press) {
    // A prompt is about what is selected, so that must stay in sight.
    if (!prompt) onPointing(dashboard, press, size);
    return;
  }
  const { key } = press;
  if (view) view.tops = {};
  dashboard.notice = undefined;
  if (key === "ctrl-c" || (key === "q" && !prompt)) dashboard.shell.quit();
  else if (prompt) onPrompt(dashboard, prompt, key);
  else if (page.name === "workstreams") onWorkstreams(dashboard, page, key, size);
  else if (view && page.name === "reading") onReading(dashboard, view, page, key, size);
  else if (view) (page.name === "detail" ? onDetail : onBoard)(dashboard, view, key, size);
}
