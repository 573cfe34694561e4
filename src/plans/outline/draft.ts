import { indentOf, joinLines, type Line } from "../markdown-lines";
import { addTo, emptyPlan, type Plan, type PlanTask, type Section } from "../plan";
import { hasBox, isTicked, itemsIn, pathTo } from "./blocks";
import { listedFiles } from "./files";
import type { Block, Heading, Item, Outline } from "./outline";
import { shorten } from "./titles";

const DONE_STATUS = /^(?:[-*] )?\*{0,2}status\*{0,2}:\*{0,2} (?:✅|done|completed?\b)/i;
/** How much of a parent's text is repeated in each of its children. */
const LONGEST_HANDED_DOWN = 2000;

const isUnderDone = (heading?: Heading): boolean =>
  pathTo(heading).some(({ title, topic }) => title.isDone || topic === "done");

function dedent(lines: Line[]): Line[] {
  const margin = indentOf(lines.find(({ text }) => text.trim())?.text ?? "");
  return lines.map((line) => {
    const spaces = line.text.length - line.text.trimStart().length;
    return { ...line, text: line.text.slice(Math.min(spaces, margin)) };
  });
}

/** A plan in the making. A reader says which blocks are tasks, and the lines that are left become the context. */
export class Draft {
  readonly plan: Plan = emptyPlan();
  /** The task that each line belongs to. */
  private readonly owners: (PlanTask | undefined)[];

  constructor(readonly outline: Outline) {
    this.owners = new Array(outline.lines.length);
    for (const line of outline.unclosed)
      this.plan.warnings.add(
        "Fences or comments that are never closed were read as best they could be",
        `line ${line}`,
      );
  }

  /** A heading is done when all its boxes are ticked, or when it has none and says so. */
  addHeading(heading: Heading, title = heading.title.text): PlanTask {
    const body = this.bodyOf(heading);
    const boxes = itemsIn(this.outline, heading).filter(hasBox);
    const saysDone = isUnderDone(heading) || body.slice(0, 5).some(({ text }) => DONE_STATUS.test(text));
    const task = this.add(heading, title, body, boxes.length > 0 ? boxes.every(isTicked) : saysDone);
    if (saysDone && task.status === "OPEN")
      this.plan.warnings.add("Tasks marked as done stayed open, as they have boxes to tick", `line ${task.line}`);
    return task;
  }

  /** Makes a task of each item, in order. An item's lines go to the innermost of them that holds the lines. */
  addItems(items: Item[]): Map<Item, PlanTask> {
    const bodies = new Map<Item, Line[]>(items.map((item) => [item, []]));
    const open: Item[] = [];
    let next = 0;
    for (const [position, line] of this.outline.lines.entries()) {
      while ((open.at(-1)?.end ?? Infinity) <= position) open.pop();
      const [item, holder] = [items[next], open.at(-1)];
      if (item?.start === position) {
        open.push(item);
        next++;
      } else if (holder) bodies.get(holder)?.push(line);
    }
    const tasks = new Map<Item, PlanTask>();
    for (const [item, body] of bodies) {
      const saysDone = item.title.isDone || isUnderDone(item.heading);
      tasks.set(item, this.add(item, item.title.text, dedent(body), hasBox(item) ? isTicked(item) : saysDone));
    }
    return tasks;
  }

  bodyOf({ start, end }: Block): Line[] {
    return this.outline.lines.slice(start + 1, end);
  }

  add(block: Block, wholeTitle: string, body: Line[], isDone: boolean): PlanTask {
    const title = shorten(wholeTitle) || shorten(block.written) || "Untitled";
    const isCut = wholeTitle !== "" && title !== wholeTitle;
    const description = [isCut ? block.written : "", joinLines(body)].filter(Boolean).join("\n\n");
    const line = this.outline.lines[block.start]?.number ?? 1;
    const fields = { title, description, files: listedFiles(body) };
    const task: PlanTask = { line, fields, status: isDone ? "CLOSED" : "OPEN", after: [], parents: [] };
    addTo(this.plan, task);
    // Nested items share their lines with the outermost, which has claimed them already.
    if (!this.owners[block.start]) this.owners.fill(task, block.start, block.end);
    return task;
  }

  /** The lines that belong to no task. */
  rest(): Line[] {
    return this.outline.lines.filter((_, position) => !this.owners[position]);
  }

  finish(): Plan {
    const { lines, headings } = this.outline;
    const starts = new Map(headings.map((heading) => [heading.start, heading]));
    const sections = [{ heading: "", lines: [] as Line[] }];
    let current: Heading | undefined;
    for (const [position, line] of lines.entries()) {
      const heading = starts.get(position);
      if (this.owners[position]) current = undefined;
      else if (heading && heading.level > 1 && position >= (current?.end ?? 0)) {
        current = heading;
        sections.push({ heading: heading.written, lines: [] });
      } else sections.at(-1)?.lines.push(line);
    }
    const context: Section[] = sections.map(({ heading, lines }) => ({ heading, text: joinLines(lines) }));
    return { ...this.plan, context: context.filter(({ text }) => text) };
  }
}

/** No agent is given a group, so what it says must reach its children. */
export function addChild(parent: PlanTask, child: PlanTask): void {
  child.parents.push(parent);
  const { title, description = "" } = parent.fields;
  const handedDown = `Part of: ${title}\n${description.slice(0, LONGEST_HANDED_DOWN)}`.trim();
  child.fields.description = `${child.fields.description}\n\n${handedDown}`.trimStart();
}
