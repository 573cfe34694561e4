import { describe, expect } from "vitest";
import { test, WITH_JJ } from "../support/projects";

// Some versions of jj refuse to work in a working copy whose last operation lies on one side of a fork in their log.
describe.for(WITH_JJ.flatMap((kind) => [kind, `colocated ${kind}`]))("the operation log of a %s project", (kind) => {
  test("is not forked by a reset of a workspace with edits", async ({ start, bare: crew }) => {
    const project = await start(kind);
    crew.write(`${await project.workspace("x")}/edit`, "x");
    await project.commitToTarget({ person: "p" });

    await crew.mu("workspace refresh x");

    expect(await crew.sh("jj op log --no-graph -T description")).not.toContain("reconcile");
  });

  test("may be forked by an agent, and work still lands beside the user's edits", async ({ start, bare: crew }) => {
    const project = await start(kind);
    const forker = await project.workspace("forker");
    await project.finish("work", "x", { a: "a" });
    await project.commitToTarget({ person: "p" });
    await crew.sh("for name in 1 2 3 4 5 6; do jj bookmark create --ignore-working-copy -r main b$name; done");
    await crew.sh("touch edit && jj workspace update-stale", { cwd: forker });
    crew.write("mine", "unsaved");

    expect((await project.land()).outcomes).toEqual(["work landed"]);

    expect([crew.read("a"), crew.read("mine")]).toEqual(["a", "unsaved"]);
    expect(await crew.sh("jj diff --name-only")).toBe("mine");
  });
});
