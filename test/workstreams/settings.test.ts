import { dirname } from "node:path";
import { expect } from "vitest";
import { test } from "../support/crew";

test("init makes the session, and remembers the project and its branch", async ({ bare }) => {
  await bare.makeRepository();
  await bare.git("switch", "-c", "trunk");
  const cwd = dirname(bare.write("src/a.txt", ""));

  expect(await bare.mu("workstream init auth --gate true", { cwd })).toMatchObject({
    workstream: { name: "auth", repo: bare.repo, target: "trunk", gate: "true", gateTimeout: 1800, permissions: "ask" },
    changed: true,
  });
  expect(await bare.tmux("list-sessions", "-F", "#{session_name}")).toBe("mu-auth");
});

test("init again changes nothing, but brings back a lost session", async ({ crew }) => {
  await crew.killServer();

  expect(await crew.mu("workstream init demo")).toMatchObject({ changed: false });
  expect(await crew.tmux("list-sessions", "-F", "#{session_name}")).toBe("mu-demo");
});

test("a refused init stores nothing", async ({ crew }) => {
  expect(await crew.error("workstream init demo", { cwd: crew.home })).toMatchObject({ exitCode: 4 });
  expect(await crew.error("workstream init b --target missing")).toMatchObject({ exitCode: 2 });
  expect(await crew.error("workstream init b --repo missing")).toMatchObject({ exitCode: 2 });
  expect((await crew.error("workstream init My.App")).message).toContain("such as my-app");
  expect(await crew.mu("workstream list")).toMatchObject({ items: [{ name: "demo", repo: crew.repo }], count: 1 });
});

test("set stores, shows and clears settings", async ({ crew }) => {
  await crew.git("branch", "release");
  const set =
    "workstream set --target release --cli pi --crew pi:2,codex --permissions auto --gate 'npm test' --gate-timeout 10m --setup make --copy .env --copy '*.pem' --notify true";

  expect(await crew.mu(set)).toMatchObject({ changed: true });
  expect(await crew.mu(set)).toMatchObject({ changed: false });
  expect(await crew.text("workstream set")).toMatch(/gate: +npm test\ngate-timeout: +10m\n/);
  expect((await crew.mu("workstream set --gate ''")).workstream).toMatchObject({
    ...{ target: "release", cli: "pi", crew: "pi:2,codex", permissions: "auto", gate: null, gateTimeout: 600 },
    ...{ setup: "make", copy: [".env", "*.pem"], notify: "true" },
  });
});

test("list covers every project, with or without git", async ({ crew }) => {
  await crew.mu(["workstream", "init", "notes", "--repo", crew.home]);
  await crew.mu("task add -t Build");

  expect((await crew.mu("workstream list")).items).toMatchObject([
    { name: "demo", target: "main", taskCount: 1, closedCount: 0 },
    { name: "notes", repo: crew.home, target: null, taskCount: 0 },
  ]);
});

test("the settings name only what ssh takes for a host, and an import says which they name", async ({ crew }) => {
  for (const bad of ["--gate-host=-oProxyCommand=x", "--crew 'pi@a b'", "--fallback pi@big:2", "--reviewer pi@"])
    expect(await crew.error(`workstream set ${bad}`)).toMatchObject({ exitCode: 2 });
  await crew.mu("workstream set --gate-host me@big --host-timeout 0 --crew pi,pi:2@me@big --reviewer pi@small");
  await crew.mu("workstream export --out ../out");

  expect((await crew.run("workstream import ../out --as copy")).stderr).toContain("send the project: me@big, small.");
  expect(await crew.text("workstream set -w copy")).toMatch(/gate-host: +me@big\nhost-timeout: +none\n/);
  expect((await crew.mu("workstream set -w copy --gate-host ''")).workstream.gateHost).toBeNull();
});
