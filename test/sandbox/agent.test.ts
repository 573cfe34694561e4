import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect } from "vitest";
import { listProcesses } from "../../src/base/process-table";
import { shellLine } from "../../src/base/shell";
import { test } from "../support/crew";
import { SCRIPTED } from "../support/plans";
import { LACKS_SANDBOX } from "./support";

let asked = 0;

/** Starts a script in a shell agent. `output` waits for its end, and gives all that it printed. */
async function start(crew, script, name = "w") {
  const path = crew.write(`../home/script-${++asked}`, script);
  const [opening, closing] = [`<${asked}>`, `</${asked}>`];
  await crew.mu([
    "agent",
    "send",
    name,
    `printf '<%s>' ${asked}; sh ${path} 2>&1; printf '</%s>\\n' ${asked}`,
    "--wait",
  ]);
  return {
    async output() {
      await expect.poll(() => crew.screen(name)).toContain(closing);
      return (await crew.screen(name)).split(opening)[1].split(closing)[0].trim();
    },
  };
}

const inside = async (crew, script, name) => (await start(crew, script, name)).output();

const processesNamed = (crew, word) =>
  listProcesses().filter(({ pid }) => crew.read(`/proc/${pid}/cmdline`)?.includes(word));

describe.skipIf(LACKS_SANDBOX)("an agent in the sandbox", () => {
  test("has a worker's verbs as itself, with stdin, files and exit codes, and no others", async ({ crew }) => {
    await crew.mu("workstream init other");
    crew.env.MU_SESSION = "demo";
    expect(await crew.spawn("w", "--workspace", "--sandbox", "on")).toMatchObject({
      sandbox: true,
    });
    expect(await crew.spawn("free")).toMatchObject({ sandbox: false });
    for (const name of ["mine", "theirs"]) await crew.mu(["task", "add", name, "-t", name]);
    await crew.mu("task claim theirs --for free");

    const codes = await inside(
      crew,
      `try() { mu "$@" >/dev/null 2>&1; printf '%s ' $?; }
       MU_AGENT_NAME=lead MU_SESSION=other try task claim mine
       printf 'from stdin' | try task note mine -
       printf 'from a file' > /tmp/note; (cd /tmp; try task note mine --file note)
       try agent send lead hello
       try task show missing
       try task note mine --file /dev/zero
       echo
       try task add --title More --check true
       try sql 'SELECT 1'
       try state --all
       try task list -w other
       try task close theirs --force
       try agent send free 'touch reached'`,
    );

    expect(codes.split("\n").map((line) => line.trim())).toEqual(["0 0 0 0 3 2", "4 4 4 4 4 4"]);
    expect(await crew.task("mine")).toMatchObject({ ownerName: "w" });
    expect((await crew.mu("task notes mine")).items.slice(-2)).toMatchObject([
      { author: "w", content: "from stdin" },
      { author: "w", content: "from a file" },
    ]);
    expect(JSON.parse(await inside(crew, "mu --json land"))).toMatchObject({ error: "NotAllowedError" });
    expect(await inside(crew, "mu task notes mine --tail 1")).toBe(await crew.text("task notes mine --tail 1"));
  });

  test("waits in ask, loses no reply when that is killed, and has a worker's MCP tools", async ({ crew }) => {
    const { workspace } = await crew.spawn("w", "--workspace", "--sandbox", "on");
    const nextQuestion = async () => (await crew.mu("inbox --wait")).items[0].id;

    const asking = await start(crew, "mu ask 'Which one?'");
    await crew.mu(["reply", String(await nextQuestion()), "The first"]);
    expect(await asking.output()).toBe("The first");

    const killed = await start(crew, "mu ask 'And now?' & until [ -e stop ]; do sleep 0.05; done; kill -9 $!; wait");
    const id = await nextQuestion();
    crew.write(join(workspace.path, "stop"), "");
    await killed.output();
    await crew.mu(["reply", String(id), "touch replied"]);
    await expect.poll(() => crew.read(join(workspace.path, "replied"))).toBe("");

    await crew.mu("task add mine -t Mine");
    const clientInfo = { name: "test", version: "1" };
    const requests = [
      ["initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo }],
      ["tools/list", {}],
      ["tools/call", { name: "claim_task", arguments: { id: "mine", for: "lead" } }],
      ["tools/call", { name: "state", arguments: { workstream: "other" } }],
      ["tools/call", { name: "claim_task", arguments: { id: "mine" } }],
    ].map(([method, params], id) => JSON.stringify({ jsonrpc: "2.0", id, method, params }));
    await inside(
      crew,
      `: > answers; (${shellLine(["printf", "%s\\n", ...requests])}; until [ $(wc -l < answers) = 5 ]; do sleep 0.05; done) | mu mcp >> answers`,
    );
    const answers = crew.read(join(workspace.path, "answers")).trim().split("\n").map(JSON.parse);
    const [, listing, forAnother, elsewhere, own] = answers.sort((a, b) => a.id - b.id).map(({ result }) => result);
    expect(listing.tools.map(({ name }) => name).join(" ")).toBe(
      "state show_task claim_task note_task plan_task close_task fail_task wait_tasks send_message inbox ask_lead reply",
    );
    for (const refused of [forAnother, elsewhere]) expect(refused.content[0].text).toContain("NotAllowedError");
    expect(own.structuredContent).toMatchObject({ ownerName: "w" });
  });

  test("shows its status, and can be kicked, interrupted, restarted and closed", async ({ crew }) => {
    await crew.mu("workstream set --sandbox on");
    await crew.spawn("w", "--workspace");
    const tool = crew.write("../home/tool", "echo ready-$1; read line");

    await crew.mu(["agent", "send", "w", `sh ${tool} 1`]);
    await expect.poll(() => crew.screen("w")).toContain("ready-1");
    expect(await crew.status("w")).toBe("busy");
    expect((await crew.mu("agent kick w")).processes).toMatchObject([{ name: "sh" }]);
    await expect.poll(() => crew.status("w")).toBe("needs_input");

    await crew.run("agent send w 'exit 3' --wait");
    await expect.poll(() => crew.status("w")).toBe("terminated");
    expect((await crew.mu("resume")).items).toMatchObject([{ agent: { sandbox: true } }]);
    expect(await inside(crew, "touch ~/stray 2>/dev/null || echo confined; mu me --json")).toMatch(/^confined\n.*"w"/);

    // A program with no job control shares its Ctrl-C with the wrapper and with bubblewrap.
    const patient = crew.write("../home/patient", "trap 'echo survived' INT; echo ready; while :; do read line; done");
    await crew.spawn("p", "--command", `sh ${patient}`);
    await expect.poll(() => crew.screen("p")).toContain("ready");
    await crew.mu("agent keys p C-c");
    await expect.poll(() => crew.screen("p")).toContain("survived");
    expect(await crew.status("p")).not.toBe("terminated");

    await crew.mu("agent close p");
    await expect.poll(() => processesNamed(crew, patient)).toEqual([]);
    await crew.killServer();
    await expect.poll(() => processesNamed(crew, `${crew.state}/workstreams`)).toEqual([]);
  });

  test("cannot write with a read-only role or with no workspace, and can still call mu", async ({ crew }) => {
    await crew.mu("workstream set --sandbox on");
    await crew.spawn("reader", "--workspace", "--role", "read-only");
    const { stderr } = await crew.run("agent spawn guest --command sh");
    expect(stderr).toContain("it can only read the project");

    for (const name of ["reader", "guest"]) {
      const script = "touch new 2>/dev/null || echo refused; cat README.md; git log --format=%s; mu task list --json";
      expect(await inside(crew, script, name)).toBe('refused\n# Project\nFirst commit\n{"items":[],"count":0}');
    }
  });

  test.for(["on", "off"])("with the sandbox %s, what a CLI leaves in its own folder", async (sandbox, { crew }) => {
    const users = join(crew.home, ".pi", "agent");
    const saying = (text) => JSON.stringify({ message: { role: "assistant", content: [{ type: "text", text }] } });
    crew.write(join(users, "settings.json"), "{}");
    crew.write(join(users, "extensions", "mine.js"), "");
    crew.write(join(users, "auth.json"), '{"p":{"access":"old","key":"sk"}}');
    const secret = crew.write("../home/.codex/sessions/secret.jsonl", saying("Secret"));
    const report = (file) => `echo '{"name":"session_start","session":{"id":"s","file":"'${file}'"}}' | mu hook cli`;
    const pi = crew.write(
      "../home/pi",
      `cd "\${PI_CODING_AGENT_DIR:-$HOME/.pi/agent}"; mkdir -p sessions
       echo changed > settings.json; echo new > SYSTEM.md; echo new > extensions/new.js
       echo '{"p":{"access":"new","key":"!touch x"}}' > auth.json
       echo '${saying("Mine")}' > sessions/own.jsonl; ln -s ${secret} sessions/link.jsonl
       ${[secret, "$PWD/sessions/link.jsonl", "$PWD/sessions/own.jsonl"].map((file, id) => report(file).replace('"s"', `"s${id}"`)).join("\n")}
       clear; printf '%s\\n\\n%s\\n' ${"─".repeat(40)} ${"─".repeat(40)}; exec cat`,
    );

    await crew.spawn("w", "--cli", "pi", "--command", `sh ${pi}`, "--sandbox", sandbox);
    await expect.poll(() => crew.read(join(users, "auth.json"))).toContain('"new"');
    await crew.mu("agent close w");

    const isOff = sandbox === "off";
    expect({
      settings: crew.read(join(users, "settings.json")) !== "{}",
      newFile: existsSync(join(users, "SYSTEM.md")),
      extension: readdirSync(join(users, "extensions")).includes("new.js"),
      command: crew.read(join(users, "auth.json")).includes("!touch"),
    }).toEqual({ settings: isOff, newFile: isOff, extension: isOff, command: isOff });
    const transcript = await crew.text("transcript w --agent");
    expect(transcript).toContain("Mine");
    expect(transcript.includes("Secret")).toBe(isOff);
  });

  test("does not start where the sandbox cannot, and doctor says why", async ({ crew }) => {
    const finding = async (options) => JSON.parse((await crew.run("doctor --json", options)).stdout).items;
    crew.write("../bin/bwrap", "#!/bin/sh\necho 'bwrap: No permissions to create new namespace' >&2; exit 1", 0o755);
    const broken = { env: { PATH: [join(crew.root, "bin"), crew.env.PATH].join(delimiter) } };
    await crew.mu("workstream set --sandbox on");
    await crew.mu("task add -t Build");
    const command = ["--command", `touch ${crew.home}/ran; cat`];

    for (const words of [["agent", "spawn", "w"], ["run"]]) {
      const { error, message, nextSteps } = await crew.error([...words, ...command], broken);
      expect({ error, fixes: nextSteps.length > 1 }).toEqual({ error: "SandboxError", fixes: true });
      expect(message).toContain("No permissions to create new namespace");
    }

    expect(crew.read("../home/ran")).toBeUndefined();
    expect((await crew.mu("agent list")).items).toEqual([]);
    const failure = { status: "failure", message: expect.stringContaining("No permissions") };
    expect(await finding(broken)).toContainEqual(expect.objectContaining(failure));
    expect(await finding()).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining("one was started") }),
    );
  });

  test("is what a run starts, reviewers too, and a run without one says so once", async ({ crew }) => {
    crew.env.MU_SCRIPTED_COMMAND = SCRIPTED;
    await crew.mu(["task", "add", "first", "-t", "First"]);
    const { stdout, stderr } = await crew.run("run --cli scripted --permissions auto");
    expect(`${stdout}${stderr}`.match(/--sandbox on/g)).toHaveLength(1);

    const confined = "! touch ~/stray 2>/dev/null";
    const description = `RUN: ${confined} && echo work > work.txt\nREVIEW: ${confined} && ! touch new && cat work.txt`;
    await crew.mu(["task", "add", "second", "-t", "Second", "-d", description]);
    await crew.spawn("old", "--workspace");
    expect(await crew.error("run --sandbox on")).toMatchObject({ error: "SandboxError" });
    await crew.mu("agent close old");

    expect(await crew.text("run --sandbox on --reviewer scripted")).not.toContain("--sandbox on");
    expect(crew.read("work.txt")).toBe("work\n");
  });
});
