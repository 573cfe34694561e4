export type { Dialog } from "./adapters/dialog";
export type { Agent } from "./agents/agent";
export { MusterError } from "./base/errors";
export type { LogEntry } from "./journal/log";
export type { Muster, MusterOptions } from "./sdk/muster";
export { openMuster } from "./sdk/open";
export type { Task } from "./tasks/task";
