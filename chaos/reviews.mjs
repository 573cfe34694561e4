// A reviewer that objects to sloppy work, and a lead who judges whatever is left to a person.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { TAKE } from "./night.mjs";

export const PROTECTED_TASK = "t1";
export const REVIEW_SETTINGS = ["--reviewer", "read-only", "--protect", `${PROTECTED_TASK}.*`];

/** The review of one task, which is its argument. It tells the journal which files it is about to approve. */
export const REVIEW = `${TAKE}
take limit-resets && exec echo "TROUBLE: limit $(($(date +%s) + 2))"
take hang && exec tail -f /dev/null
[ ! -e "sloppy-$1" ] || { echo "It is sloppy"; exit 1; }
ls | grep "^$1\\." >> "$JOURNAL/reviewed"
`;

/** Gives whether anything waited. */
export async function judgeWhatWaits(world) {
  const state = await world.attempt("state", "--json");
  const attention = state.ok ? JSON.parse(state.stdout).attention : [];
  const waiting = attention.filter(({ message }) => message.includes("your approval, since"));
  for (const { name, submission } of waiting) {
    const which = [name, "--number", String(submission)];
    const diff = await world.attempt("diff", ...which, "--json");
    if (!diff.ok) continue;
    const { files } = JSON.parse(diff.stdout);
    const isSloppy = files.includes(`sloppy-${name}`);
    if (!isSloppy) appendFileSync(join(world.journal, "approved"), `${files.join("\n")}\n`);
    await world.attempt("task", isSloppy ? "revise" : "approve", ...which, "I have read it");
  }
  return waiting.length > 0;
}

export function unapprovedWork(world) {
  if (!world.hasReviews) return [];
  const [approved, reviewed] = [world.lines("approved"), world.lines("reviewed")];
  const isAllowed = (file) =>
    approved.includes(file) || (reviewed.includes(file) && !file.startsWith(`${PROTECTED_TASK}.`));
  return world
    .git("ls-tree", "--name-only", world.target)
    .flatMap((file) => (isAllowed(file) ? [] : `${file} landed with no approval`));
}
