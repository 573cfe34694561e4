import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { MU } from "../bench/sandbox.mjs";
import { TAKE } from "./night.mjs";
import { REVIEW, REVIEW_SETTINGS } from "./reviews.mjs";

// The work of one task. It tells the journal what it finds and what it writes. Its arguments: task, style, blockers.
const workOf = (commit) => `task=$1 style=$2; shift 2
exec 9>"$JOURNAL/$task.lock"
flock -n 9 || echo "$task" >> "$JOURNAL/twice"
for blocker; do ls | grep -q "^$blocker\\." || echo "$task began without the work of $blocker" >> "$JOURNAL/order"; done
# In a sandbox the same pids come again.
file=$task.$$$(date +%N)
echo "$file" > "$file" || exit
echo "$file" >> "$JOURNAL/files"
if [ $style = fails-gate ]; then
  if grep -q "The gate failed"; then rm -f "bad-$task"; else echo bad > "bad-$task" || exit; fi
fi
if [ $style = sloppy ]; then
  if grep -q "sent its work back"; then rm -f "sloppy-$task"; else echo sloppy > "sloppy-$task" || exit; fi
fi
${TAKE}
take limit-resets && exec echo "TROUBLE: limit $(($(date +%s) + 2))"
take limit && exec echo "TROUBLE: limit"
take hang && exec tail -f /dev/null
sleep 0.3
[ $style != commits ] || { ${commit} "$task"; }
`;

const GATE = `${TAKE}; ! take flake && ! ls bad-* && "$REAL_GIT" rev-parse "HEAD^{tree}" >> "$JOURNAL/gated"`;
const TASKS = 5;

/** Makes the workstream and a random graph, and gives the arguments of the run that is to finish it. */
export function layOutPlan(world, random) {
  const work = join(world.scripts, "work.sh");
  writeFileSync(work, workOf(world.commitLine));
  const review = join(world.scripts, "review.sh");
  writeFileSync(review, REVIEW);
  const tasks = Array.from({ length: TASKS }, (_, index) => {
    const blockedBy = Array.from({ length: index }, (_, other) => `t${other}`).filter(() => random.next() < 0.25);
    const style = random.pick(["commits", "commits", "leaves", world.hasReviews ? "sloppy" : "leaves", "fails-gate"]);
    const description = `RUN: sh ${work} t${index} ${style} ${blockedBy.join(" ")}\nREVIEW: sh ${review} t${index}`;
    return { id: `t${index}`, title: `Task ${index}`, description, blockedBy };
  });
  writeFileSync(join(world.root, "plan.json"), JSON.stringify(tasks));
  const settings = ["--gate", GATE, "--gate-retries", String(random.below(2)), "--task-timeout", "5s"];
  world.mu(
    "workstream",
    "init",
    "chaos",
    ...settings,
    ...world.sandboxSettings,
    ...(world.hostSettings ?? []),
    ...(world.hasReviews ? REVIEW_SETTINGS : []),
  );
  world.mu("task", "import", join(world.root, "plan.json"));
  const program = world.hosts ? ["scripted-agent"] : [process.execPath, join(MU, "..", "scripted-agent.cjs")];
  const agent = [...program, join(world.journal, "prompts")];
  return ["run", "--attempts", "30", "--timeout", "200", "--command", agent.map((word) => `'${word}'`).join(" ")];
}

/** What a lead does meanwhile. Each gives mu's arguments, and the query that finds the action if it was done. */
export const SIDE_ACTIONS = [
  (text, random) => [["task", "note", `t${random.below(TASKS)}`, text], "SELECT 1 FROM notes WHERE content = ?"],
  (text) => [["log", text], "SELECT 1 FROM log WHERE payload = ?"],
  (text) => [["memory", "add", text], "SELECT 1 FROM memories WHERE text = ?"],
  ...Array(3).fill((text, random) => [
    ["agent", "send", `worker-${1 + random.below(3)}`, `${text}\n${"and so on ".repeat(random.below(200))}to the end`],
    "SELECT 1 FROM messages WHERE text LIKE ? || char(10) || '%'",
  ]),
];
