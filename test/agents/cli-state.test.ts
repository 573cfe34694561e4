import { mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ADAPTERS } from "../../src/adapters/registry";
import { CLI_STATES } from "../../src/adapters/state";
import { copyCliState } from "../../src/agents/cli-copy";
import { readText } from "../../src/base/json";
import { distrusting, readingWithin } from "../../src/base/reading-within";
import { logInCarrier, withRenewals } from "../../src/relay/log-ins";
import { test } from "../support/crew";

test("every known CLI says where its state is", () => {
  expect(Object.keys(CLI_STATES).sort()).toEqual(ADAPTERS.map(({ key }) => key).sort());
});

test("a CLI's copy has its settings, links to its add-ons and conversations, and the project's trust", ({ bare }) => {
  const trusted = { hasTrustDialogAccepted: true };
  bare.write("../home/.claude.json", JSON.stringify({ projects: { [bare.repo]: trusted } }));
  for (const name of ["settings.json", ".credentials.json", "skills/one/SKILL.md", "history.jsonl", "ide/1.lock"])
    bare.write(`../home/.claude/${name}`, "{}");
  const [users, clone] = [join(bare.home, ".claude"), join(bare.root, "clone")];

  const made = copyCliState("claude", bare.env, join(bare.root, "own"), { path: clone, project: bare.repo });

  const copy = made.env.CLAUDE_CONFIG_DIR;
  const kinds = readdirSync(copy, { withFileTypes: true }).map((each) => [each.name, each.isSymbolicLink()]);
  expect(Object.fromEntries(kinds)).toEqual({
    ".claude.json": false,
    ".credentials.json": false,
    "settings.json": false,
    projects: true,
    skills: true,
  });
  expect(made).toMatchObject({ conversations: [join(users, "projects")], readOnly: [join(users, "skills")] });
  expect(JSON.parse(bare.read(join(copy, ".claude.json"))).projects[clone]).toEqual(trusted);
  expect(bare.read("../home/.claude.json")).not.toContain(clone);
});

test.for([
  ["trusted", true],
  ["untrusted", false],
])("a project that Codex holds %s passes that on to a clone: %s", ([level, isPassedOn], { bare }) => {
  const other = '[projects."/other"]\ntrust_level = "trusted"\n';
  bare.write("../home/.codex/config.toml", `[projects."${bare.repo}"]\ntrust_level = "${level}"\n${other}`);

  const { env } = copyCliState("codex", bare.env, join(bare.root, "own"), { path: "/clone", project: bare.repo });

  expect(bare.read(join(env.CODEX_HOME, "config.toml")).includes('"/clone"')).toBe(isPassedOn);
});

test("a hook that the user has reviewed in Codex is reviewed in the copy too", ({ bare }) => {
  const reviewed = (folder) => `[hooks.state."${folder}/config.toml:stop:0:0"]\ntrusted_hash = "sha256:1"\n`;
  bare.write("../home/.codex/config.toml", reviewed(`${bare.home}/.codex`) + reviewed("/project/.codex"));

  const { env } = copyCliState("codex", bare.env, join(bare.root, "own"));

  expect(bare.read(join(env.CODEX_HOME, "config.toml"))).toBe(reviewed(env.CODEX_HOME) + reviewed("/project/.codex"));
});

test("only new tokens and times go back into the user's log-in", () => {
  const users = { a: { type: "oauth", access: "old-1", refresh: "old-2", expires: 1 }, b: { key: "sk-1" } };
  const renewed = { a: { type: "oauth", access: "new-1", refresh: "new.2", expires: 2 }, b: { key: "sk-1" } };
  expect(withRenewals(users, renewed)).toEqual(renewed);

  for (const access of ["!touch x", "$HOME", "GH_TOKEN", "https://example.com", "a b", "", 7, { x: 1 }, undefined]) {
    const changed = { a: { ...users.a, type: "command", access, more: "x" }, b: { key: "sk-2" }, c: { key: "!x" } };
    expect(withRenewals(users, changed)).toEqual(users);
  }
  expect(withRenewals(users, undefined)).toEqual(users);
});

test("a renewal on either side reaches the other, and never goes through a link", ({ bare }) => {
  const logIn = (token) => JSON.stringify({ token });
  const [users, copy] = ["users", "copy"].map((name) => bare.write(`${name}/auth.json`, logIn("first")));
  const tokens = () => [users, copy].map((path) => JSON.parse(bare.read(path)).token);
  const carry = logInCarrier({ users, copy });

  for (const [path, token] of [
    [copy, "second"],
    [users, "third"],
    [copy, "fourth"],
  ]) {
    bare.write(path, logIn(token));
    carry();
    expect(tokens()).toEqual([token, token]);
  }

  const elsewhere = bare.write("elsewhere/auth.json", logIn("another"));
  rmSync(join(copy, ".."), { recursive: true });
  symlinkSync(join(elsewhere, ".."), join(bare.repo, "copy"));
  carry();
  expect(bare.read(users)).toContain("fourth");
  bare.write(users, logIn("fifth"));
  carry();
  expect(bare.read(elsewhere)).toBe(logIn("another"));
});

test("within bounds, a link that leads out and a pipe read as missing", async ({ bare }) => {
  const [inside, outside] = [bare.write("own/record", "inside"), bare.write("record", "outside")];
  mkdirSync(join(bare.repo, "own", "folder"));
  symlinkSync(outside, join(bare.repo, "own", "link"));
  await bare.sh("mkfifo own/pipe");
  const paths = [inside, outside, ...["link", "pipe", "folder", "../record"].map((name) => `${bare.repo}/own/${name}`)];

  const texts = readingWithin([join(bare.repo, "own")], () => paths.map(readText));

  expect(texts).toEqual(["inside", ...Array(5).fill(undefined)]);
  expect(readText(outside)).toBe("outside");
  const mixed = distrusting(join(bare.repo, "own"), () => paths.slice(0, 4).map(readText));
  expect(mixed).toEqual(["inside", "outside", undefined, undefined]);
});
