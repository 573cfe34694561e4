import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { SCRIPTED } from "../support/plans";

/** Stands for the test's own folder in a fixture's texts. */
export const ROOT_MARK = "/ROOT";

/** The plan that the fixture's crew was in the middle of. */
export const PLAN = `## Landed
RUN: echo landed > landed.txt
## Pending
RUN: echo pending > pending.txt
## Failed
RUN: echo mended > mended.txt
## In hand
RUN: echo finished > finished.txt
## Given up
RUN: test -f ../../../../../may-pass
## Last
after: landed, pending, failed, in_hand

RUN: cat landed.txt pending.txt failed.txt half.txt > last.txt
`;

function dump(path) {
  const database = new Database(path, { readonly: true });
  const parts = database
    .prepare(`SELECT type, name, sql FROM sqlite_schema
       WHERE sql IS NOT NULL AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')`)
    .all();
  const rowsOf = ({ name }) => {
    const columns = database.pragma(`table_info(${name})`).map((column) => `quote("${column.name}")`);
    const rows = database.prepare(`SELECT ${columns.join(" || ', ' || ")} FROM ${name}`).pluck();
    return rows.all().map((values) => `INSERT INTO ${name} VALUES (${values});`);
  };
  const tables = parts.filter(({ type, name }) => type === "table" && !["search", "sqlite_sequence"].includes(name));
  const schema = (isTrigger) =>
    parts
      .filter(({ type, name }) => (type === "trigger") === isTrigger && name !== "sqlite_sequence")
      .map(({ sql }) => `${sql};`);
  const lines = [
    ...["application_id", "user_version"].map((key) => `PRAGMA ${key} = ${database.pragma(key, { simple: true })};`),
    "PRAGMA foreign_keys = OFF;",
    ...schema(false),
    ...tables.flatMap(rowsOf),
    "DELETE FROM sqlite_sequence;",
    ...rowsOf({ name: "sqlite_sequence" }),
    ...schema(true),
  ];
  database.close();
  return `${lines.join("\n")}\n`;
}

/** Has a release's own command leave work in every state, and writes down its database, repository and export. */
export async function writeFixture(crew, command, folder) {
  const attempt = (line, options) =>
    crew.exec("/bin/sh", ["-c", `"$0" "$1" ${line}`, process.execPath, command], options);
  const mu = (line, options) =>
    crew.succeed("/bin/sh", ["-c", `"$0" "$1" ${line}`, process.execPath, command], options);
  const start = async (task, agent, script) => {
    await mu(`agent spawn ${agent} --command sh --workspace`);
    const cwd = await mu(`workspace path ${agent}`);
    await mu(`task claim ${task} --for ${agent}`);
    await crew.sh(script, { cwd });
    return { cwd, env: { MU_AGENT_NAME: agent } };
  };
  await crew.makeRepository();
  await mu("workstream init demo --gate 'test ! -f failed.txt || test -f mended.txt'");
  await mu("task import -", { input: `## Given up\n${PLAN.split("## Given up\n")[1].split("\n")[0]}` });
  await attempt(`run --attempts 1 --command "${SCRIPTED}"`);
  await mu("task import -", { input: PLAN });
  await mu("memory add 'Weights are milligrams'");
  await mu("task close landed", await start("landed", "one", "echo landed > landed.txt"));
  await mu("land");
  await mu("task close failed", await start("failed", "two", "echo failed > failed.txt"));
  await attempt("land");
  await mu("snapshot create");
  const commit = "echo pending > pending.txt && git add . && git commit -qm 'Write pending'";
  await mu("task close pending --evidence Done", await start("pending", "three", commit));
  await start("in_hand", "four", "echo half > half.txt");
  await mu("task add spare --title Spare");
  await mu("task update spare --impact 90");
  await mu("task delete spare --yes");
  await mu("task note last 'Mind the order'");
  await mu("archive add kept");
  await mu("workstream export --out ../export");

  const workspaces = {};
  for (const { path, branch } of JSON.parse(await mu("workspace list --json")).items) {
    const names = (await crew.git("-C", path, "ls-files", "--others")).split("\n").filter(Boolean);
    workspaces[path] = { branch, files: Object.fromEntries(names.map((name) => [name, crew.read(join(path, name))])) };
  }
  const snapshots = join(crew.state, "muster.db-snapshots");
  const files = {
    "muster.sql": dump(join(crew.state, "muster.db")),
    "snapshot.sql": dump(join(snapshots, readdirSync(snapshots)[0])),
    "repository.fast-import": `${await crew.git("fast-export", "--all")}\n`,
    "workspaces.txt": `${JSON.stringify(workspaces, null, 2)}\n`,
    "export.txt": crew.read("../export/workstream.json"),
  };
  for (const [name, text] of Object.entries(files))
    writeFileSync(join(folder, name), text.replaceAll(crew.root, ROOT_MARK).replaceAll(SCRIPTED, "scripted-agent"));
}
