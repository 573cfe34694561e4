import { listOf } from "../../base/list";
import type { Context, Scope } from "../../context/context";
import { addMemory, listMemories, projectMemories, removeMemory } from "../../workstreams/memory";
import { resolveScope, scopeOrNone } from "../../workstreams/scope";
import { projectAt } from "../../workstreams/settings";
import { storeOperation } from "../operation";
import { flag, textFile } from "../options";

/** A project's facts need no workstream. Without one, the scope has only the project of the current folder. */
async function scopeOfFacts(context: Context, name: string | undefined, isOnlyProjects = false): Promise<Scope> {
  const scope = await scopeOrNone(context, name, isOnlyProjects && !context.env.MU_SESSION);
  if (scope.workstream.name) return scope;
  const repo = projectAt(context, ".");
  if (!isOnlyProjects && projectMemories(context, repo).length === 0) return resolveScope(context, name);
  return { ...scope, workstream: { ...scope.workstream, repo } };
}

export const memoryAdd = storeOperation("adds", {
  usage: "add [text...]",
  summary: "Keep a short fact, which every later brief carries",
  example: 'mu memory add "Use pnpm, never npm"',
  forWorkers: ["file"],
  options: {
    file: textFile("text"),
    project: flag("--project", "for every workstream of this project, now and later"),
  },
  run: async (context, { text, project }, { workstreamName }) =>
    project
      ? addMemory(await scopeOfFacts(context, workstreamName, true), text, "project")
      : addMemory(await resolveScope(context, workstreamName), text),
});

export const memoryList = storeOperation("reads", {
  usage: "list",
  summary: "List the facts",
  example: "mu memory list",
  forWorkers: ["project"],
  options: { project: flag("--project", "only the project's") },
  async run(context, { project }, { workstreamName }) {
    const scope = await scopeOfFacts(context, workstreamName, project);
    return listOf(project ? projectMemories(scope, scope.workstream.repo) : listMemories(scope));
  },
});

export const memoryRemove = storeOperation("destroys", {
  usage: "remove <fact>",
  summary: "Forget a fact, by its id",
  example: "mu memory remove 2",
  options: { project: flag("--project", "only if it is the project's") },
  run: async (context, { fact: id, project }, { workstreamName }) =>
    removeMemory(await scopeOfFacts(context, workstreamName, project), id, project),
});
