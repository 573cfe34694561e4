import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { test } from "../support/crew";
import { addTasks, listed } from "../tasks/support";

const AWKWARD = [
  "../../escape",
  "a | b | c",
  '"] --> evil["',
  "```\n# heading\n```",
  "<script>alert(1)</script> [link](http://x) ![](y)",
  "\u001b[31mred\u0007 \u202eend",
  "naïve Привет 你好 🎉 \\",
];

const filesIn = (crew, folder) =>
  Object.fromEntries(
    readdirSync(join(crew.root, folder), { recursive: true })
      .filter((name) => name !== "tasks")
      .map((name) => [name, crew.read(join(crew.root, folder, name))]),
  );

test("an export that is imported and exported again has the same content, whatever the text", async ({ crew }) => {
  const generated = fc.sample(fc.string({ unit: "binary", minLength: 1, maxLength: 60 }), { seed: 3, numRuns: 100 });
  const tasks = [...AWKWARD, ...generated].map((text, index) => ({
    id: index % 2 ? `T${index - 1}` : `t${index}`,
    title: `x${text}`,
    description: text,
    blockedBy: index > 1 ? ["t0"] : [],
  }));
  await crew.mu(["task", "import", crew.write("../plan.json", JSON.stringify(tasks))]);
  await crew.mu("task note t0 -", { input: AWKWARD.join("\r\n") });
  await crew.mu("memory add 'Use ``` and |'");
  await crew.mu("task close t0 --evidence '| done'");
  await crew.mu("workstream export --out ../first");

  expect(await crew.mu("workstream import ../first --as copy --dry-run")).toMatchObject({ changed: false });
  await crew.mu("workstream import ../first --as copy");
  await crew.mu("workstream export -w copy --out ../second");

  const [first, second] = [filesIn(crew, "first"), filesIn(crew, "second")];
  expect(second).toEqual({
    ...first,
    "README.md": first["README.md"].replace("# demo", "# copy"),
    "workstream.json": first["workstream.json"].replace('"name": "demo"', '"name": "copy"'),
  });
  expect(await crew.mu("task show copy/t0")).toMatchObject({ notes: (await crew.mu("task show demo/t0")).notes });
  // Names that differ only in letter case get a file each on any file system.
  expect(new Set(Object.keys(first).map((name) => name.toLowerCase())).size).toBe(tasks.length + 2);
  const lines = first["README.md"].split("\n");
  expect(lines.filter((line) => /^\|([^|]*\|){4}$/.test(line))).toHaveLength(tasks.length + 2);
  expect(lines.filter((line) => /^ {2}t\d+\["[^"[\]]*"\]$/.test(line))).toHaveLength(tasks.length);
  expect(first["README.md"]).not.toMatch(/(?<!\\)<script|[^\P{Cc}\n]/u);
});

test("an export never replaces other files, and a damaged one imports nothing", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a");
  await crew.mu("workstream export --out ../out");
  const json = crew.read("../out/workstream.json");
  const broken = {
    "not a whole export": json.slice(0, 200),
    "newer Muster": json.replace('"version": 1', '"version": 2'),
    cycle: json.replace('"blockedBy": []', '"blockedBy": ["b"]'),
    "not a valid task id": json.replace('"name": "b"', '"name": "../b"'),
  };

  expect(await crew.error("workstream export --out .")).toMatchObject({ exitCode: 2 });
  expect(await crew.error("workstream import ../out")).toMatchObject({ error: "WorkstreamExistsError" });
  for (const [cause, text] of Object.entries(broken)) {
    crew.write("../out/workstream.json", text);
    expect((await crew.error("workstream import ../out --as copy")).message).toContain(cause);
  }
  expect(await listed(crew, "workstream list")).toEqual(["demo"]);
  expect(crew.read("README.md")).toBe("# Project\n");
});

test("an archive outlives its workstream, is searched, and is restored under a new name", async ({ crew }) => {
  await addTasks(crew, "a", "b -b a");
  await crew.mu("task note b 'Rotate the keys'");
  await crew.mu("archive create spring");
  const { destroyed } = await crew.mu("archive add spring --destroy");

  expect(crew.read(join(destroyed.exportedTo, "tasks", "b.md"))).toContain("Rotate the keys");
  expect((await crew.mu("archive list")).items).toMatchObject([{ workstreams: [{ name: "demo", taskCount: 2 }] }]);
  for (const search of ["archive search rotate", "search rotate --all"])
    expect((await crew.mu(search)).items).toMatchObject([{ archive: "spring", kind: "note", name: "b" }]);
  await crew.mu("archive export spring --out ../spring");
  expect(crew.read("../spring/demo/README.md")).toContain("t0 --> t1");
  await crew.mu("archive restore spring --as again");
  expect(await crew.mu("task show b")).toMatchObject({
    task: { workstreamName: "again" },
    blockers: [{ name: "a" }],
    notes: [{ content: "Rotate the keys" }],
  });

  await crew.mu("archive remove spring");
  expect((await crew.mu("archive show spring")).archive.workstreams).toEqual([]);
  expect((await crew.mu("archive search rotate")).count).toBe(0);
  await crew.mu("archive delete spring");
  expect(await crew.error("archive show spring")).toMatchObject({ error: "ArchiveNotFoundError" });
});

test("destroy can archive, and can leave out the export", async ({ crew }) => {
  await addTasks(crew, "a");

  expect(await crew.mu("workstream destroy --yes --archive old --no-export")).toMatchObject({ exportedTo: null });
  expect((await crew.mu("archive show old")).archive.workstreams).toMatchObject([{ taskCount: 1 }]);
});

test("exports and archives hold messages, and an import leaves none waiting", async ({ crew }) => {
  const asWorker = { env: { MU_AGENT_NAME: "w" } };
  await crew.run("ask 'Which port?' --timeout 0.01", asWorker);
  await crew.mu("agent send lead -", { ...asWorker, input: "```\n# Zebras" });
  await crew.mu("archive add kept");

  await crew.mu("archive export kept --out ../out");
  await crew.mu("archive restore kept --as copy");

  expect(crew.read("../out/demo/messages.md")).toMatch(/## w to lead.*Which port\?.*````text\n.*# Zebras\n````/s);
  expect((await crew.mu("archive search zebras")).items).toMatchObject([{ kind: "message", name: "w" }]);
  expect((await crew.mu("search zebras -w copy")).count).toBe(1);
  expect((await crew.mu("state -w copy")).attention).toEqual([]);
  expect(await crew.mu("undo --yes -w copy")).toMatchObject({ changed: true });
});
