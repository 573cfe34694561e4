import { expect } from "vitest";
import { test, WITH_JJ } from "../support/projects";
import { beginTask } from "./support";

const SETTINGS = "port=1\n\n\n\n\ncolour=red\n";
const SETUP = "ln -s /nowhere node_modules && echo 1 > made && sed s/port=1/port=2/ settings > new && mv new settings";

test.for(["git", ...WITH_JJ])(
  "in %s, nothing of the set-up's lands when the agent commits it all",
  async (kind, { start }) => {
    const project = await start(kind, "--setup", SETUP);
    await project.commitToTarget({ settings: SETTINGS });
    const agent = await beginTask(project);
    expect((await project.crew.mu("workspace list")).items).toMatchObject([{ dirty: false }]);
    await project.commit(agent.cwd, { first: "1" }, "First");
    await project.commit(agent.cwd, { second: "1" }, "Second");
    const { stderr } = await project.crew.run("task close a", agent.here);

    expect(stderr).toMatch(/made.* was carried into the workspace or made by its set-up, so it is left out/);
    expect((await project.crew.mu("diff a")).files).toEqual(["first", "second"]);
    expect(await agent.land()).toEqual(["first", "second"]);
    expect(await project.subjects()).toEqual(["settings", "First", "Second"]);
    expect(await project.crew.mu("workstream destroy --yes")).toMatchObject({ saved: [], rescues: [] });
  },
);

test("an edit to a file that the set-up changed lands without that change, which outlasts a reset", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git", "--setup", SETUP);
  await project.commitToTarget({ settings: SETTINGS });
  await crew.spawn("w", "--workspace");
  const agent = await beginTask(project);
  await agent.sh("sed s/red/blue/ settings > new && mv new settings");
  await agent.close();
  await agent.land();
  expect(crew.read("settings")).toBe(SETTINGS.replace("red", "blue"));

  await crew.mu("task add b --title B");
  await crew.mu("dispatch b --to w");

  expect(crew.read(`${agent.cwd}/settings`)).toBe(crew.read("settings").replace("port=1", "port=2"));
  expect((await crew.mu("diff b")).files).toEqual([]);
});

test.for([
  ["uncommitted", "echo 1 > work", ["work"]],
  ["committed with the work", "echo 1 > work && git add -A && git commit -qm Work", ["work"]],
  ["committed alone, on purpose", "git add --renormalize . && git commit -qm Convert", ["old.txt"]],
])("a file that only a rule for line endings changes is %s", async ([, work, landed], { start }) => {
  const project = await start("git");
  await project.commitToTarget({ "old.txt": "one\r\ntwo\r\n" });
  await project.crew.sh("echo '*.txt text' > .gitattributes && git add .gitattributes && git commit -qm Rule");
  // The person's own checkout has the same trouble, and must not be in the way.
  await project.crew.sh("git checkout -q --detach");
  const agent = await beginTask(project);

  await agent.sh(`touch old.txt && ${work}`);
  await agent.close();

  expect(await agent.land()).toEqual(landed);
});
