import assert from "node:assert/strict";
import { median, seconds } from "../measure.mjs";
import { MU } from "../sandbox.mjs";

const tenAtOnce = (one) => `one() { ${one}; }; for n in 0 1 2 3 4 5 6 7 8 9; do one $0-$n & done; wait`;

const BY_MU = tenAtOnce(`"${process.execPath}" "${MU}" agent spawn $1 --workspace --command sh`);

// The calls that a spawn cannot do without. Like mu, it must add one worktree at a time.
const BY_SCRIPT = tenAtOnce(
  [
    `"${process.execPath}" -e 0`,
    "git for-each-ref refs/heads/mu",
    "flock ../lock git worktree add -q --no-checkout -b $1 ../$1",
    "git -C ../$1 checkout -qf",
    "tmux -L bench has-session -t =mu-bench",
    "tmux -L bench new-window -d -t =mu-bench: -n $1 sh",
    "tmux -L bench list-panes -a \\; capture-pane -p -t =mu-bench:$1",
  ].join(" && "),
);

export default function* (sandbox) {
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "bench");
  const ratios = Array.from({ length: 5 }, (_, run) => {
    const byScript = seconds(() => sandbox.run("sh", ["-c", BY_SCRIPT, `plain${run}`]));
    const byMu = seconds(() => sandbox.run("sh", ["-c", BY_MU, `agent${run}`]));
    const { items, orphans } = sandbox.mu("agent", "list");
    assert.deepEqual([items.length, orphans.length], [10, 10]);
    for (const { name } of items) sandbox.mu("agent", "close", name);
    for (const { paneId } of orphans) sandbox.run("tmux", ["-L", "bench", "kill-pane", "-t", paneId]);
    return byMu / byScript;
  });
  yield { what: "ten spawns at once in worktrees, to a shell script's", figure: median(ratios), unit: "x" };
}
