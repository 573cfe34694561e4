export type { Dialog } from "./adapters/dialog";
export type { Agent } from "./agents/agent";
export type { Trouble } from "./agents/rests";
export { MusterError } from "./base/errors";
export type { LogEntry } from "./journal/log";
export type { Conversation, Transcript, Turn } from "./reports/transcript";
export type { Input, OperationName, Result } from "./sdk/call";
export { type Muster, type MusterOptions, openMuster } from "./sdk/open";
export type { Task } from "./tasks/task";
