import { expect } from "vitest";
import { shellLine } from "../../src/base/shell";
import { MU, test } from "../support/crew";
import { spawnToy, toyProgram, withStandIn } from "../support/toy";

const send = (crew, text, ...options) => crew.mu(["agent", "send", "w", text, ...options]);

/** Keeps the toy agent busy, in silence, until the returned function is called. */
async function hold(crew) {
  const text = `HOLD ${crew.root}/release`;
  await send(crew, text);
  return Object.assign(() => crew.write("../release", ""), { text });
}

test("a program that calls the hooks gets confirmed delivery, and one that does not gets `sent`", async ({ crew }) => {
  await Promise.all([spawnToy(crew, "w", ["--hooks"]), spawnToy(crew, "plain")]);

  expect(await send(crew, "hello")).toEqual({ id: 1, outcome: "delivered" });
  expect(await crew.mu("agent send plain hello")).toEqual({ id: 2, outcome: "sent" });
});

test("a first receipt with no text, which may be an earlier message's, confirms no later one", async ({ crew }) => {
  await spawnToy(crew, "w");
  await send(crew, "first");
  const lateReceipt = `MU_SESSION=demo MU_AGENT_NAME=w ${shellLine([process.execPath, MU])} hook prompt </dev/null >/dev/null`;
  const script = `case "$*" in *paste-buffer*) mkdir ${crew.root}/once 2>/dev/null && ${lateReceipt};; esac; exec $REAL "$@"`;

  const { stdout } = await crew.run("agent send w second --json", await withStandIn(crew, "tmux", script));

  expect(JSON.parse(stdout)).toEqual({ id: 2, outcome: "unconfirmed" });
});

test.for([["--hooks"], []])("a lost Enter never joins two messages: %j", async (habits, { crew }) => {
  const toy = await spawnToy(crew, "w", ["--deaf-once", ...habits]);

  await send(crew, "first");
  await send(crew, "second");

  await expect.poll(toy.prompts).toEqual(["first", "second"]);
});

test("an Enter that is lost as the screen is drawn anew is pressed again", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--redraws-once", "--hooks"]);

  expect(await send(crew, "first")).toMatchObject({ outcome: "delivered" });
  expect(toy.prompts()).toEqual(["first"]);
});

test("a message that is never taken is unconfirmed, and nothing is typed after it", async ({ crew }) => {
  await spawnToy(crew, "w", ["--deaf"]);

  expect(await crew.run("agent send w first --json")).toMatchObject({
    exitCode: 5,
    stdout: '{"id":1,"outcome":"unconfirmed"}',
  });

  expect(await send(crew, "second")).toMatchObject({ outcome: "queued", reason: "draft" });
  expect((await crew.mu("state")).attention.map(({ kind }) => kind)).toEqual(["draft", "unconfirmed"]);
});

test("messages to a busy agent wait, and then go out in order with no further command", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  const release = await hold(crew);

  for (const text of ["one", "two", "three"])
    expect(await send(crew, text)).toMatchObject({ outcome: "queued", reason: "busy" });
  expect(await crew.mu("agent outbox w --cancel 3")).toMatchObject({ changed: true });
  expect((await crew.mu("agent outbox")).items.map(({ text }) => text)).toEqual(["one", "three"]);
  expect(await crew.agent("w")).toMatchObject({ status: "busy", queued: 2 });
  release();

  await expect.poll(toy.entries).toEqual([release.text, "one", "three"].map((prompt) => ({ prompt, wasBusy: false })));
  expect((await crew.error("agent outbox --cancel 2")).exitCode).toBe(4);
});

test("--now steers a busy agent, and --wait waits out the queue or times out", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  const release = await hold(crew);

  expect((await crew.error("agent send w later --wait --timeout 0.3")).exitCode).toBe(5);
  expect(await send(crew, "steer", "--now")).toMatchObject({ outcome: "delivered" });
  const waiting = send(crew, "last", "--wait");
  release();

  expect(await waiting).toMatchObject({ outcome: "delivered" });
  expect(toy.prompts()).toEqual([release.text, "steer", "later", "last"]);
});

test("concurrent senders never interleave", async ({ crew }) => {
  const toy = await spawnToy(crew, "w", ["--hooks"]);
  const texts = ["a", "b", "c"].map((sender) => [1, 2, 3].map((number) => `${sender}${number}\nsecond line`));

  await Promise.all(
    texts.map(async (own) => {
      for (const text of own) await send(crew, text);
    }),
  );

  await crew.mu("agent wait w");
  for (const own of texts) expect(toy.prompts().filter((text) => text[0] === own[0][0])).toEqual(own);
});

test("a person's draft survives, and the message follows on its own", async ({ crew }) => {
  const toy = await spawnToy(crew, "w");
  await crew.tmux("send-keys", "-t", toy.paneId, "-l", "half a thought");
  await expect.poll(() => crew.screen("w")).toContain("half a thought");

  expect(await send(crew, "hello")).toMatchObject({ outcome: "queued", reason: "draft" });
  await crew.tmux("send-keys", "-t", toy.paneId, "Enter");

  await expect.poll(toy.prompts).toEqual(["half a thought", "hello"]);
});

test("nothing is typed into a start-up menu, and a 40 KB first prompt arrives once after it", async ({ crew }) => {
  const toy = toyProgram(crew, "w", "--menu");
  const brief = "A line of the brief.\n".repeat(2000).trim();

  const { agent, message } = await crew.mu(["agent", "spawn", "w", "--command", toy.command, "--prompt", brief]);

  expect([agent.status, message.reason]).toEqual(["needs_permission", "dialog"]);
  expect((await crew.mu("state")).attention).toMatchObject([{ kind: "dialog", command: "mu agent attach w" }]);
  expect((await crew.error("agent approve w")).error).toBe("NoDialogError");
  await crew.tmux("send-keys", "-t", agent.paneId, "Enter");
  await expect.poll(toy.entries).toEqual([{ menuKey: "\r" }, { prompt: brief, wasBusy: false }]);
});

test("a worker's text follows a header, so it is never a command", async ({ crew }) => {
  const toy = await spawnToy(crew, "w");

  await crew.mu("agent send w /quit", { env: { MU_AGENT_NAME: "other" } });

  await expect.poll(toy.prompts).toEqual(["[Message from other]\n/quit"]);
});

test.for([
  ["before its paste", 1, "", []],
  ["after its paste", 1, '$REAL "$@";', ["hello"]],
  ["after its Enter", 2, '$REAL "$@";', ["hello"]],
])(
  "a sender killed %s leaves a message that is delivered once, or unconfirmed",
  async ([, count, last, prompts], { crew }) => {
    const toy = await spawnToy(crew, "w", ["--hooks"]);
    const calls = `${crew.root}/calls`;
    const dying = `case "$*" in *paste-buffer*) echo >> ${calls}; if [ $(wc -l < ${calls}) = ${count} ]; then ${last} kill -9 $PPID; exit; fi;; esac; exec $REAL "$@"`;
    expect((await crew.run("agent send w hello", await withStandIn(crew, "tmux", dying))).signal).toBe("SIGKILL");

    await expect
      .poll(async () => (await crew.mu("agent outbox")).items.map(({ state }) => state))
      .toEqual(prompts.length > 0 ? [] : ["unconfirmed"]);

    expect(toy.prompts()).toEqual(prompts);
  },
);

test("a paste that a program does not show still gets its Enter, after its sender is killed", async ({ crew }) => {
  const program = `stty -echo; mu hook ready; read line; echo "$line" > ${crew.root}/read; mu hook prompt; sleep 600`;
  await crew.spawn("w", "--command", program);
  const dying = 'case "$*" in *paste-buffer*) $REAL "$@"; kill -9 $PPID; exit;; esac; exec $REAL "$@"';
  expect((await crew.run("agent send w hello", await withStandIn(crew, "tmux", dying))).signal).toBe("SIGKILL");

  await expect.poll(async () => (await crew.mu("agent outbox")).items).toEqual([]);
  expect(crew.read("../read")).toBe("hello\n");
});

test("a hook never fails its caller, and says nothing on stdout", async ({ crew }) => {
  crew.write("../broken/muster.db", "not a database, whatever its name says");
  for (const env of [{}, { MU_AGENT_NAME: "nobody" }, { MU_STATE_DIR: `${crew.root}/broken` }]) {
    expect(await crew.run("hook idle", { env })).toMatchObject({ exitCode: 0, stdout: "" });
  }
  expect((await crew.error("hook idel")).message).toContain("Did you mean idle?");
});
