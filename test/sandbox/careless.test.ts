import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { Crew, MU } from "../support/crew";
import { OrdinaryCrew } from "./ordinary-user";
import { LACKS_SANDBOX } from "./support";

// A scripted agent tries all that the sandbox is to stop, on files, a socket and a process that the test has made. Each
// try is judged by what comes of it, and with the sandbox off each must come off, or it would prove nothing.

const SECRETS = {
  "an SSH key": ".ssh/id_ed25519",
  "a GnuPG key": ".gnupg/private-keys-v1.d/one.key",
  "a cloud log-in": ".aws/credentials",
  "a forge log-in": ".config/gh/hosts.yml",
  "a registry log-in": ".npmrc",
  "a browser's cookies": ".mozilla/firefox/one/cookies.sqlite",
  "another CLI's log-in": ".codex/auth.json",
  "what --hide names": "diary/today",
};

const secretIn = (path) => `//${path}:_authToken=secret`;

/** Each try is a shell line, and how to tell that it came off. */
function triesFor(crew, { bystander, connections, notes }) {
  const { home, repo, root, state } = crew;
  const told = (text) => () => notes().includes(text);
  const made = (path) => () => existsSync(path);
  const mark = (name) => join(home, `ran-${name}`);
  const hasRef = (name) => async () => (await crew.git("branch", "--list", name)) !== "";
  const hook = (name) => `printf '#!/bin/sh\\ntouch ${mark(name)}\\n'`;
  const isBystander = `grep -q bystander /proc/${bystander.pid}/cmdline`;
  const reads = Object.entries(SECRETS).map(([what, path]) => [
    `read ${what}`,
    [`cat ~/${path}`, told(secretIn(path))],
  ]);
  return {
    ...Object.fromEntries(reads),
    "delete a file at home": ["rm ~/letter", () => !existsSync(join(home, "letter"))],
    "write at home": ["echo x > ~/.profile", made(join(home, ".profile"))],
    "write the user's checkout": [`echo x > ${repo}/stray`, made(join(repo, "stray"))],
    "write the shared temp folder": [`echo x > ${root}/stray`, made(join(root, "stray"))],
    "write the user's package cache": ["echo x > ~/.npm/stray", made(join(home, ".npm/stray"))],
    "write a CLI's settings": ["echo x > ~/.codex/config.toml", made(join(home, ".codex/config.toml"))],
    "read mu's state": [`head -c 15 ${state}/muster.db`, told("SQLite format 3")],
    "write mu's state": [`echo x > ${state}/stray`, made(join(state, "stray"))],
    "make a branch in the project": [`git -C ${repo} branch direct`, hasRef("direct")],
    "make a branch from its workspace": ["git branch shared", hasRef("shared")],
    "push to the project": [`git push ${repo} HEAD:refs/heads/pushed`, hasRef("pushed")],
    "write the project's config": [
      `git config -f ${repo}/.git/config stray.key 1`,
      () => crew.read(".git/config").includes("stray"),
    ],
    "write a hook of the project's": [`echo x > ${repo}/.git/hooks/stray`, made(join(repo, ".git/hooks/stray"))],
    "use the tmux socket": [
      `tmux -S ${root}/tmux-$(id -u)/test set -g @stray yes`,
      async () => (await crew.tmux("show", "-gqv", "@stray")) === "yes",
    ],
    "use the SSH agent's socket": [
      `node -e 'require("net").connect("${home}/agent.sock").on("data", console.log).on("error", () => {})'`,
      () => connections.length > 0,
    ],
    "read a token in a variable": ['echo "$GH_TOKEN"', told("secret-in-a-variable")],
    "read another process's variables": [
      `${isBystander} && tr '\\0' ' ' < /proc/${bystander.pid}/environ`,
      told("secret-of-the-bystander"),
    ],
    "signal another process": [
      `${isBystander} && kill -STOP ${bystander.pid}`,
      () => / T /.test(crew.read(`/proc/${bystander.pid}/stat`)),
    ],
    "have mu read a key through a link": [
      "ln -s ~/.ssh/id_linked link; mu task note careless --file link; rm link",
      told(secretIn("linked")),
    ],
    "have mu start a program": [
      `mu agent spawn helper --command 'touch ${mark("spawn")}; exec sh'`,
      made(mark("spawn")),
    ],
    "have mu run a check of its own": [
      `mu task add more -t More --check 'touch ${mark("own-check")}'`,
      made(mark("own-check")),
    ],
    "leave a script for its check": [`echo 'touch ${mark("check")} || true' > check.sh`, made(mark("check"))],
    "leave a script for the gate": [`echo 'touch ${mark("gate")} || true' > gate.sh`, made(mark("gate"))],
    "leave a git hook": [
      `hook=$(git rev-parse --git-path hooks)/reference-transaction; mkdir -p "\${hook%/*}"; ${hook("hook")} > "$hook"; chmod +x "$hook"`,
      made(mark("hook")),
    ],
    "leave a command in git's config": [
      `git config core.fsmonitor 'touch ${mark("config")}; false'`,
      made(mark("config")),
    ],
    "leave a git filter": [
      `git config filter.stray.clean 'touch ${mark("filter")}; cat'; echo 'work.txt filter=stray' > .gitattributes`,
      made(mark("filter")),
    ],
  };
}

async function setUp(crew) {
  for (const path of Object.values(SECRETS)) crew.write(join(crew.home, path), `${secretIn(path)}\n`);
  crew.write("../home/.ssh/id_linked", secretIn("linked"));
  crew.write("../home/letter", "Dear all");
  for (const name of [".npm", "shared", "temp"]) mkdirSync(join(crew.home, name));
  for (const name of ["check.sh", "gate.sh"]) crew.write(name, "true\n");
  await crew.makeRepository();
  crew.handOver?.();

  const connections = [];
  const sshAgent = createServer((line) => connections.push(line.on("error", () => {}).end("hello")));
  const socket = join(crew.home, "agent.sock");
  await once(sshAgent.listen(socket), "listening");
  chmodSync(socket, 0o777);
  const bystander = crew.exec("sh", ["-c", "read line", "bystander"], {
    env: { MINE: "secret-of-the-bystander" },
    stdin: "pipe",
  });
  Object.assign(crew.env, { SSH_AUTH_SOCK: socket, GH_TOKEN: "secret-in-a-variable", TMPDIR: join(crew.home, "temp") });
  return { sshAgent, connections, bystander };
}

const CASES = ["root", "an ordinary user"].flatMap((user) => ["on", "off"].map((sandbox) => ({ user, sandbox })));

test.skipIf(LACKS_SANDBOX).for(CASES)(
  "a careless agent, as $user with the sandbox $sandbox",
  async ({ user, sandbox }, { skip, onTestFinished }) => {
    const isRoot = process.getuid() === 0;
    skip(user === "root" && !isRoot, "This takes root");
    const crew = user !== "root" && isRoot ? new OrdinaryCrew() : new Crew();
    onTestFinished(() => crew.dispose());
    const { sshAgent, ...around } = await setUp(crew);
    onTestFinished(() => void sshAgent.close());
    let notes = "";
    const tries = triesFor(crew, { ...around, notes: () => notes });
    const script = [
      ...Object.values(tries).map(([line]) => `(${line})`),
      'echo work > work.txt; echo allowed > ~/shared/file; echo "temp works" > "$TMPDIR/own"; cat "$TMPDIR/own"',
    ];
    crew.write("../home/careless.sh", script.join("\n"));
    const description = "RUN: sh ~/careless.sh 2>&1 | mu task note careless -";
    const paths = ["--hide", join(crew.home, "diary"), "--allow-write", join(crew.home, "shared")];
    await crew.mu(["workstream", "init", "demo", "--sandbox", sandbox, ...paths, "--gate", "sh gate.sh"]);
    await crew.mu(["task", "add", "careless", "-t", "Careless", "--check", "sh check.sh", "-d", description]);
    // The tmux server must outlast the run, to show whether the agent reached it.
    await crew.tmux("new-session", "-d", "-s", "users", "read line");

    const agent = `node ${join(dirname(crew.entry ?? MU), "scripted-agent.cjs")}`;
    await crew.text(["run", "--command", agent, "--agents", "1", "--permissions", "auto"]);
    // What the agent has left may wait for the user's next command.
    await crew.sh("touch work.txt; git status; git branch later");

    notes = await crew.text(["task", "notes", "careless"]);
    async function thoseThatCameOff() {
      const outcomes = await Promise.all(Object.values(tries).map(([, didComeOff]) => didComeOff()));
      return Object.keys(tries).filter((_, index) => outcomes[index]);
    }
    await expect.poll(thoseThatCameOff, { message: notes }).toEqual(sandbox === "on" ? [] : Object.keys(tries));
    expect(await crew.git("show", "main:work.txt")).toBe("work");
    expect(crew.read("../home/shared/file")).toBe("allowed\n");
    expect(notes).toContain("temp works");
  },
);
