/** What the planner is told besides the goal, where the project has a workstream that knows it. */
export interface Background {
  gate: string | null;
  facts: string[];
}

const FENCE = "````";

const EXAMPLE = `${FENCE}markdown
# A title for the whole plan

The goal, and what every agent should know: decisions, shared names and interfaces.

## Store sessions

files: src/sessions/**, test/sessions/**

What to build, where, and how to test it.

## Add the login route

after: Store sessions
files: src/routes/login.ts, test/routes/login.test.ts

What to build, where, and how to test it.
${FENCE}`;

const HOW_TO_ANSWER = `Your final answer is the whole plan, inside one ${FENCE}markdown fence. Write no file.`;

function rules(gate: string | null): string {
  const check = gate ? `the project's check (${gate})` : "the project's build and tests";
  return [
    "Each task goes to a fresh agent, in a working copy of its own. It sees its task and the text above the first task, so say there all that it needs.",
    `Each task is merged alone, and must pass ${check} with only its blockers merged before it. Keep a change and its tests in one task.`,
    "Cut the work so that tasks can run side by side. Tasks whose files overlap cannot, so put what they share in a small task that comes first.",
    "Every ## heading is a task, with a short title of its own that has no number and no comma. Use no ## heading for anything else.",
    "Right under each title, `files:` lists the paths or globs that the task may change.",
    "`after:` lists the exact titles of the tasks whose work it needs. Leave it out where there are none.",
    "Add no task that only reads, reviews or verifies. A small goal may be one task.",
  ]
    .map((rule) => `- ${rule}`)
    .join("\n");
}

/** `documentName` is for a goal that is the text of a document. */
export function askForPlan(goal: string, documentName: string | undefined, { gate, facts }: Background): string {
  return [
    "[A plan to write]",
    "Study the project in this folder, and plan the work below for a crew of coding agents. Change nothing. Nobody can answer a question, so decide, and put your assumptions in the plan.",
    documentName ? `The work is what ${documentName} describes. Leave out none of it, and add nothing:` : "The goal:",
    goal.trim(),
    ...(facts.length > 0 ? [["Facts about this project:", ...facts.map((fact) => `- ${fact}`)].join("\n")] : []),
    `How to plan:\n${rules(gate)}`,
    `The format:\n${EXAMPLE}`,
    HOW_TO_ANSWER,
  ].join("\n\n");
}

export const askToCorrect = (fault: string): string =>
  ["[The plan has a fault]", fault, `Correct it. ${HOW_TO_ANSWER}`].join("\n\n");
