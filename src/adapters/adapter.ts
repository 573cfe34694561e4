import type { Environment } from "../base/shell";
import type { Reading, Screen } from "./screen";
import type { TurnError } from "./trouble";

/** How a hook calls mu, with the CLI's JSON on stdin. The text never changes, since a CLI may ask to review a new one. */
export const HOOK_COMMAND = '"$MU_BIN" hook cli';

/** The commands that a worker may run with no approval prompt, where a launch can allow that. */
const WORKER_COMMANDS = [
  "task claim",
  "task close",
  "task fail",
  "task note",
  "task notes",
  "task show",
  "task next",
  "task list",
  "task release",
  "task plan",
  "ask",
  "inbox",
  "agent send lead",
  "memory list",
  "me",
];
const REVIEWER_COMMANDS = ["task approve", "task revise", "diff"];

export const allowedCommands = ({ isReadOnly }: Pick<LaunchRequest, "isReadOnly">): string[] =>
  [...WORKER_COMMANDS, ...(isReadOnly ? REVIEWER_COMMANDS : [])].map((verb) => `mu ${verb}`);

/** One conversation, as the CLI's hooks named it. */
export interface Session {
  id: string | null;
  transcript: string | null;
}

export interface LaunchRequest {
  /** The agent's private folder, which lasts until it is closed. */
  folder: string;
  cwd: string;
  /** The environment that the CLI will have. `MU_BIN` in it is the path of the mu command. */
  env: Environment;
  /** The user's own words: those of the command, then the arguments after `--`. */
  userWords: string[];
  model?: string;
  permissions: "ask" | "auto";
  /** The folders outside `cwd` that mu and git must be able to write from the CLI's shell tool. */
  writable: string[];
  /** To go after the CLI's own system prompt. */
  instructions?: string;
  /** Its means of editing are to be off, as far as it can still call mu. */
  isReadOnly: boolean;
  /** The only tools that its role lists, by Claude Code's or pi's names. It must be able to call mu all the same. */
  tools?: string[];
  resume?: Session;
  /** It runs in mu's sandbox. One of its own could not start in there, or would keep it from the relay. */
  isSandboxed?: boolean;
  /** It runs on a host, where mu has no SQLite. */
  isOnHost?: boolean;
}

export interface Launching {
  /** They go after the user's command, and before the user's arguments. */
  args: string[];
  /** They go last, for a flag that must win over the user's because it holds both. */
  finalArgs?: string[];
  env?: Environment;
  /** Files to write first, by their paths in `folder`. */
  files?: Record<string, string>;
  /** What was asked for and cannot be honoured. */
  warnings?: string[];
}

export type HookEvent = "ready" | "prompt" | "idle" | "dialog";

/** What one call of a hook says. */
export interface Report {
  /** `prompt` is the receipt for a message. `idle` is a certain end of turn: leave it out where a retry may follow. */
  event?: HookEvent;
  /** The prompt, with `prompt`; the final answer, with `idle`; what it asks, with `dialog`. */
  text?: string;
  /** With an answer that was read from a transcript: its `lastPrompt`. */
  lastPrompt?: string;
  /** The API error that ended the turn. With no `event`, a limit that the CLI is waiting out within its turn. */
  error?: TurnError;
  session?: Session;
}

/** The tokens of one call to the model. `input` does not count those read from or written to a cache. */
export interface Usage {
  at: number;
  input: number;
  output: number;
  cached: number;
}

export interface Transcript {
  /** The last turn's final answer, or the API error that ended it. */
  answer?: string;
  error?: TurnError;
  /** What began that turn. It is given for a CLI whose record can be a whole turn behind its hooks. */
  lastPrompt?: string;
  /** Undefined where the CLI does not record it. */
  usage?: Usage[];
}

/** A menu or a countdown in which a CLI waits for its provider. */
export interface LimitWait {
  /** The keys that leave it, spend nothing, and keep the CLI from going on by itself. */
  keys: string[];
  /** For a CLI that reports the refusal in no other way. */
  error?: TurnError;
}

/** All that mu knows of one agent CLI. */
export interface Adapter {
  /** Its name in `--cli`, which is also its program's. */
  key: string;
  npmPackage: string;
  testedVersion: string;
  /** The last version under an earlier package name, which is tested too. */
  formerVersion?: string;
  launch(request: LaunchRequest): Launching;
  readScreen(screen: Screen): Reading;
  readHook(payload: unknown): Report | undefined;
  /** For a CLI of which `readHook` needs the files even for a receipt, to find the transcript. */
  looksUpTranscript?: boolean;
  /** Undefined when the conversation cannot be found, and so cannot be resumed. */
  readTranscript(session: Session, env: Environment): Transcript | undefined;
  /** For a CLI that may write a turn's error to its transcript only after the hook for the end of that turn. */
  recordsErrorsLate?: boolean;
  /** For a CLI that opens a menu at a limit, or counts down to the reset. */
  readLimitWait?(screen: Screen): LimitWait | undefined;
  /**
   * For a CLI that can be at work behind an idle screen: whether something else says that it is. In the sandbox,
   * `copied` has the variables that name the copies of its folders.
   */
  isWorking?(session: Session, copied?: Environment): boolean;
  /** For a CLI that draws its input box before it has loaded a resumed conversation: whether none is on the screen. */
  lacksConversation?(screen: Screen): boolean;
  /** For a CLI that gives its receipt before it looks busy: how long that may take on a loaded machine. */
  firstDrawMs?: number;
  /** For a CLI that with `auto` still draws a permission dialog, until mu's hook has answered it. */
  flashesDialogs?: boolean;
  /** The text as it must be pasted for one Enter to submit it. A leading `/` or `!` must stay a command. */
  prepare(text: string): string;
  /** For a CLI that keeps a longer paste from the model: the most bytes to paste at once. */
  maxPasteBytes?: number;
  /** For a CLI that gives a late receipt, or none, for a message that comes during a turn. */
  steersSilently?: boolean;
  /** For a CLI that keeps such a message until the turn ends, and then begins another with it. */
  holdsSteering?: boolean;
  /** For a CLI whose dialogs do not stand alone between two edges: the rows of the one on the screen. */
  dialogRows?(screen: Screen): string[];
  /** The keys for the narrowest yes or for no. Undefined for a dialog that is no such question, such as a log-in. */
  answerDialog(screen: Screen, isYes: boolean): string[] | undefined;
  /** For a CLI that asked whether to trust `cwd` and has since started: what it was told. Undefined if that is not sure. */
  readTrust?(cwd: string, env: Environment): boolean | undefined;
  /** For a CLI that does not read skills in `.agents`: its own folder, and the variable that moves the home folder's. */
  skillsIn?: { folder: string; variable: string };
  /** The keys that stop a turn, and those that empty the input box. */
  keys: { stop: string[]; clearDraft: string[] };
  /** What to type to start a new conversation, and to exit. */
  commands: { clear: string; quit: string };
}
