import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, seconds } from "../measure.mjs";

const AGENTS = 10;

export function writeManyFiles(sandbox) {
  for (let index = 0; index < 20_000; index++) {
    const folder = join(sandbox.project, `folder-${index % 200}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `file-${index}.txt`), `File ${index}\n`);
  }
}

export function makeRepository(sandbox) {
  writeManyFiles(sandbox);
  sandbox.makeRepository();
  sandbox.mu("workstream", "init", "bench", "--gate", "true");
}

export default function* (sandbox) {
  makeRepository(sandbox);
  const [paths, extras] = [[], []];
  for (let index = 0; index < AGENTS; index++) {
    const plain = seconds(() => sandbox.run("git", ["worktree", "add", "-q", join(sandbox.root, `plain-${index}`)]));
    const spawn = () =>
      paths.push(sandbox.mu("agent", "spawn", `w${index}`, "--workspace", "--command", "sh").workspace.path);
    extras.push(seconds(spawn) - plain);
  }
  yield {
    what: "20,000 files: spawn --workspace, beyond git worktree add",
    figure: median(extras),
    unit: " s",
    limit: 0.5,
  };

  for (const [index, path] of paths.entries())
    writeFileSync(join(path, "folder-0", index < 2 ? "file-0.txt" : `new-${index}.txt`), `By ${index}\n`);
  const ratios = Array.from({ length: 5 }, () => {
    const statuses = seconds(() => paths.map((path) => sandbox.run("git", ["-C", path, "status"])));
    return seconds(() => assert.equal(sandbox.mu("conflicts").count, 1)) / statuses;
  });
  yield {
    what: "20,000 files: conflicts for ten agents, to git status in each",
    figure: median(ratios),
    unit: "x",
    limit: 2,
  };

  for (const [index, which] of [
    [2, "first landing, which makes"],
    [3, "second landing, which reuses"],
  ]) {
    sandbox.run("sh", ["-c", 'cd "$0" && git add . && git commit -qm Work', paths[index]]);
    const figure = seconds(() => assert.equal(sandbox.mu("land", `w${index}`).items[0].outcome, "landed"));
    yield { what: `20,000 files: the ${which} the scratch worktree`, figure, unit: " s" };
  }
}
