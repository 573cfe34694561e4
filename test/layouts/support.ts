import { delimiter } from "node:path";
import { isOnPath } from "../../src/base/shell";

export const NEWEST_GIT = process.env.MU_TEST_NEWEST_GIT;

export const lacks = (program) => !isOnPath(program, process.env);

export function switchToNewestGit(crew) {
  crew.env.PATH = `${NEWEST_GIT}${delimiter}${crew.env.PATH}`;
}

export const COMMIT = "git add -A && git commit -qm";

/** Makes a repository with two folders, and runs shell lines in it. */
export const makeProject = (crew, ...lines) =>
  crew.sh(
    [
      "git init -q && mkdir -p app lib",
      "for file in README.md app/kept.txt app/edited.txt app/gone.txt lib/old.txt; do echo first > $file; done",
      `${COMMIT} First`,
      ...lines,
    ].join(" && "),
  );

/** Lines that move the project to `../origin`, and leave its folder empty. */
export const BECOME_ORIGIN =
  "mkdir ../origin && mv .git * ../origin && git -C ../origin config uploadpack.allowFilter true";

export const BARE_WITH_WORKTREE = [
  BECOME_ORIGIN,
  "git clone -q --bare ../origin .bare && echo 'gitdir: ./.bare' > .git && git worktree add -q main main",
];

export const WITH_SUBMODULE = [
  "git config --global protocol.file.allow always",
  `(git init -q ../library && cd ../library && echo first > code.txt && ${COMMIT} Library)`,
  `git submodule -q add "$PWD/../library" vendor && ${COMMIT} Vendor`,
];

export const WITH_CRYPT = [
  "git-crypt init && echo '*.secret filter=git-crypt diff=git-crypt' > .gitattributes",
  `echo first > app/old.secret && ${COMMIT} Secrets`,
];

/** Has the agent ann do a task by a shell line at the top of its workspace, and close it. Gives the workspace. */
export async function finish(crew, task, line, title = task) {
  const cwd = (await crew.mu("workspace create ann")).workspace.path;
  const asAgent = { cwd, env: { MU_AGENT_NAME: "ann" } };
  await crew.mu(["task", "add", task, "--title", title]);
  await crew.mu(["task", "claim", task], asAgent);
  await crew.sh(line, { cwd });
  await crew.mu(["task", "close", task], asAgent);
  return cwd;
}

export async function land(crew) {
  const { stdout, stderr } = await crew.run("land --json");
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout).items[0];
}
