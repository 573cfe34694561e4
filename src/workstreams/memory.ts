import { MusterError, step } from "../base/errors";
import { checkText } from "../base/limits";
import { excerpt, isoTime } from "../base/text";
import type { Context, Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { ensureProject, projectIdsAt } from "./project-identity";

export interface Memory {
  id: number;
  text: string;
  author: string;
  /** A project's fact outlives a workstream, and reaches every workstream of that project. */
  keptFor: "workstream" | "project";
  createdAt: string;
}

export interface MemoryChange {
  memory: Memory;
  changed: boolean;
}

type MemoryRow = Omit<Memory, "createdAt" | "keptFor"> & { workstreamId: number; projectId: number; createdAt: number };

const TABLES = { workstream: "memories", project: "project_memories" };

/** Every brief carries all of it, so it is refused past this size and never silently cut. */
const MOST_CHARACTERS = { each: 1000, all: 8000 };

const toMemory = ({ id, text, author, createdAt }: MemoryRow, keptFor: Memory["keptFor"]): Memory => ({
  ...{ id, text, author, keptFor },
  createdAt: isoTime(createdAt),
});

export function projectMemories(context: Context, repo: string): Memory[] {
  const sql = "SELECT * FROM project_memories WHERE project_id IN (SELECT value FROM json_each(?)) ORDER BY id";
  return context.store
    .all<MemoryRow>(sql, JSON.stringify(projectIdsAt(context, repo)))
    .map((row) => toMemory(row, "project"));
}

/** The project's facts, then the workstream's own. */
export function listMemories(scope: Scope): Memory[] {
  const { store, workstream } = scope;
  const own = store.all<MemoryRow>("SELECT * FROM memories WHERE workstream_id = ? ORDER BY id", workstream.id);
  return [...projectMemories(scope, workstream.repo), ...own.map((row) => toMemory(row, "workstream"))];
}

/** Both kinds of fact are numbered by the workstreams' counter, so that an id names one fact. */
function takeId({ store }: Context): number {
  const id = store.number("SELECT max(seq) FROM sqlite_sequence WHERE name = 'memories'") + 1;
  store.run("DELETE FROM sqlite_sequence WHERE name = 'memories'");
  store.run("INSERT INTO sqlite_sequence (name, seq) VALUES ('memories', ?)", id);
  return id;
}

function checkRoom(known: Memory[], text: string, keptFor: Memory["keptFor"]): void {
  const used = known.reduce((sum, memory) => sum + (memory.keptFor === keptFor ? memory.text.length : 0), 0);
  if (used + text.length <= MOST_CHARACTERS.all) return;
  throw new MusterError(
    "LimitError",
    `The ${keptFor === "project" ? "project's " : ""}memory holds at most ${MOST_CHARACTERS.all} characters, since every brief carries it`,
    [step("see it", "mu memory list"), step("make room", "mu memory remove <id>")],
  );
}

/** A fact that the workstream has already moves to the project, if that is asked for, and keeps its id. */
export function addMemory(scope: Scope, given: string, keptFor: Memory["keptFor"] = "workstream"): MemoryChange {
  const { store, workstream } = scope;
  checkText("The fact", given);
  const text = given.trim();
  if (text.length > MOST_CHARACTERS.each)
    throw new MusterError(
      "LimitError",
      `A fact has at most ${MOST_CHARACTERS.each} characters: shorten it, or name a file that holds it`,
    );
  return act(scope, () => {
    const known = listMemories(scope);
    const same = known.find((memory) => memory.text === text);
    if (same && (same.keptFor === "project" || keptFor === "workstream")) return { memory: same, changed: false };
    checkRoom(known, text, keptFor);
    if (same) store.run("DELETE FROM memories WHERE id = ?", same.id);
    const place =
      keptFor === "project"
        ? { id: same?.id ?? takeId(scope), projectId: ensureProject(scope, workstream.repo) }
        : { workstreamId: workstream.id };
    const row = store.insert<MemoryRow>(TABLES[keptFor], {
      ...place,
      text,
      author: scope.caller,
      createdAt: scope.now(),
    });
    const where = keptFor === "project" ? " for the project" : "";
    logEvent(scope, "memory.added", `Remembered${where}: ${excerpt(text)}`, { id: row.id });
    return { memory: toMemory(row, keptFor), changed: true };
  });
}

export function removeMemory(scope: Scope, id: string, isOnlyProjects = false): MemoryChange {
  return act(scope, () => {
    const known = isOnlyProjects ? projectMemories(scope, scope.workstream.repo) : listMemories(scope);
    const memory = known.find((each) => String(each.id) === id);
    if (!memory) {
      throw new MusterError(
        "MemoryNotFoundError",
        `No fact ${isOnlyProjects ? "of the project " : ""}has the id ${id}`,
        [step("list them", "mu memory list")],
      );
    }
    scope.store.run(`DELETE FROM ${TABLES[memory.keptFor]} WHERE id = ?`, memory.id);
    logEvent(scope, "memory.removed", `Forgot: ${excerpt(memory.text)}`, { id: memory.id });
    return { memory, changed: true };
  });
}
