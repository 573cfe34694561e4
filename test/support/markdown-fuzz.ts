import { MusterError } from "../../src/base/errors";
import { readPlan } from "../../src/plans/read";

export const MARKDOWN_FORMATS = ["speckit", "kiro", "openspec", "steps", "todo"];

/** Whole lines, so that a few in a row make a plan, and the parts that lines are made of. */
export const MARKDOWN_PIECES = [
  ...["## Phase 1: A\n- [ ] T001 [US1] a/b.ts\n", "## Phase 2: User Story 2\n- [x] T002 depends on T001\n"],
  ...["## Phase 3: A\n- [ ] T003 a\n", "### T004: A ✅\n", "- US1: Requires US2\n"],
  ...["- [ ] 1. A\n", "  - [ ]* 1.1 B\n", "- [x] 2. C\n", "## 1. A\n- [ ] 1.1 B\n"],
  ...[
    "### Task 1: A\n",
    "#### Step 2: B\n",
    "**Step 1: A**\n",
    "Depends on: Task 1\n",
    "**Files:**\n",
    "- Create: `a.ts`\n",
  ],
  ...[
    "# TODO\n",
    "## Done\n",
    "## Context\n",
    "## Steps\n",
    "- A\n",
    "1. A\n",
    "- [~] A\n",
    "  after: A\n",
    "A\n===\n",
  ],
  ...["```md\n", "```\n", "<!--\n", "# ", "- ", "**", "~~", "`", "/", "Task ", "(done)", "needs ", "🚀"],
];

/** The plan that a text gives, if any: with its format detected, and then forced to each. */
export function readAsEveryMarkdown(text) {
  return [undefined, ...MARKDOWN_FORMATS].map((format) => {
    try {
      return readPlan({ name: "plan", text }, { format });
    } catch (error) {
      if (error instanceof MusterError) return undefined;
      throw error;
    }
  });
}
