import * as operations from "../operations/catalog";
import { type VerbTable, verbsOf } from "./verb";

/** Every verb, in the order of the help: the operations with their views, and those that only a terminal has. */
export const VERBS: VerbTable = {
  ...verbsOf(operations.WORKSTREAM, () => import("./views/workstream")),
  ...verbsOf(operations.TASK, () => import("./views/task")),
  ...verbsOf(operations.AGENT, () => import("./views/agent")),
  "agent attach": () => import("./terminal/attach"),
  ...verbsOf({ ...operations.AGENT_UPKEEP, ...operations.INTERNAL }, () => import("./views/agent")),
  hook: () => import("./terminal/hook"),
  ...verbsOf(operations.WORK, () => import("./views/work")),
  ...verbsOf(operations.TEAM, () => import("./views/team")),
  ...verbsOf(operations.WATCH, () => import("./views/watch")),
  ...verbsOf(operations.REPORT, () => import("./views/report")),
  ...verbsOf(operations.HISTORY, () => import("./views/history")),
  mcp: () => import("./terminal/mcp"),
  ...verbsOf(operations.SKILL, () => import("./views/crew")),
  completion: () => import("./terminal/completion"),
  ...verbsOf(operations.CREW, () => import("./views/crew")),
  demo: () => import("./terminal/demo"),
};

/** The first words, as `mu --help` groups them: two to a line, so that all fit one screen. */
export const OVERVIEW: Record<string, Record<string, string>> = {
  Start: { run: "a plan to landed work", demo: "try it, with no model" },
  Plan: { plan: "have an agent write one", workstream: "a project's settings", task: "add, claim, close, wait" },
  Crew: {
    agent: "start, prompt, read, end",
    dispatch: "hand a task to an agent",
    lead: "start an orchestrator",
    pause: "stop the whole crew",
    resume: "go on; revive the dead",
    workspace: "copies and saved work",
  },
  Land: {
    land: "merge, behind the gate",
    pr: "open a pull request",
    diff: "see someone's work",
    conflicts: "who will collide",
  },
  Talk: {
    inbox: "read your messages",
    reply: "answer a question",
    ask: "ask the lead, and wait",
    memory: "facts for every brief",
  },
  Watch: {
    state: "how things stand",
    report: "what landed, what not",
    log: "what has happened",
    transcript: "what was said",
    stats: "time, attempts, tokens",
    me: "your name and tasks",
  },
  History: {
    undo: "take back one action",
    search: "find words anywhere",
    archive: "keep finished work",
    snapshot: "copy the database",
    sql: "query the database",
  },
  "Set up": {
    doctor: "check the installation",
    skill: "teach an agent mu",
    mcp: "serve MCP tools",
    completion: "for bash, zsh and fish",
    hook: "let a program report",
    role: "kinds of agent",
  },
};

export const verbsUnder = (noun: string): string[] => Object.keys(VERBS).filter((name) => name.startsWith(`${noun} `));
