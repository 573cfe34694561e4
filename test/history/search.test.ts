import { expect } from "vitest";
import { test } from "../support/crew";
import { as } from "../tasks/support";

const found = async (crew, ...words) =>
  (await crew.mu(["search", "--", ...words])).items.map(({ kind, name }) => `${kind} ${name}`);

test("words of any script are found, and punctuation is text", async ({ crew }) => {
  const titles = {
    fr: "Réparer le café",
    ru: "Исправить Вход",
    zh: "修复用户登录错误",
    c: 'Port C++ "NEAR" a:b OR -x*',
  };
  const plan = Object.entries({ ...titles, plain: "Port C" }).map(([id, title]) => ({ id, title }));
  await crew.mu("task import -", { input: JSON.stringify(plan) });
  const searches = {
    cafe: "fr",
    RÉPARER: "fr",
    вход: "ru",
    登录: "zh",
    "C++": "c",
    '"NEAR': "c",
    "a:b": "c",
    "-x*": "c",
  };

  for (const [word, name] of Object.entries(searches)) expect(await found(crew, word), word).toEqual([`task ${name}`]);
  expect(await found(crew, "café", "OR", "вход")).toEqual([]);
  expect(await found(crew, "录登")).toEqual([]);
});

test("it follows notes, messages and memory as they come, change and go", async ({ crew }) => {
  await crew.mu("task add a -t 'Feed the walrus'");
  expect(await found(crew, "walrus")).toEqual(["task a"]);

  await crew.mu("task update a -t 'Feed the seal'");
  await crew.mu("task note a 'No walrus here'");
  await crew.mu("memory add 'A walrus bites'");
  await crew.mu("agent send lead 'Mind the walrus'", as("ann"));
  await crew.mu("log 'The walrus is fed'");
  expect(await found(crew, "walrus")).toEqual(["memory lead", "note a", "message ann", "message lead"]);

  await crew.mu("task delete a --yes");
  await crew.mu("workstream init other");
  expect((await crew.mu("search walrus -w other")).count).toBe(0);
  expect((await crew.mu("search walrus --all")).count).toBe(3);
});
