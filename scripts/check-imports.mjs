// Checks that imports point down the layers, that there are no cycles, and that I/O and writes stay where they belong.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const LAYERS = [
  ["bin.ts", "index.ts", "relay", "keeper", "outpost"],
  ["cli"],
  ["sdk", "mcp", "dashboard", "demo"],
  ["operations"],
  ["run", "pulls", "planner", "doctor", "reports"],
  ["crew"],
  ["history"],
  ["landing", "plans", "messages", "prompts"],
  ["tasks", "agents", "workspaces"],
  ["workstreams", "journal"],
  ["adapters", "hosts"],
  ["context"],
  ["store", "tmux", "vcs", "forges"],
  ["sandbox"],
  ["base"],
];
const FACES = ["bin.ts", "index.ts", "relay", "keeper", "outpost", "cli", "sdk", "mcp", "dashboard"];

// A task's life and its submissions change only through their tables of transitions. `changeTask` in tasks/task.ts writes
// the other columns, and its type refuses these. Whole rows come back only by way of tasks/rewrites.ts.
const MIGRATION = "store/format-2.ts";
const WRITERS = [
  [
    /\.update(<.*>)?\(\s*"tasks"|(UPDATE|DELETE FROM|REPLACE INTO)\s+tasks\b/,
    [
      "tasks/transitions.ts",
      "tasks/submission-transitions.ts",
      "tasks/task.ts",
      MIGRATION,
      "operations/history/sql.ts",
    ],
  ],
  [
    /\.(update|insert)(<.*>)?\(\s*"submissions"|(UPDATE|DELETE FROM|INTO)\s+submissions\b/,
    ["tasks/submission-transitions.ts", MIGRATION],
  ],
  [/(?<!=> |function )\bwriteRows\(/, ["tasks/rewrites.ts"]],
];

const root = process.argv[2] ?? "src";
const files = readdirSync(root, { recursive: true }).filter((file) => /\.tsx?$/.test(file));
const areaOf = (file) => file.split("/")[0];
const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(areaOf(file)));
const problems = [];
const imports = new Map();

for (const file of files) {
  const source = readFileSync(join(root, file), "utf8");
  const names = ts.preProcessFile(source, true, true).importedFiles.map(({ fileName }) => fileName);
  const targets = names
    .filter((name) => name.startsWith("."))
    .flatMap((name) => [".ts", ".tsx"].map((ending) => join(dirname(file), name + ending)))
    .filter((target) => files.includes(target));
  imports.set(file, targets);
  if (layerOf(file) < 0) problems.push(`${file} is in no layer`);
  for (const target of targets)
    if (layerOf(target) < layerOf(file)) problems.push(`${file} imports ${target}, which is above it`);
  if (names.includes("better-sqlite3") && areaOf(file) !== "store")
    problems.push(`${file} opens SQLite outside store/`);
  if (/^export (let|var)\b/m.test(source))
    problems.push(`${file} exports a variable, whose changes the command's other chunks would not see`);
  for (const [pattern, writers] of WRITERS)
    if (pattern.test(source) && !writers.includes(file))
      problems.push(`${file} writes what only ${writers.join(" and ")} may`);
  if (!FACES.includes(areaOf(file)) && /\bprocess\.(env|exit|stdout|stderr)\b|\bconsole\./.test(source)) {
    problems.push(`${file} prints, exits or reads process.env`);
  }
}

function findCycles(graph, kind) {
  const finished = new Set();
  function visit(node, path) {
    if (path.includes(node)) problems.push(`${kind}: ${[...path.slice(path.indexOf(node)), node].join(" -> ")}`);
    else if (!finished.has(node)) {
      for (const target of graph.get(node)) visit(target, [...path, node]);
      finished.add(node);
    }
  }
  for (const node of graph.keys()) visit(node, []);
}
findCycles(imports, "cycle");

// An import that points up has been named already, so this looks only at folders that share a layer.
const peers = new Map(files.map((file) => [areaOf(file), new Set()]));
for (const [file, targets] of imports)
  for (const target of targets.filter((each) => layerOf(each) === layerOf(file) && areaOf(each) !== areaOf(file)))
    peers.get(areaOf(file)).add(areaOf(target));
findCycles(peers, "folders import each other");

/** What a file runs as it loads: neither its imports of types nor its calls of import(). */
function loadedWith(file, loaded = new Set()) {
  if (loaded.has(file) || !imports.has(file)) return loaded;
  loaded.add(file);
  const { statements } = ts.createSourceFile(file, readFileSync(join(root, file), "utf8"), ts.ScriptTarget.Latest);
  for (const { moduleSpecifier, importClause } of statements.filter(ts.isImportDeclaration))
    if (!importClause?.isTypeOnly) loadedWith(`${join(dirname(file), moduleSpecifier.text)}.ts`, loaded);
  return loaded;
}

// Each of these brings dozens of files with it, which costs every verb milliseconds.
for (const file of ["adapters/registry.ts", "vcs/backends.ts"])
  if (loadedWith("cli/main.ts").has(file)) problems.push(`every verb loads ${file}: use import() where it is needed`);

console.log(problems.join("\n") || `The imports of ${files.length} files are in order`);
process.exitCode = problems.length > 0 ? 1 : 0;
