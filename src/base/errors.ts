/** Every error's stable name, and the exit code that goes with it. */
const EXIT_CODES = {
  InternalError: 1,
  InterruptedError: 130,
  StoreError: 1,
  AgentDiedOnSpawnError: 1,
  NoAnswerError: 1,
  SetupFailedError: 1,
  UsageError: 2,
  LimitError: 2,
  RateLimitError: 2,
  CannotLandError: 2,
  WorkstreamNotFoundError: 3,
  TaskNotFoundError: 3,
  NoReadyTaskError: 3,
  AgentNotFoundError: 3,
  PaneNotFoundError: 3,
  ActionNotFoundError: 3,
  ArchiveNotFoundError: 3,
  SnapshotNotFoundError: 3,
  RoleNotFoundError: 3,
  MemoryNotFoundError: 3,
  MessageNotFoundError: 3,
  NoToolRunningError: 3,
  WorkspaceNotFoundError: 3,
  RescueNotFoundError: 3,
  AmbiguousWorkstreamError: 4,
  WorkstreamExistsError: 4,
  FileExistsError: 4,
  TaskExistsError: 4,
  TaskAlreadyOwnedError: 4,
  TaskBlockedError: 4,
  TaskStatusError: 4,
  CycleError: 4,
  AgentExistsError: 4,
  AgentBusyError: 4,
  NoDialogError: 4,
  MessageStateError: 4,
  WorkspaceInUseError: 4,
  RunInProgressError: 4,
  PausedError: 4,
  NotAllowedError: 4,
  UndoConflictError: 4,
  RowCountError: 4,
  PlanError: 4,
  MergeConflictError: 4,
  PullRequestError: 4,
  CheckFailedError: 4,
  InnerRepositoryError: 4,
  TmuxError: 5,
  VcsError: 5,
  ForgeError: 5,
  SandboxError: 5,
  HostError: 5,
  TimeoutError: 5,
  AgentDiedError: 6,
  StalledError: 7,
} as const;

export type ErrorName = keyof typeof EXIT_CODES;

export interface NextStep {
  intent: string;
  command: string;
}

const BRAND = Symbol.for("muster.error");

export class MusterError extends Error {
  /** Each bundle has its own copy of this class, and must know the others' errors. A subclass is told as usual. */
  static override [Symbol.hasInstance] = function (this: unknown, value: unknown): boolean {
    if (this !== MusterError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && BRAND in value;
  };

  override readonly name: ErrorName;
  readonly exitCode: number;
  readonly nextSteps: NextStep[];

  constructor(name: ErrorName, message: string, nextSteps: NextStep[] = []) {
    super(message);
    this.name = name;
    this.exitCode = EXIT_CODES[name];
    this.nextSteps = nextSteps;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

export const step = (intent: string, command: string): NextStep => ({ intent, command });

export const usageError = (message: string, ...nextSteps: NextStep[]): MusterError =>
  new MusterError("UsageError", message, nextSteps);

export const exitCodeOf = (name: ErrorName): number => EXIT_CODES[name];

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `code` of a Node or SQLite error, or "" when it has none. */
export const codeOf = (error: unknown): string => (error instanceof Error && "code" in error ? String(error.code) : "");

/** Any failure as the one error type. */
export const explainError = (error: unknown): MusterError =>
  error instanceof MusterError
    ? error
    : new MusterError("InternalError", messageOf(error), [step("see where it failed", "export MU_DEBUG=1")]);

export const toErrorJson = ({ name, message, nextSteps, exitCode }: MusterError): object => ({
  error: name,
  message,
  nextSteps,
  exitCode,
});

/** For a look at something that may be missing or unreadable, where the fallback is then the answer. */
export function tryOr<Result>(look: () => Result, fallback: Result): Result {
  try {
    return look();
  } catch {
    return fallback;
  }
}
