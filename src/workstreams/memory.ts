import { MusterError, step } from "../base/errors";
import { checkText } from "../base/limits";
import { excerpt, isoTime } from "../base/text";
import type { Scope } from "../context/context";
import { act, logEvent } from "../journal/act";

export interface Memory {
  id: number;
  text: string;
  author: string;
  createdAt: string;
}

type MemoryRow = Omit<Memory, "createdAt"> & { workstreamId: number; createdAt: number };

/** Every brief carries all of it, so it is refused past this size and never silently cut. */
const MOST_CHARACTERS = { each: 1000, all: 8000 };

const toMemory = ({ id, text, author, createdAt }: MemoryRow): Memory => ({
  id,
  text,
  author,
  createdAt: isoTime(createdAt),
});

export const listMemories = ({ store, workstream }: Scope): Memory[] =>
  store.all<MemoryRow>("SELECT * FROM memories WHERE workstream_id = ? ORDER BY id", workstream.id).map(toMemory);

export function addMemory(scope: Scope, given: string): { memory: Memory; changed: boolean } {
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
    if (same) return { memory: same, changed: false };
    if (known.reduce((sum, memory) => sum + memory.text.length, text.length) > MOST_CHARACTERS.all) {
      throw new MusterError(
        "LimitError",
        `The memory holds at most ${MOST_CHARACTERS.all} characters, since every brief carries it`,
        [step("see it", "mu memory list"), step("make room", "mu memory remove <id>")],
      );
    }
    const row = scope.store.insert<MemoryRow>("memories", {
      workstreamId: scope.workstream.id,
      text,
      author: scope.caller,
      createdAt: scope.now(),
    });
    logEvent(scope, "memory.added", `Remembered: ${excerpt(text)}`, { id: row.id });
    return { memory: toMemory(row), changed: true };
  });
}

export function removeMemory(scope: Scope, id: string): { memory: Memory; changed: boolean } {
  return act(scope, () => {
    const memory = listMemories(scope).find((each) => String(each.id) === id);
    if (!memory)
      throw new MusterError("MemoryNotFoundError", `No fact has the id ${id}`, [step("list them", "mu memory list")]);
    scope.store.run("DELETE FROM memories WHERE id = ?", memory.id);
    logEvent(scope, "memory.removed", `Forgot: ${excerpt(memory.text)}`, { id: memory.id });
    return { memory, changed: true };
  });
}
