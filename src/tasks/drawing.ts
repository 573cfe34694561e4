import { oneLine } from "../base/text";
import { describeStatus } from "./task";
import type { Tree, TreeNode } from "./tree";

// Deeper levels show their number instead of more indentation, so that the output stays linear in size.
const DEEPEST_INDENT = 24;

const cleanTitle = (node: TreeNode): string => oneLine(node.title);

export function drawText({ roots, items }: Tree): string {
  const nodes = new Map(items.map((node) => [node.name, node]));
  const shown = new Set<string>();
  const lines: string[] = [];
  const stack = roots.map((name) => ({ name, indent: "", branch: "", depth: 0 })).reverse();
  for (let next = stack.pop(); next; next = stack.pop()) {
    const { name, indent, branch, depth } = next;
    const node = nodes.get(name) as TreeNode;
    const start = `${indent}${branch}${depth > DEEPEST_INDENT ? `(${depth}) ` : ""}${name}`;
    const status = `[${describeStatus(node)}${node.ownerName ? `, ${node.ownerName}` : ""}]`;
    lines.push(`${start} ${status} ${shown.has(name) ? "(see above)" : cleanTitle(node)}`);
    if (shown.has(name)) continue;
    shown.add(name);
    const deeper = !branch || depth >= DEEPEST_INDENT ? indent : indent + (branch === "└─ " ? "   " : "│  ");
    for (const [index, child] of node.children.toReversed().entries()) {
      stack.push({ name: child, indent: deeper, branch: index === 0 ? "└─ " : "├─ ", depth: depth + 1 });
    }
  }
  return lines.join("\n");
}

/** Numbered nodes, so that no id is read as syntax, and an arrow from each blocker to the task that waits for it. */
function drawGraph({ items, direction }: Tree, node: (id: string, task: TreeNode) => string, arrow: string): string[] {
  const ids = new Map(items.map(({ name }, index) => [name, `t${index}`]));
  const arrows = items.flatMap(({ name, children }) =>
    children.map((child) =>
      (direction === "up" ? [child, name] : [name, child]).map((each) => ids.get(each)).join(arrow),
    ),
  );
  return items
    .map((task, index) => node(`t${index}`, task))
    .concat(arrows)
    .map((line) => `  ${line}`);
}

export function drawMermaid(tree: Tree): string {
  const escaped = (text: string): string =>
    text.replace(/["#&<>`\\[\]{}|;%$*~]/g, (sign) => `#${sign.codePointAt(0)};`);
  const node = (id: string, task: TreeNode): string =>
    `${id}["${escaped(task.name)}: ${escaped(cleanTitle(task))}<br>${describeStatus(task)}"]`;
  return ["flowchart TD"].concat(drawGraph(tree, node, " --> ")).join("\n");
}

export function drawDot(tree: Tree): string {
  const escaped = (text: string): string => text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
  const node = (id: string, task: TreeNode): string =>
    `${id} [label="${task.name}: ${escaped(cleanTitle(task))}\\n${describeStatus(task)}"]`;
  return ["digraph tasks {", "  node [shape=box]"].concat(drawGraph(tree, node, " -> "), "}").join("\n");
}
