import type { Verb } from "./verb";

export type LoadVerb = () => Promise<{ default: Verb }>;

/** Every verb, by the words that call it. A verb's code is loaded only when it runs. */
export const VERBS: Record<string, LoadVerb> = {
  "workstream init": () => import("./workstream/init"),
  "workstream set": () => import("./workstream/set"),
  "workstream list": () => import("./workstream/list"),
  "workstream destroy": () => import("./workstream/destroy"),

  "task add": () => import("./task/add"),
  "task import": () => import("./task/import"),
  "task update": () => import("./task/update"),
  "task list": () => import("./task/list"),
  "task next": () => import("./task/next"),
  "task show": () => import("./task/show"),
  "task owned-by": () => import("./task/owned-by"),
  "task tree": () => import("./task/tree"),
  "task note": () => import("./task/note"),
  "task notes": () => import("./task/notes"),
  "task claim": () => import("./task/claim"),
  "task release": () => import("./task/release"),
  "task open": () => import("./task/open"),
  "task close": () => import("./task/close"),
  "task reject": () => import("./task/reject"),
  "task defer": () => import("./task/defer"),
  "task block": () => import("./task/block"),
  "task unblock": () => import("./task/unblock"),
  "task reparent": () => import("./task/reparent"),
  "task delete": () => import("./task/delete"),
  "task plan": () => import("./task/plan"),
  "task approve": () => import("./task/approve"),
  "task revise": () => import("./task/revise"),
  "task wait": () => import("./task/wait"),

  me: () => import("./me/me"),
  "me tasks": () => import("./me/tasks"),
  "me next": () => import("./me/next"),

  "agent spawn": () => import("./agent/spawn"),
  "agent send": () => import("./agent/send"),
  "agent broadcast": () => import("./agent/broadcast"),
  "agent read": () => import("./agent/read"),
  "agent list": () => import("./agent/list"),
  "agent show": () => import("./agent/show"),
  "agent wait": () => import("./agent/wait"),
  "agent ask": () => import("./agent/ask"),
  "agent outbox": () => import("./agent/outbox"),
  "agent approve": () => import("./agent/approve"),
  "agent deny": () => import("./agent/deny"),
  "agent interrupt": () => import("./agent/interrupt"),
  "agent restart": () => import("./agent/restart"),
  "agent attach": () => import("./agent/attach"),
  "agent free": () => import("./agent/free"),
  "agent kick": () => import("./agent/kick"),
  "agent adopt": () => import("./agent/adopt"),
  "agent close": () => import("./agent/close"),
  "agent drain": () => import("./agent/drain"),
  "agent lookout": () => import("./agent/lookout"),
  hook: () => import("./agent/hook"),

  "workspace create": () => import("./workspace/create"),
  "workspace list": () => import("./workspace/list"),
  "workspace path": () => import("./workspace/path"),
  "workspace commits": () => import("./workspace/commits"),
  "workspace refresh": () => import("./workspace/refresh"),
  "workspace recreate": () => import("./workspace/recreate"),
  "workspace orphans": () => import("./workspace/orphans"),
  "workspace rescued": () => import("./workspace/rescued"),
  "workspace restore": () => import("./workspace/restore"),
  "workspace free": () => import("./workspace/free"),

  diff: () => import("./work/diff"),
  conflicts: () => import("./work/conflicts"),
  land: () => import("./work/land"),

  inbox: () => import("./team/inbox"),
  ask: () => import("./team/ask"),
  reply: () => import("./team/reply"),
  lead: () => import("./team/lead"),
  "memory add": () => import("./memory/add"),
  "memory list": () => import("./memory/list"),
  "memory remove": () => import("./memory/remove"),

  stats: () => import("./watch/stats"),
  state: () => import("./watch/state"),
  log: () => import("./watch/log"),

  dispatch: () => import("./crew/dispatch"),
  run: () => import("./crew/run"),
  resume: () => import("./crew/resume"),
  demo: () => import("./crew/demo"),
};

/** The first words, as `mu --help` groups them. */
export const OVERVIEW: Record<string, Record<string, string>> = {
  "Plan the work": {
    workstream: "A piece of work in a project: its tasks, crew and tmux session",
    task: "Lay out, claim and close the tasks of the graph",
  },
  "Run a crew": {
    run: "Drive a plan to gated commits on the target",
    dispatch: "Hand one task to an agent",
    agent: "Start, prompt, read and end agents",

    me: "Who is calling, and what they are working on",
    resume: "Bring back every agent that died",
    hook: "Let any program report its own status",
    demo: "See the whole loop on a throwaway project, with no model",
  },
  "Land the work": {
    workspace: "Each agent's own working copy, and the work saved from them",
    diff: "The work of a task or an agent",
    conflicts: "Which agents will collide, and in which files",
    land: "Put finished work on the target, behind the gate",
  },
  Talk: {
    lead: "Start an agent that plans the work and runs the crew",
    inbox: "Read your messages",
    ask: "Ask the lead, and wait",
    reply: "Answer a question",
    memory: "Facts that every brief carries",
  },
  Watch: {
    stats: "Time, attempts and tokens",
    state: "Agents, tasks and what needs attention",
    log: "What has happened, and with --tail what happens next",
  },
};

export const verbsUnder = (noun: string): string[] => Object.keys(VERBS).filter((name) => name.startsWith(`${noun} `));
