// A workstream part of the way through its plan, made with the real verbs. Its agents only show a fixed screen.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { MU } from "../../bench/sandbox.mjs";

const PLAN = [
  ["schema", "Design the order tables"],
  ["cart_api", "Serve the cart over HTTP", "schema"],
  ["payments", "Take card payments", "schema"],
  ["cart_page", "Build the cart page", "cart_api"],
  ["receipts", "Email a receipt", "payments"],
  ["checkout", "Ship the checkout", "cart_page", "receipts"],
  ["search_index", "Index the catalogue"],
  ["search_api", "Rank and page the results", "search_index"],
  ["synonyms", "Match common synonyms", "search_index"],
  ["search_box", "Suggest while typing", "search_api", "synonyms"],
  ["flaky_login", "Fix the flaky login test"],
  ["api_docs", "Document the public API"],
];
const MODULES = "users orders stock prices coupons reviews images tax returns admin export audit feeds".split(" ");

const AT_WORK = "Reading the code and its tests\nEditing src/\n\n$ npm test\n  running…\n";
const DIALOG = `Task payments: Take card payments

Read  src/orders/schema.ts
Read  src/payments/gateway.ts
Edit  src/payments/charge.ts        +48 -3
Edit  test/payments/charge.test.ts  +61

$ npm test -- payments
  ✓ charges a valid card
  ✓ refuses an expired card
  ✗ retries when the gateway times out

The retry needs a backoff. I would add a small library for it.

Run this command?  npm install p-retry
❯ 1. Yes
  2. No
`;

function write(file, text, mode) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text, { mode });
}

/** Spreads what took seconds over the last hour. */
function windBack(sandbox) {
  const database = new Database(join(sandbox.env.MU_STATE_DIR, "muster.db"), { fileMustExist: true });
  database.exec(`UPDATE log SET created_at = created_at - ((SELECT max(seq) FROM log) - seq) * 47000;
    UPDATE agents SET status_since = status_since - (1 + id * 7 % 12) * 60000;
    UPDATE tasks SET updated_at = updated_at - (SELECT count(*) FROM tasks t WHERE t.updated_at > tasks.updated_at) * 90000`);
  database.close();
}

export function stageCrew(sandbox, size) {
  const mu = (...words) => sandbox.mu(...words);
  const as = (name, ...words) =>
    spawnSync(process.execPath, [MU, ...words], { cwd: sandbox.project, env: { ...sandbox.env, MU_AGENT_NAME: name } });
  const program = join(sandbox.root, "scripted");
  write(program, '#!/bin/sh\nmu hook ready\nwhile read -r screen; do clear; cat "$screen"; done\n', 0o755);
  sandbox.run("git", ["init", "-q", "-b", "main"]);
  sandbox.makeRepository();
  mu("workstream", "init", "shop");
  if (size === 0) return;

  const chores = Array.from({ length: Math.max(0, size - 5) }, (_, index) => {
    const [verb, module] = [["type", "test"][index % 2], MODULES[Math.floor(index / 2) % MODULES.length]];
    return [`${verb}_${module}${index >= 2 * MODULES.length ? `_${index}` : ""}`, `Fully ${verb} the ${module} module`];
  });
  const plan = [...PLAN, ...chores].map(([id, title, ...blockedBy]) => ({ id, title, blockedBy }));
  write(join(sandbox.root, "plan.json"), JSON.stringify(plan));
  mu("task", "import", join(sandbox.root, "plan.json"));
  const crew = Array.from({ length: size }, (_, index) => {
    const name = `worker-${index + 1}`;
    const { agent, workspace } = mu("agent", "spawn", name, "--command", program, "--workspace");
    return { ...agent, path: workspace.path };
  });

  function finish(task, { name, path }, evidence) {
    mu("task", "claim", task, "--for", name);
    write(join(path, "src", `${task}.ts`), `export function ${task}(): string[] {\n  return [];\n}\n`);
    as(name, "task", "close", task, "--evidence", evidence);
  }
  function begin(task, agent, screen = AT_WORK) {
    if (!agent) return;
    mu("task", "claim", task, "--for", agent.name);
    write(join(sandbox.root, agent.name), screen);
    const keys = ["send-keys", "-t", agent.paneId, join(sandbox.root, agent.name), "Enter"];
    sandbox.run("tmux", ["-L", sandbox.env.MU_TMUX_SOCKET, ...keys]);
    as(agent.name, "hook", "prompt");
  }
  const worker = (index) => crew[index % size];
  finish("schema", worker(0), "The migrations apply");
  finish("search_index", worker(2), "12,000 products in 3 s");
  mu("land");
  finish("cart_api", worker(1), "14 tests pass");
  finish("flaky_login", worker(4), "200 runs in a row pass");
  for (const [index, [task]] of chores.entries()) if (index % 6 !== 5) begin(task, crew[index + 5]);
  begin("search_api", crew[2]);
  begin("cart_page", crew[1]);
  begin("synonyms", crew[3]);
  as(worker(2).name, "ask", "Should sold-out products show in the results?", "--timeout", "0.1");
  begin("payments", crew[0], DIALOG);
  mu("agent", "wait", crew[0].name);
  windBack(sandbox);
}
