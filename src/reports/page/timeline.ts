import { groupBy } from "../../base/list";
import { formatDuration } from "../../base/text";
import type { Bar } from "./data";
import { type Html, html, linkToTask } from "./html";

const KINDS: Record<Bar["kind"], string> = {
  agents: "at work",
  review: "review",
  gate: "gate",
  gate_failed: "gate failed",
  setup: "set-up",
  people: "waiting for a person",
  limits: "usage limit",
};

/** A time with nothing going on, such as that between two runs, is left out if it is longer than this. */
const LONGEST_GAP_MS = 10 * 60_000;
const TICKS = [0, 1 / 3, 2 / 3, 1];

interface Stretch {
  from: number;
  to: number;
  /** The length of the stretches before it. */
  offset: number;
}

export function busyStretches(bars: Pick<Bar, "from" | "to">[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const { from, to } of bars.toSorted((a, b) => a.from - b.from)) {
    const last = stretches.at(-1);
    if (last && from - last.to <= LONGEST_GAP_MS) last.to = Math.max(last.to, to);
    else stretches.push({ from, to, offset: last ? last.offset + last.to - last.from : 0 });
  }
  return stretches;
}

export function drawTimeline(bars: Bar[]): Html | undefined {
  const stretches = busyStretches(bars);
  const [first, last] = [stretches[0], stretches.at(-1)];
  if (!first || !last) return undefined;
  const length = Math.max(1, last.offset + last.to - last.from);
  const percent = (milliseconds: number): string => `${((100 * milliseconds) / length).toFixed(3)}%`;
  const isOneDay = new Date(first.from).toDateString() === new Date(last.to).toDateString();
  const clock = (time: number): string =>
    isOneDay
      ? new Date(time).toTimeString().slice(0, length < LONGEST_GAP_MS ? 8 : 5)
      : `${new Date(time).toDateString().slice(4, 10)} ${new Date(time).toTimeString().slice(0, 5)}`;

  function drawBar({ from, to, kind, label, task }: Bar): Html {
    const stretch = stretches.findLast((each) => each.from <= from);
    const left = percent((stretch?.offset ?? 0) + from - (stretch?.from ?? from));
    const tip = `${label && `${label}: `}${KINDS[kind]}, ${formatDuration(to - from)} from ${clock(from)}`;
    const link = task !== undefined && html` href="${linkToTask(task)}" tabindex="-1"`;
    const isWide = (to - from) / length > 0.03;
    return html`<a class="bar ${kind}${isWide && " named"}"${link} title="${tip}" style="left:${left};width:${percent(to - from)}">${isWide && html`<span>${label}</span>`}</a>`;
  }

  const breaks = stretches.slice(1).map(({ offset }) => html`<i style="left:${percent(offset)}"></i>`);
  const lanes = [...groupBy(bars, ({ lane }) => lane)].map(
    ([lane, own]) => html`<span title="${lane}">${lane}</span><div class="lane">${own.map(drawBar)}${breaks}</div>`,
  );
  const ticks = TICKS.map((share) => {
    const { from, offset } = stretches.findLast((each) => each.offset <= share * length) ?? first;
    return html`<span>${clock(from + share * length - offset)}</span>`;
  });
  const kinds = (Object.keys(KINDS) as Bar["kind"][]).filter((kind) => bars.some((bar) => bar.kind === kind));
  return html`<div class="card"><div class="timeline">${lanes}<span></span><div class="ticks">${ticks}</div></div>
<p class="legend">${kinds.map((kind) => html`<span class="${kind}">${KINDS[kind]}</span>`)}${breaks.length > 0 && "A dashed line is idle time, left out."}</p></div>`;
}
