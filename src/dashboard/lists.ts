import { describeWork } from "../agents/agent";
import { nameTrouble } from "../agents/rests";
import { clock } from "../base/text";
import type { EventType } from "../journal/events";
import type { LogEntry } from "../journal/log";
import type { Attention } from "../reports/attention";
import type { Board } from "./board";
import { age, markOfAgent } from "./marks";
import type { Row, Subject } from "./row";
import { dim, plainText, type Style, styled } from "./text";
import { trackRows } from "./track-rows";

/** The lists that the cursor moves through, in its order. */
export const LISTS = ["attention", "agents", "tracks", "landing"] as const;
export type ListName = (typeof LISTS)[number];
export type Lists = Record<ListName | "log", Row[]>;

const widest = (texts: string[]): number => Math.max(0, ...texts.map((text) => text.length));

function subjectOf(attention: Attention): Subject {
  if (attention.trouble || attention.line) return { attention };
  const isTask = ["failed_task", "blocked_landing", "plan"].includes(attention.kind);
  return { attention, [isTask ? "task" : "agent"]: attention.name };
}

const KEYS_FOR: Partial<Record<Attention["kind"], string>> = {
  dialog: "y approve  n deny",
  plan: "y approve  n revise",
  question: "r reply",
  draft: "a attach",
  dead_agent: "R restart",
  failed_task: "o retry",
};

function attentionRow(attention: Attention): Row {
  const { kind, name, message, command, id, submission } = attention;
  const keys = submission && (kind === "failed_task" ? "y overrule" : "y approve  n send back");
  const isBad = ["dead_agent", "unreachable", "failed_task"].includes(kind);
  return {
    key: `${kind} ${name} ${id ?? command}`,
    line: [isBad ? styled("red", "✗ ") : styled("yellow", "◆ "), message],
    tail: [dim(` ${keys ?? KEYS_FOR[kind] ?? command}`)],
    subject: subjectOf(attention),
  };
}

function agentRows({ agents, graph, attention }: Board): Row[] {
  const nameWidth = Math.min(16, widest(agents.map(({ name }) => name)));
  const statusWidth = widest(agents.map((agent) => markOfAgent(agent, attention).word));
  return agents.map((agent) => {
    const { name, tasks, queued, statusSince, trouble } = agent;
    const { sign, word, style } = markOfAgent(agent, attention);
    return {
      key: name,
      line: [
        styled(style, `${sign} `),
        `${name.padEnd(nameWidth)}  `,
        styled(style, `${word.padEnd(statusWidth)} `),
        styled(trouble?.kind === "auth" ? "red" : "yellow", trouble ? `${nameTrouble(trouble, Date.now())} ` : ""),
        describeWork(agent),
      ],
      aside: graph.titles.get(tasks[0] ?? ""),
      tail: [
        dim(
          ` ${agent.host ? `@${agent.host}  ` : ""}${agent.sandbox ? "sandbox  " : ""}${queued > 0 ? `${queued} queued  ` : ""}${age(Date.parse(statusSince))}`,
        ),
      ],
      subject: { agent: name },
    };
  });
}

function landingRows({ graph, gate, inReview }: Board): Row[] {
  const inGate = gate ? styled("cyan", ` in the gate ${age(Date.parse(gate.startedAt))}`) : "";
  const rows = graph.toLand.map(({ name, title, workAgent, updatedAt }) => ({
    key: name,
    line: [styled("magenta", "↑ "), name, styled("yellow", inReview.has(name) ? " in review" : "")],
    aside: title,
    tail: [gate?.names.includes(name) ? inGate : dim(` ${workAgent ?? ""} ${age(updatedAt)}`)],
    subject: { task: name },
  }));
  const isTargetAlone = gate?.names.length === 0;
  return isTargetAlone ? [{ key: "the target", line: [dim("  the target alone")], tail: [inGate] }, ...rows] : rows;
}

const EVENT_STYLES: [Style, EventType[]][] = [
  ["red", ["agent.died", "agent.denied", "task.failed", "task.attempt_failed", "task.reaped"]],
  ["red", ["work.conflict", "work.gate_failed", "gate.target_failed", "account.refused", "agent.timed_out"]],
  ["yellow", ["agent.dialog", "question.asked", "plan.proposed", "account.limited", "gate.flaky", "crew.paused"]],
  ["green", ["task.closed", "group.closed", "agent.closed", "work.landed", "work.landed_by_hand"]],
  ["green", ["agent.approved", "plan.approved", "review.approved", "host.back"]],
  ["red", ["host.timed_out"]],
  ["yellow", ["host.lost", "review.needed", "review.sent_back", "review.dropped"]],
];

function logRow({ seq, createdAt, source, type, payload }: LogEntry, sourceWidth: number): Row {
  const style = EVENT_STYLES.find(([, types]) => types.some((each) => each === type))?.[0];
  // The source has a column of its own, so an entry that opens with its name does not say it twice.
  const words = payload.startsWith(`${source} `) ? payload.slice(source.length + 1) : payload;
  const text = style ? styled(style, words) : words;
  return {
    key: String(seq),
    line: [dim(`${clock(createdAt)} `), styled("blue", `${source.padEnd(sourceWidth)} `), text],
  };
}

export function listsOf(board: Board, filter: string): Lists {
  const textOf = ({ line, aside = "" }: Row): string => plainText([...line, aside]).toLowerCase();
  const matching = (rows: Row[]): Row[] => rows.filter((row) => !filter || textOf(row).includes(filter.toLowerCase()));
  const sourceWidth = Math.min(12, widest(board.log.map(({ source }) => source)));
  return {
    // What needs a person is never filtered out of sight.
    attention: board.attention.map(attentionRow),
    agents: matching(agentRows(board)),
    tracks: trackRows(board),
    landing: matching(landingRows(board)),
    log: matching(board.log.map((entry) => logRow(entry, sourceWidth))),
  };
}
