import { listOf } from "../../base/list";
import { addMemory, listMemories, removeMemory } from "../../workstreams/memory";
import { operation } from "../operation";
import { textFile } from "../options";

export const memoryAdd = operation("adds", {
  usage: "add [text...]",
  summary: "Keep a short fact, which every later brief carries",
  example: 'mu memory add "Use pnpm, never npm"',
  options: { file: textFile("text") },
  run: (scope, { text }) => addMemory(scope, text),
});

export const memoryList = operation("reads", {
  usage: "list",
  summary: "List the facts",
  example: "mu memory list",
  run: (scope) => listOf(listMemories(scope)),
});

export const memoryRemove = operation("destroys", {
  usage: "remove <fact>",
  summary: "Forget a fact, by its id",
  example: "mu memory remove 2",
  run: (scope, { fact: id }) => removeMemory(scope, id),
});
