import { spawnSync } from "node:child_process";
import { appendFileSync } from "node:fs";

// The stand-in for an agent CLI in the demo, the tests and the benchmark. It has no model: it runs each line of its
// prompt that starts with `RUN:`, and if they all pass, the command by which the brief says to close the task.
// A line that prints `TROUBLE: <kind> [reset time]` ends the turn there, as a provider's refusal would.
// As a reviewer it runs the task's `REVIEW:` lines, and approves, or else sends the work back with what they printed.
// Given a file, it adds each prompt to that as a line of JSON.

const PASTE_START = "\x1b[200~";
const PASTE_END = "\x1b[201~";

const show = (text: string): void => void process.stdout.write(text.replaceAll("\n", "\r\n"));
const report = (...words: string[]): void => void spawnSync("mu", ["hook", ...words], { stdio: "ignore" });

/** The flags that report the trouble which ended this turn. */
let trouble: string[] = [];

/** What the last command printed. */
let printed = "";

function run(command: string, prompt: string): boolean {
  show(`$ ${command}\n`);
  const { status, stdout, stderr } = spawnSync("/bin/sh", ["-c", command], { input: prompt, encoding: "utf8" });
  printed = stdout + stderr;
  show(printed);
  const [, kind, resetsAt] = /^TROUBLE: (\w+)(?: (\S+))?$/m.exec(stdout) ?? [];
  if (kind) trouble = ["--error", kind, ...(resetsAt ? ["--resets-at", resetsAt] : [])];
  return status === 0 && !kind;
}

function review(task: string, prompt: string): void {
  const commands = [...prompt.matchAll(/^> REVIEW: (.*)$/gm)].map(([, command = ""]) => command);
  if (commands.every((command) => run(command, prompt))) run(`mu task approve ${task} 'Its checks pass'`, "");
  // With nothing to say, it stays silent.
  else if (trouble.length === 0 && printed.trim()) run(`mu task revise ${task} -`, printed);
}

function takeTurn(prompt: string): void {
  if (process.argv[2]) appendFileSync(process.argv[2], `${JSON.stringify(prompt)}\n`);
  show("\n");
  report("prompt");
  trouble = [];
  const commands = [...prompt.matchAll(/^RUN: (.*)$/gm)].map(([, command = ""]) => command);
  const close = /^When it is done, run: (mu task close \S+)/m.exec(prompt)?.[1];
  const isBrief = prompt.startsWith("[Task ");
  if (commands.every((command) => run(command, prompt)) && isBrief && close)
    run(`${close} --evidence 'Ran its script'`, "");
  const reviewed = /^\[Review of task (\S+),/.exec(prompt)?.[1];
  if (reviewed) review(reviewed, prompt);
  show("> ");
  report("idle", ...trouble);
}

/** Where the first Enter is that is not inside a paste. Keys that came during a turn are all read at once. */
function findEnter(keys: string): number {
  const isInPaste = (at: number): boolean => keys.lastIndexOf(PASTE_START, at) > keys.lastIndexOf(PASTE_END, at);
  let at = keys.indexOf("\r");
  while (at >= 0 && isInPaste(at)) at = keys.indexOf("\r", at + 1);
  return at;
}

let typed = "";
process.stdin.setRawMode(true).setEncoding("utf8");
process.stdin.on("data", (chunk: string) => {
  typed += chunk;
  if (typed.endsWith("\x03")) process.exit(0);
  for (let at = findEnter(typed); at >= 0; at = findEnter(typed)) {
    // An Escape is a key, which was meant for a turn, and no part of the prompt.
    const prompt = typed.slice(0, at).replace(PASTE_START, "").replace(PASTE_END, "").replaceAll("\x1b", "").trim();
    typed = typed.slice(at + 1);
    if (prompt) takeTurn(prompt);
  }
  if (typed.endsWith(PASTE_END)) show(`[Pasted ${typed.length} characters]`);
});
show("\x1b[?2004h> ");
report("ready");
