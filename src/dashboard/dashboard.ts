import { attachTo } from "../agents/terminal";
import { MusterError } from "../base/errors";
import type { Context, Workstream } from "../context/context";
import { afterCommit } from "../crew/after-commit";
import { allWorkstreams, scopeOf } from "../workstreams/scope";
import type { Action } from "./actions";
import { type Reading, readingOfTranscript } from "./reading";
import type { Style } from "./text";
import { type Host, View } from "./view";

/** What fills the screen. */
export type Page =
  | { name: "board" }
  | { name: "reading"; reading: Reading; top?: number; cameFrom: Page }
  | { name: "detail"; top?: number }
  | { name: "workstreams"; choices: Workstream[]; index: number };

/** A question on the last line. Without `text` it asks only for Enter. */
export interface Prompt {
  label: string;
  text?: string;
  onEdit?(text: string): void;
  onSubmit?(text: string): void;
}

export interface Shell extends Host {
  /** Gives the terminal to another program for a while. */
  lend(work: () => Promise<unknown>): Promise<void>;
  quit(): void;
}

const NOTICE_MS = 8000;

/** The dashboard's state, which keys change and a frame is drawn from. */
export class Dashboard {
  view: View | undefined;
  page: Page = { name: "board" };
  prompt: Prompt | undefined;
  notice: { text: string; style: Style } | undefined;
  /** What the actions that still run are doing. */
  readonly running = new Set<string>();
  private readonly context: Context;
  private noticeTimer: NodeJS.Timeout | undefined;

  constructor(
    context: Context,
    readonly shell: Shell,
  ) {
    this.context = { ...context, warn: (message) => this.say(message, "yellow") };
  }

  open(workstream: Workstream): void {
    this.view?.close();
    this.view = new View(scopeOf(this.context, workstream), this.shell);
    this.page = { name: "board" };
  }

  chooseWorkstream(): void {
    const choices = allWorkstreams(this.context);
    const index = choices.findIndex(({ id }) => id === this.view?.scope.workstream.id);
    this.page = { name: "workstreams", choices, index: Math.max(0, index) };
  }

  update(): void {
    if (this.view?.feed.isGone) {
      this.say(`${this.view.scope.workstream.name} was destroyed`, "yellow");
      this.view.close();
      this.view = undefined;
      this.prompt = undefined;
      this.chooseWorkstream();
    }
    this.view?.update();
  }

  say(text: string, style: Style): void {
    this.notice = { text, style };
    clearTimeout(this.noticeTimer);
    const clear = (): void => {
      this.notice = undefined;
      this.shell.redraw();
    };
    // A failure stays until the next key, since a landing may end while nobody looks.
    if (style !== "red") this.noticeTimer = setTimeout(clear, NOTICE_MS).unref();
    this.shell.redraw();
  }

  /** Asks what the action needs, and runs it while the screen stays live. */
  begin(action: Action): void {
    const run = (text: string): void => this.shell.keep(this.run(action, text));
    if (action.asks) this.prompt = { label: `${action.asks}:`, text: "", onSubmit: run };
    else if (action.confirms) this.prompt = { label: action.confirms, onSubmit: run };
    // A key that is pressed twice must not answer the dialog that comes next.
    else if (!this.running.has(action.doing)) run("");
  }

  openDetail(view: View): void {
    view.cursor.hold();
    this.page = { name: "detail" };
  }

  read(reading: Reading): void {
    this.page = { name: "reading", reading, cameFrom: this.page };
  }

  openTranscript(view: View, isFull: boolean): void {
    const subject = view.cursor.row?.subject ?? {};
    if (!subject.task && !subject.agent) {
      this.say("Select a task or an agent", "yellow");
      return;
    }
    view.cursor.hold();
    const { page } = this;
    const show = (reading: Reading): void => {
      if (this.page === page && !this.prompt) this.read(reading);
      this.shell.redraw();
    };
    this.shell.keep(readingOfTranscript(view.scope, subject, isFull).then(show, (error) => this.explain(error)));
  }

  attach({ scope }: View, agent: string | undefined): void {
    this.shell.keep(this.shell.lend(() => attachTo(scope, agent, true)).catch((error) => this.explain(error)));
  }

  private async run(action: Action, text: string): Promise<void> {
    this.running.add(action.doing);
    try {
      const result = await action.run(text);
      this.running.delete(action.doing);
      if (typeof result === "string") this.say(result, "green");
      else this.say(result.trouble, "red");
      await afterCommit(this.context);
    } catch (error) {
      this.running.delete(action.doing);
      this.explain(error);
    }
  }

  private explain(error: unknown): void {
    if (!(error instanceof MusterError)) throw error;
    const [next] = error.nextSteps;
    this.say(next ? `${error.message}; ${next.intent}: ${next.command}` : error.message, "red");
  }
}
