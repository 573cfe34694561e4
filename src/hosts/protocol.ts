import { type ErrorName, explainError, MusterError, type NextStep } from "../base/errors";
import type { Workstream } from "../context/context";
import { CommandFailure } from "../vcs/failure";
import { overSsh } from "./address";

// What a verb, a line's keeper and a host's outpost say to each other. Each is one parcel.

/** The outpost's first line of output begins with this. What a log-in script printed before it is skipped. */
export const GREETING = "muster-outpost ";

/** The rest of that line. */
export interface Hello {
  /** Its own folder. */
  folder: string;
  /** Where the log-in shell finds these, if it does. */
  git: string | null;
  tmux: string | null;
}

/** A verb's first words to the keeper. */
export interface Knock {
  /** A broken line is to be tried now, and not when its next try is due. */
  insists: boolean;
  /** The caller's ssh-agent, since the keeper may have outlived the one that it started with. */
  authSocket?: string;
  /** The caller would wait no longer than this, so it is turned away if the host has been silent for longer already. */
  patienceMs?: number;
}

/** After a welcome with no reason, all that the verb writes goes to the outpost. */
export interface Welcome {
  reason?: string;
  fixes?: NextStep[];
}

/** The files that go with an errand: one that is carried to the host, and one that the errand writes and is carried back. */
export interface Luggage {
  there?: string;
  back?: string;
}

export interface Request {
  title: string;
  input: unknown;
  /** Only `mu doctor --host` has none. */
  workstream?: Workstream;
  /** The caller's home folder, for which the host's own stands in the settings that name paths. */
  home?: string;
}

interface Failure {
  name: ErrorName;
  message: string;
  nextSteps: NextStep[];
  isCommandFailure: boolean;
}

export interface Reply {
  result?: unknown;
  failure?: Failure;
  warnings: string[];
}

/** The outpost's first words on a channel of its own. Without a hook, an agent's call of the relay follows. */
export interface FromAgent {
  token: string;
  hook?: SpooledHook;
}

export interface SpooledHook {
  id: string;
  args: string[];
  /** What it read from its stdin or its file. */
  input: string;
}

export function toFailure(error: unknown): Failure {
  const { name, message, nextSteps } = explainError(error);
  return { name, message, nextSteps, isCommandFailure: error instanceof CommandFailure };
}

/** The host's own error, with each next step that is not mu's as a line to run from here. */
export function fromFailure(host: string, { name, message, nextSteps, isCommandFailure }: Failure): MusterError {
  const steps = nextSteps.map(({ intent, command }) => ({
    intent,
    command: /^(mu|export) /.test(command) ? command : overSsh(host, command),
  }));
  const words = `On ${host}: ${message}`;
  return isCommandFailure ? new CommandFailure(words, steps) : new MusterError(name, words, steps);
}
