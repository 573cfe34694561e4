// A small terminal program with an input line, and on request one of the habits of real agent CLIs.
// It appends each prompt that it is given to --log, as one line of JSON.
import { spawn, spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";

const flag = { type: "boolean" };
const { values: habits } = parseArgs({
  strict: false,
  options: {
    log: { type: "string" },
    answers: { type: "string" },
    hint: { type: "string" },
    "blank-until": { type: "string" },
    hooks: flag,
    menu: flag,
    spinner: flag,
    "deaf-once": flag,
    "redraws-once": flag,
    deaf: flag,
    "reports-stops": flag,
  },
});

const show = (text) => process.stdout.write(text.replaceAll("\n", "\r\n"));
const record = (entry) => appendFileSync(habits.log, `${JSON.stringify(entry)}\n`);
const hook = (event, input) =>
  habits.hooks && spawnSync("mu", ["hook", event, ...(input ? ["--text", "-"] : [])], { input });
let [draft, isPasting, pending, turn] = ["", false, "", undefined];

let turns = 0;

// --answers names a JSON list, with the final answer of each turn.
const answers = habits.answers ? JSON.parse(readFileSync(habits.answers, "utf8")) : [];

function prompt(event) {
  show("\n> ");
  // The hint has a new number after each turn, as some programs show a new tip each time.
  if (habits.hint) show(`\x1b7${habits.hint.replace("#", turns++)}\x1b8`);
  hook(event, event === "idle" ? answers.shift() : undefined);
}

/** `HOLD <file>` keeps it busy, in silence, until that file exists. `TOOL <command>` runs a command. */
function submit() {
  const text = draft;
  draft = "";
  if (!text) return;
  record({ prompt: text, wasBusy: turn !== undefined });
  hook("prompt", text);
  if (text === "/quit") process.exit(0);
  const [, word, rest] = /^(HOLD|TOOL) (.*)$/m.exec(text) ?? [];
  show("\nthinking\n");
  if (word === "TOOL")
    spawn("/bin/sh", ["-c", `exec ${rest}`]).on(
      "exit",
      (code, signal) => record({ toolEnded: signal ?? code }) ?? prompt("idle"),
    );
  else if (word === "HOLD") turn = setInterval(() => existsSync(rest) && endTurn("idle"), 20);
  else if (!turn) prompt("idle");
}

function endTurn(event) {
  turn = void clearInterval(turn);
  if (event) prompt(event);
  else show("\ninterrupted\n> ");
}

function onKey(key) {
  if (habits.menu) {
    record({ menuKey: key });
    if (key !== "\r") return;
    habits.menu = false;
    show("\x1b[2J\x1b[H");
    prompt("ready");
  } else if (key === "\r" && habits["redraws-once"]) {
    habits["redraws-once"] = false;
    show("\x1b[2J\x1b[H");
    void setTimeout(1500).then(() => show(`> ${draft}`));
  } else if (key === "\r") {
    if (!habits.deaf && !habits["deaf-once"]) submit();
    habits["deaf-once"] = false;
  } else if (key === "\x1b" || key === "\x03") endTurn(habits["reports-stops"] && "idle");
  else type(key);
}

function type(text) {
  if (habits.hint && !draft) show("\x1b[K");
  draft += text;
  show(text.length > 200 || text.includes("\n") ? `[${text.length} characters]` : text);
}

while (habits["blank-until"] && !existsSync(habits["blank-until"])) await setTimeout(20);
process.stdin.setRawMode(true).setEncoding("utf8");
process.stdin.on("data", (chunk) => {
  pending += chunk;
  while (pending) {
    if (isPasting) {
      const end = pending.indexOf("\x1b[201~");
      if (end < 0) return;
      if (habits.menu) record({ menuKey: pending.slice(0, end) });
      else type(pending.slice(0, end));
      [pending, isPasting] = [pending.slice(end + 6), false];
    } else if (pending.startsWith("\x1b[200~")) [pending, isPasting] = [pending.slice(6), true];
    else {
      const key = pending[0];
      pending = pending.slice(1);
      onKey(key);
    }
  }
});

show("\x1b[?2004h");
if (habits.menu) show("A new version is out\n❯ 1. Update now\n  2. Skip\n");
else prompt("ready");
let tick = 0;
if (habits.spinner) setInterval(() => show(`\x1b7\x1b[1;1H${"◐◓◑◒"[tick++ % 4]} Cogitating\x1b8`), 200);
