import { randomBytes } from "node:crypto";
import { dirname } from "node:path";
import { expect } from "vitest";
import { COMMIT, makeProject, WITH_SUBMODULE } from "../layouts/support";
import { LACKS_SANDBOX } from "../sandbox/support";
import { Project, WITH_JJ } from "../support/projects";
import { test } from "./support";

const SCRIPTED = ["--command", "scripted-agent"];
const create = async (crew, name, host = "big") =>
  (await crew.mu(["workspace", "create", name, "--host", host])).workspace.path;

async function doTask(crew, agent, name, script, ...options) {
  await crew.mu(["task", "add", name, "--title", name, "--description", `RUN: ${script}`, ...options]);
  await crew.mu(["dispatch", name, "--to", agent]);
  await crew.mu(["agent", "wait", agent]);
  return (await crew.task(name)).status;
}

test("a host is sent only what is new, with the copied files, the set-up, the tags and the plan", async ({
  bare: crew,
  hosts,
}) => {
  const big = await hosts.start("big");
  const project = new Project(crew, "git");
  await project.init(
    "--copy",
    ".env",
    "--setup",
    "mkdir -p cache; uname -n > cache/host",
    "--gate",
    "test -s .env -a -s cache/host",
    "--gate-host",
    "big",
  );
  await project.commitToTarget({ big: randomBytes(2_000_000) });
  await crew.git("tag", "-a", "v1", "-m", "One");
  crew.write(".env", "KEY=1\n");
  const { workspace } = await crew.spawn("far", "--host", "big", ...SCRIPTED);
  expect(big.sh(`cd ${workspace.path}; cat .env cache/host; git describe; git status --porcelain`)).toBe(
    "KEY=1\nbig\nv1",
  );
  const before = await big.line();

  await project.commitToTarget({ mine: "A person's\n" });
  const script = "cat mine > one; git add one; git commit -qm Committed; echo left > two; echo x > id_rsa";
  expect(await doTask(crew, "far", "first", script, "--check", 'test "$(uname -n)" = big')).toBe("CLOSED");
  expect((await project.land()).outcomes).toEqual(["first landed"]);
  expect([crew.read("one"), crew.read("two"), crew.read("id_rsa")]).toEqual(["A person's\n", "left\n", undefined]);
  expect(await crew.git("log", "-1", "--format=%an", "--grep=Committed")).toBe("Tester");
  await create(crew, "second");
  const after = await big.line();
  expect(after.bytesToHost - before.bytesToHost + after.bytesFromHost - before.bytesFromHost).toBeLessThan(1_500_000);

  // Its agent can rebase onto the target as that is now.
  const tip = await crew.git("rev-parse", "main");
  await expect.poll(() => big.sh(`git -C ${workspace.path} rev-parse main`)).toBe(tip);

  const plan = crew.write("../plans/TODO.md", "- [ ] Read the plan\n");
  await crew.mu(["task", "import", plan]);
  await crew.mu("dispatch --to far");
  const { conversations } = await crew.mu("transcript far --agent");
  const [, there] = /The whole plan is at (\S+)\. /.exec(JSON.stringify(conversations));
  expect(big.sh(`cat ${there}`)).toBe("- [ ] Read the plan");
});

test("remote work is shown, compared, refreshed and rescued, with what no commit holds", async ({
  bare: crew,
  hosts,
}) => {
  const big = await hosts.start("big");
  const project = await new Project(crew, "git").init();
  const [far, near] = [await create(crew, "far"), await project.workspace("near")];
  big.sh(`cd ${far}; echo far > README.md; echo kept > .env; head -c 1200000 /dev/urandom > large
    git init -q inner; echo inside > inner/file; git -C inner add .; git -C inner -c user.name=a -c user.email=a@b commit -qm x`);
  crew.write(`${near}/README.md`, "near\n");

  expect((await crew.mu("diff far")).files).toEqual(["README.md", "large"]);
  expect((await crew.mu("conflicts")).items).toEqual([{ a: "far", b: "near", files: ["README.md"] }]);
  expect((await crew.error("workspace create far --host small")).error).toBe("WorkspaceInUseError");

  await crew.mu("workspace recreate far --force");
  expect(big.sh(`ls -A ${far}`).split("\n").sort()).toEqual([".git", ".gitignore", "README.md"]);
  const [restored] = await project.restoreAll();
  expect(["README.md", ".env", "inner/file"].map((name) => crew.read(`${restored}/${name}`))).toEqual([
    "far\n",
    "kept\n",
    "inside\n",
  ]);

  big.sh(`cd ${far}; echo new > new`);
  await project.commitToTarget({ later: "later\n" });
  await crew.mu("workspace refresh far");
  expect(big.sh(`cd ${far}; cat later new`)).toBe("later\nnew");

  // A folder that git cannot read comes back as it is.
  big.sh(`rm -rf ${far}/.git`);
  const { rescue } = await crew.mu("workspace free far");
  expect(crew.read(`${(await crew.mu(`workspace restore ${rescue.id}`)).path}/new`)).toBe("new\n");
  expect(big.sh(`ls -A ${dirname(far)}`)).toBe("");

  // A host that has lost its files is fed anew.
  big.sh("rm -rf .local/state/muster/outposts/*/project");
  expect(big.sh(`cat ${await create(crew, "anew")}/later`)).toBe("later");
});

test("destroy rescues each host's work and cleans it, and says what is left on one that is away", async ({
  bare: crew,
  hosts,
}) => {
  const [big, small, gone] = await Promise.all(["big", "small", "gone"].map((name) => hosts.start(name)));
  const project = await new Project(crew, "git").init();
  for (const host of [big, small, gone]) {
    const { workspace } = await crew.spawn(`on-${host.name}`, "--host", host.name);
    host.sh(`echo ${host.name} > ${workspace.path}/work`);
  }
  await Promise.all([small.cut(), gone.cut()]);
  const isClean = (host) =>
    host.sh("ls -A .local/state/muster/outposts") === "" &&
    !host.processes().some(({ name }) => /tmux|node/.test(name));

  const refusal = await crew.error("workstream destroy --yes");
  expect(refusal.message).toMatch(/Left on small, in \/home\/dev\S+: the agents on-small, .* workspaces of on-small/);
  expect(refusal.nextSteps[1].command).toBe("mu workstream destroy demo --yes --forget-host gone --forget-host small");
  await expect.poll(() => isClean(big)).toBe(true);

  expect((await crew.error("agent close on-small")).nextSteps.at(-1).command).toBe(
    "mu agent close on-small --forget-host",
  );
  await crew.mu("agent close on-small --forget-host");
  expect((await crew.mu("agent list")).items.map(({ name }) => name)).toEqual(["on-gone"]);

  await small.restore();
  const { left } = await crew.mu("workstream destroy --yes --forget-host gone");
  await expect.poll(() => isClean(small)).toBe(true);
  expect((await project.restoreAll()).map((path) => crew.read(`${path}/work`))).toEqual(["small\n", "big\n"]);
  await expect.poll(() => hosts.keepers()).toEqual([]);

  expect(left).toMatchObject([{ host: "gone", agents: ["on-gone"] }]);
  await gone.restore();
  await crew.sh(left[0].nextSteps[0].command);
  await expect.poll(() => isClean(gone)).toBe(true);
});

test.for(WITH_JJ)(
  "a colocated jj project works through git, and one with no .git is refused",
  async (_, { bare: crew, hosts }) => {
    await hosts.start("big");
    const project = await new Project(crew, "jj").init();
    expect(await crew.error("agent spawn far --host big --command sh")).toMatchObject({
      nextSteps: [{ command: "jj git colocation enable" }],
    });

    await crew.sh("jj git colocation enable");
    await crew.spawn("far", "--host", "big", ...SCRIPTED);
    expect(await doTask(crew, "far", "one", "echo 1 > one")).toBe("CLOSED");
    expect((await project.land()).outcomes).toEqual(["one landed"]);
    expect(await crew.sh("jj file show -r main one")).toBe("1");

    await project.commitToTarget({ ".gitattributes": "*.png filter=lfs\n" });
    expect((await crew.error("workspace create other --host big")).message).toContain("Git LFS");
  },
);

test.skipIf(LACKS_SANDBOX)(
  "the sandbox confines a remote agent, its check and the gate on the host",
  async ({ bare: crew, hosts }) => {
    const big = await hosts.start("big", { programs: ["bwrap"] });
    const staysIn = (name) => `! touch ~/${name} 2> /dev/null && ! cat ~/.ssh/authorized_keys 2> /dev/null`;
    const project = await new Project(crew, "git").init(
      "--sandbox",
      "on",
      "--gate",
      staysIn("by-gate"),
      "--gate-host",
      "big",
    );
    expect(await crew.spawn("far", "--host", "big", ...SCRIPTED)).toMatchObject({ sandbox: true });

    expect(
      await doTask(crew, "far", "one", `${staysIn("by-agent")} && echo 1 > one`, "--check", staysIn("by-check")),
    ).toBe("CLOSED");
    expect((await project.land()).outcomes).toEqual(["one landed"]);
    expect(big.sh("ls")).not.toContain("by-");

    // Its calls find the new outpost's socket.
    await big.cut();
    await big.restore();
    await expect.poll(() => crew.status("far")).toBe("needs_input");
    expect(await doTask(crew, "far", "two", "echo 2 > two")).toBe("CLOSED");
  },
);

test("the mount points of a CLI's own sandbox do not land, and an empty file does", async ({ crew, hosts }) => {
  await hosts.start("big");
  await crew.spawn("far", "--host", "big", ...SCRIPTED);

  await doTask(crew, "far", "one", "touch empty .bashrc; chmod 444 .bashrc; mu task close one");
  await crew.mu("task wait one");
  await crew.mu("land one");

  expect([crew.read("empty"), crew.read(".bashrc")]).toEqual(["", undefined]);
});

test("a host fetches the submodules that are in use here, and does without one that is left empty", async ({
  bare: crew,
  hosts,
}) => {
  await makeProject(
    crew,
    ...WITH_SUBMODULE,
    `git submodule -q set-url vendor ${crew.root}/library`,
    `git clone -q ../library ../private && git submodule -q add "$PWD/../private" secret && ${COMMIT} Private`,
  );
  const big = await hosts.start("big", { reads: [`${crew.root}/library`] });
  big.sh("git config --global protocol.file.allow always; git config --global safe.directory '*'");
  await crew.mu(["workstream", "init", "demo", "--gate", "test -s vendor/code.txt", "--gate-host", "big"]);
  const { message, nextSteps } = await crew.error("workspace create far --host big");
  expect(message).toContain("private");
  expect(nextSteps.at(-1).command).toBe("mu workspace create far --host big");

  await crew.git("submodule", "deinit", "-q", "secret");
  await crew.spawn("far", "--host", "big", ...SCRIPTED);

  expect(await doTask(crew, "far", "one", "cp vendor/code.txt one")).toBe("CLOSED");
  await crew.mu("land one");
  expect(crew.read("one")).toBe("first\n");
});

test.for([
  ["the usual place", ".config/git/ignore", undefined],
  ["a file of the user's choice", "ignored", "~/ignored"],
])("a host ignores what is named in %s, and what it ignores itself", async ([, file, setting], { crew, hosts }) => {
  const big = await hosts.start("big");
  crew.write(`${crew.env.HOME}/${file}`, "*.swp\n*.bak");
  if (setting) await crew.git("config", "--global", "core.excludesFile", setting);
  crew.write(".git/info/exclude", "!kept.bak\n");
  big.write(".config/git/ignore", "settings.local.json\n");

  big.sh(`cd ${await create(crew, "far")}; touch a.swp a.bak kept.bak settings.local.json work`);

  expect((await crew.mu("diff far")).files).toEqual(["kept.bak", "work"]);
});

test("a host's git gets a merge driver, and no choice of tool or style that it may not know", async ({
  crew,
  hosts,
}) => {
  const big = await hosts.start("big");
  const settings = { "merge.conflictStyle": "zdiff3", "diff.external": "difft", "merge.ours.driver": "true" };
  for (const setting of Object.entries(settings)) await crew.git("config", "--global", ...setting);

  const path = await create(crew, "far");

  expect(big.sh(`git -C ${path} config --get-regexp '^(merge|diff)'`)).toBe("merge.ours.driver true");
});
