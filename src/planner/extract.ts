interface Fence {
  index: number;
  marks: string;
  language: string;
}

const TASK_HEADING = /^##\s/;
const HEADING = /^##?\s/;
const TASK_KEY = /^\W*(files|after)\W*:/i;

function fencesIn(lines: string[]): Fence[] {
  return lines.flatMap((line, index) => {
    const [, marks, language = ""] = /^ {0,3}(`{3,}|~{3,})([^`]*)$/.exec(line) ?? [];
    return marks ? [{ index, marks, language: language.trim().toLowerCase() }] : [];
  });
}

/** Models nest code in a fence of the same length, so the first mark that could close `opening` may not be meant to. */
function closingOf(opening: Fence, later: Fence[]): Fence | undefined {
  const alike = later.filter(({ marks }) => marks.startsWith(opening.marks));
  // The marks of nested code come in pairs, of which the second names no language.
  return alike.find((fence, place) => place % 2 === 0 && !fence.language && alike[place + 1]?.language !== "");
}

/** The lines of the fence that holds the plan. One that comes after a task's keys is a sample in that task. */
function fencedPlan(lines: string[]): string[] | undefined {
  const fences = fencesIn(lines);
  const firstKey = lines.findIndex((line) => TASK_KEY.test(line));
  let isInOtherCode = false;
  for (const [place, fence] of fences.entries()) {
    if (firstKey >= 0 && fence.index > firstKey) return undefined;
    if (!isInOtherCode && ["", "markdown", "md"].includes(fence.language)) {
      const nextIndex = fences[place + 1]?.index;
      const top = lines.slice(fence.index + 1, nextIndex);
      const isPlan = top.some((line) => (fence.language ? HEADING : TASK_HEADING).test(line));
      if (isPlan) return lines.slice(fence.index + 1, closingOf(fence, fences.slice(place + 1))?.index);
    }
    isInOtherCode = !isInOtherCode;
  }
  return undefined;
}

/** The plan in an agent's answer, without a code fence around it or the words that lead up to it. */
export function extractPlan(answer: string): string {
  const lines = answer.split(/\r\n?|\n/);
  const firstHeading = lines.findIndex((line) => HEADING.test(line));
  const plan = fencedPlan(lines) ?? lines.slice(Math.max(0, firstHeading));
  return `${plan.join("\n").trim()}\n`;
}
