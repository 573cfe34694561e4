import { block, inline, paragraphs } from "../base/markdown";
import { isoTime } from "../base/text";
import { drawMermaid } from "../tasks/drawing";
import { isUnfinished } from "../tasks/task";
import type { MessageRecord, TaskRecord, WorkstreamRecord } from "./record";

/** Code hosts refuse to draw a graph much larger than this. */
const MOST_DRAWN = { tasks: 200, edges: 450 };

/** Names that are safe on any file system, and that differ even where it ignores letter case. */
function fileNames(tasks: TaskRecord[]): Map<string, string> {
  const used = new Set<string>();
  return new Map(
    tasks.map(({ name }, index) => {
      const stem = [...name.replace(/[^\p{L}\p{N}_.-]|^\./gu, "_")].slice(0, 50).join("");
      const file = used.has(stem.toLowerCase()) ? `${stem}~${index}` : stem;
      used.add(stem.toLowerCase());
      return [name, `${file}.md`];
    }),
  );
}

function graph(tasks: TaskRecord[]): string {
  for (const shown of [tasks, tasks.filter(isUnfinished)]) {
    const names = new Set(shown.map(({ name }) => name));
    const items = shown.map((task) => ({ ...task, children: task.blockedBy.filter((name) => names.has(name)) }));
    const edgeCount = items.flatMap(({ children }) => children).length;
    if (items.length === 0 || items.length > MOST_DRAWN.tasks || edgeCount > MOST_DRAWN.edges) continue;
    const drawing = drawMermaid({ direction: "up", roots: [], items, count: items.length });
    return `${shown === tasks ? "" : "The whole graph is too large to draw, so these are the unfinished tasks.\n\n"}\`\`\`mermaid\n${drawing}\n\`\`\``;
  }
  return tasks.length > 0 ? "The graph is too large to draw." : "";
}

const ofMessage = ({ sender, recipient, kind, state, text, reply, answer, error, createdAt }: MessageRecord): string =>
  paragraphs(
    `## ${inline(sender)} to ${inline(recipient)}, ${isoTime(createdAt)}`,
    `A ${inline(kind)}, ${inline(state)}.`,
    block(text),
    ...Object.entries({ Reply: reply, Answer: answer, Error: error }).map(([label, words]) =>
      words ? `${label}:\n\n${block(words)}` : false,
    ),
  ).trimEnd();

/** The pages of an export, by their paths in its folder. */
export function toMarkdown({ name, tasks, memory, report, messages = [] }: WorkstreamRecord): Map<string, string> {
  const files = fileNames(tasks);
  const link = (task: string, folder = ""): string =>
    `[${inline(task)}](${folder}${encodeURIComponent(files.get(task) ?? "")})`;
  const rows = tasks.map(
    (task) =>
      `| ${link(task.name, "tasks/")} | ${inline(task.title)} | ${task.status} | ${inline(task.ownerName ?? "")} |`,
  );
  const overview = paragraphs(
    `# ${inline(name)}`,
    `${tasks.filter(({ status }) => status === "CLOSED").length} of ${tasks.length} tasks are closed.`,
    report && `## Report\n\n${report}\n\n## Tasks`,
    graph(tasks),
    ["| task | title | status | owner |", "|---|---|---|---|"].concat(rows).join("\n"),
    messages.length > 0 && "The prompts, questions and replies are in [messages.md](messages.md).",
    memory.length > 0 && `## Memory\n\n${memory.map(({ text }) => block(text)).join("\n\n")}`,
  );
  const ofTask = (task: TaskRecord): string =>
    paragraphs(
      `# ${inline(task.title)}`,
      `${inline(task.name)} is ${task.status}${task.ownerName ? `, owned by ${inline(task.ownerName)}` : ""}. Impact ${task.impact}, effort ${task.effortDays} days.`,
      task.blockedBy.length > 0 && `Waits for ${task.blockedBy.map((each) => link(each)).join(", ")}.`,
      task.description !== "" && block(task.description),
      Boolean(task.submissions?.length) && "## Submissions",
      (task.submissions ?? [])
        .map(
          ({ number, state, agentName, commitId, reason }) =>
            `${Number(number)}. ${inline([state, commitId, agentName && `by ${agentName}`, reason].filter(Boolean).join(", "))}`,
        )
        .join("\n"),
      task.notes.length > 0 && "## Notes",
      task.notes
        .map(({ author, createdAt, content }) => `By ${inline(author)}, ${isoTime(createdAt)}:\n\n${block(content)}`)
        .join("\n\n"),
    );
  const pages = new Map([
    ["README.md", overview],
    ...tasks.map((task): [string, string] => [`tasks/${files.get(task.name)}`, ofTask(task)]),
  ]);
  if (messages.length > 0) pages.set("messages.md", paragraphs("# Messages", messages.map(ofMessage).join("\n\n")));
  return pages;
}
