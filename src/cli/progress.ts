import { describeWork } from "../agents/agent";
import { clock, formatDuration, oneLine, stripControls } from "../base/text";
import type { LogEntry } from "../journal/log";
import { describeLandingQueue } from "../reports/landing-queue";
import type { Progress, RunListener } from "../run/run";
import { troubleColumn } from "./describe/agent";
import { colors, indent, lines, printLine, terminal } from "./output";
import { hostColumn, table } from "./table";

export interface Display extends RunListener {
  close(): void;
}

/** Events that are not printed, since another event or a warning says the same. */
const QUIET =
  /^(message\.(sent|delivered)|workspace\.|task\.(claimed|noted)|agent\.dialog|account\.refused|host\.lost)/;
const BAR_WIDTH = 24;

const eventLine = ({ createdAt, payload }: LogEntry): string => `${colors.dim(clock(createdAt))} ${oneLine(payload)}`;

function draw({ counts, agents, landing, attention, startedAt }: Progress): string {
  const filled = Math.floor((BAR_WIDTH * counts.closed) / Math.max(1, counts.tasks));
  const crew = table(agents, {
    AGENT: "name",
    ...hostColumn(agents),
    STATUS: "status",
    FOR: ({ statusSince }) => formatDuration(Date.now() - Date.parse(statusSince)),
    TASK: describeWork,
    ...troubleColumn(agents),
  });
  return lines(
    `\n${colors.green("█".repeat(filled))}${colors.dim("░".repeat(BAR_WIDTH - filled))} ${counts.closed}/${counts.tasks} closed, ${formatDuration(Date.now() - startedAt)}`,
    crew !== "" && indent(crew),
    ...describeLandingQueue(landing, Date.now()).map((line) => indent(line)),
    ...attention.map(({ message, command }) => colors.red(`! ${oneLine(message)}: ${command}`)),
  );
}

/** Tells once of each thing that comes to need a person. */
function onNewAttention(tell: (text: string) => void): RunListener["onProgress"] {
  let told = new Set<string>();
  return ({ attention }) => {
    const current = attention.map(({ message, command }) => `Needs you: ${oneLine(message)}: ${command}`);
    for (const text of current.filter((each) => !told.has(each))) tell(text);
    told = new Set(current);
  };
}

/** A live view under the events on a terminal, a line for each event in a pipe, and only what needs a person for JSON. */
export async function openDisplay(
  json: boolean,
  warn: (message: string) => void,
): Promise<Display & { warn(message: string): void }> {
  if (json) return { say() {}, onEvent() {}, onProgress: onNewAttention(warn), warn, close() {} };
  const live = terminal.isTerminal
    ? (await import("log-update")).createLogUpdate(process.stdout, { showCursor: true })
    : undefined;
  let latest: Progress | undefined;
  const redraw = (): void => latest && live?.(draw(latest));
  const above = (print: () => void): void => {
    live?.clear();
    print();
    redraw();
  };
  const say = (text: string): void => above(() => printLine(stripControls(text)));
  const tellAttention = onNewAttention(say);
  const ticker = live && setInterval(redraw, 1000);
  return {
    say,
    warn: (message) => above(() => warn(message)),
    onEvent: (entry) => QUIET.test(entry.type ?? "") || above(() => printLine(eventLine(entry))),
    onProgress(progress) {
      latest = progress;
      if (live) redraw();
      else tellAttention(progress);
    },
    close() {
      clearInterval(ticker);
      live?.clear();
    },
  };
}
