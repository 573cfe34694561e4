import { expect } from "vitest";
import { test } from "../support/projects";
import { withStandIn } from "../support/toy";

/** A task waits to land. The user has an edit, a staged file and a new one, and two more branches. */
async function prepare(start) {
  const project = await start("git");
  const { crew } = project;
  await crew.sh("git switch -qc diverged && git commit -q --allow-empty -m Other && git switch -q main");
  await crew.git("branch", "older");
  await project.commitToTarget({ second: "2" });
  await project.finish("a", "worker-1", { a: "landed" });
  await crew.sh("echo edit >> README.md && echo 1 > staged && git add staged && echo 1 > new");
  const otherBranches = () => crew.git("rev-parse", "older", "diverged");
  const [from, branches, status] = [
    await crew.git("rev-parse", "main"),
    await otherBranches(),
    await crew.git("status", "--short"),
  ];
  async function landWith(standIn) {
    const { items } = await crew.mu("land", await withStandIn(crew, "git", standIn));
    expect(items).toMatchObject([{ outcome: "landed" }]);
    expect(crew.read("../switched")).toBe("");
    expect(await project.subjects()).toEqual(["second", "a"]);
    expect([await otherBranches(), await crew.git("status", "--short")]).toEqual([branches, status]);
  }
  return { crew, from, landWith };
}

/** A git that runs the shell lines around the first call that has these words. */
const around = (crew, words, before, after = ":") => `case "$*" in *"${words}"*)
  if [ ! -e ${crew.root}/switched ]; then
    touch ${crew.root}/switched
    user() { (unset GIT_REFLOG_ACTION; "$REAL" -C ${crew.repo} "$@"); }
    ${before}; "$REAL" "$@"; code=$?; ${after}; exit $code
  fi;;
esac
exec "$REAL" "$@"`;

test.for(["-c fresh", "older", "diverged", "--detach", "--detach older"])(
  "after `git switch %s` in the last instant, only the target has moved",
  async (where, { start }) => {
    const { crew, landWith } = await prepare(start);

    await landWith(around(crew, "--ff-only", `user switch -q ${where}; user rev-parse HEAD > ../head`));

    expect(`${await crew.git("rev-parse", "HEAD")}\n`).toBe(crew.read("../head"));
    expect(crew.read("a")).toBeUndefined();
  },
);

test("a branch is put back in a repository with no reflogs", async ({ start }) => {
  const { crew, from, landWith } = await prepare(start);
  await crew.sh("git config core.logAllRefUpdates false && rm -r .git/logs");

  await landWith(around(crew, "--ff-only", "user switch -qc fresh"));

  expect(await crew.git("rev-parse", "fresh")).toBe(from);
});

test.for(["older", "diverged"])(
  "a user who switches to %s and back gets the work on the target",
  async (other, { start }) => {
    const { crew, landWith } = await prepare(start);

    await landWith(around(crew, "--ff-only", `user switch -q ${other}`, "user switch -q main"));

    expect(crew.read("a")).toBe("landed");
  },
);

test("a branch that the user starts just after the landing keeps the work", async ({ start }) => {
  const { crew, landWith } = await prepare(start);

  await landWith(around(crew, "--ff-only", ":", "user switch -qc fresh"));

  expect(await crew.git("rev-parse", "fresh")).toBe(await crew.git("rev-parse", "main"));
});

test("a user who switches to the target as it moves gets its files", async ({ start }) => {
  const { crew, landWith } = await prepare(start);
  await crew.git("switch", "older");

  await landWith(around(crew, "update-ref -m mu land refs/heads/main", "user switch -q main"));

  expect(crew.read("a")).toBe("landed");
});

test("a switch while the index is locked is seen before the next try", async ({ start }) => {
  const { crew, from, landWith } = await prepare(start);

  await landWith(around(crew, "--ff-only", "touch .git/index.lock", "rm .git/index.lock; user switch -qc fresh"));

  expect(await crew.git("reflog", "--format=%H", "fresh")).toBe(from);
});
