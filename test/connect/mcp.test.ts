import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished } from "vitest";
import { MU, test } from "../support/crew";
import { SCRIPTED } from "../support/plans";

async function connect(crew, env = {}) {
  const client = new Client({ name: "test", version: "1" });
  const command = { command: process.execPath, args: [MU, "mcp"], cwd: crew.repo, env: { ...crew.env, ...env } };
  await client.connect(new StdioClientTransport(command));
  onTestFinished(() => client.close());
  // Having the list makes the client check each result against its schema.
  const { tools } = await client.listTools();
  const attempt = (name, input = {}, options) => client.callTool({ name, arguments: input }, undefined, options);
  const call = async (...args) => {
    const { isError, content, structuredContent } = await attempt(...args);
    expect(isError, content[0].text).toBeFalsy();
    return structuredContent;
  };
  return { tools, attempt, call };
}

test("the official client adds tasks, spawns, dispatches, waits and lands", async ({ bare }) => {
  await bare.makeRepository();
  const { tools, call } = await connect(bare);

  await call("set_up", { gate: "test -f a" });
  await call("add_tasks", {
    tasks: [
      { title: "A", description: "RUN: echo 1 > a" },
      { title: "B", blockedBy: ["a"] },
    ],
  });
  await call("spawn_agent", { name: "worker-1", command: SCRIPTED });
  await call("dispatch");
  expect(await call("wait_tasks", { ids: ["a"] })).toMatchObject({ firing: { name: "a" } });
  expect(await call("wait_agents", { names: ["worker-1"] })).toMatchObject({ firing: { name: "worker-1" } });
  expect(await call("land")).toMatchObject({ items: [{ name: "a", outcome: "landed" }] });

  expect(bare.read("a")).toBe("1\n");
  expect((await call("read_agent", { name: "worker-1" })).scrollback).toContain("Closed a");
  await call("close_agent", { name: "worker-1" });
  expect(await call("state")).toMatchObject({ caller: "lead", agents: [], ready: [{ name: "b" }] });
  const hinted = (hint) => tools.filter(({ annotations }) => annotations[hint]).map(({ name }) => name);
  expect(hinted("readOnlyHint")).toEqual(["state", "report", "read_agent", "wait_agents", "show_task", "wait_tasks"]);
  const runShell = ["set_up", "spawn_agent", "send_message", "add_tasks"];
  expect(hinted("openWorldHint").sort()).toEqual(runShell.sort());
  expect(hinted("destructiveHint").sort()).toEqual([...runShell, "close_agent", "land"].sort());
});

test("a worker's server acts as that worker, and talks with the lead's", async ({ crew }) => {
  const [lead, ann] = await Promise.all([connect(crew), connect(crew, { MU_AGENT_NAME: "ann" })]);
  await lead.call("add_tasks", { tasks: [{ title: "A", needsPlan: true }] });
  expect(await ann.call("claim_task")).toMatchObject({ ownerName: "ann" });

  const asking = ann.call("ask_lead", { text: "Which way?" });
  expect(await lead.call("wait_tasks", { ids: ["a"] })).toMatchObject({ firing: null, timedOut: false, unread: 1 });
  const [question] = (await lead.call("inbox", { wait: true })).items;
  await lead.call("reply", { id: question.id, text: "Left" });
  expect(await asking).toMatchObject({ answer: "Left" });

  await ann.call("plan_task", { id: "a", action: "propose", text: "Go left" });
  const refusal = await ann.attempt("close_task", { id: "a" });
  expect(refusal.isError).toBe(true);
  expect(JSON.parse(refusal.content[0].text)).toMatchObject({
    error: "PlanError",
    nextSteps: [{ command: "mu task approve a" }],
  });
  await lead.call("plan_task", { id: "a", action: "approve" });
  await ann.call("note_task", { id: "a", text: "Went left" });
  await ann.call("send_message", { to: "lead", text: "Nearly there" });
  await ann.call("close_task", { id: "a" });
  expect((await lead.call("show_task", { id: "a" })).notes.at(-1)).toMatchObject({
    author: "ann",
    content: "Went left",
  });
});

test("a wait reports progress, and a cancelled one takes nothing", async ({ crew }) => {
  const { attempt, call } = await connect(crew);
  const controller = new AbortController();
  const options = { signal: controller.signal, onprogress: () => controller.abort("Had progress") };

  await expect(attempt("inbox", { wait: true, timeout: 0 }, options)).rejects.toThrow("Had progress");
  await call("state");
  await crew.mu("agent send lead Hello", { env: { MU_AGENT_NAME: "ann" } });

  expect(await call("inbox")).toMatchObject({ items: [{ text: "Hello" }] });
});

test("a bad batch adds no task, and a mistyped field is refused", async ({ crew }) => {
  const { attempt } = await connect(crew);

  for (const bad of [{ blockedBy: ["missing"] }, { blocked_by: ["a"] }])
    expect(await attempt("add_tasks", { tasks: [{ title: "A" }, { title: "B", ...bad }] })).toMatchObject({
      isError: true,
    });
  expect((await crew.mu("task list")).count).toBe(0);
});
