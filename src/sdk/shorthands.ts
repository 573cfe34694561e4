import type { Imported } from "../plans/import";
import type { PlanPreview } from "../plans/preview";
import type { State } from "../reports/state";
import type { Input, OperationName, Result } from "./call";

/** An operation's input without those `Named`, which a shorthand takes as arguments of their own or not at all. */
export type Options<Name extends OperationName, Named extends string = never> = Omit<Input<Name>, Named> & {
  /** An aborted call rejects with an `InterruptedError`. */
  signal?: AbortSignal;
};

export type Perform = <Name extends OperationName>(name: Name, input: Options<Name>) => Promise<Result<Name>>;

const itemsOf = async <Item>(listing: Promise<{ items: Item[] }>): Promise<Item[]> => (await listing).items;

/** Methods for the commonest operations, which give a list as an array. Their results' types are the operations'. */
export const shorthands = (perform: Perform) => ({
  state: (options?: Options<"state", "all">) => perform("state", { limit: options?.limit }) as Promise<State>,

  addTask: (task: Input<"task add"> & { title: string }) => perform("task add", task),
  /** A dry run also gives the tasks as they would be. */
  importPlan: (text: string, options?: Options<"task import", "files">): Promise<Imported & Partial<PlanPreview>> =>
    perform("task import", { ...options, files: [{ name: "the plan", text }] }),
  /** For a document, give its text as the goal, and its path as `file`. */
  plan: (goal: string, options?: Options<"plan", "goal">) => perform("plan", { ...options, goal }),
  listTasks: (filter: Input<"task list"> = {}) => itemsOf(perform("task list", filter)),
  nextTasks: (limit?: number) => itemsOf(perform("task next", { limit })),
  showTask: (id: string, options?: Options<"task show", "id">) => perform("task show", { ...options, id }),
  claimTask: (id: string, options?: Options<"task claim", "id">) => perform("task claim", { ...options, id }),
  releaseTask: (id: string, options?: Options<"task release", "id">) => perform("task release", { ...options, id }),
  noteTask: (id: string, text: string) => perform("task note", { id, text }),
  closeTask: (id: string, options?: Options<"task close", "id">) => perform("task close", { ...options, id }),
  failTask: (id: string, why: string) => perform("task fail", { id, text: why }),
  waitForTasks: (ids: string[], options?: Options<"task wait", "ids">) => perform("task wait", { ...options, ids }),

  spawnAgent: (name: string, options?: Options<"agent spawn", "name">) => perform("agent spawn", { ...options, name }),
  listAgents: () => itemsOf(perform("agent list", {})),
  send: (name: string, text: string, options?: Options<"agent send", "name" | "text">) =>
    perform("agent send", { ...options, name, text }),
  readAgent: (name: string, lines?: number) => perform("agent read", { name, lines }),
  askAgent: (name: string, text: string, options?: Options<"agent ask", "name" | "text">) =>
    perform("agent ask", { ...options, name, text }),
  sendKeys: (name: string, keys: string[]) => perform("agent keys", { name, keys }),
  restartAgent: (name: string, options?: Options<"agent restart", "name">) =>
    perform("agent restart", { ...options, name }),
  listRoles: () => itemsOf(perform("role list", {})),
  waitForAgents: (names: string[], options?: Options<"agent wait", "names">) =>
    perform("agent wait", { ...options, names }),
  closeAgent: (name: string, options?: Options<"agent close", "name">) => perform("agent close", { ...options, name }),
  inbox: (options: Options<"inbox"> = {}) => itemsOf(perform("inbox", options)),
  reply: (id: number, text: string) => perform("reply", { message: String(id), text }),

  dispatch: (id?: string, options?: Options<"dispatch", "task">) => perform("dispatch", { ...options, task: id }),
  /** With no names, lands every closed task whose work is waiting. */
  land: (names?: string[], options?: Options<"land", "names">) => itemsOf(perform("land", { ...options, names })),
  diff: (name: string, options?: Options<"diff", "name">) => perform("diff", { ...options, name }),
});
