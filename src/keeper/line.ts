import type { Duplex } from "node:stream";
import { messageOf, step } from "../base/errors";
import { formatDuration } from "../base/text";
import { inLogInShell } from "../hosts/address";
import type { Channels } from "../hosts/channels";
import { type Connection, type Dialling, dial, type Refusal } from "../hosts/dial";
import type { Hello, Knock } from "../hosts/protocol";
import { needsPerson } from "../hosts/ssh";

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
/** For a refusal that only a person can mend. */
const SLOW_RETRY_MS = 60_000;

export interface LineEvents {
  onUp(hello: Hello & { tmux: string }): void;
  onDown(reason: string): void;
  onChannel(channel: Duplex): void;
}

function findLack(host: string, { git, tmux }: Hello): Refusal | undefined {
  const missing = [...(git ? [] : ["git"]), ...(tmux ? [] : ["tmux"])];
  if (missing.length === 0) return undefined;
  const install = step(
    "install that there, for example",
    inLogInShell(host, `sudo apt-get install ${missing.join(" ")}`),
  );
  return { reason: `its log-in shell finds no ${missing.join(" and no ")}`, fixes: [install] };
}

/** The connection to one host, made again whenever it is wanted and its next try is due. */
export class Line {
  /** Since when it has been whole. */
  upSince: number | undefined;
  private connection: Connection | undefined;
  private dialling: Promise<void> | undefined;
  /** Why the last try failed, if it did. */
  private refusal: Refusal | undefined;
  private failures = 0;
  private dueAt = 0;
  private dialledAt = 0;

  constructor(
    private readonly target: Omit<Dialling, "onChannel">,
    private readonly events: LineEvents,
  ) {}

  /** Begins a try, if one is due. */
  mend(): void {
    if (!this.connection && Date.now() >= this.dueAt) void this.dial();
  }

  /** A caller waits for the first try after a break. Later ones hear of the last refusal at once, unless they insist. */
  async enter({ insists, authSocket, patienceMs = Infinity }: Knock): Promise<Channels | Refusal> {
    if (authSocket) this.target.env.SSH_AUTH_SOCK = authSocket;
    const silentMs = this.connection?.channels.silentMs ?? (this.dialling ? Date.now() - this.dialledAt : 0);
    if (silentMs >= patienceMs)
      return this.refusal ?? { reason: `no answer in ${formatDuration(patienceMs)}`, fixes: [] };
    // A try that is under way may have begun before the host was back.
    if (insists && this.refusal) await this.dialling;
    // ssh exits a moment after its line has broken.
    if (this.connection?.channels.isBroken) await this.connection.broken;
    if (!this.connection && (insists || !this.refusal)) await this.dial();
    else this.mend();
    return this.connection?.channels ?? this.refusal ?? { reason: "the line was cut", fixes: [] };
  }

  hangUp(): void {
    this.connection?.channels.break();
  }

  private dial(): Promise<void> {
    if (!this.dialling) this.dialledAt = Date.now();
    this.dialling ??= dial({ ...this.target, onChannel: this.events.onChannel })
      .catch((error): Refusal => ({ reason: messageOf(error), fixes: [] }))
      .then((outcome) => ("hello" in outcome ? this.takeUp(outcome) : this.noteRefusal(outcome)))
      .finally(() => {
        this.dialling = undefined;
      });
    return this.dialling;
  }

  private noteRefusal(refusal: Refusal): void {
    const backOffMs = Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS);
    this.refusal = refusal;
    this.dueAt = Date.now() + (needsPerson(refusal.reason) ? SLOW_RETRY_MS : backOffMs);
    this.events.onDown(refusal.reason);
  }

  private takeUp(connection: Connection): void {
    const { hello, channels, broken } = connection;
    const lack = findLack(this.target.host, hello);
    if (lack) {
      channels.break();
      this.noteRefusal(lack);
      return;
    }
    [this.connection, this.refusal, this.failures, this.upSince] = [connection, undefined, 0, Date.now()];
    void broken.then((reason) => {
      [this.connection, this.upSince, this.dueAt] = [undefined, undefined, Date.now() + FIRST_RETRY_MS];
      this.events.onDown(reason);
    });
    this.events.onUp({ ...hello, tmux: hello.tmux ?? "tmux" });
  }
}
