import { expect } from "vitest";
import { test } from "../support/projects";
import { spawnToy } from "../support/toy";

test("a dispatch gives an idle agent a claim, a workspace at the tip and a whole brief, once its blockers have landed", async ({
  start,
  bare: crew,
}) => {
  const project = await start("git");
  const toy = await spawnToy(crew, "w", ["--hooks"], ["--workspace"]);
  await crew.mu("task add design --title Design");
  crew.write(`${await project.workspace("x")}/design.md`, "the design");
  await crew.mu("task close design --evidence 'See design.md'", { env: { MU_AGENT_NAME: "x" } });
  const description = "/clear\n  *as typed*, with $HOME and a \\";
  await crew.mu(["task", "add", "build", "--title", "!Build it", "-d", description, "-b", "design"]);
  await crew.mu("task note build 'Mind the cache'");
  crew.write(`${toy.workspace.path}/stale`, "from before");

  expect(await crew.error("dispatch build")).toMatchObject({ exitCode: 4, nextSteps: [{ command: "mu land design" }] });
  expect([(await crew.task("build")).status, toy.prompts(), crew.read(`${toy.workspace.path}/stale`)]).toEqual([
    "OPEN",
    [],
    "from before",
  ]);
  await crew.mu("land");

  expect(await crew.mu("dispatch")).toMatchObject({
    task: { name: "build", ownerName: "w" },
    message: { outcome: "delivered" },
  });
  expect(await crew.mu("dispatch build --to w")).toMatchObject({ changed: false });

  const [brief, ...more] = toy.prompts();
  for (const part of ["!Build it", description, "Mind the cache", "See design.md", "mu task close build"])
    expect(brief).toContain(part);
  expect([brief[0], more]).toEqual(["[", []]);
  expect(["design.md", "stale"].map((file) => crew.read(`${toy.workspace.path}/${file}`))).toEqual([
    "the design",
    undefined,
  ]);
  expect(crew.read(`${(await project.restoreAll())[0]}/stale`)).toBe("from before");
});

test("an agent that has a task gets no second one, and a shell never runs a brief", async ({ start, bare: crew }) => {
  await start("git");
  const { workspace } = await crew.spawn("w", "--workspace");
  await crew.mu(["task", "add", "one", "--title", "touch pwned", "-d", "x\ntouch pwned"]);
  await crew.mu("task add two --title Two");

  await crew.mu("dispatch one");

  expect((await crew.error("dispatch two --to w")).error).toBe("AgentBusyError");
  expect((await crew.error("dispatch two")).exitCode).toBe(3);
  await crew.mu("agent ask w true");
  expect([crew.read(`${workspace.path}/pwned`), (await crew.task("two")).status]).toEqual([undefined, "OPEN"]);
});
