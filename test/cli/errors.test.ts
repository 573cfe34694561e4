import { expect } from "vitest";
import { test } from "../support/crew";

test("an error goes to stderr alone, as JSON or as words with a command to try", async ({ crew }) => {
  const [json, text] = await Promise.all([crew.run("task show nothing --json"), crew.run("task show nothing")]);

  expect([json.stdout, json.exitCode, text.stdout, text.exitCode]).toEqual(["", 3, "", 3]);
  expect(JSON.parse(json.stderr)).toEqual({
    error: "TaskNotFoundError",
    message: "No task nothing in demo",
    nextSteps: [{ intent: "list the tasks", command: "mu task list" }],
    exitCode: 3,
  });
  expect(text.stderr).toBe("error: No task nothing in demo\n  list the tasks:  mu task list");
});

test("a mistyped verb, flag, value or task gets a suggestion", async ({ crew }) => {
  await crew.mu("task add -t 'Build auth'");
  const mistakes = [
    ["tsak list", "task", 2],
    ["task cliam", "claim", 2],
    ["claim", "task claim", 2],
    ["task list --stauts open", "--status", 2],
    ["task list --status opne", "OPEN", 2],
    ["task show biuld_auth", "build_auth", 3],
  ];

  for (const [command, meant, exitCode] of mistakes) {
    const message = expect.stringContaining(`Did you mean ${meant}?`);
    expect(await crew.error(command)).toMatchObject({ message, exitCode });
  }
});

test("a missing or extra argument is wrong usage", async ({ bare }) => {
  for (const command of ["task", "task show", "task show a b", "task block a", "constructor"])
    expect(await bare.error(command), command).toMatchObject({ error: "UsageError", exitCode: 2 });
});
