import { expect } from "vitest";
import { test } from "../support/crew";

test("a project with no forge is told what it lacks, and no agent starts", async ({ crew }) => {
  await crew.mu("task add --title Build");

  expect(await crew.error("run --pr --command sh")).toMatchObject({
    exitCode: 2,
    nextSteps: [{ command: "git remote add origin <url>" }],
  });
  await crew.git("remote", "add", "origin", "/srv/git/shop.git");
  expect((await crew.error("pr")).message).toBe("The URL of the remote origin names no repository on a forge");
  expect((await crew.error("pr --remote orign")).message).toContain("Did you mean origin?");
  expect((await crew.error("run --draft")).message).toBe("--draft is about a pull request, so it needs --pr");
  expect(await crew.mu("state")).toMatchObject({ agents: [], pullRequest: null });
});
